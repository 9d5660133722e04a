/* HYC00 for what only a row's values make impossible: the SQL raises one of the database's own errors, whose
 * message quotes ours. */
#ifndef EMIT_FUNCTIONS_REFUSAL_H
#define EMIT_FUNCTIONS_REFUSAL_H

#include "base/error.h"

#define REFUSAL_START "[[HYC00 "
#define REFUSAL_END "]]"

/* Turns a database's error that quotes a refusal into that refusal, and leaves any other as it is. */
void refusal_recognise(Error *error);

#endif
