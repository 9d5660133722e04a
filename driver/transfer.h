/* Strings and numbers on their way between the application and the UTF-8 core. Narrow text is UTF-8, and
 * wide text is UTF-16. */
#ifndef DRIVER_TRANSFER_H
#define DRIVER_TRANSFER_H

#include "handle.h"

typedef enum Encoding {
    NARROW,
    WIDE,         /* with lengths in SQLWCHARs */
    WIDE_IN_BYTES /* with lengths in bytes */
} Encoding;

/* A string argument. */
typedef struct Input {
    const void *text;
    SQLLEN length; /* or SQL_NTS */
    Encoding encoding;
} Input;

/* Terminated UTF-8, or NULL for a null pointer. `length` may be NULL. */
const char *input_read(Job *job, Input input, size_t *length);

/* The bytes of text up to its terminator. */
size_t input_terminated_size(const void *text, bool wide);

/* Where the application wants a value. Any of the pointers may be NULL. */
typedef struct Output {
    void *buffer;
    SQLLEN capacity;
    Encoding encoding;
    SQLSMALLINT *short_length; /* ODBC's functions differ in the type of the length */
    SQLINTEGER *long_length;
} Output;

/* Writes the whole characters that fit, and tells whether that was all. */
bool output_write(Output output, const char *text);

/* The same, with 01004 or HY090 on the handle. */
SQLRETURN output_text(Handle *handle, Output output, const char *text);

typedef enum FieldKind { FIELD_SMALL, FIELD_INTEGER, FIELD_LENGTH, FIELD_POINTER, FIELD_TEXT } FieldKind;

/* Writes an SQLSMALLINT, an SQLINTEGER, an SQLLEN or a pointer, and returns SQL_SUCCESS. */
SQLRETURN output_number(Output output, FieldKind kind, SQLLEN number);

/* A structure's member of that kind, as a number. */
SQLLEN field_read(const void *field, FieldKind kind);
void field_write(void *field, FieldKind kind, SQLLEN number);

/* Sets an output argument that the application may have left out. */
#define OUTPUT(pointer, value)                                                                               \
    do {                                                                                                     \
        if (pointer) {                                                                                       \
            *(pointer) = (value);                                                                            \
        }                                                                                                    \
    } while (0)

/* Returns how many units the character takes. */
static inline size_t utf16_encode(uint32_t character, SQLWCHAR units[2])
{
    if (character < 0x10000) {
        units[0] = (SQLWCHAR)character;
        return 1;
    }
    units[0] = (SQLWCHAR)(0xD7C0 + (character >> 10));
    units[1] = (SQLWCHAR)(0xDC00 + (character & 0x3FF));
    return 2;
}

#endif
