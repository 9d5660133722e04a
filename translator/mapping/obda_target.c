#include "mapping/obda_target.h"

#include "base/character.h"
#include "base/utf8.h"

#include <stdlib.h>
#include <string.h>

#define SPACES " \t\n"

enum { LONGEST_QUOTED = 40 };

typedef struct Target {
    Job *job;
    Prefixes prefixes;
    const char *at;
    QuadSpec quad;
    QuadSpecs quads;
} Target;

static char peek(Target *target)
{
    for (target->at += strspn(target->at, SPACES); *target->at == '#';
         target->at += strspn(target->at, SPACES)) {
        target->at += strcspn(target->at, "\n");
    }
    return *target->at;
}

static bool accept(Target *target, char mark)
{
    bool found = peek(target) == mark;
    target->at += found;
    return found;
}

static _Noreturn void fail_expecting(const Target *target, const char *expected)
{
    size_t length = utf8_valid_prefix(target->at, strnlen(target->at, LONGEST_QUOTED));
    job_fail(target->job, STATE_SYNTAX, "in its target, expected %s, but found %s%s", expected,
             length > 0 ? string_format(target->job, "\"%.*s\"", (int)length, target->at) : "the end",
             character_remark(target->job, ", which holds", target->at, length));
}

static bool accept_word(Target *target, const char *word, bool in_any_case)
{
    size_t length = peek(target) ? strcspn(target->at, SPACES ",;.<{}") : 0;
    const char *found = string_slice(target->job, target->at, length);
    bool same = in_any_case ? string_equal_folded(found, word) : string_equal(found, word);
    target->at += same ? length : 0;
    return same;
}

/* Copies {column}, as term_spec_template() reads it. */
static void copy_placeholder(Target *target, Text *template)
{
    size_t length = 1 + strcspn(target->at + 1, "{}");
    if (target->at[length] != '}') {
        fail_expecting(target, "a column's name and '}'");
    }
    for (size_t i = 0; i <= length; i++) {
        if (target->at[i] != '\\') {
            text_add_char(template, target->at[i]);
        }
    }
    target->at += length + 1;
}

static void add_plain(Text *template, char character)
{
    if (strchr("\\{}", character)) {
        text_add_char(template, '\\');
    }
    text_add_char(template, character);
}

/* What follows a backslash. */
static void copy_escaped(Target *target, Text *template)
{
    static const char letters[] = "tbnrf";
    char letter = *target->at;
    if (!letter) {
        fail_expecting(target, "a character after the backslash");
    }
    target->at++;
    if (letter != 'u' && letter != 'U') {
        const char *known = strchr(letters, letter);
        add_plain(template, *(known ? &"\t\b\n\r\f"[known - letters] : &letter));
        return;
    }
    size_t digits = letter == 'u' ? 4 : 8;
    char bytes[UTF8_LONGEST];
    size_t length = 0;
    if (strspn(target->at, "0123456789abcdefABCDEF") >= digits) {
        length =
            utf8_encode((uint32_t)strtoul(string_slice(target->job, target->at, digits), NULL, 16), bytes);
    }
    if (length == 0 || !bytes[0]) {
        fail_expecting(target, "the hexadecimal number of a character");
    }
    for (size_t i = 0; i < length; i++) {
        add_plain(template, bytes[i]);
    }
    target->at += digits;
}

static void copy_next(Target *target, Text *template)
{
    if (*target->at == '{') {
        copy_placeholder(target, template);
    } else if (*target->at++ == '\\') {
        copy_escaped(target, template);
    } else {
        add_plain(template, target->at[-1]);
    }
}

static TermSpec read_enclosed(Target *target, TermKind kind, const char *closing)
{
    Text template = {.job = target->job};
    const char *start = target->at;
    for (target->at += strlen(closing); !string_starts_with(target->at, closing);) {
        if (!*target->at) {
            target->at = start;
            fail_expecting(target, string_format(target->job, "a closing %s", closing));
        }
        copy_next(target, &template);
    }
    target->at += strlen(closing);
    return term_spec_template(target->job, kind, text_string(&template));
}

/* A name may hold '.' and ';', as in :row/a={a};b={b}, but not at its end, nor before the next predicate.
 * An IRI may hold a no-break space, but a name that does is a slip. */
static bool ends_name(const char *at)
{
    if (*at == ';' && at[strcspn(at, SPACES ":")] == ':') {
        return true;
    }
    at += strspn(at, ".;");
    return strchr(SPACES ",}<\"", *at) || string_starts_with(at, NO_BREAK_SPACE);
}

static TermSpec read_local_name(Target *target, TermKind kind, const char *namespace)
{
    Text template = {.job = target->job};
    for (; *namespace; namespace ++) {
        add_plain(&template, *namespace);
    }
    while (!ends_name(target->at)) {
        job_step(target->job);
        copy_next(target, &template);
    }
    return term_spec_template(target->job, kind, text_string(&template));
}

static const char *find_namespace(const Target *target, const char *name)
{
    const char *iri = sparql_predeclared_namespace(target->prefixes, name);
    if (!iri) {
        job_fail(target->job, STATE_SYNTAX, "the prefix %s: is not in [PrefixDeclaration]", name);
    }
    return iri;
}

/* resource := '<' template '>' | prefix ':' template | '_:' template */
static TermSpec read_resource(Target *target, const char *expected)
{
    if (peek(target) == '<') {
        TermSpec iri = read_enclosed(target, TERM_IRI, ">");
        iri.is_column = term_spec_is_bare(&iri);
        return iri;
    }
    size_t length = strcspn(target->at, SPACES ":{}<\",;[");
    if (target->at[length] != ':' || character_suspect(target->job, target->at, length)) {
        fail_expecting(target,
                       *target->at == '[' ? "a blank node with columns, such as _:name{id}" : expected);
    }
    const char *prefix = string_slice(target->job, target->at, length);
    target->at += length + 1;
    if (!string_equal(prefix, "_")) {
        return read_local_name(target, TERM_IRI, find_namespace(target, prefix));
    }
    TermSpec blank = read_local_name(target, TERM_BLANK, "");
    if (blank.columns.count == 0) {
        job_fail(target->job, STATE_SYNTAX,
                 "the blank node _:%s needs columns that tell rows apart, as in _:%s{id}",
                 blank.pieces.items[0], blank.pieces.items[0]);
    }
    return blank;
}

static TermSpec read_column(Target *target, TermKind kind)
{
    Text template = {.job = target->job};
    copy_placeholder(target, &template);
    TermSpec column = term_spec_template(target->job, kind, text_string(&template));
    column.is_column = true;
    return column;
}

static const TermSpec *keep(const Target *target, TermSpec spec)
{
    return job_copy(target->job, &spec, 1, sizeof spec);
}

static TermSpec constant_literal(const Target *target, const char *lexical, const char *datatype)
{
    return term_spec_constant(target->job, term_literal(target->job, lexical, datatype, NULL));
}

static const TermSpec *read_language(Target *target)
{
    if (*target->at == '{') {
        return keep(target, read_column(target, TERM_LITERAL));
    }
    const char *start = target->at;
    while (ascii_is_letter(*target->at) || ascii_is_digit(*target->at) || *target->at == '-') {
        target->at++;
    }
    return keep(target, constant_literal(
                            target, string_slice(target->job, start, (size_t)(target->at - start)), NULL));
}

/* annotation := '@' (tag | column) | '^^' resource */
static TermSpec read_annotation(Target *target, TermSpec literal)
{
    if (accept(target, '@')) {
        literal.language = read_language(target);
    } else if (string_starts_with(target->at, "^^")) {
        target->at += 2;
        TermSpec datatype = read_resource(target, "a datatype");
        if (datatype.columns.count > 0) {
            job_fail(target->job, STATE_SYNTAX, "a datatype cannot come from a column");
        }
        /* Older mappings say rdfs:Literal for a plain string. */
        const char *iri = datatype.pieces.items[0];
        literal.datatype = string_equal(iri, RDFS "Literal") ? XSD "string" : iri;
    }
    return literal;
}

static TermSpec read_number(Target *target)
{
    size_t length = strspn(target->at, "0123456789+-.eE");
    length -= target->at[length - 1] == '.';
    const char *lexical = string_slice(target->job, target->at, length);
    ValueType type = strchr(lexical, '.') ? TYPE_DECIMAL : TYPE_INTEGER;
    type = strpbrk(lexical, "eE") ? TYPE_DOUBLE : type;
    if (!value_canonical(target->job, type, lexical)) {
        fail_expecting(target, "a number");
    }
    target->at += length;
    return constant_literal(target, lexical, type_datatype(type));
}

/* object := (column | string) annotation? | number | boolean | resource */
static TermSpec read_object(Target *target)
{
    char first = peek(target);
    if (first == '{') {
        return read_annotation(target, read_column(target, TERM_LITERAL));
    }
    if (first == '"' || first == '\'') {
        bool is_long = target->at[1] == first && target->at[2] == first;
        const char *closing = string_slice(target->job, target->at, is_long ? 3 : 1);
        return read_annotation(target, read_enclosed(target, TERM_LITERAL, closing));
    }
    if (ascii_is_digit(first) || first == '-' || first == '+') {
        return read_number(target);
    }
    if (accept_word(target, "true", true)) {
        return constant_literal(target, "true", XSD "boolean");
    }
    if (accept_word(target, "false", true)) {
        return constant_literal(target, "false", XSD "boolean");
    }
    return read_resource(target, "an object");
}

/* Where no literal can stand, a bare column holds an IRI. */
static void read_term(Target *target, Place place, const char *expected)
{
    TermSpec spec = peek(target) == '{' ? read_column(target, TERM_IRI) : read_resource(target, expected);
    if (spec.kind == TERM_BLANK && place != SUBJECT) {
        job_fail(target->job, STATE_SYNTAX, "%s cannot be a blank node", expected);
    }
    target->quad.terms[place] = keep(target, spec);
}

/* predicate_objects := ('a' | term) object (',' object)* */
static void read_predicate_objects(Target *target)
{
    if (accept_word(target, "a", false)) {
        target->quad.terms[PREDICATE] =
            keep(target, term_spec_constant(target->job, term_iri(target->job, RDF "type")));
    } else {
        read_term(target, PREDICATE, "a predicate");
    }
    do {
        job_step(target->job);
        target->quad.terms[OBJECT] = keep(target, read_object(target));
        PUSH(target->job, target->quads, target->quad);
    } while (accept(target, ','));
}

static bool at_statement_end(Target *target)
{
    return strchr(".}", peek(target)) != NULL;
}

/* triples := term predicate_objects (';' predicate_objects?)* '.' */
static void read_triples(Target *target)
{
    read_term(target, SUBJECT, "a subject");
    read_predicate_objects(target);
    while (accept(target, ';')) {
        if (!at_statement_end(target) && *target->at != ';') {
            read_predicate_objects(target);
        }
    }
    if (!at_statement_end(target)) {
        fail_expecting(target, "',', ';' or '.'");
    }
    accept(target, '.');
}

/* graph := 'GRAPH' term '{' triples* '}' '.'? */
static void read_graph(Target *target)
{
    read_term(target, GRAPH, "a graph's name");
    if (!accept(target, '{')) {
        fail_expecting(target, "'{'");
    }
    while (!accept(target, '}')) {
        read_triples(target);
    }
    accept(target, '.');
    target->quad.terms[GRAPH] = NULL;
}

QuadSpecs obda_parse_target(Job *job, Prefixes prefixes, const char *target)
{
    Target parser = {.job = job, .prefixes = prefixes, .at = target};
    do {
        if (accept_word(&parser, "GRAPH", true)) {
            read_graph(&parser);
        } else {
            read_triples(&parser);
        }
    } while (peek(&parser));
    return parser.quads;
}
