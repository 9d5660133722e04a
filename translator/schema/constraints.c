#include "schema/constraints.h"

#include "base/character.h"
#include "base/file.h"
#include "base/text.h"
#include "schema/ini.h"

#include <string.h>

typedef struct Reader {
    Job *job;
    Database *database;
    const char *path;
    IniSections sections;
    const IniSection *section;
    const IniEntry *entry;
    const Table *table;
    const char *at; /* in the value being read */
    Declarations declarations;
} Reader;

static bool accept(Reader *reader, char mark)
{
    reader->at += strspn(reader->at, " \t");
    if (*reader->at != mark) {
        return false;
    }
    reader->at += mark != '\0';
    return true;
}

static _Noreturn void fail_expecting(const Reader *reader, const char *expected)
{
    job_fail(reader->job, STATE_SYNTAX, "expected %s, but found %s%s", expected,
             *reader->at ? string_format(reader->job, "\"%s\"", reader->at) : "the end of the line",
             character_remark(reader->job, ", which holds", reader->at, strlen(reader->at)));
}

static void expect(Reader *reader, char mark, const char *expected)
{
    if (!accept(reader, mark)) {
        fail_expecting(reader, expected);
    }
}

/* A name in double quotes or backticks, or else the text up to one of `stops`. */
static Identifier read_identifier(Reader *reader, const char *stops, const char *expected)
{
    if (!accept(reader, '"') && !accept(reader, '`')) {
        size_t length = strcspn(reader->at, stops);
        while (length > 0 && strchr(" \t", reader->at[length - 1])) {
            length--;
        }
        if (length == 0) {
            fail_expecting(reader, expected);
        }
        reader->at += length;
        return (Identifier){string_slice(reader->job, reader->at - length, length), false};
    }
    char quote = reader->at[-1];
    Text name = {.job = reader->job};
    for (; *reader->at != quote || reader->at[1] == quote; reader->at += 1 + (*reader->at == quote)) {
        if (!*reader->at) {
            fail_expecting(reader, "a closing quote");
        }
        text_add_char(&name, *reader->at);
    }
    reader->at++;
    return (Identifier){text_string(&name), true};
}

static QualifiedName read_table_name(Reader *reader, const char *stops)
{
    QualifiedName name = {.name = read_identifier(reader, stops, "a table's name")};
    if (accept(reader, '.')) {
        name.schema = name.name;
        name.name = read_identifier(reader, stops, "a table's name");
    }
    return name;
}

static size_t read_column(Reader *reader, const Table *table)
{
    Identifier name = read_identifier(reader, ",()", "a column's name");
    Strings names = {0};
    FOR_EACH (column, table->columns) {
        if (identifier_names(database_dialect(reader->database), name, column.name)) {
            return column_at;
        }
        PUSH(reader->job, names, column.name);
    }
    FOR_EACH (known, names) {
        if (string_equal(known, name.text)) {
            return known_at;
        }
    }
    const char *nearest = string_nearest(name.text, names.items, names.count);
    job_fail(reader->job, STATE_NO_COLUMN, "%s has no column %s%s%s", table->name.name, name.text,
             nearest ? string_format(reader->job, "; the nearest name is \"%s\"", nearest) : "",
             character_remark_on_name(reader->job, name.text, nearest));
}

/* columns := '(' column (',' column)* ')' | column */
static Indexes read_columns(Reader *reader, const Table *table)
{
    Indexes columns = {0};
    bool is_list = accept(reader, '(');
    do {
        size_t column = read_column(reader, table);
        FOR_EACH (earlier, columns) {
            if (earlier == column) {
                job_fail(reader->job, STATE_SYNTAX, "the column %s is repeated",
                         table->columns.items[column].name);
            }
        }
        PUSH(reader->job, columns, column);
    } while (is_list && accept(reader, ','));
    if (is_list) {
        expect(reader, ')', "',' or ')'");
    }
    return columns;
}

static void declare(Reader *reader, Declaration declaration)
{
    declaration.table = reader->table;
    PUSH(reader->job, reader->declarations, declaration);
}

/* "unique = a, b" could mean one key or two, and the wrong guess would give wrong answers. */
static void read_unique(Reader *reader)
{
    reader->at += strspn(reader->at, " \t");
    bool is_bare = *reader->at != '(';
    Indexes columns = read_columns(reader, reader->table);
    if (is_bare && accept(reader, ',')) {
        job_fail(reader->job, STATE_SYNTAX,
                 "each key needs parentheses: (a, b) is one key of two columns, and (a), (b) is two keys");
    }
    declare(reader, (Declaration){.kind = DECLARED_UNIQUE, .columns = columns});
}

static void read_not_null(Reader *reader)
{
    Indexes columns = read_columns(reader, reader->table);
    for (size_t i = 0; i < columns.count; i++) {
        declare(reader, (Declaration){.kind = DECLARED_NOT_NULL, .columns = {&columns.items[i], 1, 0}});
    }
}

/* foreign_key := '(' column, ... ')' 'references' table ['(' column, ... ')'] */
static void read_foreign_key(Reader *reader)
{
    static const char keyword[] = "references";
    Declaration key = {.kind = DECLARED_FOREIGN_KEY};
    expect(reader, '(', "'(' and the foreign key's columns");
    reader->at--;
    key.columns = read_columns(reader, reader->table);
    reader->at += strspn(reader->at, " \t");
    size_t length = strnlen(reader->at, sizeof keyword - 1);
    if (!string_equal_folded(string_slice(reader->job, reader->at, length), keyword)) {
        fail_expecting(reader, "\"references\"");
    }
    reader->at += length;
    key.parent = database_require_table(reader->database, read_table_name(reader, ".,("));
    key.parent_columns = key.parent->primary_key;
    if (key.parent_columns.count == 0 || reader->at[strspn(reader->at, " \t")] == '(') {
        expect(reader, '(', "'(' and the columns that it references");
        reader->at--;
        key.parent_columns = read_columns(reader, key.parent);
    }
    if (key.columns.count != key.parent_columns.count) {
        job_fail(reader->job, STATE_SYNTAX, "the foreign key has %zu column(s), but references %zu of %s",
                 key.columns.count, key.parent_columns.count, key.parent->name.name);
    }
    declare(reader, key);
}

/* Some programs put quotes around a whole INI value. */
static const char *unwrapped(Job *job, const char *value)
{
    size_t length = strlen(value);
    bool is_wrapped = length > 2 && strchr("\"'", value[0]) &&
                      strchr(value + 1, value[0]) == value + length - 1 &&
                      (value[0] == '\'' || strpbrk(value, "(,"));
    return is_wrapped ? string_slice(job, value + 1, length - 2) : value;
}

static void read_entry(Job *job, void *context)
{
    static const char *const keys[] = {"unique", "not_null", "foreign_key"};
    static void (*const read_item[])(Reader *) = {read_unique, read_not_null, read_foreign_key};
    Reader *reader = context;
    size_t kind = 0;
    while (kind < COUNT_OF(keys) && !string_equal(keys[kind], reader->entry->key)) {
        kind++;
    }
    if (kind == COUNT_OF(keys)) {
        job_fail(job, STATE_SYNTAX,
                 "unknown key %s; the nearest is %s (the keys are unique, not_null and foreign_key)",
                 reader->entry->key, string_nearest(reader->entry->key, keys, COUNT_OF(keys)));
    }
    for (const IniEntry *earlier = reader->section->entries.items; earlier < reader->entry; earlier++) {
        if (string_equal(earlier->key, reader->entry->key)) {
            job_fail(job, STATE_SYNTAX, "the key %s is repeated: add this to line %zu, after a comma",
                     earlier->key, earlier->line);
        }
    }
    reader->at = unwrapped(job, reader->entry->value);
    while (!accept(reader, '\0')) {
        job_step(job);
        read_item[kind](reader);
        if (!accept(reader, '\0')) {
            expect(reader, ',', "',' or the end of the line");
        }
    }
}

static QualifiedName read_section_name(Reader *reader)
{
    reader->at = reader->section->name;
    QualifiedName name = read_table_name(reader, ".");
    expect(reader, '\0', "']' after the table's name");
    return name;
}

static void find_section_table(Job *job, void *context)
{
    (void)job;
    Reader *reader = context;
    reader->table = database_require_table(reader->database, read_section_name(reader));
}

static void prefetch_tables(Job *job, void *context)
{
    Reader *reader = context;
    QualifiedName *names = NEW_ARRAY(job, QualifiedName, reader->sections.count);
    for (size_t i = 0; i < reader->sections.count; i++) {
        reader->section = &reader->sections.items[i];
        names[i] = read_section_name(reader);
    }
    database_prefetch(reader->database, names, reader->sections.count);
}

static void read_file(Job *job, void *context)
{
    Reader *reader = context;
    reader->at = file_read_text(job, reader->path, "constraints file", NULL);
}

static const char *place(const Reader *reader, size_t line)
{
    return string_format(reader->job, "%s, line %zu, [%s]", reader->path, line, reader->section->name);
}

static void read_section(Reader *reader, Map *seen, Problems *problems)
{
    Job *job = reader->job;
    const IniSection *section = reader->section;
    if (!problems_try(job, problems, place(reader, section->line), find_section_table, reader)) {
        return;
    }
    const IniSection *earlier = map_get_address(seen, reader->table);
    if (earlier) {
        problems_add(job, problems, place(reader, section->line),
                     string_format(job, "the section is repeated: see line %zu", earlier->line));
    }
    map_put_address(job, seen, reader->table, section);
    for (size_t i = 0; i < section->entries.count; i++) {
        reader->entry = &section->entries.items[i];
        problems_try(job, problems, place(reader, reader->entry->line), read_entry, reader);
    }
}

Declarations constraints_read(Job *job, Database *database, const char *path, Problems *problems)
{
    Reader reader = {.job = job, .database = database, .path = path};
    if (!problems_try(job, problems, NULL, read_file, &reader)) {
        return reader.declarations;
    }
    reader.sections = ini_parse(job, reader.at, path, problems);
    (void)job_try(job, prefetch_tables, &reader); /* a fault here comes again below, with its line */
    Map seen = {0};
    for (size_t i = 0; i < reader.sections.count; i++) {
        reader.section = &reader.sections.items[i];
        read_section(&reader, &seen, problems);
    }
    return reader.declarations;
}
