#include "unfold/shape.h"

enum { SHORT_LIST = 12 };

typedef struct Placed {
    Variant variant;
    size_t place;
} Placed;

bool variants_share_shape(const Variant *left, const Variant *right)
{
    if (left->kind != right->kind || left->value->type != right->value->type ||
        !string_equal(left->datatype, right->datatype)) {
        return false;
    }
    if (left->value->kind == EXPR_CONSTANT || right->value->kind == EXPR_CONSTANT) {
        return left->value->kind == right->value->kind && string_equal(left->value->text, right->value->text);
    }
    return template_equal(left->value->template, right->value->template);
}

static bool same_shape(const void *left, const void *right)
{
    return variants_share_shape(left, right);
}

static uint64_t shape_hash(const Variant *variant)
{
    const Expr *value = variant->value;
    uint64_t hash = hash_string(value->template ? value->template->hash : value->type, variant->datatype);
    return value->kind == EXPR_CONSTANT ? hash_string(hash, value->text) : hash;
}

size_t shapes_add(Job *job, Shapes *shapes, const Variant *variant)
{
    for (size_t i = 0; i < shapes->list.count && i < SHORT_LIST; i++) {
        if (variants_share_shape(&shapes->list.items[i], variant)) {
            return i;
        }
    }
    if (shapes->list.count >= SHORT_LIST) {
        uint64_t hash = shape_hash(variant);
        const Placed *known = map_get_hashed(&shapes->index, variant, hash, same_shape);
        if (known) {
            return known->place;
        }
        Placed *placed = NEW(job, Placed);
        *placed = (Placed){*variant, shapes->list.count};
        map_put_hashed(job, &shapes->index, &placed->variant, hash, same_shape, placed);
    }
    PUSH(job, shapes->list, *variant);
    return shapes->list.count - 1;
}

static bool native_overlaps_text(Planner *planner, const Expr *native, const Expr *text)
{
    if (text->kind != EXPR_CONSTANT) {
        return true;
    }
    return string_equal(text->text, native->kind == EXPR_CONSTANT
                                        ? native->text
                                        : value_canonical(planner->job, native->type, text->text));
}

/* Reads no more of the expressions than their shapes, so they may belong to the mapping's planner. */
bool variants_overlap(Planner *planner, const Variant *left, const Variant *right)
{
    if (left->kind != right->kind || !string_equal(left->datatype, right->datatype)) {
        return false;
    }
    if (left->value->type == right->value->type) {
        return exprs_overlap(planner, left->value, right->value);
    }
    if (left->value->type == TYPE_TEXT) {
        return native_overlaps_text(planner, right->value, left->value);
    }
    return right->value->type == TYPE_TEXT && native_overlaps_text(planner, left->value, right->value);
}

bool shapes_admit(Planner *planner, const Variant *shapes, size_t count, const Variant *variant)
{
    job_step(planner->job);
    for (size_t i = 0; i < count; i++) {
        if (variants_overlap(planner, &shapes[i], variant)) {
            return true;
        }
    }
    return false;
}

size_t *classes_new(Job *job, size_t count)
{
    size_t *classes = NEW_ARRAY(job, size_t, count);
    for (size_t i = 0; i < count; i++) {
        classes[i] = i;
    }
    return classes;
}

size_t classes_find(size_t *classes, size_t member)
{
    while (classes[member] != member) {
        classes[member] = classes[classes[member]];
        member = classes[member];
    }
    return member;
}

void classes_merge(size_t *classes, size_t left, size_t right)
{
    left = classes_find(classes, left);
    right = classes_find(classes, right);
    classes[left > right ? left : right] = left > right ? right : left;
}

size_t *shapes_overlap_classes(Planner *planner, const Shapes *shapes)
{
    size_t *classes = classes_new(planner->job, shapes->list.count);
    for (size_t i = 0; i < shapes->list.count; i++) {
        job_step(planner->job);
        for (size_t j = 0; j < i; j++) {
            if (variants_overlap(planner, &shapes->list.items[i], &shapes->list.items[j])) {
                classes_merge(classes, i, j);
            }
        }
    }
    return classes;
}
