#include "mapping/bootstrap.h"

#include "base/text.h"
#include "mapping/naming.h"
#include "rdf/iri.h"

#include <string.h>

#define ROW_NUMBER_COLUMN "bootstrap_row"

typedef struct Subject Subject;

typedef struct Reference {
    const ForeignKey *key;
    const Subject *parent;
    Indexes referenced;
} Reference;

/* A table, and how its rows are named. */
struct Subject {
    const Table *table;
    const char *class_name;
    Indexes identity; /* empty if it has no key */
    VECTOR(Reference) references;
    bool is_referenced;
    Map properties;
};

typedef struct Writer {
    Job *job;
    const Dialect *dialect;
    const char *base_iri;
    Text text;
} Writer;

/* Puts `escape` before each of the special characters; with an escape of 0, doubles them. */
static const char *escaped(Job *job, const char *text, const char *special, char escape)
{
    Text result = {.job = job};
    for (; *text; text++) {
        if (strchr(special, *text)) {
            text_add_char(&result, *(escape ? &escape : text));
        }
        text_add_char(&result, *text);
    }
    return text_string(&result);
}

static const char *turtle_string(const Writer *writer, const char *text)
{
    text = escaped(writer->job, text, "\"\\", '\\');
    Text result = {.job = writer->job};
    for (text_add_char(&result, '"'); *text; text++) {
        if (*text == '\n' || *text == '\r') {
            text_add(&result, *text == '\n' ? "\\n" : "\\r");
        } else {
            text_add_char(&result, *text);
        }
    }
    text_add_char(&result, '"');
    return text_string(&result);
}

static const char *quoted(Job *job, const char *name, char quote)
{
    return string_format(job, "%c%s%c", quote, escaped(job, name, (char[]){quote, '\0'}, '\0'), quote);
}

/* As R2RML reads names: in double quotes, unless it needs none. */
static const char *identifier(const Writer *writer, const char *name)
{
    bool is_plain =
        ascii_is_letter(*name) && identifier_names(writer->dialect, (Identifier){name, false}, name);
    for (const char *at = name; *at; at++) {
        is_plain &= ascii_is_letter(*at) || ascii_is_digit(*at) || *at == '_';
    }
    return is_plain ? name : quoted(writer->job, name, '"');
}

static const char *column_string(const Writer *writer, const Table *table, size_t index)
{
    return turtle_string(writer, identifier(writer, table->columns.items[index].name));
}

/* The IRI of a row of `subject`, from columns of `table`. */
static const char *row_template(const Writer *writer, const Subject *subject, const Table *table,
                                Indexes columns)
{
    Text template = {.job = writer->job};
    text_add_format(&template, "%s%s", writer->base_iri, iri_encode(writer->job, subject->table->name.name));
    FOR_EACH (column, columns) {
        const char *name = identifier(writer, table->columns.items[column].name);
        text_add_format(&template, "/{%s}", escaped(writer->job, name, "{}\\", '\\'));
    }
    return turtle_string(writer, text_string(&template));
}

/* The child's columns that spell the parent's IRI; none if that takes a join. */
static Indexes spelling_columns(Job *job, const Subject *child, const Reference *reference)
{
    const Subject *parent = reference->parent;
    Indexes columns = {0};
    FOR_EACH (wanted, parent->identity) {
        FOR_EACH (referenced, reference->referenced) {
            size_t own = reference->key->columns.items[referenced_at];
            if (referenced == wanted && columns_compare_exactly(&child->table->columns.items[own],
                                                                &parent->table->columns.items[wanted])) {
                PUSH(job, columns, own);
            }
        }
    }
    return columns.count == parent->identity.count ? columns : (Indexes){0};
}

static void write_reference(Writer *writer, const Subject *child, const Reference *reference, Map *properties)
{
    const Table *table = child->table;
    const Subject *parent = reference->parent;
    Indexes own = reference->key->columns;
    const char *column = own.count == 1 ? table->columns.items[own.items[0]].name : "";
    text_add_format(&writer->text, " ;\n    rr:predicateObjectMap [ rr:predicate :%s ; rr:objectMap [",
                    name_reference(writer->job, properties, column, parent->table->name.name));
    Indexes spelling = spelling_columns(writer->job, child, reference);
    if (spelling.count > 0) {
        text_add_format(&writer->text, " rr:template %s ] ]", row_template(writer, parent, table, spelling));
        return;
    }
    text_add_format(&writer->text, "\n        rr:parentTriplesMap map:%s", parent->class_name);
    FOR_EACH (index, own) {
        text_add_format(&writer->text, " ;\n        rr:joinCondition [ rr:child %s ; rr:parent %s ]",
                        column_string(writer, table, index),
                        column_string(writer, parent->table, reference->referenced.items[index_at]));
    }
    text_add(&writer->text, " ] ]");
}

static bool is_in_reference(const Subject *subject, size_t column)
{
    bool found = false;
    FOR_EACH (reference, subject->references) {
        FOR_EACH (index, reference.key->columns) {
            found |= index == column && reference.key->columns.count == 1;
        }
    }
    return found;
}

/* It holds two foreign keys and nothing else, and so only relates their parents. */
static bool is_link_table(Job *job, const Subject *subject)
{
    if (subject->references.count != 2 || subject->is_referenced) {
        return false;
    }
    bool *covered = NEW_ARRAY(job, bool, subject->table->columns.count);
    size_t count = 0;
    FOR_EACH (reference, subject->references) {
        FOR_EACH (index, reference.key->columns) {
            count += !covered[index];
            covered[index] = true;
        }
    }
    return count == subject->table->columns.count &&
           spelling_columns(job, subject, subject->references.items).count > 0;
}

static void write_table_name(Writer *writer, const Subject *subject)
{
    text_add_format(&writer->text, "map:%s\n    rr:logicalTable [ rr:tableName %s ] ;\n", subject->class_name,
                    turtle_string(writer, identifier(writer, subject->table->name.name)));
}

static void write_link_table(Writer *writer, const Subject *link, Map *owner_properties)
{
    const Reference *from = &link->references.items[0];
    text_add(&writer->text, "# A link table: each row is a triple.\n");
    write_table_name(writer, link);
    text_add_format(
        &writer->text, "    rr:subjectMap [ rr:template %s ]",
        row_template(writer, from->parent, link->table, spelling_columns(writer->job, link, from)));
    write_reference(writer, link, &link->references.items[1], owner_properties);
}

static void write_keyless_subject(Writer *writer, const Subject *subject)
{
    Job *job = writer->job;
    char quote = writer->dialect->quote;
    Text query = {.job = job};
    text_add(&query, "SELECT t.*, ROW_NUMBER() OVER (ORDER BY ");
    FOR_EACH (column, subject->table->columns) {
        bool has_no_order = column.storage == STORED_OTHER && writer->dialect->kind == DIALECT_POSTGRES;
        text_add_format(&query, "%s%s%s", column_at > 0 ? ", " : "", quoted(job, column.name, quote),
                        has_no_order ? "::text" : "");
    }
    text_add_format(&query, ") AS " ROW_NUMBER_COLUMN " FROM %s t",
                    quoted(job, subject->table->name.name, quote));
    text_add_format(
        &writer->text,
        "# No key is known, so rows are numbered. A template of columns that identify a row is quicker.\n"
        "map:%s\n    rr:logicalTable [ rr:sqlQuery %s ] ;\n"
        "    rr:subjectMap [ rr:template \"%s_{" ROW_NUMBER_COLUMN "}\" ; rr:termType rr:BlankNode",
        subject->class_name, turtle_string(writer, text_string(&query)), subject->class_name);
}

static void write_class(Writer *writer, Subject *subject)
{
    const Table *table = subject->table;
    if (subject->identity.count == 0) {
        write_keyless_subject(writer, subject);
    } else {
        write_table_name(writer, subject);
        text_add_format(&writer->text, "    rr:subjectMap [ rr:template %s",
                        row_template(writer, subject, table, subject->identity));
    }
    text_add_format(&writer->text, " ; rr:class :%s ]", subject->class_name);
    FOR_EACH (column, table->columns) {
        if (!is_in_reference(subject, column_at)) {
            text_add_format(
                &writer->text,
                " ;\n    rr:predicateObjectMap [ rr:predicate :%s ; rr:objectMap [ rr:column %s ] ]",
                name_property(writer->job, &subject->properties, column.name),
                column_string(writer, table, column_at));
        }
    }
    for (size_t i = 0; i < subject->references.count; i++) {
        write_reference(writer, subject, &subject->references.items[i], &subject->properties);
    }
}

/* The primary key, or else a key that is never NULL. */
static Indexes find_identity(const Table *table)
{
    Indexes identity = table->primary_key;
    FOR_EACH (key, table->keys) {
        bool never_null = true;
        FOR_EACH (column, key.columns) {
            never_null &= column < table->columns.count && table->columns.items[column].not_null;
        }
        identity = identity.count == 0 && never_null ? key.columns : identity;
    }
    return identity;
}

/* In the order of their columns, which is the one that the table's author chose. */
static void find_references(Job *job, Database *database, const Map *subjects, Subject *subject)
{
    const Table *table = subject->table;
    for (size_t column = 0; column < table->columns.count; column++) {
        for (size_t i = 0; i < table->foreign_keys.count; i++) {
            Reference reference = {.key = &table->foreign_keys.items[i]};
            if (reference.key->columns.items[0] != column) {
                continue;
            }
            const Table *referenced = database_referenced(database, reference.key, &reference.referenced);
            Subject *parent = referenced ? map_get_address(subjects, referenced) : NULL;
            if (parent) {
                parent->is_referenced = true;
                reference.parent = parent;
                PUSH(job, subject->references, reference);
            }
        }
    }
}

const char *bootstrap_mapping(Job *job, Database *database, const char *base_iri)
{
    TableList tables = database_all_tables(database);
    if (tables.count == 0) {
        job_fail(job, STATE_NO_TABLE, "the database has no table or view to map");
    }
    Subject *subjects = NEW_ARRAY(job, Subject, tables.count);
    Map by_table = {0};
    Map classes = {0};
    FOR_EACH (table, tables) {
        subjects[table_at] = (Subject){.table = table,
                                       .class_name = name_class(job, &classes, table->name.name),
                                       .identity = find_identity(table)};
        map_put_address(job, &by_table, table, &subjects[table_at]);
    }
    for (size_t i = 0; i < tables.count; i++) {
        find_references(job, database, &by_table, &subjects[i]);
    }
    Writer writer = {job, database_dialect(database), base_iri, {.job = job}};
    text_add_format(
        &writer.text,
        "# An R2RML mapping (https://www.w3.org/TR/r2rml/): a class for each table, and a property for\n"
        "# each column, foreign key and link table. Rename and remove what you like.\n\n"
        "@prefix rr:  <http://www.w3.org/ns/r2rml#> .\n@prefix map: <%smapping/> .\n@prefix :    <%s> .\n",
        base_iri, base_iri);
    for (size_t i = 0; i < tables.count; i++) {
        if (!is_link_table(job, &subjects[i])) {
            text_add_char(&writer.text, '\n');
            write_class(&writer, &subjects[i]);
            text_add(&writer.text, " .\n");
        }
    }
    for (size_t i = 0; i < tables.count; i++) {
        if (is_link_table(job, &subjects[i])) {
            Subject *owner = map_get_address(&by_table, subjects[i].references.items[0].parent->table);
            text_add_char(&writer.text, '\n');
            write_link_table(&writer, &subjects[i], &owner->properties);
            text_add(&writer.text, " .\n");
        }
    }
    return text_string(&writer.text);
}
