/* SQL names for classes and properties. */
#ifndef TABLES_NAMING_H
#define TABLES_NAMING_H

#include "base/map.h"
#include "rdf/term.h"

/* Names that are taken, in lower case, each with how many numbers have been tried after it. A set of zeros is
 * empty. */
typedef Map NameSet;

/* Takes the name; or, if it is taken in any case, the name with the first free number after it. */
const char *name_take(Job *job, NameSet *taken, const char *name);

/* Takes a name for each IRI: its local name, after its prefix if that would clash. */
Strings names_take(Job *job, NameSet *taken, Prefixes prefixes, Strings iris);

#endif
