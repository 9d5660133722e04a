#include "mapping/term_spec.h"

#include "base/character.h"
#include "rdf/iri.h"

#include <string.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"

enum { LONGEST_LANGUAGE = 3, LONGEST_SUBTAG = 8 };

TermSpec term_spec_constant(Job *job, const Term *term)
{
    TermSpec spec = {.kind = term->kind};
    PUSH(job, spec.pieces, term->text);
    if (term->language) {
        TermSpec *language = NEW(job, TermSpec);
        language->kind = TERM_LITERAL;
        PUSH(job, language->pieces, term->language);
        spec.language = language;
    } else {
        spec.datatype = term->datatype;
    }
    return spec;
}

TermSpec term_spec_column(Job *job, TermKind kind, const char *column)
{
    TermSpec spec = {.kind = kind, .is_column = true};
    PUSH(job, spec.pieces, "");
    PUSH(job, spec.columns, column);
    PUSH(job, spec.pieces, "");
    return spec;
}

/* The text up to the next brace that is not escaped. */
static const char *read_template_part(Job *job, const char **at)
{
    Text part = {.job = job};
    for (;;) {
        size_t length = strcspn(*at, "\\{}");
        text_add_bytes(&part, *at, length);
        *at += length;
        if (**at != '\\') {
            return text_string(&part);
        }
        *at += (*at)[1] && strchr("\\{}", (*at)[1]);
        text_add_char(&part, *(*at)++);
    }
}

TermSpec term_spec_template(Job *job, TermKind kind, const char *template)
{
    TermSpec spec = {.kind = kind};
    const char *at = template;
    PUSH(job, spec.pieces, read_template_part(job, &at));
    while (*at) {
        if (*at++ != '{') {
            job_fail(job, STATE_SYNTAX, "the template \"%s\" has a '}' that closes nothing", template);
        }
        PUSH(job, spec.columns, read_template_part(job, &at));
        if (*at++ != '}') {
            job_fail(job, STATE_SYNTAX, "the template \"%s\" has a '{' that is not closed", template);
        }
        if (!*LAST(spec.columns)) {
            job_fail(job, STATE_SYNTAX, "the template \"%s\" has braces without a column's name", template);
        }
        PUSH(job, spec.pieces, read_template_part(job, &at));
    }
    return spec;
}

/* The ways in which a name can find a column, the best first. */
typedef enum Match { AS_THE_DATABASE, AS_STANDARD_SQL, AS_SPELT, IN_ANY_CASE, MATCH_COUNT } Match;

static bool matches(const Dialect *dialect, Scope scope, Match match, Identifier name, const char *column)
{
    switch (match) {
    case AS_THE_DATABASE:
        return identifier_names(dialect, name, column);
    case AS_STANDARD_SQL:
        return identifier_names(&(Dialect){.folding = FOLD_TO_UPPER}, name, column);
    case AS_SPELT:
        return scope.is_query && string_equal(name.text, column);
    default:
        return scope.is_query && string_equal_folded(name.text, column);
    }
}

static _Noreturn void fail_for_column(Job *job, Scope scope, Identifier name)
{
    const char *nearest = string_nearest(name.text, scope.source->names.items, scope.source->names.count);
    job_fail(job, STATE_NO_COLUMN, "%s %s has no column %s%s%s%s", scope.owner,
             scope.is_query ? "query" : "table", name.text,
             nearest ? string_format(job, "; the nearest name is \"%s\"", nearest) : "",
             string_equal(nearest, name.text) ? ", which needs its double quotes" : "",
             character_remark_on_name(job, name.text, nearest));
}

/* A qualifier is dropped, as in {people.id}, unless the dot is part of a column's own name. */
static Identifier column_identifier(Job *job, Scope scope, const char *name)
{
    QualifiedName parsed = {0};
    bool is_parsed = sql_parse_name(job, name, &parsed);
    for (size_t i = 0; is_parsed && parsed.schema.text && i < scope.source->names.count; i++) {
        is_parsed = !string_equal(scope.source->names.items[i], name);
    }
    return is_parsed ? parsed.name : (Identifier){name, true};
}

const Expr *scope_column(const Loader *loader, Scope scope, const char *name)
{
    Identifier identifier = column_identifier(loader->job, scope, name);
    for (Match match = AS_THE_DATABASE; match < MATCH_COUNT; match++) {
        const Expr *found = NULL;
        FOR_EACH (column, scope.source->names) {
            if (!column || !matches(loader->planner->dialect, scope, match, identifier, column)) {
                continue;
            }
            if (found && found != scope.source->columns.items[column_at]) {
                job_fail(loader->job, STATE_NO_COLUMN, "%s query has more than one column %s", scope.owner,
                         name);
            }
            found = scope.source->columns.items[column_at];
        }
        if (found) {
            return found;
        }
    }
    fail_for_column(loader->job, scope, identifier);
}

/* An encoded slot holds no ':', so only the pieces can end a scheme. */
static bool may_spell_scheme(Strings pieces)
{
    FOR_EACH (piece, pieces) {
        char stop = piece[strspn(piece, LETTERS DIGITS "+-.")];
        if (stop) {
            return stop == ':';
        }
    }
    return false;
}

static void check_iri_pieces(Job *job, Strings pieces, const TermSpec *spec)
{
    Text sample = {.job = job};
    FOR_EACH (piece, pieces) {
        text_add(&sample, piece_at > 0 ? "aa" : "a:");
        text_add(&sample, piece);
    }
    if (iri_is_valid(sample.bytes, sample.length)) {
        return;
    }
    Text shown = {.job = job};
    FOR_EACH (column, spec->columns) {
        text_add_format(&shown, "%s{%s}", spec->pieces.items[column_at], column);
    }
    job_fail(job, STATE_SYNTAX, "\"%s%s\" makes no valid IRI: percent-encode spaces and the like",
             text_string(&shown), LAST(spec->pieces));
}

static const Expr *iri_value(const Loader *loader, const TermSpec *spec, Exprs values)
{
    Planner *planner = loader->planner;
    if (spec->is_column && values.count == 1) {
        return expr_based_iri(planner, values.items[0], loader->base_iri);
    }
    Strings pieces = spec->pieces;
    check_iri_pieces(loader->job, pieces, spec);
    if (iri_has_scheme(pieces.items[0], strlen(pieces.items[0]))) {
        return expr_template(planner, pieces, values, true);
    }
    if (may_spell_scheme(pieces)) {
        return expr_based_iri(planner, expr_template(planner, pieces, values, true), loader->base_iri);
    }
    pieces = CLONE(loader->job, pieces);
    pieces.items[0] = string_format(loader->job, "%s%s", loader->base_iri, pieces.items[0]);
    return expr_template(planner, pieces, values, true);
}

/* BCP 47, as far as it goes without its registry. */
static bool is_language_tag(const char *tag)
{
    size_t length = strspn(tag, LETTERS);
    bool is_private = length == 1 && tag[1] == '-' && strchr("xXiI", tag[0]);
    if (!is_private && (length < 2 || length > LONGEST_LANGUAGE)) {
        return false;
    }
    for (tag += length; *tag == '-'; tag += length) {
        length = strspn(++tag, LETTERS DIGITS);
        if (length == 0 || length > LONGEST_SUBTAG) {
            return false;
        }
    }
    return *tag == '\0';
}

/* Whether the natural form of a value would be ill-typed, although the value has one of the wanted type. */
static bool needs_conversion(const Expr *value, ValueType wanted)
{
    bool is_whole = value->type == TYPE_DECIMAL && value->column && value->column->scale == 0;
    switch (wanted) {
    case TYPE_BOOLEAN:
        return value->type == TYPE_INTEGER || is_whole;
    case TYPE_INTEGER:
        return value->type == TYPE_BOOLEAN || is_whole;
    case TYPE_DECIMAL:
        return value->type == TYPE_DOUBLE;
    case TYPE_DATE:
        return value->type == TYPE_TIMESTAMP || value->type == TYPE_INSTANT;
    case TYPE_TIMESTAMP:
        return value->type == TYPE_DATE;
    default:
        return false;
    }
}

static const Expr *literal_value(Planner *planner, const Expr *value, ValueType wanted)
{
    if (value->type == wanted || (value->type == TYPE_INSTANT && wanted == TYPE_TIMESTAMP)) {
        return value;
    }
    if (needs_conversion(value, wanted)) {
        return expr_call(planner, FN_CONVERT, wanted, EXPRS(value));
    }
    if (wanted == TYPE_INTEGER && type_is_numeric(value->type)) { /* 2.0 becomes 2, and 2.5 stays ill-typed */
        const Expr *whole = expr_call(planner, FN_CONVERT, wanted, EXPRS(value));
        return expr_if(planner, expr_equal(planner, whole, value), expr_to_text(planner, whole),
                       expr_to_text(planner, value));
    }
    return expr_to_text(planner, value);
}

TermMap term_map_of_value(Planner *planner, const Expr *value, const char *datatype)
{
    if (!datatype) {
        return (TermMap){TERM_LITERAL, type_datatype(value->type), value, NULL};
    }
    return (TermMap){TERM_LITERAL, datatype, literal_value(planner, value, type_of_datatype(datatype)), NULL};
}

static Exprs column_values(const Loader *loader, Scope scope, const TermSpec *spec)
{
    Exprs values = {0};
    FOR_EACH (column, spec->columns) {
        PUSH(loader->job, values, scope_column(loader, scope, column));
    }
    return values;
}

bool term_spec_is_bare(const TermSpec *spec)
{
    return spec->columns.count == 1 && !*spec->pieces.items[0] && !*spec->pieces.items[1];
}

static const Expr *text_value(const Loader *loader, Scope scope, const TermSpec *spec)
{
    return expr_template(loader->planner, spec->pieces, column_values(loader, scope, spec), false);
}

static TermMap literal_map(const Loader *loader, Scope scope, const TermSpec *spec)
{
    if (spec->language) {
        const char *tag = spec->language->pieces.items[0];
        if (spec->language->columns.count == 0 && !is_language_tag(tag)) {
            job_fail(loader->job, STATE_SYNTAX, "\"%s\" is not a language tag, as \"en\" and \"pt-BR\" are",
                     tag);
        }
        return (TermMap){TERM_LITERAL, RDF "langString", text_value(loader, scope, spec),
                         text_value(loader, scope, spec->language)};
    }
    if (string_equal(spec->datatype, RDF "langString")) {
        job_fail(loader->job, STATE_SYNTAX, "a literal of the datatype rdf:langString needs a language");
    }
    const char *datatype = spec->datatype || spec->is_column ? spec->datatype : XSD "string";
    if (term_spec_is_bare(spec)) {
        return term_map_of_value(loader->planner, scope_column(loader, scope, spec->columns.items[0]),
                                 datatype);
    }
    return (TermMap){TERM_LITERAL, datatype, text_value(loader, scope, spec), NULL};
}

TermMap term_map_build(const Loader *loader, Scope scope, const TermSpec *spec)
{
    switch (spec->kind) {
    case TERM_IRI:
        return (TermMap){.kind = TERM_IRI,
                         .value = iri_value(loader, spec, column_values(loader, scope, spec))};
    case TERM_BLANK:
        return (TermMap){.kind = TERM_BLANK, .value = text_value(loader, scope, spec)};
    default:
        return literal_map(loader, scope, spec);
    }
}
