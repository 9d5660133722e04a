/* How the rows that the database sends become the statement's result. */
#ifndef RESULTS_RECIPE_H
#define RESULTS_RECIPE_H

#include "translator.h"
#include "unfold/binding.h"

typedef struct Recipe Recipe;

/* Appends the outputs that the columns need, to be optimised along with the select. */
Recipe *recipe_begin(Planner *planner, Strings names, Bindings columns, TermStyle style, Exprs *outputs);

/* For SQL's columns, which are the select's outputs already, and are values whatever the style. */
Recipe *recipe_begin_values(Planner *planner, Strings names, Exprs outputs);

/* Given the optimised select, with `not_null` for each output: replaces its outputs by the fewest that the
 * database must send. Templates and constants are left to the driver. The select is SELECT_ROWS. */
void recipe_finish(Planner *planner, Recipe *recipe, Select *select, const bool *not_null, size_t text_size);

const ResultColumn *recipe_columns(const Recipe *recipe, size_t *count);

/* The type of each column that the database sends. */
const ValueType *recipe_fetched_types(const Recipe *recipe, size_t *count);

/* See translation_make_row(). */
bool recipe_make_row(const Recipe *recipe, const Cell *fetched, Cell *result, RowBuffer *buffer,
                     Error *error);

#endif
