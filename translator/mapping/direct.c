/* The Direct Mapping (https://www.w3.org/TR/rdb-direct-mapping/). */
#include "mapping/term_spec.h"
#include "plan/walk.h"
#include "rdf/iri.h"

/* A table's rows, each with its node. */
typedef struct Rows {
    const Table *table;
    const char *class_iri;
    Block block;
    Exprs columns;
    TermMap node;
} Rows;

typedef struct Direct {
    Loader *loader;
    Map rows_by_table;
} Direct;

/* `columns` has a value for at least each column of the primary key. */
static TermMap row_iri(Planner *planner, const Rows *rows, const Expr *const *columns)
{
    Job *job = planner->job;
    Strings pieces = {0};
    Exprs values = {0};
    FOR_EACH (index, rows->table->primary_key) {
        const char *name = iri_encode(job, rows->table->columns.items[index].name);
        PUSH(job, pieces,
             index_at == 0 ? string_format(job, "%s/%s=", rows->class_iri, name)
                           : string_format(job, ";%s=", name));
        PUSH(job, values, columns[index]);
    }
    PUSH(job, pieces, "");
    return (TermMap){.kind = TERM_IRI, .value = expr_template(planner, pieces, values, true)};
}

static void read_relation(Planner *planner, Rows *rows, const Relation *relation)
{
    rows->block = (Block){0};
    rows->columns = (Exprs){0};
    PUSH(planner->job, rows->block.inputs, relation);
    for (size_t i = 0; i < rows->table->columns.count; i++) {
        PUSH(planner->job, rows->columns, expr_column(planner, relation, i));
    }
}

/* Rows that tie in the order are identical, so every scan in a statement gives a number the same values. */
static const Relation *number_rows(Planner *planner, const Rows *rows)
{
    Window *window = NEW(planner->job, Window);
    window->function = WINDOW_ROW_NUMBER;
    window->directions = NEW_ARRAY(planner->job, Direction, rows->columns.count);
    Select *select = select_new(planner);
    select->block = rows->block;
    select->outputs = CLONE(planner->job, rows->columns);
    PUSH(planner->job, select->outputs, expr_window(planner, window, rows->columns));
    return relation_select(planner, select);
}

static TermMap row_blank_node(Planner *planner, Rows *rows, size_t table_number)
{
    if (!rows->table->row_id) {
        read_relation(planner, rows, number_rows(planner, rows));
    }
    const Expr *identity = expr_column(planner, rows->block.inputs.items[0], ROW_ID_INDEX(rows->table));
    const char *pieces[] = {string_format(planner->job, "t%zur", table_number), ""};
    return (TermMap){
        .kind = TERM_BLANK,
        .value = expr_template(planner, (Strings){pieces, COUNT_OF(pieces), 0}, EXPRS(identity), false)};
}

static Rows *rows_of(Direct *direct, const Table *table)
{
    Loader *loader = direct->loader;
    Planner *planner = loader->planner;
    Rows *rows = map_get_address(&direct->rows_by_table, table);
    if (rows) {
        return rows;
    }
    rows = NEW(loader->job, Rows);
    rows->table = table;
    const char *name = iri_encode(loader->job, table->name.name);
    if (table->name.schema) {
        name = string_format(loader->job, "%s.%s", iri_encode(loader->job, table->name.schema), name);
    }
    rows->class_iri = string_format(loader->job, "%s%s", loader->base_iri, name);
    map_put_address(loader->job, &direct->rows_by_table, table, rows);
    read_relation(planner, rows, relation_table(planner, table));
    rows->node = table->primary_key.count > 0 ? row_iri(planner, rows, rows->columns.items)
                                              : row_blank_node(planner, rows, direct->rows_by_table.count);
    return rows;
}

static void add_rule(Loader *loader, const Rows *rows, const Block *block, const char *predicate,
                     TermMap object)
{
    TermMap verb = term_map_of_iri(loader->planner, predicate);
    loader_add_rule(loader, (Rule){rows->table->name.name, block,
                                   .terms = {rows->node, verb, object, {.kind = TERM_IRI}}});
}

/* The parent's IRI from the child's own columns, if they are sure to spell it; else NULL. */
static const Expr *reference_without_join(Planner *planner, const Rows *child, const ForeignKey *key,
                                          const Rows *parent, Indexes referenced)
{
    const Table *table = parent->table;
    if (!key->trusted || referenced.count != table->primary_key.count) {
        return NULL;
    }
    const Expr **columns = NEW_ARRAY(planner->job, const Expr *, table->columns.count);
    FOR_EACH (index, referenced) {
        size_t own = key->columns.items[index_at];
        if (columns_compare_exactly(&child->table->columns.items[own], &table->columns.items[index])) {
            columns[index] = child->columns.items[own];
        }
    }
    FOR_EACH (index, table->primary_key) {
        if (!columns[index]) {
            return NULL;
        }
    }
    return row_iri(planner, parent, columns).value;
}

static const char *reference_property(Job *job, const Rows *child, const ForeignKey *key)
{
    Text property = {.job = job};
    text_add_format(&property, "%s#ref-", child->class_iri);
    FOR_EACH (index, key->columns) {
        text_add_format(&property, "%s%s", index_at > 0 ? ";" : "",
                        iri_encode(job, child->table->columns.items[index].name));
    }
    return text_string(&property);
}

static void add_reference(Direct *direct, const Rows *child, const ForeignKey *key)
{
    Loader *loader = direct->loader;
    Planner *planner = loader->planner;
    Indexes referenced = {0};
    const Table *parent_table = database_referenced(loader->database, key, &referenced);
    if (!parent_table) {
        return;
    }
    const Rows *parent = rows_of(direct, parent_table);
    const char *property = reference_property(loader->job, child, key);
    TermMap object = {.kind = parent->node.kind,
                      .value = reference_without_join(planner, child, key, parent, referenced)};
    if (object.value) {
        add_rule(loader, child, &child->block, property, object);
        return;
    }
    Cloner cloner = {.planner = planner};
    Block parent_block = clone_block(&cloner, &parent->block);
    Block *block = NEW(loader->job, Block);
    *block = block_copy(planner, &child->block);
    block_join(planner, block, &parent_block);
    FOR_EACH (index, referenced) { /* the parent first, since SQLite takes the collation from the left */
        block_filter(planner, block,
                     expr_native_equal(planner, clone_expr(&cloner, parent->columns.items[index]),
                                       child->columns.items[key->columns.items[index_at]]));
    }
    object.value = clone_expr(&cloner, parent->node.value);
    add_rule(loader, child, block, property, object);
}

static void add_table(Direct *direct, const Table *table)
{
    Loader *loader = direct->loader;
    Job *job = loader->job;
    const Rows *rows = rows_of(direct, table);
    const char *namespace = string_format(job, "%s#", rows->class_iri);
    /* A table called "xsd" must not hide the prefix that every query may rely on. */
    if (*table->name.name && !sparql_predeclared_namespace((Prefixes){0}, table->name.name)) {
        PUSH(job, loader->mapping->prefixes, (Prefix){table->name.name, namespace});
    }
    add_rule(loader, rows, &rows->block, RDF "type", term_map_of_iri(loader->planner, rows->class_iri));
    FOR_EACH (column, table->columns) {
        add_rule(loader, rows, &rows->block,
                 string_format(job, "%s%s", namespace, iri_encode(job, column.name)),
                 term_map_of_value(loader->planner, rows->columns.items[column_at], NULL));
    }
    for (size_t i = 0; i < table->foreign_keys.count; i++) {
        add_reference(direct, rows, &table->foreign_keys.items[i]);
    }
}

void direct_mapping_build(Loader *loader)
{
    Direct direct = {.loader = loader};
    loader_add_prefix(loader, (Prefix){"", loader->base_iri});
    TableList tables = database_all_tables(loader->database);
    FOR_EACH (table, tables) {
        add_table(&direct, table);
    }
}
