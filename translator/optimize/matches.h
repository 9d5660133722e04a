/* How many rows of a relation can match, by its keys and by the foreign keys that point at it. */
#ifndef OPTIMIZE_MATCHES_H
#define OPTIMIZE_MATCHES_H

#include "optimize/rewrite.h"

typedef VECTOR(Key) Keys;

/* For a derived relation, a key holds even where its columns are NULL. */
Keys relation_keys(Facts *facts, const Relation *relation);

/* The scans that one of the scan's columns is assumed to equal a column of. */
Relations scan_partners(Facts *facts, const Relation *scan, Exprs conditions);

/* Why one scan has a row for another's: they agree on `own` and `other` columns. */
typedef struct Link {
    const Relation *scan, *partner;
    Indexes own, other;
    bool is_foreign_key; /* else they are one row of one table */
    bool is_unique;      /* `own` holds a key */
    bool is_exact;       /* the columns are the same values, not only equal to the database */
} Link;

/* These look in what is assumed. */
bool find_twin_link(Facts *facts, const Relation *scan, const Relation *partner, Link *link);
bool find_foreign_key_link(Facts *facts, const Relation *scan, const Relation *partner, Link *link);

/* The equalities of a link, for that scan in the place of its own. */
Exprs link_conditions(Planner *planner, const Link *link, const Relation *scan);

/* Whether the partner's columns are known not to be NULL, so that there is a match. */
bool link_always_holds(Facts *facts, const Link *link);

/* people(id, name) */
const char *columns_name(Job *job, const Table *table, Indexes columns);

/* For EXPLAIN; both are empty when nothing is being recorded. */
const char *link_reason(const Trace *trace, const Link *link);
const char *key_reason(const Trace *trace, const Relation *relation, Indexes columns);

/* Whether, its conditions being assumed, the block has at most one row for each value of `given` and of what
 * it reads from outside. `reason` receives the keys that prove it. */
bool block_is_determined(Rewrite *rewrite, const Block *block, Exprs given, const char **reason);

#endif
