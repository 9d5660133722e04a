/* ODBC connection strings: KEY=value;KEY={value, which may hold ; and }} for a closing brace}. */
#ifndef DRIVER_CONNECTION_STRING_H
#define DRIVER_CONNECTION_STRING_H

#include "base/text.h"

typedef struct Attribute {
    const char *key, *value;
} Attribute;

typedef VECTOR(Attribute) Attributes;

/* In the order written, without braces or the spaces around them. Fails with 08001. Its messages give a
 * position and never a value, which may be a password. */
Attributes connection_string_parse(Job *job, const char *string);

const char *connection_string_brace(Job *job, const char *value);

/* Appends KEY=value, in braces if it needs them. */
void connection_string_add(Text *text, const char *key, const char *value);

/* A value from odbc.ini, where braces around the whole of it are optional. */
const char *connection_string_unbrace(Job *job, const char *value);

#endif
