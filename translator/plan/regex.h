/* XPath's regular expressions (XPath Functions 3.1, section 5.6): matched here, or spelt for a database. */
#ifndef PLAN_REGEX_H
#define PLAN_REGEX_H

#include "schema/schema.h"

typedef struct RegexSyntax RegexSyntax;

/* NULL if the pattern or the flags are not valid. */
const RegexSyntax *regex_parse(Job *job, const char *pattern, const char *flags);

/* A pattern that is only a string, perhaps anchored. */
typedef struct PlainPattern {
    const char *text; /* NULL if the pattern is more than that */
    bool at_start, at_end;
} PlainPattern;

PlainPattern regex_as_plain(Job *job, const RegexSyntax *syntax);

/* A replacement is text, and what groups captured. */
typedef struct ReplacementPart {
    const char *text; /* NULL for a group */
    size_t group;     /* 0 is the whole match */
} ReplacementPart;

typedef VECTOR(ReplacementPart) Replacement;

/* False if it is not valid, or if the pattern matches the empty string, which REPLACE forbids. */
bool regex_parse_replacement(Job *job, const RegexSyntax *syntax, const char *text, Replacement *replacement);

/* The pattern in other syntaxes; NULL where they cannot say it. */
const char *regex_for_pcre(Job *job, const RegexSyntax *syntax);
const char *regex_for_icu(Job *job, const RegexSyntax *syntax);
const char *regex_for_postgres(Job *job, const RegexSyntax *syntax, bool is_utf8);
const char *regex_for_glob(Job *job, const RegexSyntax *syntax);

/* Whether an engine that prefers the longest match, as PostgreSQL's does, is sure to choose XPath's. */
bool regex_prefers_longest(Job *job, const RegexSyntax *syntax);

typedef struct Regex Regex;

/* NULL if it is not valid. The result does not live in the job's arena. */
Regex *regex_compile(Job *job, const char *pattern, const char *flags);
void regex_free(Regex *regex);

/* These fail with 54001 if matching backtracks without end. */
bool regex_matches(Job *job, Regex *regex, const char *text);
const char *regex_replace(Job *job, Regex *regex, const char *text, const char *replacement);

#endif
