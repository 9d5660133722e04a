/* The relations and optional blocks that an expression can read, and what the SQL calls them. */
#include "emit/statement.h"
#include "plan/walk.h"

/* A letter, and a number that no other visible source has. */
static const char *make_alias(Writer *writer, const Relation *relation)
{
    static const char letters[] = {[RELATION_TABLE] = 't',
                                   [RELATION_UNION] = 'q',
                                   [RELATION_VALUES] = 'v',
                                   [RELATION_RECURSIVE] = 'r',
                                   [RELATION_PREVIOUS] = 'r'};
    char letter = letters[relation ? relation->kind : RELATION_VALUES];
    if (relation && relation->kind == RELATION_TABLE && !relation->table->query &&
        ascii_is_letter(relation->table->name.name[0])) {
        letter = ascii_lower(relation->table->name.name[0]);
    }
    Writer alias = {.text = {.job = writer->planner->job}};
    text_add_char(&alias.text, letter);
    write_number(&alias, writer->statement->sources.count + 1);
    return text_string(&alias.text);
}

static bool serial_is_marked(const Statement *statement, size_t serial)
{
    FOR_EACH (marked, statement->marked_serials) {
        if (marked == serial) {
            return true;
        }
    }
    return false;
}

static void ask_for_marker(Writer *writer, const Source *source)
{
    Statement *statement = writer->statement;
    if (source->relation && !serial_is_marked(statement, source->serial)) {
        PUSH(writer->planner->job, statement->marked_serials, source->serial);
        statement->lacks_marker = true;
    }
}

static void add_source(Writer *writer, Source parts)
{
    Statement *statement = writer->statement;
    Source *source = job_copy(writer->planner->job, &parts, 1, sizeof parts);
    source->alias = make_alias(writer, source->relation);
    source->serial = statement->source_count++;
    source->marked = serial_is_marked(statement, source->serial);
    if (source->relation && source->relation->kind != RELATION_TABLE) {
        source->names = derived_column_names(writer, source->relation);
    }
    PUSH(writer->planner->job, statement->sources, source);
}

static void add_block(Writer *writer, const Block *block, Source like)
{
    check_limits(writer);
    Statement *statement = writer->statement;
    size_t first = statement->sources.count;
    if (block->inputs.count == 0) {
        add_source(writer, like);
    }
    FOR_EACH (input, block->inputs) {
        add_source(writer, (Source){input, .optional = like.optional, .bracketed = like.bracketed});
    }
    if (like.optional) {
        PUSH(writer->planner->job, statement->optionals, (Optional){block, statement->sources.items[first]});
    }
    FOR_EACH (optional, block->optionals) {
        bool is_join = optional->inputs.count > 1 || optional->optionals.count > 0;
        add_block(writer, optional, (Source){.optional = true, .bracketed = like.bracketed || is_join});
    }
}

Scope scope_enter(Writer *writer, const Block *block)
{
    Scope scope = {writer->statement->sources.count, writer->statement->optionals.count};
    add_block(writer, block, (Source){0});
    return scope;
}

void scope_leave(Writer *writer, Scope scope)
{
    writer->statement->sources.count = scope.source_count;
    writer->statement->optionals.count = scope.optional_count;
}

_Noreturn static void fail_out_of_scope(const Writer *writer, size_t id)
{
    job_fail(writer->planner->job, STATE_GENERAL,
             "internal error: the plan reads relation %zu outside its scope", id);
}

const Source *scope_source(const Writer *writer, size_t id)
{
    const Statement *statement = writer->statement;
    for (size_t i = statement->sources.count; i-- > 0;) {
        const Source *source = statement->sources.items[i];
        if (source->relation && source->relation->id == id) {
            return source;
        }
    }
    fail_out_of_scope(writer, id);
}

static Optional scope_optional(const Writer *writer, size_t id)
{
    const Statement *statement = writer->statement;
    for (size_t i = statement->optionals.count; i-- > 0;) {
        if (statement->optionals.items[i].block->id == id) {
            return statement->optionals.items[i];
        }
    }
    fail_out_of_scope(writer, id);
}

const Source *scope_first_source(const Writer *writer, size_t optional_id)
{
    return scope_optional(writer, optional_id).first;
}

static void write_source_column(Writer *writer, const Source *source, size_t index)
{
    const Relation *relation = source->relation;
    write_sql(writer, source->alias);
    write_sql(writer, ".");
    if (relation->kind != RELATION_TABLE) {
        if (index >= relation->types.count || !source->names[index]) {
            fail_out_of_scope(writer, relation->id);
        }
        write_name(writer, source->names[index]);
    } else if (index == ROW_ID_INDEX(relation->table) &&
               (source->marked || (source->bracketed && spelling_of(writer)->materialises_joins))) {
        ask_for_marker(writer, source);
        text_add_format(&writer->text, "%srow", writer->statement->prefix);
    } else {
        write_name(writer, table_column(relation->table, index)->name);
    }
}

void write_column(Writer *writer, const Expr *column)
{
    write_source_column(writer, scope_source(writer, column->id), column->index);
}

static bool may_be_merged(const Source *source)
{
    const Relation *relation = source->relation;
    if (relation->kind == RELATION_TABLE) {
        return source->marked || relation->table->is_view || relation->table->query;
    }
    const Select *subquery = relation_subquery(relation);
    return source->marked || (subquery && subquery->mode == SELECT_ROWS && !select_is_sliced(subquery));
}

static bool may_join(const Block *block)
{
    bool joins = block->inputs.count > 1;
    FOR_EACH (input, block->inputs) {
        joins |= !input->table || input->table->is_view || input->table->query;
    }
    FOR_EACH (condition, block->conditions) {
        joins |= condition->has_subquery;
    }
    return joins;
}

bool block_is_misread_as_in(const Writer *writer, const Block *block)
{
    const Expr *derived = NULL; /* the last column that it read of an outer derived table */
    FOR_EACH (condition, block->conditions) {
        Exprs leaves = expr_free_leaves(writer->planner, condition);
        FOR_EACH (leaf, leaves) {
            if (leaf->kind != EXPR_COLUMN || block_defines(block, leaf->id)) {
                continue;
            }
            const Source *source = scope_source(writer, leaf->id);
            bool is_derived = source->relation->kind != RELATION_TABLE;
            if (may_be_merged(source) || (is_derived && derived && derived != leaf && may_join(block))) {
                return true;
            }
            derived = is_derived ? leaf : derived;
        }
    }
    return false;
}

/* What is known not to be NULL. */

typedef bool ColumnTest(const Expr *column, const void *context);

static const Expr *as_column(const Expr *value, ColumnTest *test, const void *context)
{
    return value->kind == EXPR_COLUMN && test(value, context) ? value : NULL;
}

/* Looks only at the columns that the condition itself compares or tests. */
static const Expr *find_required_column(const Expr *condition, ColumnTest *test, const void *context)
{
    bool negated = condition->kind == EXPR_NOT;
    const Expr *tested = negated ? condition->args.items[0] : condition;
    switch (tested->kind) {
    case EXPR_IS_NULL:
        return negated ? as_column(tested->args.items[0], test, context) : NULL;
    case EXPR_IN:
        return as_column(tested->args.items[0], test, context);
    case EXPR_EQUAL:
    case EXPR_LESS:
    case EXPR_LESS_EQUAL:
    case EXPR_NATIVE_EQUAL: {
        const Expr *left = as_column(tested->args.items[0], test, context);
        return left ? left : as_column(tested->args.items[1], test, context);
    }
    default:
        return as_column(tested, test, context);
    }
}

static bool is_defined_by(const Expr *column, const void *block)
{
    return block_defines(block, column->id);
}

static bool is_same_column(const Expr *column, const void *wanted)
{
    return column == wanted;
}

const Expr *required_column(const Expr *condition, const Block *block)
{
    return find_required_column(condition, is_defined_by, block);
}

static bool column_is_not_null(const Relation *relation, size_t index)
{
    if (relation->kind == RELATION_TABLE) {
        return index == ROW_ID_INDEX(relation->table) || relation->table->columns.items[index].not_null;
    }
    return relation->not_null && relation->not_null[index];
}

bool block_has_value(const Writer *writer, const Block *block, const Expr *value)
{
    if (value->kind != EXPR_COLUMN) {
        return value->kind == EXPR_AGGREGATE && value->aggregate == AGGREGATE_COUNT;
    }
    const Source *source = scope_source(writer, value->id);
    if (!source->optional && column_is_not_null(source->relation, value->index)) {
        return true;
    }
    FOR_EACH (condition, block->conditions) {
        if (find_required_column(condition, is_same_column, value)) {
            return true;
        }
    }
    return false;
}

/* MariaDB finds the date 0000-00-00 to be NULL. */
static bool can_bear_witness(const Writer *writer, ValueType type)
{
    return writer->dialect->kind != DIALECT_MARIADB || type < TYPE_DATE || type > TYPE_INSTANT;
}

/* A joined column lets the database see an anti-join. */
static const Expr *witness_among_conditions(const Writer *writer, const Block *block)
{
    const Expr *witness = NULL;
    FOR_EACH (condition, block->conditions) {
        const Expr *column = required_column(condition, block);
        if (!column || !can_bear_witness(writer, column->type)) {
            continue;
        }
        FOR_EACH (argument, condition->args) {
            if (argument->kind == EXPR_COLUMN && !block_defines(block, argument->id)) {
                return column;
            }
        }
        witness = witness ? witness : column;
    }
    return witness;
}

static bool write_not_null_column(Writer *writer, const Source *source)
{
    const Relation *relation = source->relation;
    bool is_table = relation->kind == RELATION_TABLE;
    size_t count = is_table ? relation->table->columns.count : relation->types.count;
    for (size_t i = 0; i < count; i++) {
        ValueType type = is_table ? relation->table->columns.items[i].type : relation->types.items[i];
        if ((is_table || source->names[i]) && column_is_not_null(relation, i) &&
            can_bear_witness(writer, type)) {
            write_source_column(writer, source, i);
            return true;
        }
    }
    return false;
}

void write_witness(Writer *writer, size_t optional_id)
{
    Optional optional = scope_optional(writer, optional_id);
    const Expr *column = witness_among_conditions(writer, optional.block);
    if (column) {
        write_column(writer, column);
        return;
    }
    FOR_EACH (input, optional.block->inputs) {
        if (write_not_null_column(writer, scope_source(writer, input->id))) {
            return;
        }
    }
    ask_for_marker(writer, optional.first);
    text_add_format(&writer->text, "%s.%smark", optional.first->alias, writer->statement->prefix);
}
