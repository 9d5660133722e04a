/* What a derived relation's columns take from the tables behind them: names and widths. */
#include "emit/statement.h"

#include <string.h>

enum { LONGEST_BORROWED_NAME = 30, DIGITS_IN_64_BITS = 18 };

const Relation *find_relation(const Block *block, size_t id)
{
    FOR_EACH (input, block->inputs) {
        if (input->id == id) {
            return input;
        }
    }
    FOR_EACH (optional, block->optionals) {
        const Relation *found = find_relation(optional, id);
        if (found) {
            return found;
        }
    }
    return NULL;
}

/* The first branch that has not dropped the column; else NULL. */
static const Select *sample_branch(const Relation *relation, size_t index)
{
    FOR_EACH (branch, relation->branches) {
        if (branch->outputs.items[index]) {
            return branch;
        }
    }
    return NULL;
}

/* The name of the table's column that a column of the relation passes on; else NULL. */
static const char *original_name(const Relation *relation, size_t index)
{
    while (relation && relation->kind != RELATION_TABLE) {
        const Select *branch = sample_branch(relation, index);
        const Expr *output = branch ? branch->outputs.items[index] : NULL;
        if (!output || output->kind != EXPR_COLUMN) {
            return NULL;
        }
        relation = find_relation(&branch->block, output->id);
        index = output->index;
    }
    return relation && index < ROW_ID_INDEX(relation->table) ? table_column(relation->table, index)->name
                                                             : NULL;
}

/* In lower case, and unlike any name that we make up or that SQLite gives a meaning. */
static const char *borrowed_name(Job *job, const char *name)
{
    if (!name || !ascii_is_letter(name[0]) || strlen(name) > LONGEST_BORROWED_NAME) {
        return NULL;
    }
    name = string_lower(job, name);
    bool is_plain = name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")] == '\0';
    bool is_taken = (name[0] == 'c' && ascii_is_digit(name[1])) || string_starts_with(name, "sq_") ||
                    string_equal(name, "true") || string_equal(name, "false") || string_equal(name, "rowid");
    return is_plain && !is_taken ? name : NULL;
}

const char *const *derived_column_names(Writer *writer, const Relation *relation)
{
    Job *job = writer->planner->job;
    if (relation->kind == RELATION_PREVIOUS) {
        return writer->statement->recursion_names;
    }
    const char **names = NEW_ARRAY(job, const char *, relation->types.count);
    /* A name that two columns could borrow goes to neither: MariaDB, pushing a condition into HAVING, would
     * find it ambiguous. */
    Map wanted = {0};
    Map contested = {0};
    for (size_t i = 0; i < relation->types.count; i++) {
        names[i] = borrowed_name(job, original_name(relation, i));
        if (names[i]) {
            map_put(job, map_get(&wanted, names[i]) ? &contested : &wanted, names[i], names[i]);
        }
    }
    for (size_t i = 0; i < relation->types.count; i++) {
        if (names[i] ? map_get(&contested, names[i]) != NULL
                     : relation->branches.count == 0 || sample_branch(relation, i)) {
            names[i] = string_format(job, relation->kind == RELATION_VALUES ? "column%zu" : "c%zu", i + 1);
        }
    }
    return names;
}

/* Whether an integer over the block might not fit in 64 bits. */
static bool value_is_wide(Job *job, const Block *block, const Expr *value)
{
    job_step(job);
    if (!value || value->type != TYPE_INTEGER || value->kind == EXPR_NULL) {
        return false;
    }
    if (value->kind == EXPR_CONSTANT) {
        return strlen(value->text) > DIGITS_IN_64_BITS;
    }
    if (value->kind == EXPR_COLUMN && value->column && value->column->type_name) {
        return !strcasestr(value->column->type_name, "int") ||
               strcasestr(value->column->type_name, "unsigned");
    }
    if (value->kind == EXPR_COLUMN) {
        const Relation *relation = find_relation(block, value->id);
        return !relation || derived_column_is_wide(job, relation, value->index);
    }
    FOR_EACH (argument, value->args) {
        if (value_is_wide(job, block, argument)) {
            return true;
        }
    }
    return value->kind != EXPR_CASE && value->kind != EXPR_COALESCE;
}

bool derived_column_is_wide(Job *job, const Relation *relation, size_t index)
{
    FOR_EACH (branch, relation->branches) {
        if (value_is_wide(job, &branch->block, branch->outputs.items[index])) {
            return true;
        }
    }
    FOR_EACH (row, relation->rows) {
        if (value_is_wide(job, &(Block){0}, row.items[index])) {
            return true;
        }
    }
    return false;
}
