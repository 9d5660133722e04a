#include "sql/scope.h"

#include "base/character.h"

const char *sql_declared_name(Job *job, const SqlText *text, Identifier alias)
{
    return text->dialect ? identifier_folded(job, text->dialect, alias) : alias.text;
}

int sql_name_match(const SqlText *text, Identifier identifier, const char *name)
{
    if (!name) {
        return 0;
    }
    if (text->dialect) {
        return identifier_names(text->dialect, identifier, name);
    }
    if (string_equal(identifier.text, name)) {
        return 2;
    }
    return !identifier.quoted && string_equal_folded(identifier.text, name);
}

static bool is_reached(const SqlScope *scope, Identifier qualifier, const Field *field)
{
    return qualifier.text ? sql_name_match(scope->text, qualifier, field->table) > 0 : !field->merged;
}

const Field *sql_scope_find(const SqlScope *scope, const SqlValue *column)
{
    job_step(scope->planner->job);
    const Field *found = NULL;
    int best = 0;
    bool ambiguous = false;
    for (size_t i = 0; i < scope->fields.count; i++) {
        const Field *field = &scope->fields.items[i];
        int match = sql_name_match(scope->text, column->name, field->name);
        if (match > 0 && match >= best && is_reached(scope, column->qualifier, field)) {
            ambiguous = match == best;
            best = match;
            found = field;
        }
    }
    if (ambiguous) {
        sql_fail(scope->planner->job, scope->text, column->start, STATE_SYNTAX,
                 "the column name \"%s\" is ambiguous: say which table's is meant", column->name.text);
    }
    return found;
}

void sql_scope_miss(const SqlScope *scope, const SqlValue *column)
{
    Job *job = scope->planner->job;
    Strings tables = {0};
    Strings names = {0};
    FOR_EACH (field, scope->fields) {
        if (field.table) {
            PUSH(job, tables, field.table);
        }
        if (is_reached(scope, column->qualifier, &field)) {
            PUSH(job, names, field.name);
        }
    }
    bool table_missing = column->qualifier.text && names.count == 0;
    const char *missing = table_missing ? column->qualifier.text : column->name.text;
    Strings candidates = table_missing ? tables : names;
    const char *nearest = string_nearest(missing, candidates.items, candidates.count);
    sql_fail(job, scope->text, column->start, table_missing ? STATE_NO_TABLE : STATE_NO_COLUMN,
             "%s \"%s\"%s%s", table_missing ? "FROM has no table" : "there is no column", missing,
             nearest ? string_format(job, "; did you mean \"%s\"?", nearest) : "",
             character_remark_on_name(job, missing, nearest));
}

Fields sql_scope_expand(const SqlScope *scope, const SqlValue *star)
{
    Fields fields = {0};
    FOR_EACH (field, scope->fields) {
        if (is_reached(scope, star->qualifier, &field)) {
            PUSH(scope->planner->job, fields, field);
        }
    }
    if (fields.count == 0 && star->qualifier.text) {
        sql_scope_miss(scope, star);
    }
    if (fields.count == 0) {
        sql_fail(scope->planner->job, scope->text, star->start, STATE_SYNTAX, "* needs a table in FROM");
    }
    return fields;
}

void sql_scope_rename(SqlScope *scope, const SqlFrom *from)
{
    Job *job = scope->planner->job;
    if (from->column_aliases.count > scope->fields.count) {
        sql_fail(job, scope->text, from->start, STATE_SYNTAX, "\"%s\" has %zu columns, but %zu are named",
                 from->alias.text, scope->fields.count, from->column_aliases.count);
    }
    const char *table = from->alias.text ? sql_declared_name(job, scope->text, from->alias) : NULL;
    for (size_t i = 0; table && i < scope->fields.count; i++) {
        Field *field = &scope->fields.items[i];
        field->table = table;
        if (i < from->column_aliases.count) {
            field->name = sql_declared_name(job, scope->text, from->column_aliases.items[i]);
        }
    }
}
