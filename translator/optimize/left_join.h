/* The rules that rewrite one left join. Each is called with the left side's conditions assumed. */
#ifndef OPTIMIZE_LEFT_JOIN_H
#define OPTIMIZE_LEFT_JOIN_H

#include "optimize/matches.h"

typedef struct LeftJoin {
    Rewrite *rewrite;
    Block *left; /* the holder: its inputs, and its optionals before this one */
    size_t position;
    Block *right;
} LeftJoin;

typedef VECTOR(Link) Links;

/* The ways in which the join's conditions tie a scan of the right side to a scan of the left. */
Links left_join_links(const LeftJoin *join, const Relation *scan);

/* One by which each left row has exactly one row of the scan, or NULL. */
const Link *left_join_sole_match(const LeftJoin *join, Links links);

/* L LEFT JOIN (R LEFT JOIN N ON q) ON p  =>  (L LEFT JOIN R ON p) LEFT JOIN N ON q AND R matched,
 * so that R's scans are free to move. False, and nothing done, if p reads N. */
bool left_join_unnest(const LeftJoin *join);

/* Gives the right side, a single scan, just these conditions over `renamed` in its place. Its old conditions
 * become the guard of its old columns. */
void left_join_loosen(const LeftJoin *join, const Relation *renamed, Exprs conditions);

bool reduce_left_join(const LeftJoin *join);
bool naturalise_left_join(const LeftJoin *join);
bool transfer_join(const LeftJoin *join);
bool merge_sibling(const LeftJoin *join);

#endif
