/* SELECT and UNION. */
#include "emit/statement.h"

enum { LINE_WIDTH = 100 };

Indexes all_columns(Job *job, size_t count)
{
    Indexes columns = {NEW_ARRAY(job, size_t, count), count, count};
    for (size_t i = 0; i < count; i++) {
        columns.items[i] = i;
    }
    return columns;
}

static bool is_named(const Writer *writer, const Expr *output, const char *name)
{
    if (!output || output->kind != EXPR_COLUMN || exact_form(writer, output)) {
        return false;
    }
    const Source *source = scope_source(writer, output->id);
    if (source->names) {
        return string_equal(source->names[output->index], name);
    }
    return output->index < ROW_ID_INDEX(source->relation->table) && string_equal(output->column->name, name);
}

static bool can_fetch_raw(const Writer *writer, const Select *select, const Expr *output)
{
    return select->mode == SELECT_ROWS && output->kind == EXPR_COLUMN && output->column &&
           (spelling_of(writer)->raw_storages >> output->column->storage & 1U);
}

static void write_output(Writer *writer, const Select *select, const Projection *projection, size_t position)
{
    const Expr *output = select->outputs.items[projection->columns.items[position]];
    Role role = projection->role;
    if (!output) {
        write_sql(writer, "NULL");
    } else if (role == ROLE_RESULT && can_fetch_raw(writer, select, output)) {
        write_column(writer, output);
    } else if ((role == ROLE_RESULT || role == ROLE_RESULT_BRANCH) && spelling_of(writer)->fetched_form) {
        write_form(writer, spelling_of(writer)->fetched_form(writer, output->type), output);
    } else {
        write_form(writer, projection->forms ? projection->forms[position] : NULL, output);
    }
    if (projection->names && !is_named(writer, output, projection->names[position])) {
        write_sql(writer, " AS ");
        write_name(writer, projection->names[position]);
    }
}

/* Moves what follows the space at `position` to a line of its own. */
static void break_line(Writer *writer, size_t position)
{
    const char *rest = string_copy(writer->planner->job, writer->text.bytes + position);
    writer->text.length = position;
    write_newline(writer);
    write_sql(writer, "      ");
    write_sql(writer, rest);
}

static void write_outputs(Writer *writer, const Select *select, const Projection *projection)
{
    size_t line_start = writer->text.length;
    write_sql(writer, projection->columns.count == 0 ? "1" : "");
    for (size_t i = 0; i < projection->columns.count; i++) {
        size_t space = writer->text.length + 1;
        write_sql(writer, i > 0 ? ", " : "");
        write_output(writer, select, projection, i);
        if (i > 0 && writer->text.length - line_start > LINE_WIDTH) {
            break_line(writer, space);
            line_start = space;
        }
    }
}

/* From 1; 0 if the value is not shown. */
static size_t position_shown(const Select *select, const Projection *projection, const Expr *value)
{
    FOR_EACH (column, projection->columns) {
        if (select->outputs.items[column] == value) {
            return column_at + 1;
        }
    }
    return 0;
}

static bool shows_aggregate(const Select *select, const Projection *projection)
{
    FOR_EACH (column, projection->columns) {
        if (select->outputs.items[column] && select->outputs.items[column]->kind == EXPR_AGGREGATE) {
            return true;
        }
    }
    return false;
}

static Exprs group_keys(Job *job, const Select *select)
{
    Exprs keys = {0};
    Map seen = {0};
    FOR_EACH (output, select->outputs) {
        if (output && output->kind != EXPR_AGGREGATE && !is_same_in_every_row(output) &&
            !map_get_address(&seen, output)) {
            map_put_address(job, &seen, output, output);
            PUSH(job, keys, output);
        }
    }
    return keys;
}

static bool can_say_distinct(const Writer *writer, const Select *select, const Projection *projection,
                             Exprs keys)
{
    FOR_EACH (key, keys) {
        if (position_shown(select, projection, key) == 0) {
            return false;
        }
    }
    return keys.count > 0 && !select_has_aggregate(select) && order_is_plain(writer, select);
}

static void write_group_by(Writer *writer, const Select *select, const Projection *projection, Exprs keys)
{
    bool hides_names = spelling_of(writer)->confuses_group_names && projection->names;
    write_newline(writer);
    write_sql(writer, keys.count > 0 ? "GROUP BY " : "HAVING COUNT(*) > 0");
    FOR_EACH (key, keys) {
        bool is_short = key->kind == EXPR_COLUMN && !exact_form(writer, key) && !hides_names;
        bool by_position = !is_short && writer->dialect->kind != DIALECT_STANDARD;
        size_t position = by_position ? position_shown(select, projection, key) : 0;
        write_sql(writer, key_at > 0 ? ", " : "");
        if (position > 0) {
            write_number(writer, position);
        } else {
            write_form(writer, hides_names && key->kind == EXPR_COLUMN ? "COALESCE(@)" : NULL, key);
        }
    }
}

/* A select of one group that shows no aggregate has one row of constants, or none. */
static const Select *as_one_row(Planner *planner, const Select *select)
{
    Select *row = select_copy(planner, select);
    if (select->mode == SELECT_TOTAL) {
        row->block = (Block){0};
    } else {
        row->limit = select->offset > 0 || (select->limited && select->limit == 0) ? 0 : 1;
        row->limited = true;
        row->offset = 0;
    }
    row->mode = SELECT_ROWS;
    row->order.count = 0;
    return row;
}

/* Leaves out the order, grouping and limit that the reader cannot notice. */
static const Select *without_idle_clauses(Planner *planner, const Select *select,
                                          const Projection *projection)
{
    bool only_exists = projection->role == ROLE_EXISTS && select->offset == 0 &&
                       select->mode != SELECT_TOTAL && !(select->limited && select->limit == 0);
    bool has_one_group = select->mode == SELECT_TOTAL ||
                         (select->mode == SELECT_GROUPS && group_keys(planner->job, select).count == 0);
    if (has_one_group && !only_exists && !shows_aggregate(select, projection)) {
        return as_one_row(planner, select);
    }
    bool needs_order = !has_one_group && projection->role != ROLE_EXISTS &&
                       (projection->role == ROLE_RESULT || select_is_sliced(select));
    Select *plain = job_copy(planner->job, select, 1, sizeof *select);
    plain->order = needs_order ? select->order : (SortKeys){0};
    if (only_exists) {
        plain->mode = SELECT_ROWS;
        plain->limited = false;
    }
    return plain;
}

static bool needs_barrier(const Writer *writer, const Select *select, const Projection *projection)
{
    if (projection->role == ROLE_EXISTS) {
        return spelling_of(writer)->misreads_exists_as_in && !projection->is_branch &&
               block_is_misread_as_in(writer, &select->block);
    }
    /* Merged into its reader, a select would compute a volatile or heavy output once for each use. PostgreSQL
     * minds the first by itself, but it too lets a stack of the second grow exponentially. */
    bool is_stacked = false;
    FOR_EACH (input, select->block.inputs) {
        is_stacked |= input->kind == RELATION_UNION && input->branches.count == 1;
    }
    if (projection->role != ROLE_DERIVED || !(is_stacked || spelling_of(writer)->no_limit)) {
        return false;
    }
    FOR_EACH (column, projection->columns) {
        const Expr *output = select->outputs.items[column];
        if (output && (output->is_volatile || (output->weight > HEAVIEST_MERGED && !projection->is_branch))) {
            return true;
        }
    }
    return false;
}

static void write_clauses(Writer *writer, const Select *select, const Projection *projection)
{
    Scope scope = scope_enter(writer, &select->block);
    bool groups = select->mode == SELECT_GROUPS;
    Exprs keys = groups ? group_keys(writer->planner->job, select) : (Exprs){0};
    bool distinct = groups && can_say_distinct(writer, select, projection, keys);
    write_sql(writer, distinct ? "SELECT DISTINCT " : "SELECT ");
    write_outputs(writer, select, projection);
    write_from_and_where(writer, &select->block, scope);
    if (groups && !distinct) {
        write_group_by(writer, select, projection, keys);
    }
    write_order(writer, select);
    write_slice(writer, select, needs_barrier(writer, select, projection));
    scope_leave(writer, scope);
}

static void open_branch(Writer *writer)
{
    write_sql(writer, spelling_of(writer)->brackets_branches ? "" : "SELECT * FROM ");
    open_subquery(writer);
}

static void close_branch(Writer *writer)
{
    close_subquery(writer);
    write_sql(writer, spelling_of(writer)->brackets_branches ? "" : " branch");
}

/* A derived table may not repeat a name. */
static Projection with_names(Writer *writer, Projection projection)
{
    if (projection.names || writer->dialect->kind != DIALECT_STANDARD) {
        return projection;
    }
    const char **names = NEW_ARRAY(writer->planner->job, const char *, projection.columns.count);
    for (size_t i = 0; i < projection.columns.count; i++) {
        names[i] = string_format(writer->planner->job, "c%zu", i + 1);
    }
    projection.names = names;
    return projection;
}

void write_union(Writer *writer, Selects branches, bool distinct, Projection projection)
{
    size_t most = spelling_of(writer)->most_branches;
    size_t group = 1;
    while (most > 0 && group * most < branches.count) {
        group *= most;
    }
    if (branches.count > 1) {
        projection.role = projection.role == ROLE_RESULT ? ROLE_RESULT_BRANCH : projection.role;
        projection.is_branch = true;
    }
    for (size_t first = 0; first < branches.count; first += group) {
        if (first > 0) {
            write_newline(writer);
            write_sql(writer, distinct ? "UNION" : "UNION ALL");
            write_newline(writer);
            projection.names = NULL;
        }
        size_t count = branches.count - first < group ? branches.count - first : group;
        if (count == 1) {
            write_select(writer, branches.items[first], projection);
        } else {
            open_branch(writer);
            write_union(writer, (Selects){branches.items + first, count, 0}, distinct,
                        with_names(writer, projection));
            close_branch(writer);
        }
    }
}

/* Writes the union that the select only passes on, if there is one. */
static bool write_as_union(Writer *writer, const Select *select, Projection projection)
{
    const Relation *relation =
        projection.is_branch ? NULL : union_passed_on(writer->planner, select, &projection.columns);
    if (!relation) {
        return false;
    }
    write_union(writer, relation->branches, select->mode == SELECT_GROUPS, projection);
    write_slice(writer, select, false);
    return true;
}

void write_select(Writer *writer, const Select *select, Projection projection)
{
    check_limits(writer);
    Planner *planner = writer->planner;
    if (projection.role != ROLE_STEP) {
        select = select_unwrapped(planner, select, &projection.columns);
    }
    select = without_idle_clauses(planner, select, &projection);
    if (write_as_union(writer, select, projection)) {
        return;
    }
    select = select_flattened(writer, select);
    if (writer->statement->sees_outer_query && spelling_of(writer)->isolates_derived) {
        select = select_decorrelated(writer, select);
    }
    bool bracketed =
        projection.is_branch && (select_is_sliced(select) || needs_barrier(writer, select, &projection));
    if (bracketed) {
        open_branch(writer);
        projection = with_names(writer, projection);
    }
    write_clauses(writer, select, &projection);
    if (bracketed) {
        close_branch(writer);
    }
}

void write_subquery(Writer *writer, const Select *select, Role role)
{
    Statement *statement = writer->statement;
    bool saw_outer_query = statement->sees_outer_query;
    statement->sees_outer_query = true;
    open_subquery(writer);
    write_select(writer, select,
                 (Projection){role, all_columns(writer->planner->job, role == ROLE_EXISTS ? 0 : 1), NULL,
                              NULL, false});
    close_subquery(writer);
    statement->sees_outer_query = saw_outer_query;
}
