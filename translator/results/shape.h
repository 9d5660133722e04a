/* A finished recipe, as recipe.c makes it and row.c follows it. */
#ifndef RESULTS_SHAPE_H
#define RESULTS_SHAPE_H

#include "results/recipe.h"

/* Where a value comes from: a column that the database sends, or else `constant`, which may be NULL. */
typedef struct Slot {
    ValueType type;
    bool is_fetched;
    size_t index;
    Cell constant;
} Slot;

/* How one variant's term is made. */
typedef struct Shape {
    TermKind kind;
    Cell datatype;  /* empty where N-Triples writes none */
    Slot *language; /* NULL if there is none, or it is not shown */
    Slot *slots;    /* one, unless there are pieces */
    size_t slot_count;
    Cell *pieces; /* of a template, around the slots; else NULL */
    Cell base;    /* goes before a relative IRI */
    bool encoded;
    bool checks_iri; /* values could make an invalid one */
} Shape;

typedef struct Maker {
    /* A condition, or the integer that is the shape's index. If NULL, the first shape holds wherever its
     * slots are not NULL. */
    Slot *selector;
    const Shape **shapes; /* may have gaps */
    size_t shape_count;
    size_t places; /* that decimals are filled up to */
} Maker;

typedef struct Draft Draft;

struct Recipe {
    TermStyle style;
    size_t count;
    Draft *drafts;
    Maker *makers;
    ResultColumn *columns;
    VECTOR(ValueType) fetched_types;
    bool has_plain_doubles; /* the database already writes them as a result does */
};

#endif
