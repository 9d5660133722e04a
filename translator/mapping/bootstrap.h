/* A first R2RML mapping of a database, for a person to edit. */
#ifndef MAPPING_BOOTSTRAP_H
#define MAPPING_BOOTSTRAP_H

#include "schema/database.h"

/* In Turtle. */
const char *bootstrap_mapping(Job *job, Database *database, const char *base_iri);

#endif
