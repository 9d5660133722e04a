#include "schema/reliance.h"

#include "base/text.h"

void reliance_add_table(Job *job, Reliance *reliance, const Table *table)
{
    if (table->as_described && !map_get_address(&reliance->used, table)) {
        map_put_address(job, &reliance->used, table, table);
        PUSH(job, reliance->tables, table);
    }
}

void reliance_add_column(Job *job, Reliance *reliance, const Column *column)
{
    map_put_address(job, &reliance->used, column, column);
}

void reliance_add_premises(Job *job, Reliance *reliance, Premises premises)
{
    FOR_EACH (premise, premises) {
        reliance_add_table(job, reliance, premise.table);
        reliance_add_column(job, reliance, premise.column);
    }
}

typedef struct Comparison {
    const Reliance *reliance;
    const Table *table, *now;
    const Column **successors; /* for each column; NULL if it is gone */
} Comparison;

static bool all_matter(const Comparison *comparison, Indexes columns)
{
    bool matter = true;
    FOR_EACH (index, columns) {
        const Column *column = &comparison->table->columns.items[index];
        matter &= comparison->successors[index] &&
                  (!comparison->reliance || map_get_address(&comparison->reliance->used, column));
    }
    return matter;
}

static bool are_among(const Comparison *comparison, Indexes present, Indexes earlier)
{
    size_t found = 0;
    FOR_EACH (index, present) {
        FOR_EACH (old, earlier) {
            found += comparison->successors[old] == &comparison->now->columns.items[index];
        }
    }
    return found == present.count;
}

static bool keeps_key(const Comparison *comparison, Key key)
{
    bool keeps = false;
    FOR_EACH (present, comparison->now->keys) {
        keeps |= are_among(comparison, present.columns, key.columns);
    }
    return keeps;
}

static bool keeps_foreign_key(const Comparison *comparison, ForeignKey key)
{
    FOR_EACH (present, comparison->now->foreign_keys) {
        bool same = table_name_equal(present.parent_name, key.parent_name) &&
                    present.enforced >= key.enforced && present.columns.count == key.columns.count;
        FOR_EACH (index, key.columns) {
            same = same &&
                   comparison->successors[index] ==
                       &comparison->now->columns.items[present.columns.items[index_at]] &&
                   string_equal(present.parent_columns.items[index_at], key.parent_columns.items[index_at]);
        }
        if (same) {
            return true;
        }
    }
    return false;
}

static const char *column_loss(Job *job, const Column *then, const Column *now)
{
    bool is_resized =
        then->scale != now->scale || (then->storage == STORED_PADDED && then->size != now->size);
    if (then->type != now->type || then->storage != now->storage || is_resized ||
        !string_equal(then->collation, now->collation)) {
        return string_format(job, "the column %s has another type", then->name);
    }
    return then->not_null && !now->not_null ? string_format(job, "the column %s may be NULL", then->name)
                                            : NULL;
}

const char *reliance_loss(Job *job, const Reliance *reliance, const Table *table, const Table *now)
{
    const Table *then = table->as_described;
    Comparison comparison = {reliance, table, now, NEW_ARRAY(job, const Column *, then->columns.count)};
    Map by_name = {0};
    for (size_t i = 0; i < now->columns.count; i++) {
        map_put(job, &by_name, now->columns.items[i].name, &now->columns.items[i]);
    }
    for (size_t i = 0; i < then->columns.count; i++) {
        const Column *column = &then->columns.items[i];
        comparison.successors[i] = map_get(&by_name, column->name);
        const char *loss = all_matter(&comparison, (Indexes){&i, 1, 0})
                               ? column_loss(job, column, comparison.successors[i])
                               : NULL;
        if (loss) {
            return loss;
        }
    }
    FOR_EACH (key, then->keys) {
        if (all_matter(&comparison, key.columns) && !keeps_key(&comparison, key)) {
            return string_format(job, "a key on %s is gone", then->columns.items[key.columns.items[0]].name);
        }
    }
    FOR_EACH (key, then->foreign_keys) {
        if (key.trusted && all_matter(&comparison, key.columns) && !keeps_foreign_key(&comparison, key)) {
            return string_format(job, "a foreign key on %s is gone",
                                 then->columns.items[key.columns.items[0]].name);
        }
    }
    return NULL;
}
