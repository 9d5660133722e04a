/* The scalar functions that plans can call. Each means the same on every backend: what has no answer
 * is NULL, and only an answer that the backend cannot hold ends the statement, with HYC00.
 *
 * Text is counted in characters, from 1, and matched by code point. A "moment" is a TYPE_DATE,
 * TYPE_TIMESTAMP or TYPE_INSTANT. The type after an arrow is the one to give expr_call().
 */
#ifndef PLAN_FUNCTION_H
#define PLAN_FUNCTION_H

#include "schema/schema.h"

typedef enum Function {
    /* Conversions. */
    FN_TO_TEXT,      /* the canonical lexical form of any value */
    FN_PARSE,        /* text, in any XSD spelling, to the call's type */
    FN_PARSE_FINITE, /* (text) -> double: NULL for INF and NaN. Only for MariaDB, which lacks them */

    /* To the call's type: among numbers and booleans, cutting off a fraction; among moments; or from a
     * moment to its TYPE_TIME. */
    FN_CONVERT,
    FN_SINGLE_VALUE, /* (double) -> double: the nearest xsd:float, so 1.1 gives 1.100000023841858 */
    FN_TO_SINGLE,    /* (double) -> double: the shortest decimal for that float, which is how terms hold it */
    FN_NUMBER_TEXT,  /* (number) -> text, as XPath casts it: 1, 2.5, 1.0E7 */

    /* Arithmetic. Operands are numbers no wider than the call's type. Doubles follow IEEE 754. */
    FN_ADD,
    FN_SUBTRACT,
    FN_MULTIPLY,
    FN_DIVIDE, /* -> integer, towards zero; or decimal, or double. Only a double can be divided by zero */
    FN_MODULO, /* with the sign of the dividend; NULL for a divisor of zero */
    FN_NEGATE,
    FN_ABS,
    FN_ADD_SCALED,    /* (double, double) -> double: the first plus 2^64 times the second. For SUM */
    FN_SIGN,          /* -> integer */
    FN_CEIL,          /* -> the operand's type, as are the next four */
    FN_FLOOR,         /* the greatest whole number that is not above it */
    FN_ROUND_HALF_UP, /* SPARQL's ROUND: -2.5 gives -2 */
    FN_ROUND,         /* (number, integer digits, perhaps negative): SQL's, so -2.5 gives -3 */
    FN_TRUNCATE,      /* (number, integer digits): towards zero */

    /* (numbers) -> double; NULL where the result is not a finite number. Angles are in radians. */
    FN_POWER,
    FN_SQRT,
    FN_EXP,
    FN_LN,
    FN_LOG10,
    FN_SIN,
    FN_COS,
    FN_TAN,
    FN_ASIN,
    FN_ACOS,
    FN_ATAN,
    FN_ATAN2, /* (y, x) */

    /* Volatile. They take no argument, or a constant that keeps two calls from being one expression. */
    FN_RANDOM, /* -> double in [0, 1) */
    FN_UUID,   /* -> text */

    /* Text. */
    FN_CONCAT,      /* any number of texts */
    FN_LENGTH,      /* -> integer */
    FN_SUBSTRING,   /* (text, integer start [, integer length]): those of these positions that exist */
    FN_UPPER,       /* by Unicode's rules */
    FN_LOWER,       /* by Unicode's rules */
    FN_TRIM_LEFT,   /* of spaces */
    FN_TRIM_RIGHT,  /* of spaces */
    FN_STRIP,       /* without the spaces, tabs and line ends around it */
    FN_POSITION,    /* (text, part) -> integer: 0 if it is absent, 1 if it is empty */
    FN_STARTS_WITH, /* (text, part) -> boolean */
    FN_ENDS_WITH,   /* (text, part) -> boolean */
    FN_BEFORE,      /* (text, part): what precedes its first occurrence; empty if there is none */
    FN_AFTER,       /* (text, part): what follows it; likewise */
    FN_REPLACE,     /* (text, part, replacement): every occurrence; an empty part changes nothing */
    FN_REPEAT,      /* (text, integer): empty below 1; NULL if that makes over a million characters */
    FN_CODE_POINT,  /* (text) -> integer, of the first character; NULL if there is none */
    FN_CHARACTER,   /* (integer) -> text; NULL for 0 and for what is no character */
    FN_LIKE,        /* (text, pattern, escape character or '') -> boolean; minds case */

    /* XPath's regular expressions. Only embedded SQLite takes patterns that are not constants. */
    FN_REGEX,         /* (text, pattern, flags) -> boolean */
    FN_REGEX_REPLACE, /* (text, pattern, flags, replacement) */

    /* (text) -> text: the digest of its UTF-8, in lower-case hexadecimal. */
    FN_MD5,
    FN_SHA1,
    FN_SHA256,
    FN_SHA384,
    FN_SHA512,

    /* Language tags and IRIs. */
    FN_TAG_FOLD,       /* ASCII lower case, for language tags */
    FN_LANG_MATCHES,   /* (tag, range) -> boolean: RFC 4647's basic filtering */
    FN_IS_TAG,         /* (text) -> boolean: whether it is spelt as a language tag is */
    FN_IRI_SAFE,       /* R2RML's percent-encoding */
    FN_ENCODE_FOR_URI, /* the same, but of all that is not ASCII too */
    FN_ABSOLUTE,       /* (text, base): the text if it has a scheme, else base and text */
    FN_RESOLVE,        /* (reference, constant base): by RFC 3986; NULL if that is no valid IRI. The base is
                         empty if the reference is known to be absolute */
    FN_WITHOUT_DOTS,   /* (IRI whose path starts with a slash): with its . and .. segments applied */

    /* (moment) -> integer. The last three take a TYPE_TIME too. */
    FN_YEAR,
    FN_QUARTER,
    FN_MONTH,
    FN_WEEK, /* ISO 8601's, 1 to 53 */
    FN_DAY,
    FN_DAY_OF_WEEK, /* 1 for Sunday, to 7 */
    FN_DAY_OF_YEAR,
    FN_HOUR,
    FN_MINUTE,
    FN_SECOND, /* -> decimal, with the fraction */

    /* Calendar arithmetic. A result outside the years 1 to 9999 is NULL. */
    FN_ADD_MONTHS,      /* (moment, integer) -> its type; a day past the month's end becomes the last */
    FN_ADD_SECONDS,     /* (timestamp or instant, integer or decimal) -> its type */
    FN_SECONDS_BETWEEN, /* (two moments or times, of one type) -> decimal: the first less the second */

    /* The lexical forms of dates and times, which may end in a time zone, and of durations. */
    FN_ZONE,             /* (text) -> text: the Z or +05:30 at its end, or '' */
    FN_ZONE_SECONDS,     /* (a result of FN_ZONE) -> integer: east of UTC; 0 for '' */
    FN_PARSE_LOCAL,      /* (text) -> date, time or timestamp: FN_PARSE of what comes before the zone */
    FN_DURATION_MONTHS,  /* (text) -> integer; NULL if it is no xsd:duration */
    FN_DURATION_SECONDS, /* (text) -> decimal; likewise */
    FN_DURATION_TEXT,    /* (integer months, number of seconds), not of opposite signs -> canonical text */
    FUNCTION_COUNT,
} Function;

#define SUM_SCALE "1.8446744073709552E19" /* 2^64 */

typedef struct FunctionTraits {
    const char *name;
    bool strict;      /* NULL if an argument is */
    bool total;       /* not NULL unless an argument is */
    bool is_volatile; /* each evaluation may differ */
} FunctionTraits;

const FunctionTraits *function_traits(Function function);

/* Whether the backend computes it over columns. Writing SQL for one that it does not fails with HYC00. */
bool function_is_available(const Dialect *dialect, Function function);

typedef struct Expr Expr;
typedef struct Planner Planner;

/* Whether some row might need an answer that the backend cannot hold. Such an expression must be computed
 * only for the rows that use it. */
bool function_may_refuse(const Dialect *dialect, const Expr *expr);

bool expr_calls(const Expr *expr, Function function);

/* expr_call() with its arguments listed. */
#define CALL_OF(planner, function, type, ...) expr_call(planner, function, type, EXPRS(__VA_ARGS__))

/* The value as that type, by FN_CONVERT. */
const Expr *converted(Planner *planner, const Expr *value, ValueType type);

/* A simpler expression for the call, such as its value when the arguments are constants; else NULL.
 * expr_call() tries this first. */
const Expr *function_fold(Planner *planner, const Expr *call);

#endif
