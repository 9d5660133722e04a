/* How each dialect spells the scalar functions.
 *
 * A form is SQL with $1 to $4 where the arguments go, and is an operand itself. A call that the dialect has
 * no form for is left to our own function in embedded SQLite, and elsewhere to its definition by other
 * functions.
 */
#ifndef EMIT_FUNCTIONS_FORMS_H
#define EMIT_FUNCTIONS_FORMS_H

#include "emit/writer.h"

enum { MOST_FORM_ARGUMENTS = 4 };

typedef struct Call {
    Writer *writer;
    Planner *planner;
    Function function;
    ValueType type;
    const Expr *args[MOST_FORM_ARGUMENTS]; /* a dialect may put in others for its form */
    size_t count;
} Call;

/* SQLite's date functions also read 'now', a time without a day, and 30 February. These tell such text apart.
 */
#define SQLITE_IS_WORD "@ BETWEEN 'A' AND '~'"
#define SQLITE_BEGINS_WITH_DAY "date(substr(@, 1, 10), '+0 days') IS substr(@, 1, 10) || ''"
#define SQLITE_DAY_IS_EARLY "substr(@, 8, 3) BETWEEN '-01' AND '-28'" /* a quick way for most */
#define SQLITE_TELLS_DAY "(" SQLITE_DAY_IS_EARLY " OR @ < '' OR " SQLITE_BEGINS_WITH_DAY ")"

/* NULL where the dialect has none. */
const char *postgres_form(Call *call);
const char *sqlite_form(Call *call);
const char *plain_sqlite_form(Call *call); /* for what sqlite_form() would leave to our functions */
const char *mariadb_form(Call *call);
const char *standard_form(Call *call);

/* Their parts for FN_SINGLE_VALUE to FN_ATAN2. */
const char *postgres_arithmetic_form(Call *call);
const char *mariadb_arithmetic_form(Call *call);

/* What stands for SUM(@) of decimals or doubles in SQLite. */
const char *sqlite_sum_form(const Writer *writer, const Expr *aggregate);

/* The same value by other functions; a null pointer if there is no such definition. */
const Expr *call_definition(Call *call);

/* Fails with HYC00. `circumstance` may be empty. */
_Noreturn void refuse_call(const Call *call, const char *circumstance);

/* A form that ends the statement with HYC00 at a row that reaches it, where $1 must not be NULL. It can stand
 * for a value of any type, but in PostgreSQL only for text. `what` holds no quote. Not for standard SQL. */
const char *row_refusal_form(Call *call, const char *what);

/* A form with these arguments, as an expression of the call's type. */
const Expr *form_filled(const Call *call, const char *form);

/* A bound on the digits before the point. */
enum { DIGITS_OF_64_BITS = 18, MANY_DIGITS = 1000 };
size_t whole_digits(const Expr *number);
size_t result_digits(const Call *call);

/* Whether it is zero or between 1e-100 and 1e100 in size, so that no product of two is out of range. */
bool is_moderate(const Expr *number);

/* A bound on the characters; 0 if there is none. */
size_t most_characters(const Expr *text);

/* Whether a sum, or a product or quotient, of the call's two doubles is sure to be in range. */
bool sum_is_in_range(const Call *call);
bool product_is_in_range(const Call *call);

/* For a double times, or divided by, a positive constant: the sizes that it may have, so that the result
 * neither overflows nor underflows. One of them is NULL, or both if the call is of another kind. */
typedef struct SafeSizes {
    const char *least, *most;
} SafeSizes;

SafeSizes safe_sizes(const Call *call);

/* One of the two forms, with the arguments as SQL expects them: from 1, and within 32 bits. */
const char *substring_form(Call *call, const char *to_end, const char *with_length);
const char *like_with_escape_form(Call *call);
const Expr *clamped(Planner *planner, const Expr *integer, int64_t least, int64_t most);

/* The form of one of FN_POWER to FN_ATAN2, with SQL's names or with ODBC's escapes. */
const char *mathematics_form(Call *call, bool escaped);

/* The form of FN_WITHOUT_DOTS as a recursive query. `find` is the dialect's function for FN_POSITION. */
const char *dot_segments_form(const Call *call, const char *find);

/* The call's pattern, which must be a constant. */
const struct RegexSyntax *constant_regex(const Call *call);

/* The call's replacement with \1 for $1, and `whole` for $0. */
const Expr *backslash_replacement(const Call *call, const struct RegexSyntax *syntax, const char *whole);

/* A regular expression, without anchors or backslashes, for the lexical forms that the call parses. */
const char *lexical_pattern(const Call *call);

/* Whether the code point is a ucschar of RFC 3987. */
#define IS_IRI_CHARACTER(code)                                                                               \
    "(" code " BETWEEN 160 AND 55295 OR " code " BETWEEN 63744 AND 64975 OR " code                           \
    " BETWEEN 65008 AND 65519 OR "                                                                           \
    "(" code " BETWEEN 65536 AND 917503 OR " code " BETWEEN 921600 AND 983039) AND " code                    \
    " % 65536 < 65534)"

#define MOST_SCALED "9.745314011399998E288" /* the greatest double over SUM_SCALE */
#define INFINITY_SQL "float8 'Infinity'"    /* PostgreSQL's */

#define IS_CHARACTER(code) code " BETWEEN 1 AND 55295 OR " code " BETWEEN 57344 AND 1114111"

#endif
