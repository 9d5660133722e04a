/* Constants. */
#include "emit/functions/long_numbers.h"
#include "emit/statement.h"

#include <string.h>

enum { FINEST_FRACTION = 6 };

const char *cast_type_name(const Writer *writer, ValueType type)
{
    return spelling_of(writer)->type_names[type];
}

void write_string(Writer *writer, const char *string)
{
    spelling_of(writer)->write_string(writer, string);
}

bool double_is_finite(const char *canonical)
{
    return !strchr(canonical, 'N');
}

void require_four_digit_year(const Writer *writer, const char *canonical)
{
    size_t digits = strspn(canonical, "0123456789");
    if (canonical[digits] == '-' && digits != 4) {
        refuse(writer, "A year outside 0000 to 9999");
    }
}

void write_moment(Writer *writer, const char *canonical)
{
    const char *fraction = strchr(canonical, '.');
    if (fraction && strcspn(fraction + 1, "Z") > FINEST_FRACTION) {
        refuse(writer, "A time finer than a microsecond");
    }
    require_four_digit_year(writer, canonical);
    char *plain = string_slice(writer->planner->job, canonical, strcspn(canonical, "Z"));
    char *separator = strchr(plain, 'T');
    if (separator) {
        *separator = ' ';
    }
    write_quoted(writer, '\'', plain);
}

static void write_null(Writer *writer, ValueType type)
{
    if (spelling_of(writer)->types_nulls) {
        text_add_format(&writer->text, "CAST(NULL AS %s)", cast_type_name(writer, type));
    } else {
        write_sql(writer, "NULL");
    }
}

void write_constant(Writer *writer, ValueType type, const char *canonical)
{
    const Spelling *spelling = spelling_of(writer);
    if (!canonical) {
        write_null(writer, type);
        return;
    }
    if (type == TYPE_DOUBLE && !spelling->has_infinities && !double_is_finite(canonical)) {
        refuse(writer, string_format(writer->planner->job, "The number %s", canonical));
    }
    if (write_long_constant(writer, type, canonical)) {
        return;
    }
    bool is_negative = type_is_numeric(type) && canonical[0] == '-';
    write_sql(writer, is_negative ? "(" : "");
    if (type == TYPE_TEXT) {
        spelling->write_string(writer, canonical);
    } else if (type == TYPE_BOOLEAN) {
        write_sql(writer, spelling->truths[canonical[0] == 't']);
    } else if (type == TYPE_INTEGER || type == TYPE_DECIMAL) {
        write_sql(writer, canonical);
    } else {
        spelling->write_literal(writer, type, canonical);
    }
    write_sql(writer, is_negative ? ")" : "");
}
