/* What a statement's translation takes for granted of the schema, and whether that still holds. */
#ifndef SCHEMA_RELIANCE_H
#define SCHEMA_RELIANCE_H

#include "base/map.h"
#include "schema/schema.h"

typedef struct Reliance {
    VECTOR(const Table *) tables; /* those that the catalogue described, also if the optimiser dropped them */
    Map used;                     /* them, and the columns that it reads, by address */
} Reliance;

/* A column whose type or constraints a proof has used. */
typedef struct Premise {
    const Table *table;
    const Column *column;
} Premise;

typedef VECTOR(Premise) Premises;

void reliance_add_premises(Job *job, Reliance *reliance, Premises premises);
void reliance_add_table(Job *job, Reliance *reliance, const Table *table);
void reliance_add_column(Job *job, Reliance *reliance, const Column *column);

/* What the table has lost since it was described, in words, given what the catalogue says now; else NULL.
 * With no reliance, every column counts. A column that is gone is left for the database to report. */
const char *reliance_loss(Job *job, const Reliance *reliance, const Table *table, const Table *now);

#endif
