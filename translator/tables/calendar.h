/* SQL's date arithmetic, out of the plan's. A unit is a word such as "day" or "sql_tsi_day". */
#ifndef TABLES_CALENDAR_H
#define TABLES_CALENDAR_H

#include "tables/binder.h"

/* A date stays a date if the unit is whole days. */
const Expr *calendar_add(const Level *level, const SqlValue *place, const char *unit, const Expr *amount,
                         const Expr *moment);

/* The number of whole units from one moment to another. */
const Expr *calendar_difference(const Level *level, const SqlValue *place, const char *unit, const Expr *from,
                                const Expr *to);

/* EXTRACT, from a moment or a time. */
const Expr *calendar_extract(const Level *level, const SqlValue *place, const char *unit, const Expr *value);

#endif
