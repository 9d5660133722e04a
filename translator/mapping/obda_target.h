/* The target of a mapping in Ontop's .obda format: Turtle, with columns in braces. */
#ifndef MAPPING_OBDA_TARGET_H
#define MAPPING_OBDA_TARGET_H

#include "mapping/term_spec.h"

typedef struct QuadSpec {
    const TermSpec *terms[PLACE_COUNT]; /* the graph may be NULL */
} QuadSpec;

typedef VECTOR(QuadSpec) QuadSpecs;

QuadSpecs obda_parse_target(Job *job, Prefixes prefixes, const char *target);

#endif
