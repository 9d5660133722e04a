#include "local_result.h"

#include "base/text.h"

#include <inttypes.h>
#include <string.h>

void local_result_set_columns(LocalResult *result, const LocalColumn *columns, size_t count)
{
    result->columns = columns;
    result->column_count = count;
}

void local_result_add_text(LocalResult *result, const char *text)
{
    PUSH(result->job, result->cells, (Cell){text, text ? strlen(text) : 0});
}

void local_result_add_number(LocalResult *result, int64_t number)
{
    local_result_add_text(result, string_format(result->job, "%" PRId64, number));
}

void local_result_add_optional(LocalResult *result, bool present, int64_t number)
{
    if (present) {
        local_result_add_number(result, number);
    } else {
        local_result_add_text(result, NULL);
    }
}
