#include "optimize/matches.h"

/* A thousand scans may share one key. Merging some of them brings the others within these bounds. */
enum { MOST_PARTNERS_ALIKE = 6, MOST_EQUALS_TRIED = 64 };

static Key key_of(Job *job, size_t column)
{
    return (Key){{job_copy(job, &column, 1, sizeof column), 1, 1}};
}

static Keys table_keys(Facts *facts, const Table *table)
{
    Job *job = facts->planner->job;
    Keys keys = {table->keys.items, table->keys.count, 0};
    if (facts->supposed.key && facts->supposed.table == table) {
        PUSH(job, keys, *facts->supposed.key);
    }
    if (table->row_id && table->primary_key.count == 0) {
        PUSH(job, keys, key_of(job, ROW_ID_INDEX(table)));
    }
    return keys;
}

Keys relation_keys(Facts *facts, const Relation *relation)
{
    Job *job = facts->planner->job;
    if (relation->kind == RELATION_TABLE) {
        return table_keys(facts, relation->table);
    }
    Keys keys = {0};
    const Select *select =
        relation->kind == RELATION_RECURSIVE ? relation->branches.items[0] : relation_subquery(relation);
    if (relation->rows.count == 1 ||
        (relation_subquery(relation) &&
         (select->mode == SELECT_TOTAL || (select->limited && select->limit <= 1)))) {
        PUSH(job, keys, (Key){0});
    } else if (select) {
        Key groups = {0};
        FOR_EACH (output, select->outputs) {
            if (output && output->kind != EXPR_AGGREGATE &&
                (output->kind > EXPR_CONSTANT || relation->kind == RELATION_RECURSIVE)) {
                PUSH(job, groups.columns, output_at);
            }
            if (output && output->window && output->window->function == WINDOW_ROW_NUMBER &&
                output->window->partition_count == 0) {
                PUSH(job, keys, key_of(job, output_at));
            }
        }
        if (relation->kind == RELATION_RECURSIVE || select->mode == SELECT_GROUPS) {
            PUSH(job, keys, groups);
        }
    }
    return keys;
}

static void add_partner(Facts *facts, Relations *partners, const Expr *own, const Expr *value)
{
    const Home *home =
        value->kind == EXPR_COLUMN && value->id != own->id ? facts_home(facts, value->id) : NULL;
    if (!home || home->redirect || !home->relation || home->relation->kind != RELATION_TABLE) {
        return;
    }
    size_t alike = 0;
    FOR_EACH (known, *partners) {
        alike += known == home->relation ? MOST_PARTNERS_ALIKE : known->table == home->relation->table;
    }
    if (alike < MOST_PARTNERS_ALIKE) {
        PUSH(facts->planner->job, *partners, home->relation);
    }
}

static void add_partners(Facts *facts, Relations *partners, const Expr *own, const Expr *named)
{
    add_partner(facts, partners, own, named);
    size_t tried = 0;
    FOR_EACH_EQUAL (equal, facts, own) {
        if (++tried > MOST_EQUALS_TRIED) {
            break;
        }
        add_partner(facts, partners, own, equal);
    }
}

Relations scan_partners(Facts *facts, const Relation *scan, Exprs conditions)
{
    Relations partners = {0};
    FOR_EACH (condition, conditions) {
        bool equates = condition->kind == EXPR_EQUAL || condition->kind == EXPR_NATIVE_EQUAL;
        for (size_t side = 0; equates && scan->kind == RELATION_TABLE && side < 2; side++) {
            const Expr *own = condition->args.items[side];
            if (expr_is_column_of(own, scan)) {
                add_partners(facts, &partners, own, condition->args.items[1 - side]);
            }
        }
    }
    return partners;
}

static bool compare_alike(const Expr *left, const Expr *right)
{
    return (left->type == TYPE_INTEGER && right->type == TYPE_INTEGER) ||
           (left->column && right->column && columns_compare_alike(left->column, right->column));
}

/* Equal as a key's own = has it, which exact equality implies. */
static bool columns_agree(Facts *facts, const Expr *left, const Expr *right)
{
    if (facts_equal(facts, left, right)) {
        return true;
    }
    return left->type != TYPE_INTEGER && compare_alike(left, right) &&
           (facts_true(facts, expr_native_equal(facts->planner, left, right)) ||
            facts_true(facts, expr_native_equal(facts->planner, right, left)));
}

static bool link_is_assumed(Facts *facts, const Link *link)
{
    FOR_EACH (column, link->own) {
        if (!columns_agree(facts, expr_column(facts->planner, link->scan, column),
                           expr_column(facts->planner, link->partner, link->other.items[column_at]))) {
            return false;
        }
    }
    return true;
}

bool find_twin_link(Facts *facts, const Relation *scan, const Relation *partner, Link *link)
{
    Keys keys = scan->table == partner->table ? relation_keys(facts, scan) : (Keys){0};
    FOR_EACH (key, keys) {
        *link = (Link){scan, partner, key.columns, key.columns, .is_unique = true, .is_exact = true};
        if (link_is_assumed(facts, link)) {
            return true;
        }
    }
    return false;
}

static bool covers_key(Facts *facts, const Relation *scan, Indexes columns)
{
    Keys keys = relation_keys(facts, scan);
    FOR_EACH (key, keys) {
        size_t covered = 0;
        FOR_EACH (part, key.columns) {
            FOR_EACH (column, columns) {
                covered += column == part;
            }
        }
        if (covered == key.columns.count) {
            return true;
        }
    }
    return false;
}

static bool follow_foreign_key(Facts *facts, const ForeignKey *foreign_key, Link *link)
{
    const Table *parent = link->scan->table;
    if (!foreign_key->trusted || parent->query || !table_name_equal(foreign_key->parent_name, parent->name)) {
        return false;
    }
    link->own = (Indexes){0};
    link->other = foreign_key->columns;
    link->is_exact = true;
    FOR_EACH (name, foreign_key->parent_columns) {
        size_t index = 0;
        while (index < parent->columns.count && !string_equal(parent->columns.items[index].name, name)) {
            index++;
        }
        if (index == parent->columns.count) {
            return false;
        }
        const Expr *own = expr_column(facts->planner, link->scan, index);
        const Expr *other = expr_column(facts->planner, link->partner, link->other.items[name_at]);
        if (!compare_alike(own, other)) {
            return false;
        }
        link->is_exact &= expr_native_equal(facts->planner, own, other)->kind == EXPR_EQUAL;
        PUSH(facts->planner->job, link->own, index);
    }
    link->is_unique = covers_key(facts, link->scan, link->own);
    return link_is_assumed(facts, link);
}

bool find_foreign_key_link(Facts *facts, const Relation *scan, const Relation *partner, Link *link)
{
    *link = (Link){.scan = scan, .partner = partner, .is_foreign_key = true};
    for (size_t i = 0; i < partner->table->foreign_keys.count; i++) {
        if (follow_foreign_key(facts, &partner->table->foreign_keys.items[i], link)) {
            return true;
        }
    }
    return facts->supposed.foreign_key && facts->supposed.table == partner->table &&
           follow_foreign_key(facts, facts->supposed.foreign_key, link);
}

Exprs link_conditions(Planner *planner, const Link *link, const Relation *scan)
{
    Exprs conditions = {0};
    FOR_EACH (column, link->own) {
        const Expr *own = expr_column(planner, scan, column);
        const Expr *other = expr_column(planner, link->partner, link->other.items[column_at]);
        PUSH(planner->job, conditions,
             (link->is_exact ? expr_equal : expr_native_equal)(planner, other, own));
    }
    return conditions;
}

bool link_always_holds(Facts *facts, const Link *link)
{
    FOR_EACH (column, link->other) {
        if (!facts_not_null(facts, expr_column(facts->planner, link->partner, column))) {
            return false;
        }
    }
    return true;
}

const char *columns_name(Job *job, const Table *table, Indexes columns)
{
    Text text = {.job = job};
    text_add(&text, table->name.name ? table->name.name : "the source query");
    FOR_EACH (column, columns) {
        text_add(&text, column_at == 0 ? "(" : ", ");
        text_add(&text, table_column(table, column)->name);
    }
    text_add(&text, ")");
    return text_string(&text);
}

const char *key_reason(const Trace *trace, const Relation *relation, Indexes columns)
{
    if (!trace->recording || relation->kind != RELATION_TABLE) {
        return trace->recording ? "a subquery's rows are distinct" : "";
    }
    return string_format(trace->job, "%s is unique", columns_name(trace->job, relation->table, columns));
}

const char *link_reason(const Trace *trace, const Link *link)
{
    if (!trace->recording || !link->is_foreign_key) {
        return key_reason(trace, link->scan, link->own);
    }
    return string_format(trace->job, "%s references %s",
                         columns_name(trace->job, link->partner->table, link->other),
                         columns_name(trace->job, link->scan->table, link->own));
}
