/* Help with writing a connection's files: a first mapping, and a check of all that is wrong with them. */
#include "translator.h"

#include "emit/emit.h"
#include "mapping/bootstrap.h"
#include "mapping/mapping.h"
#include "parts.h"
#include "schema/constraints.h"

#include <string.h>

typedef struct Authoring {
    const TranslatorOptions *options;
    const Dialect *dialect;
    const Catalog *catalog;
    const char *mapping_text;
    CheckReport *report;
} Authoring;

static void bootstrap(Job *job, void *context)
{
    Authoring *authoring = context;
    const TranslatorOptions *options = authoring->options;
    Database *database =
        database_open(job, authoring->dialect, authoring->catalog, options->trust, options->constraints);
    authoring->mapping_text = bootstrap_mapping(job, database, options_base_iri(job, options));
}

const char *translator_bootstrap(const TranslatorOptions *options, const Dialect *dialect,
                                 const Catalog *catalog, Arena *arena, Error *error)
{
    Job job = {.arena = arena, .error = error};
    Authoring authoring = {.options = options, .dialect = dialect, .catalog = catalog};
    return job_run(&job, bootstrap, &authoring) ? authoring.mapping_text : NULL;
}

static Strings column_names(Job *job, const Table *table, Indexes columns)
{
    Strings names = {0};
    FOR_EACH (column, columns) {
        PUSH(job, names, table->columns.items[column].name);
    }
    return names;
}

static const char *column_list(Job *job, const Table *table, Indexes columns)
{
    Text list = {.job = job};
    FOR_EACH (column, columns) {
        text_add_format(&list, "%s%s", column_at > 0 ? ", " : "", table->columns.items[column].name);
    }
    return text_string(&list);
}

static Select *select_columns(Planner *planner, const Table *table, Indexes columns)
{
    Select *select = select_new(planner);
    PUSH(planner->job, select->block.inputs, relation_table(planner, table));
    FOR_EACH (column, columns) {
        PUSH(planner->job, select->outputs, expr_column(planner, select->block.inputs.items[0], column));
    }
    return select;
}

/* A key and a foreign key say nothing of rows that have a NULL in them. */
static Select *select_complete(Planner *planner, const Declaration *declaration)
{
    Select *select = select_columns(planner, declaration->table, declaration->columns);
    FOR_EACH (output, select->outputs) {
        block_filter(planner, &select->block, expr_is_not_null(planner, output));
    }
    return select;
}

/* A key promises that the database's own = tells rows apart, so 'a' and 'A' may be a repeat. */
static const Expr *as_the_database_compares(Planner *planner, const Expr *value)
{
    static const char *const pieces[] = {"", ""};
    static const Native bare = {pieces, true};
    if (value->column->storage != STORED_COLLATED) {
        return value;
    }
    Column *plain = job_copy(planner->job, value->column, 1, sizeof *plain);
    plain->storage = STORED_PLAIN;
    plain->collation = NULL;
    return expr_native(planner, &bare, plain, EXPRS(value));
}

static Select *find_repeats(Planner *planner, const Declaration *declaration)
{
    Select *groups = select_complete(planner, declaration);
    groups->mode = SELECT_GROUPS;
    FOR_EACH (output, groups->outputs) {
        groups->outputs.items[output_at] = as_the_database_compares(planner, output);
    }
    PUSH(planner->job, groups->outputs, expr_aggregate(planner, AGGREGATE_COUNT, false, NULL, NULL));
    Select *repeats = select_wrap(planner, groups);
    block_filter(planner, &repeats->block,
                 expr_less(planner, expr_integer(planner, 1), LAST(repeats->outputs)));
    repeats->outputs.count--;
    return repeats;
}

static Select *find_orphans(Planner *planner, const Declaration *declaration)
{
    Select *orphans = select_complete(planner, declaration);
    Select *parents = select_columns(planner, declaration->parent, declaration->parent_columns);
    FOR_EACH (referenced, parents->outputs) {
        block_filter(planner, &parents->block,
                     expr_native_equal(planner, referenced, orphans->outputs.items[referenced_at]));
    }
    parents->outputs = (Exprs){0};
    block_filter(planner, &orphans->block, expr_not(planner, expr_exists(planner, parents)));
    return orphans;
}

static Select *find_nulls(Planner *planner, const Declaration *declaration, Indexes shown)
{
    Select *nulls = select_columns(planner, declaration->table, shown);
    const Expr *column = expr_column(planner, nulls->block.inputs.items[0], declaration->columns.items[0]);
    block_filter(planner, &nulls->block, expr_is_null(planner, column));
    return nulls;
}

static ConstraintTest make_test(Planner *planner, const Declaration *declaration)
{
    Job *job = planner->job;
    const Table *table = declaration->table;
    const char *columns = column_list(job, table, declaration->columns);
    Indexes shown = declaration->columns;
    ConstraintTest test = {0};
    Select *select = NULL;
    if (declaration->kind == DECLARED_UNIQUE) {
        test.description = string_format(job, "%s: unique (%s)", table->name.name, columns);
        test.violation = "more than one row has";
        select = find_repeats(planner, declaration);
    } else if (declaration->kind == DECLARED_NOT_NULL) {
        test.description = string_format(job, "%s: not_null %s", table->name.name, columns);
        test.violation = "it is NULL in a row with";
        shown = table->primary_key.count > 0 ? table->primary_key : shown;
        select = find_nulls(planner, declaration, shown);
    } else {
        const char *parent = declaration->parent->name.name;
        test.description =
            string_format(job, "%s: foreign_key (%s) references %s (%s)", table->name.name, columns, parent,
                          column_list(job, declaration->parent, declaration->parent_columns));
        test.violation = string_format(job, "no row of %s matches", parent);
        select = find_orphans(planner, declaration);
    }
    select->limited = true;
    select->limit = 1;
    ValueType *types = NEW_ARRAY(job, ValueType, shown.count);
    FOR_EACH (output, select->outputs) {
        types[output_at] = output->type;
    }
    test.sql = emit_sql(planner, select);
    test.column_names = column_names(job, table, shown);
    test.types = types;
    return test;
}

static void check(Job *job, void *context)
{
    const Authoring *authoring = context;
    const TranslatorOptions *options = authoring->options;
    CheckReport *report = authoring->report;
    Problems problems = {0};
    Planner *planner = planner_new(job, authoring->dialect);
    Database *database = database_open(job, authoring->dialect, authoring->catalog, options->trust, NULL);
    if (options->constraints) {
        Declarations declarations = constraints_read(job, database, options->constraints, &problems);
        FOR_EACH (declaration, declarations) { /* before declaring them, so that no test assumes its answer */
            PUSH(job, report->tests, make_test(planner, &declaration));
        }
        database_declare(database, declarations);
    }
    MappingFiles files = {options->mapping, options->ontology, options_base_iri(job, options)};
    const Mapping *mapping = mapping_check(planner, database, &files, &problems);
    report->problems = problems.messages;
    report->warnings = mapping->warnings;
    report->rule_count = mapping->rules.count;
    report->class_count = mapping->classes.count;
    report->property_count =
        mapping->predicates.count - (map_get(&mapping->by_predicate, RDF "type") != NULL);
}

bool translator_check(const TranslatorOptions *options, const Dialect *dialect, const Catalog *catalog,
                      Arena *arena, CheckReport *report, Error *error)
{
    Job job = {.arena = arena, .error = error};
    *report = (CheckReport){0};
    return job_run(&job, check, &(Authoring){options, dialect, catalog, NULL, report});
}
