/* Seeing through a mapping's SQL. The attempt fails at the first doubt, and the query is then left opaque. */
#include "sql/source.h"

#include "base/character.h"
#include "base/text.h"
#include "sql/source_value.h"

#include <string.h>

typedef struct Attempt {
    Planner *planner;
    Database *database;
    SqlText text;
    const SqlStatement *statement;
    Rowset rows;
} Attempt;

/* One SELECT of the source. */
typedef struct Reading {
    Attempt *attempt;
    SourceReader reader;
    const SqlQuery *query;
    const Table *description; /* the database's, once it has been asked */
} Reading;

static Rowset read_query(Attempt *attempt, const SqlQuery *query);

static Rowset rows_of_table(Planner *planner, const Table *table)
{
    const Relation *relation = relation_table(planner, table);
    Rowset rows = {0};
    PUSH(planner->job, rows.block.inputs, relation);
    FOR_EACH (column, table->columns) {
        PUSH(planner->job, rows.fields,
             (Field){.table = table->name.name,
                     .name = column.name,
                     .value = expr_column(planner, relation, column_at)});
    }
    return rows;
}

static const Expr *join_condition(void *context, Fields fields, const SqlValue *on)
{
    SourceReader *reader = context;
    reader->scope.fields = fields;
    return source_condition(reader, on);
}

/* Databases differ on which side's value a shared column takes, so the two must be alike. */
static const Expr *join_equal(void *context, const SqlFrom *join, const Expr *left, const Expr *right,
                              const Expr **either)
{
    SourceReader *reader = context;
    if (join->join == JOIN_FULL || left->type != right->type || !source_is_exact(left) ||
        !source_is_exact(right)) {
        source_doubt(reader->scope.planner->job);
    }
    *either = left;
    return source_equal(reader, left, right);
}

/* In SQLite a comma binds as tightly as JOIN, so these joins would take in the tables before it. */
static bool reaches_past_comma(const SqlFrom *from)
{
    while (from->kind == FROM_JOIN && from->join != JOIN_RIGHT && !from->natural && from->shared.count == 0) {
        from = from->left;
    }
    return from->kind == FROM_JOIN;
}

static Rowset read_from(Reading *reading, const SqlFrom *from)
{
    Attempt *attempt = reading->attempt;
    Planner *planner = attempt->planner;
    job_step(planner->job);
    if (from->kind == FROM_JOIN) {
        if (from->join == JOIN_FULL ||
            (planner->dialect->kind == DIALECT_SQLITE && reaches_past_comma(from->right))) {
            source_doubt(planner->job);
        }
        JoinRules rules = {planner, &attempt->text, &reading->reader, join_condition, join_equal};
        Rowset left = read_from(reading, from->left);
        return sql_join(&rules, from, left, read_from(reading, from->right));
    }
    const Table *table = from->kind == FROM_TABLE ? database_table(attempt->database, from->table) : NULL;
    /* Elsewhere, what looks like an alias with column names is a clause such as PARTITION (p0). */
    bool is_alias = from->column_aliases.count == 0 || planner->dialect->kind == DIALECT_POSTGRES;
    if (!is_alias || (!table && (from->kind != FROM_QUERY || !from->alias.text))) {
        source_doubt(planner->job);
    }
    Rowset rows = table ? rows_of_table(planner, table) : read_query(attempt, from->query);
    sql_scope_rename(&(SqlScope){planner, &attempt->text, rows.fields}, from);
    return rows;
}

static const Table *describe(Reading *reading)
{
    const Attempt *attempt = reading->attempt;
    if (!reading->description) {
        const char *sql = sql_without_comments(attempt->planner->job, &attempt->text, reading->query->start,
                                               reading->query->end);
        reading->description = database_query(attempt->database, sql);
    }
    return reading->description;
}

static Field read_output(Reading *reading, SqlOutput output, size_t index)
{
    Job *job = reading->attempt->planner->job;
    Field field = {.value = source_plain_value(&reading->reader, output.value)};
    if (output.alias.text) {
        field.name = sql_declared_name(job, &reading->attempt->text, output.alias);
    } else if (output.value->kind == SYNTAX_COLUMN) {
        field.name = sql_scope_find(&reading->reader.scope, output.value)->name;
    } else {
        source_doubt(job);
    }
    if (!field.value) {
        const Table *description = describe(reading);
        if (index >= description->columns.count) {
            source_doubt(job);
        }
        field.value = source_native_value(&reading->reader, output.value, &description->columns.items[index]);
    }
    return field;
}

static Fields read_outputs(Reading *reading)
{
    Job *job = reading->attempt->planner->job;
    Fields outputs = {0};
    FOR_EACH (output, reading->query->outputs) {
        if (output.value->kind != SYNTAX_STAR) {
            PUSH(job, outputs, read_output(reading, output, outputs.count));
            continue;
        }
        Fields expanded = sql_scope_expand(&reading->reader.scope, output.value);
        FOR_EACH (field, expanded) {
            PUSH(job, outputs, (Field){.name = field.name, .value = field.value});
        }
    }
    return outputs;
}

/* A graph has no order, so ORDER BY only has to be valid. */
static void check_order(Reading *reading, Fields outputs)
{
    SqlScope output_scope = {reading->attempt->planner, &reading->attempt->text, outputs};
    FOR_EACH (key, reading->query->order) {
        if (key.value->kind != SYNTAX_COLUMN || !(sql_scope_find(&output_scope, key.value) ||
                                                  sql_scope_find(&reading->reader.scope, key.value))) {
            source_doubt(output_scope.planner->job);
        }
    }
}

static Rowset read_select(Attempt *attempt, const SqlQuery *query)
{
    Planner *planner = attempt->planner;
    if (query->groups.count > 0 || query->having) {
        source_doubt(planner->job);
    }
    Reading reading = {
        .attempt = attempt, .reader = {.scope = {planner, &attempt->text, {0}}}, .query = query};
    Rowset rows = query->from ? read_from(&reading, query->from) : (Rowset){0};
    reading.reader.scope.fields = rows.fields;
    if (query->where) {
        block_filter(planner, &rows.block, source_condition(&reading.reader, query->where));
    }
    rows.fields = read_outputs(&reading);
    check_order(&reading, rows.fields);
    if (reading.reader.has_native) {
        describe(&reading);
    }
    return rows;
}

static Select *select_of(Planner *planner, const Rowset *rows)
{
    Select *select = select_new(planner);
    select->block = rows->block;
    FOR_EACH (field, rows->fields) {
        PUSH(planner->job, select->outputs, field.value);
    }
    return select;
}

static Rowset rows_of_relation(Planner *planner, const Relation *relation, Fields names)
{
    Rowset rows = {0};
    PUSH(planner->job, rows.block.inputs, relation);
    FOR_EACH (field, names) {
        PUSH(planner->job, rows.fields,
             (Field){.name = field.name, .value = expr_column(planner, relation, field_at)});
    }
    return rows;
}

static bool is_exact_text(const Planner *planner, const Expr *value)
{
    return value->kind == EXPR_CONSTANT && planner->dialect->kind != DIALECT_MARIADB &&
           planner->dialect->kind != DIALECT_STANDARD;
}

/* Whether two branches' values come out of a union unchanged, and, if it matters, compare exactly there. */
static bool unite_unchanged(const Planner *planner, const Expr *first, const Expr *other, bool distinct)
{
    Storage storage = first->column ? first->column->storage : STORED_PLAIN;
    Storage other_storage = other->column ? other->column->storage : STORED_PLAIN;
    bool both_text = (storage == STORED_PLAIN || storage == STORED_COLLATED) &&
                     (other_storage == STORED_PLAIN || other_storage == STORED_COLLATED);
    bool alike = first->column && other->column && columns_compare_exactly(first->column, other->column);
    return first->type == other->type && (both_text || alike) &&
           (!distinct || source_is_exact(other) || is_exact_text(planner, other));
}

static Rowset read_union(Attempt *attempt, const SqlQuery *query)
{
    Planner *planner = attempt->planner;
    Selects branches = {0};
    Fields first = {0};
    FOR_EACH (operand, query->operands) {
        Rowset rows = read_query(attempt, operand);
        first = operand_at == 0 ? rows.fields : first;
        FOR_EACH (field, first) {
            if (rows.fields.count != first.count ||
                !unite_unchanged(planner, field.value, rows.fields.items[field_at].value, query->distinct)) {
                source_doubt(planner->job);
            }
        }
        PUSH(planner->job, branches, select_of(planner, &rows));
    }
    return rows_of_relation(planner, relation_union(planner, branches), first);
}

static Rowset read_query(Attempt *attempt, const SqlQuery *query)
{
    Planner *planner = attempt->planner;
    job_step(planner->job);
    bool is_select = query->kind == QUERY_SELECT;
    if (query->with.count > 0 || query->limit || query->offset || query->kind > QUERY_UNION ||
        (!is_select && query->order.count > 0)) {
        source_doubt(planner->job);
    }
    if (query->kind == QUERY_NESTED) {
        return read_query(attempt, query->operands.items[0]);
    }
    Rowset rows = is_select ? read_select(attempt, query) : read_union(attempt, query);
    if (!query->distinct) {
        return rows;
    }
    FOR_EACH (field, rows.fields) {
        if (is_select && field.value->kind != EXPR_CONSTANT && !source_is_exact(field.value)) {
            source_doubt(planner->job);
        }
    }
    Select *select = select_of(planner, &rows);
    select->mode = SELECT_GROUPS;
    return rows_of_relation(planner, relation_select(planner, select), rows.fields);
}

static void parse_source(Job *job, void *context)
{
    Attempt *attempt = context;
    attempt->statement = sql_parse(job, attempt->text, NULL);
}

/* SQL nested past our limit may still be within the database's. */
static bool parses(Job *job, Attempt *attempt)
{
    if (job_run(job, parse_source, attempt)) {
        return true;
    }
    if (error_stops_all(job->error)) {
        job_rethrow(job);
    }
    return false;
}

static void see_through(Job *job, void *context)
{
    (void)job;
    Attempt *attempt = context;
    attempt->rows = read_query(attempt, attempt->statement->query);
}

/* From the first token to the last that is no semicolon, so that it can stand in parentheses. */
static const char *bare_query(Job *job, const SqlText *text)
{
    Lexeme lexeme = sql_lex(text, 0);
    size_t start = lexeme.start;
    size_t end = start;
    for (; lexeme.kind != LEXEME_END; lexeme = sql_lex(text, lexeme.end)) {
        end = sql_lexeme_is(text, lexeme, ";") ? end : lexeme.end;
    }
    return string_slice(job, text->bytes + start, end - start);
}

static const Source *source_of_rows(Job *job, Rowset rows)
{
    Source *source = NEW(job, Source);
    source->block = rows.block;
    FOR_EACH (field, rows.fields) {
        PUSH(job, source->names, field.name);
        PUSH(job, source->columns, field.value);
    }
    return source;
}

const Source *source_from_table(Planner *planner, const Table *table)
{
    return source_of_rows(planner->job, rows_of_table(planner, table));
}

static void leave_opaque(Job *job, void *context)
{
    Attempt *attempt = context;
    attempt->rows =
        rows_of_table(attempt->planner, database_query(attempt->database, bare_query(job, &attempt->text)));
}

const Source *source_from_query(Planner *planner, Database *database, const char *sql)
{
    Job *job = planner->job;
    Attempt attempt = {
        .planner = planner, .database = database, .text = {sql, strlen(sql), database_dialect(database)}};
    bool is_seen_through = parses(job, &attempt) && job_try(job, see_through, &attempt);
    if (!is_seen_through && !job_try(job, leave_opaque, &attempt)) {
        job_fail(job, job->error->state, "%s%s", job->error->message,
                 character_remark(job, "; the SQL holds", sql, attempt.text.length));
    }
    return source_of_rows(job, attempt.rows);
}

void source_table_names(Job *job, const Dialect *dialect, const char *sql, QualifiedNames *names)
{
    Attempt attempt = {.text = {sql, strlen(sql), dialect}};
    if (parses(job, &attempt)) {
        PUSH_ALL(job, *names, attempt.statement->tables);
    }
}

/* False unless a name comes next. */
static bool take_identifier(Job *job, const SqlText *text, Lexeme *lexeme, Identifier *identifier)
{
    bool quoted = lexeme->kind == LEXEME_QUOTED_NAME;
    if (!quoted && lexeme->kind != LEXEME_WORD) {
        return false;
    }
    *identifier = (Identifier){sql_lexeme_text(job, text, *lexeme), quoted};
    *lexeme = sql_lex(text, lexeme->end);
    return true;
}

bool sql_parse_name(Job *job, const char *text, QualifiedName *name)
{
    SqlText sql = {text, strlen(text), NULL};
    Lexeme lexeme = sql_lex(&sql, 0);
    *name = (QualifiedName){0};
    bool valid = take_identifier(job, &sql, &lexeme, &name->name);
    /* Of catalogue.schema.table, only the connection's own catalogue can be meant. */
    for (int dots = 0; valid && dots < 2 && sql_lexeme_is(&sql, lexeme, "."); dots++) {
        name->schema = name->name;
        lexeme = sql_lex(&sql, lexeme.end);
        valid = take_identifier(job, &sql, &lexeme, &name->name);
    }
    return valid && lexeme.kind == LEXEME_END;
}
