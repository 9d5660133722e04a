/* One of the tables that SQL clients see. Each stands for a SPARQL query. */
#ifndef TABLES_GRAPH_TABLE_H
#define TABLES_GRAPH_TABLE_H

#include "tables/tables.h"

typedef struct GraphTable {
    Table table;
    const char *class_iri; /* of a class table or a property table, whose first column is the member */
    Strings properties;    /* one for each later column */
    bool is_property_table;
    const Query *query; /* of any other table */
    const char *fault;  /* why a view is left out; else NULL */
} GraphTable;

struct GraphTables {
    Tables described;
    Map by_name, by_folded_name; /* -> GraphTable */
    Map broken;                  /* a view's name in lower case -> why it is left out */
};

/* A column that is not wanted may be NULL throughout, and then costs nothing. */
Select *graph_table_select(Unfolding *unfolding, const GraphTable *table, const bool *wanted);

/* A query's answer, with each variable as one SQL value. */
Select *query_as_select(Unfolding *unfolding, const Query *query, Strings *names);

/* The column that holds the terms of these variants. Their guards are not read. */
Column column_of_terms(Planner *planner, const char *name, Binding terms);

typedef VECTOR(GraphTable *) GraphTableList;

/* `triples`, and a table for each query file in the folder, which may be NULL. */
GraphTableList views_load(Planner *planner, const Mapping *mapping, const char *folder, const char *base_iri,
                          Strings *warnings);

#endif
