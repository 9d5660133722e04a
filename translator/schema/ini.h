/* INI files, with every section and key as it was written, in order and with its line. */
#ifndef SCHEMA_INI_H
#define SCHEMA_INI_H

#include "base/problems.h"

typedef struct IniEntry {
    const char *key; /* in lower case */
    const char *value;
    size_t line;
} IniEntry;

typedef struct IniSection {
    const char *name;
    size_t line;
    VECTOR(IniEntry) entries;
} IniSection;

typedef VECTOR(IniSection) IniSections;

/* `path` is for messages, and `problems` may be NULL: see problems_try(). */
IniSections ini_parse(Job *job, const char *text, const char *path, Problems *problems);

#endif
