/* A parsed query as one short line, for comparing. */
#ifndef UNIT_ALGEBRA_TEXT_H
#define UNIT_ALGEBRA_TEXT_H

#include "sparql/algebra.h"

/* IRIs lose all but their local names. A hidden variable is _ and its number; a marker is $ and its. */
const char *algebra_text(Job *job, const Query *query);

#endif
