/* The SQL type and size of a result column. */
#ifndef UNFOLD_RESULT_COLUMN_H
#define UNFOLD_RESULT_COLUMN_H

#include "translator.h"
#include "unfold/binding.h"

/* Fills in all but the name and nullability, from the variants' kinds, datatypes, values and languages.
 * Returns the places that its decimals are filled up to. */
size_t describe_column(Job *job, Binding binding, TermStyle style, size_t text_size, ResultColumn *column);

#endif
