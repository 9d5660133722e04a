/* A regular expression as a tree. */
#ifndef PLAN_REGEX_SYNTAX_H
#define PLAN_REGEX_SYNTAX_H

#include "base/text.h"
#include "plan/regex.h"

enum { LAST_CHARACTER = 0x10FFFF, CATEGORY_COUNT = 30 };

typedef struct CharacterRange {
    uint32_t first, last;
} CharacterRange;

typedef VECTOR(CharacterRange) CharacterRanges;

typedef struct CharacterSet CharacterSet;
struct CharacterSet {
    CharacterRanges ranges;
    uint32_t categories; /* a bit for each of utf8proc's general categories */
    bool negated;
    const CharacterSet *except;
};

typedef enum RegexKind {
    REGEX_SET,       /* set: one character */
    REGEX_SEQUENCE,  /* parts */
    REGEX_CHOICE,    /* parts */
    REGEX_GROUP,     /* parts[0]; number, or 0 if it does not capture */
    REGEX_REPEAT,    /* parts[0]; least, most, lazy */
    REGEX_REFERENCE, /* number */
    REGEX_START,
    REGEX_END,
} RegexKind;

#define UNBOUNDED SIZE_MAX

typedef struct RegexNode RegexNode;
struct RegexNode {
    RegexKind kind;
    CharacterSet set;
    VECTOR(const RegexNode *) parts;
    size_t number, least, most;
    bool lazy;
};

struct RegexSyntax {
    const RegexNode *root; /* a sequence or a choice */
    size_t group_count;
    bool ignores_case, multiline, quoted;
    bool matches_empty;
};

/* Adds what \d, \S and the like stand for. False if the letter names no class. */
bool set_add_class(Job *job, CharacterSet *set, uint32_t letter);

/* Adds \p{name} or, with `complement`, \P{name}. False if there is no such name. */
bool set_add_property(Job *job, CharacterSet *set, const char *name, bool complement);

/* The characters of the set as ordered, disjoint ranges. */
CharacterRanges set_ranges(Job *job, const CharacterSet *set, bool ignores_case);
CharacterRanges ranges_complement(Job *job, CharacterRanges ranges);
CharacterRanges ranges_union(Job *job, CharacterRanges left, CharacterRanges right);
CharacterRanges ranges_intersection(Job *job, CharacterRanges left, CharacterRanges right);

/* The one character in the set, or 0. */
uint32_t set_only_character(const CharacterSet *set);
const char *category_name(size_t category);

#endif
