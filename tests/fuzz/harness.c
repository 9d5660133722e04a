#include "harness.h"

#include "base/utf8.h"

#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define FUZZ_MAPPING FUZZ_FOLDER "/mapping.obda"

static const Dialect dialects[] = {
    {DIALECT_SQLITE, "SQLite", 34001, '"', FOLD_IGNORES_CASE, .is_utf8 = true},
    {DIALECT_SQLITE, "SQLite", 34001, '"', FOLD_IGNORES_CASE, .has_our_functions = true, .is_utf8 = true},
    {DIALECT_POSTGRES, "PostgreSQL", 150004, '"', FOLD_TO_LOWER, .is_utf8 = true},
    {DIALECT_MARIADB, "MariaDB", 101106, '`', FOLD_IGNORES_CASE, .is_utf8 = true},
    {DIALECT_STANDARD, "Other", 1, '"', FOLD_TO_LOWER, .string_functions = ~0U, .numeric_functions = ~0U,
     .date_functions = ~0U, .convert_functions = ~0U, .outer_joins = ~0U},
};

static const char *const samples[] = {[TYPE_TEXT] = "a'\\é",
                                      [TYPE_BOOLEAN] = "true",
                                      [TYPE_INTEGER] = "1",
                                      [TYPE_DECIMAL] = "1.5",
                                      [TYPE_DOUBLE] = "1.5E0",
                                      [TYPE_DATE] = "2018-10-08",
                                      [TYPE_TIME] = "09:30:00",
                                      [TYPE_TIMESTAMP] = "2018-10-08T09:30:00",
                                      [TYPE_INSTANT] = "2018-10-08T09:30:00Z",
                                      [TYPE_BINARY] = "89AF"};

void require(bool holds, const char *promise, const char *detail)
{
    if (!holds) {
        fprintf(stderr, "broken promise: %s\n%s\n", promise, detail);
        abort();
    }
}

static void check_error(const Error *error)
{
    require(strlen(error->state) == strlen(STATE_GENERAL) && *error->message,
            "an error has a state and a message", error->message);
}

void run_on_text(JobBody *body, const uint8_t *data, size_t size)
{
    Arena arena = {0};
    Error error = {0};
    Job job = {.arena = &arena, .error = &error};
    char *text = strndup((const char *)data, size);
    if (!job_run(&job, body, text)) {
        check_error(&error);
    }
    free(text);
    arena_free(&arena);
}

static void check_with_sqlite(const char *sql)
{
    static sqlite3 *database;
    if (!database) {
        sqlite3_open(":memory:", &database);
        sqlite3_exec(database, fuzz_schema, NULL, NULL, NULL);
    }
    sqlite3_stmt *statement = NULL;
    const char *rest = NULL;
    int status = sqlite3_prepare_v2(database, sql, -1, &statement, &rest);
    require(status == SQLITE_OK, sqlite3_errmsg(database), sql);
    require(!*rest && sqlite3_stmt_readonly(statement), "the SQL is one statement, which only reads", sql);
    sqlite3_finalize(statement);
}

static void check_row(const Translation *translation)
{
    Cell *cells = calloc(translation->fetched_count + translation->column_count, sizeof *cells);
    for (size_t i = 0; i < translation->fetched_count; i++) {
        const char *sample = samples[translation->fetched_types[i]];
        cells[i] = (Cell){sample, strlen(sample)};
    }
    RowBuffer buffer = {0};
    Error error = {0};
    bool made = translation_make_row(translation, cells, cells + translation->fetched_count, &buffer, &error);
    require(made || string_starts_with(error.state, "22"), "a row fails only with class 22", error.message);
    for (size_t i = 0; made && i < translation->column_count; i++) {
        const ResultColumn *column = &translation->columns[i];
        Cell cell = cells[translation->fetched_count + i];
        require(column->size > 0, "a column's size is not 0", column->name);
        require(column->type == TYPE_BINARY || utf8_is_valid(cell.bytes, cell.length), "a cell is UTF-8",
                column->name);
    }
    row_buffer_free(&buffer);
    free(cells);
}

/* Once to describe it, and then with a value for each marker. */
static void translate(Translator *translator, Request request, bool checks_sql)
{
    Error error = {0};
    Translation *translation = translator_translate(translator, &request, &error);
    if (!translation) {
        check_error(&error);
        require(!error_is(&error, STATE_GENERAL), "a statement fails with a state that says why",
                error.message);
        require(utf8_is_valid(error.message, strlen(error.message)), "a message is UTF-8", error.message);
        return;
    }
    if (translation->parameter_count > 0 && !request.arguments) {
        Argument *arguments = calloc(translation->parameter_count, sizeof *arguments);
        for (size_t i = 0; i < translation->parameter_count; i++) {
            size_t choice = (request.length + i) % (COUNT_OF(samples) + 2);
            ValueType type = choice < COUNT_OF(samples) ? (ValueType)choice : translation->parameter_types[i];
            arguments[i] = (Argument){type, choice == COUNT_OF(samples) ? NULL : samples[type]};
        }
        request.arguments = arguments;
        request.argument_count = translation->parameter_count;
        translate(translator, request, checks_sql);
        free(arguments);
    } else if (!translation->local) {
        check_row(translation);
        if (checks_sql) {
            check_with_sqlite(translation->sql);
        }
    }
    translation_release(translation);
}

static Translator *open_for(size_t dialect, TranslatorOptions options, Error *error)
{
    options.terms = dialect % 2 ? TERMS_NTRIPLES : TERMS_VALUES;
    return translator_open(&options, &dialects[dialect], &fuzz_catalog, (Interrupt){0}, error);
}

void try_statement(const char *text, size_t length)
{
    static Translator *translators[COUNT_OF(dialects)];
    for (size_t i = 0; i < COUNT_OF(dialects); i++) {
        Error error = {0};
        if (!translators[i]) {
            translators[i] = open_for(
                i, (TranslatorOptions){.mapping = FUZZ_MAPPING, .ontology = FUZZ_FOLDER "/ontology.ttl"},
                &error);
            require(translators[i], "the mapping loads", error.message);
        }
        translate(translators[i], (Request){.text = text, .length = length}, i == 0);
    }
}

void try_file(FileKind kind, const char *text, const char *statement)
{
    int file = memfd_create("input", 0);
    require(write(file, text, strlen(text)) == (ssize_t)strlen(text), "the file is written", "");
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    TranslatorOptions options = {.mapping = kind == MAPPING_FILE ? path : FUZZ_MAPPING,
                                 .ontology = kind == ONTOLOGY_FILE ? path : NULL,
                                 .constraints = kind == CONSTRAINTS_FILE ? path : NULL};
    for (size_t i = 0; i < COUNT_OF(dialects); i++) {
        Error error = {0};
        Translator *translator = open_for(i, options, &error);
        if (!translator) {
            check_error(&error);
            break;
        }
        translate(translator, (Request){.text = statement, .length = strlen(statement)}, false);
        translator_close(translator);
    }
    close(file);
}
