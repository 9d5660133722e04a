/* Ontop's .obda format: a section of prefixes, and one of mappings, each with an id, a target and a source.
 */
#include "mapping/obda_target.h"

#include "base/character.h"

#include <string.h>

typedef enum Field { FIELD_ID, FIELD_TARGET, FIELD_SOURCE, FIELD_COUNT } Field;

static const char *const labels[FIELD_COUNT] = {"mappingId", "target", "source"};

typedef struct Entry {
    size_t line;
    Text fields[FIELD_COUNT]; /* without a job, if absent */
} Entry;

typedef struct Reader {
    Loader *loader;
    const char *path;
    size_t line;
    const char *line_text;
    enum { BEFORE_SECTIONS, IN_PREFIXES, IN_MAPPINGS, IN_IGNORED } section;
    VECTOR(Entry *) entries;
    Text *field; /* that a line without a label continues */

    /* The entry being made into rules. */
    const char *id;
    const Entry *entry;
    Scope scope;
    QuadSpecs quads;
    const QuadSpec *quad;
} Reader;

static const char *skip_blanks(const char *text)
{
    return text + strspn(text, " \t");
}

static void report(const Reader *reader, const char *reason)
{
    Job *job = reader->loader->job;
    problems_add(job, reader->loader->problems,
                 string_format(job, "%s, line %zu", reader->path, reader->line),
                 string_format(job, "%s%s", reason,
                               character_remark(job, "; the line holds", reader->line_text,
                                                strlen(reader->line_text))));
}

/* name: IRI */
static void read_prefix(Reader *reader, const char *line)
{
    Job *job = reader->loader->job;
    size_t length = strcspn(line, ": \t");
    const char *iri = skip_blanks(line + length + (line[length] == ':'));
    if (line[length] != ':' || !*iri || strpbrk(iri, " \t")) {
        report(reader, "expected a prefix and its IRI, such as \"ex:  http://example.com/\"");
        return;
    }
    if (*iri == '<' && string_ends_with(iri, ">")) {
        iri = string_slice(job, iri + 1, strlen(iri) - 2);
    }
    loader_add_prefix(reader->loader, (Prefix){string_slice(job, line, length), iri});
}

/* An indented word is a label only where no source is being continued, since SQL may have such a column. */
static Field find_label(const Reader *reader, const char *line)
{
    bool in_source = reader->field && reader->field == &LAST(reader->entries)->fields[FIELD_SOURCE];
    const char *word = skip_blanks(line);
    size_t length = strcspn(word, " \t");
    for (Field field = FIELD_ID; field < FIELD_COUNT; field++) {
        if (strlen(labels[field]) == length && string_starts_with(word, labels[field])) {
            bool is_sql = in_source && field != FIELD_ID && (word > line || field == FIELD_SOURCE);
            return is_sql ? FIELD_COUNT : field;
        }
    }
    return FIELD_COUNT;
}

static void read_mapping_line(Reader *reader, const char *line)
{
    Job *job = reader->loader->job;
    Field field = find_label(reader, line);
    if (field == FIELD_COUNT && reader->field && reader->field != &LAST(reader->entries)->fields[FIELD_ID]) {
        text_add_format(reader->field, "\n%s", line);
        return;
    }
    if (field == FIELD_COUNT) {
        report(reader, "expected mappingId, target or source");
        return;
    }
    if (field == FIELD_ID || reader->entries.count == 0 || LAST(reader->entries)->fields[field].job) {
        PUSH(job, reader->entries, NEW(job, Entry));
        LAST(reader->entries)->line = reader->line;
    }
    reader->field = &LAST(reader->entries)->fields[field];
    reader->field->job = job;
    text_add(reader->field, skip_blanks(skip_blanks(line) + strlen(labels[field])));
}

static bool read_heading(Reader *reader, const char *line)
{
    size_t length = strcspn(line, "]");
    if (string_starts_with(line, "[PrefixDeclaration]")) {
        reader->section = IN_PREFIXES;
    } else if (string_starts_with(line, "[MappingDeclaration]")) {
        reader->section = IN_MAPPINGS;
    } else if (*line == '[' &&
               string_ends_with(string_slice(reader->loader->job, line, length), "Declaration")) {
        reader->section = IN_IGNORED; /* older files have their JDBC connection and their vocabulary here */
    } else if (string_equal(line, "]]")) {
        reader->section = reader->section == IN_MAPPINGS ? BEFORE_SECTIONS : reader->section;
    } else {
        return false;
    }
    reader->field = NULL;
    return true;
}

static void read_line(Reader *reader, const char *line)
{
    const char *start = skip_blanks(line);
    if (*start == ';' || *line == '#' || read_heading(reader, start)) {
        return;
    }
    if (reader->section == IN_PREFIXES) {
        read_prefix(reader, start);
    } else if (reader->section == IN_MAPPINGS) {
        read_mapping_line(reader, line);
    } else if (reader->section == BEFORE_SECTIONS) {
        report(reader, "expected [PrefixDeclaration] or [MappingDeclaration]");
        reader->section = IN_IGNORED;
    }
}

static void read_lines(Reader *reader, const char *text)
{
    Job *job = reader->loader->job;
    for (reader->line = 1; *text; reader->line++) {
        job_step(job);
        size_t length = strcspn(text, "\n");
        const char *next = text + length + (text[length] == '\n');
        while (length > 0 && strchr(" \t", text[length - 1])) {
            length--;
        }
        if (length > 0) {
            reader->line_text = string_slice(job, text, length);
            read_line(reader, reader->line_text);
        }
        text = next;
    }
}

static const char *require_field(const Reader *reader, Field field)
{
    if (reader->entry->fields[field].length == 0) {
        job_fail(reader->loader->job, STATE_SYNTAX, "it has no %s", labels[field]);
    }
    return text_string(&reader->entry->fields[field]);
}

static void parse_target(Job *job, void *context)
{
    Reader *reader = context;
    reader->quads =
        obda_parse_target(job, reader->loader->mapping->prefixes, require_field(reader, FIELD_TARGET));
}

static void open_source(Job *job, void *context)
{
    (void)job;
    Reader *reader = context;
    LogicalTable table = {.query = require_field(reader, FIELD_SOURCE)};
    reader->scope = (Scope){loader_source(reader->loader, table), true, "its"};
}

static void add_rule(Job *job, void *context)
{
    (void)job;
    const Reader *reader = context;
    Rule rule = {reader->id, &reader->scope.source->block, .terms = {[GRAPH] = {.kind = TERM_IRI}}};
    for (Place place = SUBJECT; place < PLACE_COUNT; place++) {
        if (reader->quad->terms[place]) {
            rule.terms[place] = term_map_build(reader->loader, reader->scope, reader->quad->terms[place]);
        }
    }
    loader_add_rule(reader->loader, rule);
}

static void read_entry(Reader *reader, const Entry *entry)
{
    Job *job = reader->loader->job;
    Problems *problems = reader->loader->problems;
    reader->entry = entry;
    reader->id = entry->fields[FIELD_ID].length > 0 ? text_string(&entry->fields[FIELD_ID]) : "without an id";
    const char *where = string_format(job, "%s, line %zu, mapping %s", reader->path, entry->line, reader->id);
    bool has_target = problems_try(job, problems, where, parse_target, reader);
    if (!problems_try(job, problems, where, open_source, reader) || !has_target) {
        return;
    }
    for (size_t i = 0; i < reader->quads.count; i++) {
        reader->quad = &reader->quads.items[i];
        problems_try(job, problems, where, add_rule, reader);
    }
}

void obda_read(Loader *loader, const char *path, const char *text)
{
    Reader reader = {.loader = loader, .path = path};
    read_lines(&reader, text);
    if (reader.section == IN_MAPPINGS) {
        problems_add(loader->job, loader->problems, path,
                     "it ends before the ]] that closes [MappingDeclaration]");
    } else if (reader.entries.count == 0) {
        problems_add(loader->job, loader->problems, path, "it has no mapping");
    }
    LogicalTables tables = {0};
    FOR_EACH (entry, reader.entries) {
        PUSH(loader->job, tables, (LogicalTable){.query = entry->fields[FIELD_SOURCE].bytes});
    }
    loader_prefetch(loader, tables);
    FOR_EACH (entry, reader.entries) {
        read_entry(&reader, entry);
    }
}

bool obda_recognise(const char *path, const char *text)
{
    text += strspn(text, " \t\n");
    return string_ends_with(path, ".obda") || string_starts_with(text, "[PrefixDeclaration]") ||
           string_starts_with(text, "[MappingDeclaration]");
}
