#include "mapping/listed.h"

/* Each becomes a branch of a union. */
enum { MOST_SELECTED = 48 };

/* The list's column that the value is, or that is its template's one slot; else NULL. */
static const Expr *listed_column(const Expr *value)
{
    const Expr *inner =
        value->template && !value->template->base && value->args.count == 1 ? value->args.items[0] : value;
    return inner->kind == EXPR_COLUMN ? inner : NULL;
}

static const Relation *list_of(const Rule *rule)
{
    const Block *block = rule->block;
    bool is_list = block->inputs.count == 1 && block->inputs.items[0]->kind == RELATION_VALUES &&
                   block->optionals.count == 0 && block->conditions.count == 0;
    for (Place place = SUBJECT; is_list && place < PLACE_COUNT; place++) {
        const TermMap *term = &rule->terms[place];
        is_list = (!term->value || term->value->kind == EXPR_CONSTANT || listed_column(term->value)) &&
                  (!term->language || term->language->kind == EXPR_CONSTANT);
    }
    return is_list ? block->inputs.items[0] : NULL;
}

/* What a row must hold to make the term: NULL if any may, or if none can. */
static const char *wanted_cell(Job *job, const TermMap *map, const Term *term)
{
    if (!term || !map->value || !listed_column(map->value)) {
        return NULL;
    }
    if (!map->value->template) {
        return term->text;
    }
    const char *const *slots = template_decode(job, map->value->template, term->text);
    return slots ? slots[0] : NULL;
}

/* NULL if the row makes no triple. */
static const Rule *rule_of_row(Planner *planner, const Rule *rule, Exprs row)
{
    Job *job = planner->job;
    Rule *constants = job_copy(job, rule, 1, sizeof *rule);
    constants->block = NEW(job, Block);
    for (Place place = SUBJECT; place < PLACE_COUNT; place++) {
        const Expr *value = rule->terms[place].value;
        const Expr *column = value ? listed_column(value) : NULL;
        if (!column) {
            continue;
        }
        const char *cell = row.items[column->index]->text;
        if (!cell) {
            return NULL;
        }
        constants->terms[place].value =
            expr_text(planner, value->template ? template_spell(job, value->template, &cell) : cell);
    }
    return constants;
}

bool listed_select(Planner *planner, const Rule *rule, const Term *const *terms, Rules *selected)
{
    Job *job = planner->job;
    const Relation *list = list_of(rule);
    Place place = SUBJECT;
    const char *wanted = NULL;
    while (list && place < PLACE_COUNT && !(wanted = wanted_cell(job, &rule->terms[place], terms[place]))) {
        place++;
    }
    if (!wanted) {
        return false;
    }
    size_t column = listed_column(rule->terms[place].value)->index;
    Rules found = {0};
    FOR_EACH (row, list->rows) {
        const Rule *constants =
            string_equal(row.items[column]->text, wanted) ? rule_of_row(planner, rule, row) : NULL;
        if (constants && found.count == MOST_SELECTED) {
            return false;
        }
        if (constants) {
            PUSH(job, found, constants);
        }
    }
    PUSH_ALL(job, *selected, found);
    return true;
}
