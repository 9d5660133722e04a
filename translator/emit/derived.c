/* The items of a FROM clause: tables, subqueries, VALUES and recursion. */
#include "emit/statement.h"
#include "plan/walk.h"

#include <string.h>

static Projection project_columns(Job *job, const Source *source, Role role)
{
    Projection projection = {.role = role};
    Strings names = {0};
    for (size_t i = 0; i < source->relation->types.count; i++) {
        if (source->names[i]) {
            PUSH(job, projection.columns, i);
            PUSH(job, names, source->names[i]);
        }
    }
    projection.names = names.items;
    return projection;
}

static void write_values(Writer *writer, const Relation *relation)
{
    write_sql(writer, "VALUES");
    FOR_EACH (row, relation->rows) {
        write_sql(writer, row_at > 0 ? ", (" : " (");
        FOR_EACH (value, row) {
            write_sql(writer, value_at > 0 ? ", " : "");
            write_value(writer, value);
        }
        write_sql(writer, row.count > 0 ? ")" : "1)");
    }
}

/* The branches of a union that has the relation's rows. */
static Selects as_branches(Planner *planner, const Relation *relation)
{
    Selects branches = relation->kind == RELATION_UNION ? relation->branches : (Selects){0};
    FOR_EACH (row, relation->rows) {
        Select *branch = select_new(planner);
        branch->outputs = row;
        PUSH(planner->job, branches, branch);
    }
    if (branches.count == 0) {
        Select *nothing = select_new(planner);
        FOR_EACH (type, relation->types) {
            PUSH(planner->job, nothing->outputs, expr_null(planner, type));
        }
        PUSH(planner->job, nothing->block.conditions, expr_boolean(planner, false));
        branches = (Selects){0};
        PUSH(planner->job, branches, nothing);
    }
    return branches;
}

static void write_recursion_part(Writer *writer, const Source *source, Role role)
{
    Job *job = writer->planner->job;
    const Relation *relation = source->relation;
    Projection projection = project_columns(job, source, role);
    const char **forms = NEW_ARRAY(job, const char *, projection.columns.count);
    for (size_t i = 0; spelling_of(writer)->recursive_form && i < projection.columns.count; i++) {
        size_t column = projection.columns.items[i];
        forms[i] = spelling_of(writer)->recursive_form(
            relation->types.items[column], derived_column_is_wide(job, relation, column), role == ROLE_SEED);
    }
    projection.forms = forms;
    projection.names = NULL;
    projection.is_branch = true;
    write_select(writer, relation->branches.items[role == ROLE_STEP], projection);
}

static void write_recursion(Writer *writer, const Source *source, const char *name)
{
    Statement *statement = writer->statement;
    const char *outer = statement->recursion;
    const char *const *outer_names = statement->recursion_names;
    write_recursion_part(writer, source, ROLE_SEED);
    write_newline(writer);
    write_sql(writer, "UNION");
    write_newline(writer);
    statement->recursion = name;
    statement->recursion_names = source->names;
    write_recursion_part(writer, source, ROLE_STEP);
    statement->recursion = outer;
    statement->recursion_names = outer_names;
}

static void write_body(Writer *writer, const Source *source, const char *name)
{
    const Relation *relation = source->relation;
    open_subquery(writer);
    if (relation->kind == RELATION_RECURSIVE) {
        write_recursion(writer, source, name);
    } else if (relation->kind == RELATION_VALUES && spelling_of(writer)->has_values &&
               relation->rows.count > 0) {
        write_values(writer, relation);
    } else {
        write_union(writer, as_branches(writer->planner, relation), false,
                    project_columns(writer->planner->job, source, ROLE_DERIVED));
    }
    close_subquery(writer);
}

/* An element of a WITH clause. Returns its name. */
static const char *write_definition(Writer *writer, const Source *source)
{
    Statement *statement = writer->statement;
    bool recurses = source->relation->kind == RELATION_RECURSIVE;
    const char *name = string_format(writer->planner->job, "%s%s%zu", statement->prefix,
                                     recurses ? "path" : "part", ++statement->name_count);
    write_sql(writer, name);
    Projection columns = project_columns(writer->planner->job, source, ROLE_DERIVED);
    for (size_t i = 0; recurses && i < columns.columns.count; i++) {
        write_sql(writer, i > 0 ? ", " : " (");
        write_name(writer, columns.names[i]);
    }
    write_sql(writer, recurses && columns.columns.count > 0 ? ") AS " : " AS ");
    write_body(writer, source, name);
    return name;
}

static void write_hoisted(Writer *writer, const Source *source)
{
    Statement *statement = writer->statement;
    Writer apart = *writer;
    apart.text = (Text){.job = writer->planner->job};
    size_t indent = statement->indent;
    size_t depth = statement->depth;
    statement->indent = statement->depth = 0;
    statement->with_count++;
    write_sql(writer, write_definition(&apart, source));
    statement->indent = indent;
    statement->depth = depth;
    text_add(&statement->with, statement->with.length > 0 ? ",\n" : "");
    text_add(&statement->with, text_string(&apart.text));
    statement->with_recurses = statement->with_recurses || source->relation->kind == RELATION_RECURSIVE;
}

static void write_derived(Writer *writer, const Source *source)
{
    Statement *statement = writer->statement;
    const Spelling *spelling = statement->spelling;
    bool recurses = source->relation->kind == RELATION_RECURSIVE;
    bool saw_outer_query = statement->sees_outer_query;
    statement->sees_outer_query =
        saw_outer_query && relation_free_leaves(writer->planner, source->relation).count > 0;
    bool is_deep = spelling->hoisting_depth > 0 && statement->depth >= spelling->hoisting_depth;
    bool has_room = spelling->most_with == 0 || statement->with_count < spelling->most_with;
    if ((recurses || is_deep) && has_room && !statement->sees_outer_query) {
        write_hoisted(writer, source);
    } else if (recurses) {
        open_subquery(writer);
        write_sql(writer, "WITH RECURSIVE ");
        const char *name = write_definition(writer, source);
        write_newline(writer);
        text_add_format(&writer->text, "SELECT * FROM %s", name);
        close_subquery(writer);
    } else {
        write_body(writer, source, NULL);
    }
    statement->sees_outer_query = saw_outer_query;
}

/* A name of ours must not hide one of the user's. */
static void check_prefix(Writer *writer, const char *name_or_sql)
{
    if (strcasestr(name_or_sql, writer->statement->prefix)) {
        writer->statement->prefix_is_taken = true;
    }
}

static void write_table(Writer *writer, const Table *table)
{
    if (table->query) {
        check_prefix(writer, table->query);
        open_subquery(writer);
        write_sql(writer, table->query);
        close_subquery(writer);
        return;
    }
    if (table->name.schema) {
        write_name(writer, table->name.schema);
        write_sql(writer, ".");
    }
    check_prefix(writer, table->name.name);
    write_name(writer, table->name.name);
}

static void write_relation(Writer *writer, const Source *source)
{
    const Relation *relation = source->relation;
    if (!relation) {
        text_add_format(&writer->text, "(SELECT 1 AS %smark)", writer->statement->prefix);
    } else if (relation->kind == RELATION_TABLE) {
        write_table(writer, relation->table);
    } else if (relation->kind == RELATION_PREVIOUS) {
        write_sql(writer, writer->statement->recursion);
    } else {
        write_derived(writer, source);
    }
    write_sql(writer, " ");
    write_sql(writer, source->alias);
}

void write_source(Writer *writer, const Source *source)
{
    if (!source->marked) {
        write_relation(writer, source);
        return;
    }
    const char *prefix = writer->statement->prefix;
    bool is_table = source->relation->kind == RELATION_TABLE;
    const Table *table = source->relation->table;
    open_subquery(writer);
    text_add_format(&writer->text, "SELECT 1 AS %smark, ", prefix);
    if (is_table && table->row_id) {
        text_add_format(&writer->text, "%s.%s AS %srow, ", source->alias, table->row_id->name, prefix);
    }
    for (size_t i = 0; is_table && i < table->columns.count; i++) {
        check_prefix(writer, table->columns.items[i].name);
    }
    text_add_format(&writer->text, "%s.* FROM ", source->alias);
    write_relation(writer, source);
    close_subquery(writer);
    text_add_format(&writer->text, " %s", source->alias);
}
