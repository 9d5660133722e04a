/* A binding seen as values: for each family of terms that it can hold, one expression of a native type. */
#ifndef UNFOLD_OPERATORS_OPERAND_H
#define UNFOLD_OPERATORS_OPERAND_H

#include "unfold/operators/family.h"

typedef enum Rank { RANK_BELOW_ALL = -1, RANK_FINITE, RANK_ABOVE_ALL, RANK_NAN } Rank;

/* The expressions mean something only where `guard` is true. */
typedef struct Operand {
    const Expr *guard; /* a null pointer if the binding holds no such term */

    /* A number or a boolean; a date or time as it is written, without its zone (or else a TYPE_INSTANT); a
     * duration's seconds; or the text of any other term. It is NULL if the literal is ill-typed. */
    const Expr *value;

    /* The FN_ZONE of a date or time, the months of a duration, or the language of a tagged string. */
    const Expr *detail;
    bool may_be_ill_typed;

    /* Where text may spell an INF or NaN that the backend lacks, so that reading `value` would be refused:
     * its Rank, and the value if that is finite. Otherwise null pointers. */
    const Expr *rank, *finite;
} Operand;

typedef struct Operands {
    Operand of[FAMILY_COUNT];
    bool certain; /* that one of the guards holds */
} Operands;

Operand operand_of(Planner *planner, const Variant *variant);
const Operands *operands_of(Planner *planner, Binding binding);

/* Those of a range of families as one, of their widest type. */
Operand operands_merge(Planner *planner, const Operands *operands, Family first, Family last);

/* The numbers up to that family, for an operation of that family. */
Operand operands_promote(Planner *planner, const Operands *operands, Family family);

/* The value, and NULL where the guard does not hold. */
const Expr *operand_value(Planner *planner, Operand operand);

/* These are for any number, whether or not it has the fields of those names. */
const Expr *operand_rank(Planner *planner, Operand number);
const Expr *operand_finite(Operand number);

/* True just where the value is not NULL. */
const Expr *operand_has_value(Planner *planner, Operand operand);

/* True just where the guard holds and the literal is well typed. */
const Expr *operand_is_valid(Planner *planner, Operand operand);

/* `value` where the guard is true, and NULL elsewhere. It leaves out tests that the value makes anyway. */
const Expr *guarded(Planner *planner, const Expr *guard, const Expr *value);

/* Adds a literal that is there wherever the guard holds and the value is not NULL. */
void add_literal(Planner *planner, Binding *result, const Expr *guard, const char *datatype,
                 const Expr *value);

/* The effective boolean value of a number that is well typed. */
const Expr *number_truth(Planner *planner, Operand number);

/* The integer if it is in the datatype's range, such as that of xsd:byte; else NULL. */
const Expr *integer_in_range(Planner *planner, const Expr *integer, const char *datatype);

/* A number of the family's type, as the family's terms hold it. */
const Expr *term_value(Planner *planner, Family family, const Expr *number);

/* The nearest xsd:float, as an operand holds it. */
const Expr *single_value(Planner *planner, const Expr *number);
const Expr *is_nan(Planner *planner, const Expr *number);

/* A date or time on the time line, where one without a zone is taken to be in UTC. */
const Expr *moment_position(Planner *planner, Operand moment);

/* The same as a TYPE_TIMESTAMP or, for a time, as seconds: so that any two of one family can be compared. */
const Expr *moment_in_utc(Planner *planner, Operand moment);

#endif
