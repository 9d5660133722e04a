/* Template lifting: a subquery whose branches all give one template gives its raw arguments instead, and one
 * that gives a constant need not be asked for it. Templates are injective, so grouping by the arguments is
 * the same.
 */
#include "optimize/rewrite.h"
#include "unfold/binding.h"

enum { MOST_ARMS = 64 };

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

static bool chooses_templates(const Expr *value)
{
    bool found = false;
    for (size_t i = 1; value->kind == EXPR_CASE && i < value->args.count; i++) {
        found |= value->args.items[i]->template != NULL;
    }
    return found;
}

/* A choice among templates travels as a variable of several shapes does: as a tag, and the arguments.
 * NULL if the output is no such choice, or if its templates overlap and have to be spelt out. */
static const Packing *pack_choice(Planner *planner, const Relation *relation, size_t index, Exprs *outputs)
{
    const Select *select = relation_subquery(relation);
    const Expr *choice = select ? select->outputs.items[index] : NULL;
    if (!choice || !chooses_templates(choice) || choice->args.count / 2 > MOST_ARMS || choice->is_volatile ||
        select->order.count > 0) {
        return NULL;
    }
    Binding binding = {0};
    const Expr *none_yet = expr_boolean(planner, true);
    for (size_t i = 0; i < choice->args.count; i += 2) {
        bool is_last = i + 1 == choice->args.count;
        const Expr *condition = is_last ? expr_boolean(planner, true) : choice->args.items[i];
        const Expr *value = choice->args.items[i + !is_last];
        const Expr *guard = expr_all(planner, EXPRS(condition, none_yet, expr_is_not_null(planner, value)));
        binding_add(planner, &binding, (Variant){.kind = TERM_IRI, .guard = guard, .value = value});
        none_yet = expr_and(planner, none_yet, expr_is_not_true(planner, condition));
    }
    size_t first = outputs->count;
    const Packing *packing = binding_pack(planner, binding, true, outputs);
    for (size_t i = first; i < outputs->count; i++) {
        packing = chooses_templates(outputs->items[i]) || outputs->items[i]->template ? NULL : packing;
    }
    return packing;
}

static const Expr *lift_choice(Planner *planner, const Relation *original, size_t index, Relation *lifted)
{
    Select *copy = select_copy(planner, lifted->branches.items[0]);
    const Packing *packing = pack_choice(planner, original, index, &copy->outputs);
    if (!packing) {
        return NULL;
    }
    copy->outputs.items[index] = NULL;
    lifted->branches.items[0] = copy;
    lifted->not_null = NULL;
    while (lifted->types.count < copy->outputs.count) {
        PUSH(planner->job, lifted->types, copy->outputs.items[lifted->types.count]->type);
    }
    Binding binding = packing_read(planner, packing, lifted);
    Exprs values = {0};
    FOR_EACH (variant, binding.variants) {
        PUSH(planner->job, values, variant.value);
    }
    binding.certain = false; /* the block may be optional */
    return binding_choose(planner, binding, TYPE_TEXT, values.items);
}

static bool can_lift_any(Rewrite *rewrite, const Relation *relation)
{
    Exprs read = leaves_read(rewrite, relation->id);
    FOR_EACH (leaf, read) {
        const Template *template = NULL;
        if (common_constant(relation, leaf->index) ||
            pack_choice(rewrite->planner, relation, leaf->index, &(Exprs){0}) ||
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
        value = value ? value : lift_choice(planner, relation, leaf->index, lifted);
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
