#include "catalog_search.h"

#include "base/text.h"
#include "base/utf8.h"

#include <stdlib.h>
#include <string.h>

static const char *next_character(const char *text)
{
    do {
        text++;
    } while (utf8_is_continuation(*text));
    return text;
}

/* A failed match goes back only to the last %, so the time is at most the product of the lengths. */
static bool fits_pattern(const char *pattern, const char *name)
{
    const char *after_wildcard = NULL;
    const char *resumed = NULL;
    while (*name) {
        bool escaped = pattern[0] == '\\' && pattern[1] && strchr("%_\\", pattern[1]);
        if (*pattern == '%') {
            after_wildcard = ++pattern;
            resumed = name;
        } else if (*pattern == '_') {
            pattern++;
            name = next_character(name);
        } else if (pattern[escaped] == *name) {
            pattern += 1 + escaped;
            name++;
        } else if (after_wildcard) {
            pattern = after_wildcard;
            name = resumed = next_character(resumed);
        } else {
            return false;
        }
    }
    return pattern[strspn(pattern, "%")] == '\0';
}

/* Under SQL_ATTR_METADATA_ID: without the spaces around it, and without its quotes. */
static const char *identifier_text(Job *job, const char *argument, bool *quoted)
{
    argument += strspn(argument, " ");
    size_t length = strlen(argument);
    while (length > 0 && argument[length - 1] == ' ') {
        length--;
    }
    *quoted = length >= 2 && argument[0] == '"' && argument[length - 1] == '"';
    Text text = {.job = job};
    for (size_t i = *quoted; i < length - *quoted; i++) {
        text_add_char(&text, argument[i]);
        i += *quoted && argument[i] == '"';
    }
    return text_string(&text);
}

static Indexes matching(Job *job, bool is_pattern, const char *argument, Strings names, bool folds)
{
    Indexes found = {0};
    argument = folds ? string_lower(job, argument) : argument;
    FOR_EACH (name, names) {
        const char *compared = folds ? string_lower(job, name) : name;
        if (is_pattern ? fits_pattern(argument, compared) : string_equal(argument, compared)) {
            PUSH(job, found, name_at);
        }
    }
    return found;
}

Indexes catalog_select_names(Job *job, const CatalogRequest *request, ArgumentKind kind, const char *argument,
                             Strings names)
{
    if (!argument) {
        return matching(job, true, "%", names, false);
    }
    bool quoted = false;
    bool is_pattern = kind == ARGUMENT_PATTERN && !request->metadata_id;
    argument = request->metadata_id ? identifier_text(job, argument, &quoted) : argument;
    Indexes found = matching(job, is_pattern, argument, names, false);
    return found.count > 0 || quoted ? found : matching(job, is_pattern, argument, names, true);
}

static int compare_tables(const void *left, const void *right)
{
    return strcmp((*(Table *const *)left)->name.name, (*(Table *const *)right)->name.name);
}

Tables catalog_select_tables(Job *job, const CatalogRequest *request, ArgumentKind kind, CatalogName name)
{
    Tables tables = {0};
    Strings no_schema = {(const char *[]){""}, 1, 0};
    if (catalog_select_names(job, request, ARGUMENT_PATTERN, name.schema, no_schema).count == 0) {
        return tables;
    }
    Strings names = {0};
    FOR_EACH (table, request->tables) {
        PUSH(job, names, table->name.name);
    }
    Indexes found = catalog_select_names(job, request, kind, name.table, names);
    FOR_EACH (index, found) {
        PUSH(job, tables, request->tables.items[index]);
    }
    if (tables.count > 1) {
        qsort(tables.items, tables.count, ITEM_SIZE(tables), compare_tables);
    }
    return tables;
}

void catalog_add_table_name(LocalResult *result, const char *name)
{
    local_result_add_text(result, NULL);
    local_result_add_text(result, NULL);
    local_result_add_text(result, name);
}

ColumnType catalog_column_type(const CatalogRequest *request, const Column *column)
{
    return column_type_of(column->type, column->size > 0 ? column->size : request->text_size, column->scale);
}

void catalog_add_type(LocalResult *result, const CatalogRequest *request, const Column *column)
{
    ColumnType type = catalog_column_type(request, column);
    local_result_add_number(result, sql_type_code(type.sql, request->odbc2));
    local_result_add_text(result, type.sql->name);
    local_result_add_number(result, (int64_t)type.size);
    local_result_add_number(result, type.octet_length);
    local_result_add_optional(result, type.sql->largest_scale >= 0, type.digits);
}
