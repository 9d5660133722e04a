/* Sets of shapes. A variant's shape is its kind, its datatype, and its template, constant or plain type. */
#ifndef UNFOLD_SHAPE_H
#define UNFOLD_SHAPE_H

#include "unfold/binding.h"

bool variants_share_shape(const Variant *left, const Variant *right);

/* A set of zeros is empty. */
typedef struct Shapes {
    VECTOR(Variant) list; /* one variant of each */
    Map index;            /* kept only for a long list */
} Shapes;

/* The place in the list of the variant's shape, which is added if it is new. */
size_t shapes_add(Job *job, Shapes *shapes, const Variant *variant);

bool shapes_admit(Planner *planner, const Variant *shapes, size_t count, const Variant *variant);

/* Numbers split into classes. Each class is known by its least member. */
size_t *classes_new(Job *job, size_t count);
size_t classes_find(size_t *classes, size_t member);
void classes_merge(size_t *classes, size_t left, size_t right);

/* Classes of the shapes, such that no term has shapes in two of them. */
size_t *shapes_overlap_classes(Planner *planner, const Shapes *shapes);

#endif
