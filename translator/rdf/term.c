#include "rdf/term.h"

#include "base/text.h"

static const Term *term_new(Job *job, Term term)
{
    return job_copy(job, &term, 1, sizeof term);
}

const Term *term_iri(Job *job, const char *iri)
{
    return term_new(job, (Term){.kind = TERM_IRI, .text = iri});
}

const Term *term_blank(Job *job, const char *label)
{
    return term_new(job, (Term){.kind = TERM_BLANK, .text = label});
}

const Term *term_literal(Job *job, const char *lexical, const char *datatype, const char *language)
{
    const char *implied = language ? RDF "langString" : XSD "string";
    return term_new(job, (Term){TERM_LITERAL, lexical, datatype ? datatype : implied, language});
}

bool term_equal(const Term *left, const Term *right)
{
    return left->kind == right->kind && string_equal(left->text, right->text) &&
           string_equal(left->datatype, right->datatype) &&
           string_equal_folded(left->language, right->language);
}
