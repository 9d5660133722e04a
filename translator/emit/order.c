/* ORDER BY, windows, LIMIT and OFFSET. */
#include "emit/statement.h"

bool is_same_in_every_row(const Expr *value)
{
    return value->mentions == 0 && !value->is_volatile && !value->has_subquery &&
           value->kind != EXPR_AGGREGATE && value->kind != EXPR_WINDOW;
}

static bool wants_nulls_first(Direction direction)
{
    return direction.descending == direction.nulls_flipped;
}

/* Saying nothing lets an index give the order. `block` may be NULL. */
static bool must_place_nulls(const Writer *writer, const Block *block, SortKey key)
{
    NullPlacement nulls = spelling_of(writer)->nulls;
    bool is_default =
        nulls != NULLS_ANYWHERE && key.direction.nulls_flipped == (nulls == NULLS_LAST_UNLESS_TOLD);
    return !is_default && !(block && block_has_value(writer, block, key.value));
}

static bool has_nulls_clause(const Writer *writer)
{
    NullPlacement nulls = spelling_of(writer)->nulls;
    return nulls == NULLS_FIRST_UNLESS_TOLD || nulls == NULLS_LAST_UNLESS_TOLD;
}

static void write_sort_key(Writer *writer, const Block *block, SortKey key)
{
    bool places_nulls = must_place_nulls(writer, block, key);
    bool first = wants_nulls_first(key.direction);
    if (places_nulls && !has_nulls_clause(writer)) {
        write_sql(writer, "CASE WHEN ");
        write_raw(writer, key.value);
        write_sql(writer, first ? " IS NULL THEN 0 ELSE 1 END, " : " IS NULL THEN 1 ELSE 0 END, ");
    }
    write_form(writer, ordered_form(writer, key.value), key.value);
    write_sql(writer, key.direction.descending ? " DESC" : "");
    if (places_nulls && has_nulls_clause(writer)) {
        write_sql(writer, first ? " NULLS FIRST" : " NULLS LAST");
    }
}

void write_order(Writer *writer, const Select *select)
{
    bool any = false;
    FOR_EACH (key, select->order) {
        if (is_same_in_every_row(key.value)) {
            continue;
        }
        if (!any) {
            write_newline(writer);
        }
        write_sql(writer, any ? ", " : "ORDER BY ");
        write_sort_key(writer, &select->block, key);
        any = true;
    }
}

bool order_is_plain(const Writer *writer, const Select *select)
{
    FOR_EACH (key, select->order) {
        if (ordered_form(writer, key.value) ||
            (!has_nulls_clause(writer) && must_place_nulls(writer, &select->block, key))) {
            return false;
        }
    }
    return true;
}

void write_window(Writer *writer, const Expr *window)
{
    size_t partition_count = window->window->partition_count;
    bool ranks = window->window->function == WINDOW_RANK;
    bool ordered = false;
    for (size_t i = partition_count; i < window->args.count; i++) {
        ordered = ordered || !is_same_in_every_row(window->args.items[i]);
    }
    if (ranks && !ordered) {
        write_sql(writer, "1");
        return;
    }
    Exprs args = window->args;
    if (window->window->function == WINDOW_LEAST) {
        write_form(writer, "MIN(@) OVER (", args.items[--args.count]);
    } else {
        write_sql(writer, ranks ? "RANK() OVER (" : "ROW_NUMBER() OVER (");
    }
    size_t partitions = 0;
    size_t keys = 0;
    FOR_EACH (value, args) {
        if (is_same_in_every_row(value)) {
            continue;
        }
        if (value_at < partition_count) {
            write_sql(writer, partitions++ > 0 ? ", " : "PARTITION BY ");
            write_value(writer, value);
        } else {
            write_sql(writer, keys == 0 && partitions > 0 ? " " : "");
            write_sql(writer, keys++ > 0 ? ", " : "ORDER BY ");
            write_sort_key(writer, NULL,
                           (SortKey){value, window->window->directions[value_at - partition_count]});
        }
    }
    write_sql(writer, ")");
}

static void write_count(Writer *writer, const char *before, uint64_t count, const char *after)
{
    write_sql(writer, before);
    write_number(writer, count < INT64_MAX ? count : INT64_MAX);
    write_sql(writer, after);
}

static void write_standard_slice(Writer *writer, const Select *select)
{
    write_count(writer, "OFFSET ", select->offset, " ROWS");
    if (select->limited) {
        write_count(writer, " FETCH FIRST ", select->limit, " ROWS ONLY");
    }
}

/* A barrier is a slice of every row, which keeps the database from merging the select into its reader. */
void write_slice(Writer *writer, const Select *select, bool as_barrier)
{
    const char *no_limit = spelling_of(writer)->no_limit;
    bool is_standard = writer->dialect->kind == DIALECT_STANDARD;
    bool limited = select->limited && (select->limit != EVERY_ROW || is_standard || no_limit);
    as_barrier = (as_barrier || limited != select->limited) && !is_standard;
    if (!limited && select->offset == 0 && !as_barrier) {
        return;
    }
    write_newline(writer);
    if (is_standard && !writer->dialect->has_limit_clause) {
        write_standard_slice(writer, select);
        return;
    }
    if (limited) {
        write_count(writer, "LIMIT ", select->limit, "");
    } else if (no_limit) {
        write_sql(writer, no_limit);
    }
    if (select->offset > 0 || as_barrier) {
        write_count(writer, limited || no_limit ? " OFFSET " : "OFFSET ", select->offset, "");
    }
}
