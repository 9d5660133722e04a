/* Turtle and RDF/XML, through Raptor. */
#include "mapping/document.h"

#include "base/character.h"
#include "base/text.h"
#include "base/utf8.h"
#include "mapping/portions.h"

#include <errno.h>
#include <pthread.h>
#include <raptor2.h>
#include <stdio.h>
#include <string.h>

/* Freeing a Raptor world calls xmlCleanupParser() under the host program's feet, and worlds are not safe
 * between threads. So the process has one, made when first needed and used by one thread at a time. It keeps
 * nothing from one file to the next. */
static pthread_mutex_t world_lock = PTHREAD_MUTEX_INITIALIZER;
static raptor_world *world;

enum {
    BLANK_LABEL_SIZE = 24,
    SPARE_ROOM = 2 << 20, /* for the world, the parser, and what the document grows by between two checks */
};

typedef struct Parse {
    Job *job;
    Document *document;
    raptor_parser *parser;
    const char *text;
    Portions portions;
    size_t portion_memory; /* of the one that Raptor has */
    size_t checked_size;   /* of the arena, when there was last seen to be room */
    bool is_xml;
    bool ran_out; /* an allocation failed inside the libraries */
    bool failed;  /* with the reason in job->error */
    size_t blank_count;
    const raptor_statement *statement;
    raptor_namespace *declared;
    const raptor_log_message *message;
} Parse;

static void require_room(Job *job, void *context)
{
    Parse *parse = context;
    job_check_interrupt(job);
    job_require_room(job, SPARE_ROOM + parse->portion_memory);
    parse->checked_size = job->arena->size;
}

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
        } else if (!term.language && string_equal(term.datatype, RDF "langString")) {
            job_fail(parse->job, STATE_SYNTAX,
                     "the literal \"%s\" of the datatype rdf:langString needs a language", term.text);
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

/* Raptor goes on without a word after some failed allocations; only errno tells. */
static void run_in_callback(Parse *parse, JobBody *body)
{
    parse->ran_out |= errno == ENOMEM;
    if (!parse->failed && !parse->ran_out) {
        Job *job = parse->job;
        parse->failed =
            !job_run(job, body, parse) ||
            (job->arena->size - parse->checked_size > SPARE_ROOM / 2 && !job_run(job, require_room, parse));
    }
    if ((parse->failed || parse->ran_out) && parse->parser) {
        raptor_parser_parse_abort(parse->parser);
    }
    errno = 0;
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

static int line_of_message(const Parse *parse)
{
    enum { COUNTS_TURTLE_FROM_ZERO = 20016 };
    const raptor_locator *place = parse->message->locator;
    if (!place && parse->parser) {
        place = raptor_parser_get_locator(parse->parser);
    }
    int line =
        place ? place->line + (!parse->is_xml && raptor_version_decimal == COUNTS_TURTLE_FROM_ZERO) : 0;
    return line > 0 ? line : 1;
}

/* Raptor quotes one byte of a character that it did not expect, which helps nobody and is not UTF-8. */
static void fail_with_message(Job *job, void *context)
{
    const Parse *parse = context;
    int line = line_of_message(parse);
    const char *reason = parse->message->text;
    if (string_equal(reason, "memory exhausted")) { /* its grammar's stack of 10,000 symbols */
        job_fail(job, STATE_LIMIT,
                 "line %d of the Turtle is nested too deeply: the limit is about 2,500 levels", line);
    }
    if (!utf8_is_valid(reason, strlen(reason))) {
        reason = "a character that cannot stand there";
    }
    const char *start = start_of_line(parse->text, line);
    job_fail(job, STATE_SYNTAX, "line %d: not valid %s: %s%s", line, parse->is_xml ? "RDF/XML" : "Turtle",
             reason, character_remark(job, "; the line holds", start, strcspn(start, "\n")));
}

static void on_message(void *context, raptor_log_message *message)
{
    if (message->level >= RAPTOR_LOG_LEVEL_ERROR) {
        ((Parse *)context)->message = message;
        run_in_callback(context, fail_with_message);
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

static bool feed_portions(Parse *parse)
{
    FOR_EACH (portion, parse->portions) {
        parse->portion_memory = portion.memory;
        run_in_callback(parse, require_room);
        if (parse->failed || parse->ran_out ||
            raptor_parser_parse_chunk(parse->parser, (const unsigned char *)portion.bytes, portion.length,
                                      portion_at + 1 == parse->portions.count) != 0) {
            return false;
        }
    }
    return true;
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
        done = raptor_parser_parse_start(parse->parser, base) == 0 && feed_portions(parse);
    }
    parse->ran_out |= errno == ENOMEM;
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

/* NULL if an allocation failed inside the libraries. */
static Document *try_to_parse(Parse parse, const char *base_iri)
{
    parse.document = NEW(parse.job, Document);
    require_room(parse.job, &parse);
    (void)pthread_mutex_lock(&world_lock);
    errno = 0;
    bool done = open_world() && run_parser(&parse, base_iri);
    (void)pthread_mutex_unlock(&world_lock);
    if (parse.failed) {
        job_rethrow(parse.job);
    }
    return done && !parse.ran_out ? parse.document : NULL; /* Raptor reports every other cause */
}

Document *document_parse(Job *job, const char *text, size_t length, const char *base_iri)
{
    if (length == 0) {
        return NEW(job, Document);
    }
    Parse parse = {.job = job, .text = text, .is_xml = starts_as_xml(text)};
    parse.portions = parse.is_xml ? xml_portions(job, text, length) : turtle_portions(job, text, length);
    /* Twice, because a malloc() that found memory at its second try leaves ENOMEM too. */
    Document *document = try_to_parse(parse, base_iri);
    document = document ? document : try_to_parse(parse, base_iri);
    if (!document) {
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
    document_drop_repeats(job, document);
    return document;
}
