/* Writing a call: choosing its form, and keeping a long argument from being written many times. */
#include "emit/functions/forms.h"
#include "emit/functions/long_numbers.h"
#include "emit/functions/steps.h"

#include <string.h>

enum {
    USES_IN_A_DEFINITION = 6,
    LONGEST_CONCATENATION = 50, /* SQLite takes expressions 1,000 deep */
};

static void write_concatenation(Writer *writer, Exprs parts)
{
    DialectKind dialect = writer->dialect->kind;
    if (dialect == DIALECT_STANDARD && writer->dialect->lacks_escapes) {
        dialect = DIALECT_POSTGRES; /* whose || is the standard's */
    }
    size_t longest = dialect == DIALECT_STANDARD ? 2 : LONGEST_CONCATENATION;
    if (parts.count == 1) {
        write_sql(writer, spell_argument(writer, parts.items[0], 1));
        return;
    }
    static const char *const signs[][3] = {[DIALECT_POSTGRES] = {"(", " || ", ")"},
                                           [DIALECT_SQLITE] = {"(", " || ", ")"},
                                           [DIALECT_MARIADB] = {"CONCAT(", ", ", ")"},
                                           [DIALECT_STANDARD] = {"{fn CONCAT(", ", ", ")}"}};
    size_t step = (parts.count + longest - 1) / longest;
    for (size_t first = 0; first < parts.count; first += step) {
        write_sql(writer, signs[dialect][first > 0]);
        write_concatenation(
            writer, (Exprs){parts.items + first, parts.count - first < step ? parts.count - first : step, 0});
    }
    write_sql(writer, signs[dialect][2]);
}

static void write_our_function(Writer *writer, const Expr *call)
{
    char letter = EVALUATE_TYPE_LETTERS[call->type];
    text_add_format(&writer->text, EVALUATE_PREFIX "%s('%c", function_traits(call->function)->name,
                    may_be_long(writer, call) ? ascii_upper(letter) : letter);
    FOR_EACH (arg, call->args) {
        text_add_char(&writer->text, EVALUATE_TYPE_LETTERS[arg->type]);
    }
    write_sql(writer, "'");
    FOR_EACH (arg, call->args) {
        write_sql(writer, ", ");
        write_sql(writer, spell_argument(writer, arg, 1));
    }
    write_sql(writer, ")");
}

/* The number of the argument that the form's next characters stand for, from 1; else 0. */
static size_t argument_at(const char *form)
{
    return form[0] == '$' && form[1] >= '1' && form[1] <= '0' + MOST_FORM_ARGUMENTS ? (size_t)(form[1] - '0')
                                                                                    : 0;
}

static size_t count_uses(const char *form, size_t index)
{
    size_t uses = 0;
    for (; *form; form++) {
        uses += argument_at(form) == index + 1;
    }
    return uses;
}

static void write_filled(const Call *call, const char *form)
{
    const char *args[MOST_FORM_ARGUMENTS] = {"", "", "", ""};
    for (size_t i = 0; i < call->count; i++) {
        size_t uses = count_uses(form, i);
        args[i] = uses > 0 ? spell_argument(call->writer, call->args[i], uses) : "";
    }
    for (; *form; form++) {
        if (argument_at(form)) {
            write_sql(call->writer, args[argument_at(form++) - 1]);
        } else {
            text_add_char(&call->writer->text, *form);
        }
    }
}

const Expr *form_filled(const Call *call, const char *form)
{
    size_t start = call->writer->text.length;
    write_filled(call, form);
    return already_spelt(call->planner, take_written(call->writer, start), call->type);
}

static void write_definition(Call *call)
{
    for (size_t i = 0; i < call->count; i++) {
        const Expr *arg = call->args[i];
        if ((arg->args.count > 0 || arg->has_subquery) && arg->kind != EXPR_TEMPLATE && !arg->is_volatile) {
            call->args[i] = already_spelt(call->planner,
                                          spell_argument(call->writer, arg, USES_IN_A_DEFINITION), arg->type);
        }
    }
    const Expr *definition = call_definition(call);
    if (!definition) {
        refuse_call(call, string_format(call->planner->job, "of %s", type_name(call->args[0]->type)));
    }
    write_sql(call->writer, spell_argument(call->writer, definition, 1));
}

/* Then one of our own functions is both shorter and quicker. */
static bool repeats_a_call(const Expr *call, const char *form)
{
    FOR_EACH (arg, call->args) {
        if (arg->weight > 3 && count_uses(form, arg_at) > 1) {
            return true;
        }
    }
    return false;
}

static void write_chosen(Writer *writer, const Expr *call)
{
    static const char *(*const forms[])(Call *) = {[DIALECT_POSTGRES] = postgres_form,
                                                   [DIALECT_SQLITE] = sqlite_form,
                                                   [DIALECT_MARIADB] = mariadb_form,
                                                   [DIALECT_STANDARD] = standard_form};
    job_step(writer->planner->job);
    if (call->function == FN_CONCAT) {
        write_concatenation(writer, call->args);
        return;
    }
    Call parts = {writer, writer->planner, call->function, call->type, {0}, call->args.count};
    FOR_EACH (arg, call->args) {
        parts.args[arg_at] = arg;
    }
    const char *form = forms[writer->dialect->kind](&parts);
    bool is_binary = call->args.count > 0 && call->args.items[0]->type == TYPE_BINARY;
    if (writer->dialect->has_our_functions && !is_binary &&
        (!form || repeats_a_call(call, form) || may_be_long(writer, call) ||
         any_may_be_long(writer, call->args))) {
        write_our_function(writer, call);
    } else if (form) {
        write_filled(&parts, form);
    } else if (function_is_available(writer->dialect, call->function)) {
        write_definition(&parts);
    } else {
        refuse_call(&parts, "");
    }
}

void write_call(Writer *writer, const Expr *call)
{
    write_with_steps(writer, call, write_chosen);
}
