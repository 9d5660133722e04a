/* Template lifting: a subquery whose branches all give one template gives its raw arguments instead, and one
 * that gives a constant need not be asked for it. Templates are injective, so grouping by the arguments is
 * the same.
 */
#include "optimize/rewrite.h"

/* The arguments in each branch, or NULL. Rows whose template is NULL must group together, whichever argument
 * is. */
static Exprs *template_arguments(Planner *planner, const Relation *relation, size_t index,
                                 const Template **template)
{
    *template = NULL;
    FOR_EACH (branch, relation->branches) {
        *template = *template ? *template : branch->outputs.items[index]->template;
    }
    Exprs *arguments =
        *template && !(*template)->base ? NEW_ARRAY(planner->job, Exprs, relation->branches.count) : NULL;
    for (size_t i = 0; arguments && i < relation->branches.count; i++) {
        const Select *branch = relation->branches.items[i];
        bool groups_alike =
            branch->mode == SELECT_ROWS ||
            (branch->order.count == 0 && ((*template)->slot_count == 1 || branch->not_null[index]));
        if (!groups_alike ||
            !expr_as_template(planner, branch->outputs.items[index], *template, &arguments[i])) {
            return NULL;
        }
    }
    return arguments;
}

static const Expr *common_constant(const Relation *relation, size_t index)
{
    const Expr *constant = relation->branches.items[0]->outputs.items[index];
    FOR_EACH (branch, relation->branches) {
        constant = branch->outputs.items[index] == constant ? constant : NULL;
    }
    return constant && constant->kind <= EXPR_CONSTANT ? constant : NULL;
}

static const Expr *lift_template(Planner *planner, const Relation *original, size_t index, Relation *lifted)
{
    const Template *template = NULL;
    const Exprs *arguments = template_arguments(planner, original, index, &template);
    if (!arguments) {
        return NULL;
    }
    FOR_EACH (branch, lifted->branches) {
        Select *copy = select_copy(planner, branch);
        copy->outputs.items[index] = NULL;
        PUSH_ALL(planner->job, copy->outputs, arguments[branch_at]);
        lifted->branches.items[branch_at] = copy;
    }
    Exprs columns = {0};
    lifted->not_null = NULL;
    for (size_t slot = 0; slot < template->slot_count; slot++) {
        PUSH(planner->job, lifted->types, template->types[slot]);
        PUSH(planner->job, columns, expr_column(planner, lifted, lifted->types.count - 1));
    }
    return expr_fill(planner, template, columns);
}

static bool can_lift_any(Rewrite *rewrite, const Relation *relation)
{
    Exprs read = leaves_read(rewrite, relation->id);
    FOR_EACH (leaf, read) {
        const Template *template = NULL;
        if (common_constant(relation, leaf->index) ||
            template_arguments(rewrite->planner, relation, leaf->index, &template)) {
            return true;
        }
    }
    return false;
}

static const Relation *lift_from(Rewrite *rewrite, const Block *block, const Relation *relation)
{
    Planner *planner = rewrite->planner;
    Relation *lifted = relation_copy(planner, relation);
    lifted->id = planner_new_id(planner);
    Exprs columns = {NEW_ARRAY(rewrite->job, const Expr *, relation->types.count), relation->types.count, 0};
    Exprs read = leaves_read(rewrite, relation->id);
    FOR_EACH (leaf, read) {
        const Expr *constant = common_constant(relation, leaf->index);
        const Expr *value = constant ? expr_if(planner, block_presence(planner, block), constant, NULL)
                                     : lift_template(planner, relation, leaf->index, lifted);
        columns.items[leaf->index] = value ? value : expr_column(planner, lifted, leaf->index);
    }
    trace_note(rewrite->trace, RULE_TEMPLATE_LIFTING,
               "every row of a subquery has the same template or constant");
    rewrite_redirect(rewrite, (Redirect){.id = relation->id, .columns = columns});
    return lifted;
}

static bool lift_in_block(Rewrite *rewrite, Block *block)
{
    bool changed = false;
    FOR_EACH (input, block->inputs) {
        if (input->kind == RELATION_UNION && input->branches.count > 0 && can_lift_any(rewrite, input)) {
            block->inputs.items[input_at] = lift_from(rewrite, block, input);
            changed = true;
        }
    }
    FOR_EACH (optional, block->optionals) {
        changed |= lift_in_block(rewrite, optional);
    }
    return changed;
}

bool lift_templates(Rewrite *rewrite)
{
    return trace_allows(rewrite->trace, RULE_TEMPLATE_LIFTING) &&
           lift_in_block(rewrite, &rewrite->select->block);
}
