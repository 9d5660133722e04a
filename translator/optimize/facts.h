/* What is known of the rows at one place in a plan: which conditions hold, what is NULL or not, what is
 * equal. Assumptions stack: take a mark, assume, ask, and undo back to the mark. */
#ifndef OPTIMIZE_FACTS_H
#define OPTIMIZE_FACTS_H

#include "plan/plan.h"

typedef struct Redirect Redirect;

/* Where a relation or an optional block stands. */
typedef struct Home {
    const Relation *relation;
    const Block *optional;
    const Block *holder; /* the nearest optional block around it, or NULL */
    size_t position;     /* of an optional block among its siblings */

    /* Notes of whichever rule is at work. */
    const Redirect *redirect;
    size_t stamp;
    Exprs leaves_read;
} Home;

/* A constraint that the schema lacks, taken to hold in order to see what it would gain. */
typedef struct Supposition {
    const Table *table;
    const Key *key;
    const ForeignKey *foreign_key;
    const Column *not_null;
} Supposition;

typedef struct Known Known;
typedef struct Change Change;

typedef struct Facts {
    Planner *planner;
    Supposition supposed;
    VECTOR(Home) homes; /* by id */
    Known *known;       /* by Expr.number */
    size_t known_count;
    struct {
        Change *items;
        size_t count, capacity;
    } changes;
} Facts;

typedef size_t FactsMark;

/* The pointer lasts until the next call. */
Home *facts_home(Facts *facts, size_t id);

/* Records where the block's parts stand. Call it again when they move. */
void facts_locate(Facts *facts, const Block *block);

FactsMark facts_mark(const Facts *facts);
void facts_undo(Facts *facts, FactsMark mark);

/* That an optional block matched brings its conditions with it. */
void facts_assume(Facts *facts, const Expr *condition);
void facts_assume_all(Facts *facts, Exprs conditions);
void facts_assume_not_true(Facts *facts, const Expr *condition);
void facts_assume_null(Facts *facts, const Expr *value);
void facts_assume_not_null(Facts *facts, const Expr *value);

/* Assumes that the optional block matched, but only as many of its conditions as settle the question. In a
 * chain of OPTIONALs the later conditions speak of every earlier block, and are seldom needed. */
typedef bool FactsQuestion(Facts *facts, const Expr *value);
bool facts_assume_matched_until(Facts *facts, const Block *optional, FactsQuestion *question,
                                const Expr *value);

/* For working on the block's own conditions: its relations are there, but nothing more is assumed. */
void facts_enter(Facts *facts, const Block *block);

bool facts_true(Facts *facts, const Expr *condition);
bool facts_not_true(Facts *facts, const Expr *condition);
bool facts_null(Facts *facts, const Expr *value);
bool facts_not_null(Facts *facts, const Expr *value);

/* One member stands for each set of equal values: the constant, if it has one. */
const Expr *facts_representative(Facts *facts, const Expr *value);

/* Equal and not NULL, by the equalities that are assumed. */
bool facts_equal(Facts *facts, const Expr *left, const Expr *right);

/* Never equal, though perhaps NULL. A constant goes on the right. */
bool facts_never_equal(Facts *facts, const Expr *left, const Expr *right);

/* Equal values form a ring. This gives the next, which is the value itself if it is alone. */
const Expr *facts_next_equal(Facts *facts, const Expr *value);

/* Declares `other`: each of the other values that equal it. */
#define FOR_EACH_EQUAL(other, facts, value)                                                                  \
    for (__typeof__(value)(other) = facts_next_equal(facts, value); (other) != (value);                      \
         (other) = facts_next_equal(facts, other))

#endif
