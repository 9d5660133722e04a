/* The lexical forms of xsd:duration, whose value is a number of months and a number of seconds. */
#include "plan/evaluate/parts.h"
#include "rdf/decimal.h"

#include <string.h>

enum { MONTHS, SECONDS };

/* In the order in which they are written. */
static const struct Field {
    char letter;
    bool after_t;
    int part;
    const char *size;
} fields[] = {{'Y', false, MONTHS, "12"},   {'M', false, MONTHS, "1"},  {'D', false, SECONDS, "86400"},
              {'H', true, SECONDS, "3600"}, {'M', true, SECONDS, "60"}, {'S', true, SECONDS, "1"}};

static size_t number_length(const char *text, bool with_fraction)
{
    static const char digits[] = "0123456789";
    size_t length = strspn(text, digits);
    if (with_fraction && length > 0 && text[length] == '.' && ascii_is_digit(text[length + 1])) {
        length += 1 + strspn(text + length + 1, digits);
    }
    return length;
}

static const char *read_part(Job *job, const char *text, int part)
{
    bool negative = *text == '-';
    text += negative;
    if (*text != 'P' || string_ends_with(text, "P") || string_ends_with(text, "T")) {
        return NULL;
    }
    text++;
    const char *total = "0.0";
    bool after_t = false;
    for (const struct Field *field = fields; field < fields + COUNT_OF(fields); field++) {
        if (field->after_t && !after_t && *text == 'T') {
            after_t = true;
            text++;
        }
        size_t length = number_length(text, field->letter == 'S');
        if (length == 0 || text[length] != field->letter || after_t != field->after_t) {
            continue;
        }
        if (field->part == part) {
            total =
                decimal_add(job, total, decimal_multiply(job, string_slice(job, text, length), field->size));
        }
        text += length + 1;
    }
    if (*text) {
        return NULL;
    }
    return negative ? decimal_subtract(job, "0", total) : total;
}

static const char *spell(Job *job, const char *months, const char *seconds)
{
    if (decimal_sign(months) == 0 && decimal_sign(seconds) == 0) {
        return "PT0S";
    }
    const char *rest[] = {months + (*months == '-'), seconds + (*seconds == '-')};
    Text text = {.job = job};
    text_add(&text, *months == '-' || *seconds == '-' ? "-P" : "P");
    bool after_t = false;
    for (const struct Field *field = fields; field < fields + COUNT_OF(fields); field++) {
        const char **left = &rest[field->part];
        const char *count = field->letter == 'S' ? *left : decimal_divide(job, *left, field->size, 0);
        *left = decimal_subtract(job, *left, decimal_multiply(job, count, field->size));
        if (!*left) {
            return NULL;
        }
        if (decimal_sign(count) != 0) {
            text_add_format(&text, "%s%s%c", field->after_t && !after_t ? "T" : "",
                            string_ends_with(count, ".0") ? decimal_to_integer(job, count) : count,
                            field->letter);
            after_t = field->after_t;
        }
    }
    return text_string(&text);
}

const char *evaluate_duration(const Application *call)
{
    if (call->function == FN_DURATION_TEXT) {
        return spell(call->job, call->args[0].text, call->args[1].text);
    }
    if (call->function == FN_DURATION_MONTHS) {
        return decimal_to_integer(call->job, read_part(call->job, call->args[0].text, MONTHS));
    }
    return read_part(call->job, call->args[0].text, SECONDS);
}
