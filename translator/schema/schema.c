#include "schema/schema.h"

#include "base/text.h"

bool table_is_keyed_by(const Table *table, size_t index)
{
    FOR_EACH (key, table->keys) {
        if (key.columns.count == 1 && key.columns.items[0] == index) {
            return true;
        }
    }
    return false;
}

bool table_name_equal(TableName left, TableName right)
{
    return string_equal(left.name, right.name) && string_equal(left.schema, right.schema);
}

/* Leading zeros make no difference to =. */
static Storage compared_as(const Column *column)
{
    return column->storage == STORED_ZEROFILL ? STORED_PLAIN : column->storage;
}

bool columns_compare_exactly(const Column *left, const Column *right)
{
    if (left->type != right->type || compared_as(left) != compared_as(right)) {
        return false;
    }
    switch (left->storage) {
    case STORED_PLAIN:
    case STORED_UUID:
    case STORED_ZEROFILL:
        return true;
    case STORED_PADDED:
        return left->size > 0 && left->size == right->size;
    case STORED_ENUM:
        return string_equal(left->type_name, right->type_name);
    default:
        return false;
    }
}

bool columns_compare_alike(const Column *left, const Column *right)
{
    return columns_compare_exactly(left, right) ||
           (left->type == right->type && left->storage == right->storage &&
            string_equal(left->collation, right->collation) &&
            (left->collation || string_equal(left->type_name, right->type_name)));
}
