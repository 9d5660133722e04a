/* Names of classes and properties from those of tables and columns. */
#ifndef MAPPING_NAMING_H
#define MAPPING_NAMING_H

#include "base/map.h"

/* Each is a local name that Turtle and SPARQL take as it is, and is added to `taken`, which lacked it. */
const char *name_class(Job *job, Map *taken, const char *table);     /* order_item: OrderItem */
const char *name_property(Job *job, Map *taken, const char *column); /* UNIT_PRICE: unitPrice */
const char *name_reference(Job *job, Map *taken, const char *column, const char *parent); /* boss_id: boss */

#endif
