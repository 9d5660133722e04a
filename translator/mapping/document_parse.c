/* Turtle and RDF/XML, through Raptor. */
#include "mapping/document.h"

#include "base/character.h"
#include "base/text.h"
#include "base/utf8.h"

#include <pthread.h>
#include <raptor2.h>
#include <stdio.h>
#include <string.h>

/* Freeing a Raptor world calls xmlCleanupParser() under the host program's feet, and worlds are not safe
 * between threads. So the process has one, made when first needed and used by one thread at a time. It keeps
 * nothing from one file to the next. */
static pthread_mutex_t world_lock = PTHREAD_MUTEX_INITIALIZER;
static raptor_world *world;

enum { BLANK_LABEL_SIZE = 24 };

typedef struct Parse {
    Job *job;
    Document *document;
    raptor_parser *parser;
    const char *text;
    size_t length;
    bool is_xml;
    bool failed; /* with the reason in job->error */
    size_t blank_count;
    const raptor_statement *statement;
    raptor_namespace *declared;
    const raptor_log_message *message;
} Parse;

static const char *uri_text(raptor_uri *uri)
{
    return uri ? (const char *)raptor_uri_as_string(uri) : NULL;
}

static const Vertex *vertex_of(const Parse *parse, const raptor_term *given)
{
    Term term = {.kind = TERM_IRI};
    if (given->type == RAPTOR_TERM_TYPE_LITERAL) {
        const raptor_term_literal_value *literal = &given->value.literal;
        term = (Term){TERM_LITERAL, (const char *)literal->string, uri_text(literal->datatype),
                      (const char *)literal->language};
        if (!term.datatype) {
            term.datatype = term.language ? RDF "langString" : XSD "string";
        }
    } else if (given->type == RAPTOR_TERM_TYPE_BLANK) {
        term = (Term){.kind = TERM_BLANK, .text = (const char *)given->value.blank.string};
    } else {
        term.text = uri_text(given->value.uri);
    }
    return document_vertex(parse->job, parse->document, term);
}

static void add_statement(Job *job, void *context)
{
    const Parse *parse = context;
    job_step(job);
    const Vertex *subject = vertex_of(parse, parse->statement->subject);
    const Vertex *predicate = vertex_of(parse, parse->statement->predicate);
    document_add(job, parse->document, subject, predicate, vertex_of(parse, parse->statement->object));
}

static void add_prefix(Job *job, void *context)
{
    const Parse *parse = context;
    const char *name = (const char *)raptor_namespace_get_prefix(parse->declared);
    const char *iri = uri_text(raptor_namespace_get_uri(parse->declared));
    if (iri) {
        PUSH(job, parse->document->prefixes,
             (Prefix){string_copy(job, name ? name : ""), string_copy(job, iri)});
    }
}

static void run_in_callback(Parse *parse, JobBody *body)
{
    if (!parse->failed && !job_run(parse->job, body, parse)) {
        parse->failed = true;
        raptor_parser_parse_abort(parse->parser);
    }
}

static void on_statement(void *context, raptor_statement *statement)
{
    ((Parse *)context)->statement = statement;
    run_in_callback(context, add_statement);
}

static void on_namespace(void *context, raptor_namespace *declared)
{
    ((Parse *)context)->declared = declared;
    run_in_callback(context, add_prefix);
}

static const char *start_of_line(const char *text, int line)
{
    for (; line > 1 && strchr(text, '\n'); line--) {
        text = strchr(text, '\n') + 1;
    }
    return text;
}

/* Raptor quotes one byte of a character that it did not expect, which helps nobody and is not UTF-8. */
static void fail_with_message(Job *job, void *context)
{
    const Parse *parse = context;
    const raptor_locator *place = parse->message->locator;
    if (!place && parse->parser) {
        place = raptor_parser_get_locator(parse->parser);
    }
    int line = place && place->line > 0 ? place->line : 1;
    const char *reason = parse->message->text;
    if (!utf8_is_valid(reason, strlen(reason))) {
        reason = "a character that cannot stand there";
    }
    const char *start = start_of_line(parse->text, line);
    const char *suspect = character_suspect(job, start, strcspn(start, "\n"));
    job_fail(job, STATE_SYNTAX, "line %d: not valid %s: %s%s%s", line, parse->is_xml ? "RDF/XML" : "Turtle",
             reason, suspect ? "; the line holds " : "", suspect ? suspect : "");
}

static void on_message(void *context, raptor_log_message *message)
{
    Parse *parse = context;
    if (!parse->failed && message->level >= RAPTOR_LOG_LEVEL_ERROR) {
        parse->message = message;
        parse->failed = !job_run(parse->job, fail_with_message, parse);
    }
}

/* Raptor's own labels can be written in a file too; one that starts with a space cannot. */
static unsigned char *label_blank_node(void *context, unsigned char *written)
{
    if (written) {
        return written;
    }
    char *label = raptor_alloc_memory(BLANK_LABEL_SIZE);
    if (label) {
        (void)snprintf(label, BLANK_LABEL_SIZE, " %zu", ++((Parse *)context)->blank_count);
    }
    return (unsigned char *)label;
}

/* It leaves the host program's libxml2 error handlers and its libcurl alone. */
static bool open_world(void)
{
    if (!world) {
        world = raptor_new_world();
        if (!world) {
            return false;
        }
        raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_LIBXML_GENERIC_ERROR_SAVE, 0);
        raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_LIBXML_STRUCTURED_ERROR_SAVE, 0);
        raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_WWW_SKIP_INIT_FINISH, 1);
        raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_URI_INTERNING, 0);
        if (raptor_world_open(world) != 0) {
            world = NULL;
        }
    }
    return world != NULL;
}

static bool run_parser(Parse *parse, const char *base_iri)
{
    raptor_world_set_log_handler(world, parse, on_message);
    raptor_world_set_generate_bnodeid_handler(world, parse, label_blank_node);
    parse->parser = raptor_new_parser(world, parse->is_xml ? "rdfxml" : "turtle");
    raptor_uri *base = raptor_new_uri(world, (const unsigned char *)base_iri);
    bool done = parse->parser && base;
    if (done) {
        raptor_parser_set_option(parse->parser, RAPTOR_OPTION_NO_NET, NULL, 1);
        raptor_parser_set_option(parse->parser, RAPTOR_OPTION_NO_FILE, NULL, 1);
        raptor_parser_set_option(parse->parser, RAPTOR_OPTION_LOAD_EXTERNAL_ENTITIES, NULL, 0);
        raptor_parser_set_statement_handler(parse->parser, parse, on_statement);
        raptor_parser_set_namespace_handler(parse->parser, parse, on_namespace);
        done = raptor_parser_parse_start(parse->parser, base) == 0 &&
               raptor_parser_parse_chunk(parse->parser, (const unsigned char *)parse->text, parse->length,
                                         1) == 0;
    }
    if (base) {
        raptor_free_uri(base);
    }
    if (parse->parser) {
        raptor_free_parser(parse->parser);
    }
    raptor_world_set_log_handler(world, NULL, NULL);
    raptor_world_set_generate_bnodeid_handler(world, NULL, NULL);
    return done;
}

/* Turtle can start with '<' too, but no IRI holds white space. */
static bool starts_as_xml(const char *text)
{
    text += strspn(text, " \t\n");
    return text[0] == '<' && (text[1] == '?' || text[1] == '!' || text[strcspn(text, " \t\n>")] != '>');
}

/* The text is UTF-8 by now, whatever encoding the declaration names. */
static void skip_xml_declaration(Parse *parse)
{
    const char *start = parse->text + strspn(parse->text, " \t\n");
    const char *end = string_starts_with(start, "<?xml ") ? strstr(start, "?>") : NULL;
    if (end) {
        parse->length -= (size_t)(end + 2 - parse->text);
        parse->text = end + 2;
    }
}

/* Raptor would silently cut the literal there. */
static void refuse_escaped_zero(Job *job, const char *text)
{
    for (const char *at = strchr(text, '\\'); at && at[1]; at = strchr(at + 2, '\\')) {
        if (string_starts_with(at, "\\u0000") || string_starts_with(at, "\\U00000000")) {
            size_t line = 1;
            for (; text < at; text++) {
                line += *text == '\n';
            }
            job_fail(job, STATE_SYNTAX, "line %zu: text cannot hold the character U+0000", line);
        }
    }
}

Document *document_parse(Job *job, const char *text, size_t length, const char *base_iri)
{
    Parse parse = {.job = job, .document = NEW(job, Document), .text = text, .length = length};
    parse.is_xml = starts_as_xml(text);
    if (parse.is_xml) {
        skip_xml_declaration(&parse);
    } else {
        refuse_escaped_zero(job, text);
    }
    if (length == 0) {
        return parse.document;
    }
    (void)pthread_mutex_lock(&world_lock);
    bool done = open_world() && run_parser(&parse, base_iri);
    (void)pthread_mutex_unlock(&world_lock);
    if (parse.failed) {
        job_rethrow(job);
    }
    if (!done) { /* Raptor reports every other cause */
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
    return parse.document;
}
