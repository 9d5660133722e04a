/* XPath takes the first way to match, and PostgreSQL the longest. They agree
 * - where the next character always decides the way; and
 * - where the only choices are greedy repeats of single characters, since then the greediest is the longest.
 */
#include "plan/regex/syntax.h"

typedef struct Survey {
    Job *job;
    const RegexSyntax *syntax;
    bool undecided; /* somewhere the next character does not decide */
    bool compound;  /* there is a choice, or a repeat of more than a character */
    size_t lazy_repeats, greedy_repeats;
} Survey;

typedef struct Outline {
    CharacterRanges first; /* what a match can start with */
    CharacterRanges more;  /* what can make a complete match longer */
    bool can_be_empty;
    size_t length; /* UNBOUNDED unless it is fixed */
} Outline;

static Outline outline_of(Survey *survey, const RegexNode *node);

static bool overlap(const Survey *survey, CharacterRanges left, CharacterRanges right)
{
    return ranges_intersection(survey->job, left, right).count > 0;
}

static Outline outline_sequence(Survey *survey, const RegexNode *node)
{
    Job *job = survey->job;
    Outline whole = {.can_be_empty = true};
    FOR_EACH (part, node->parts) {
        Outline next = outline_of(survey, part);
        survey->undecided = survey->undecided || overlap(survey, whole.more, next.first);
        whole.first = whole.can_be_empty ? ranges_union(job, whole.first, next.first) : whole.first;
        whole.more = next.can_be_empty ? ranges_union(job, whole.more, next.more) : next.more;
        whole.can_be_empty = whole.can_be_empty && next.can_be_empty;
        whole.length =
            whole.length == UNBOUNDED || next.length == UNBOUNDED ? UNBOUNDED : whole.length + next.length;
    }
    return whole;
}

static Outline outline_choice(Survey *survey, const RegexNode *node)
{
    Job *job = survey->job;
    survey->compound = true;
    Outline whole = outline_of(survey, node->parts.items[0]);
    size_t shortest = whole.length; /* UNBOUNDED once a length is not fixed */
    for (size_t i = 1; i < node->parts.count; i++) {
        Outline next = outline_of(survey, node->parts.items[i]);
        /* Of fixed lengths, an equal one ends in the same place; if nothing follows, a shorter one loses. */
        bool harmless =
            shortest != UNBOUNDED && next.length != UNBOUNDED &&
            (next.length == whole.length || (node == survey->syntax->root && next.length <= shortest));
        survey->undecided = survey->undecided ||
                            (!harmless && (whole.can_be_empty || overlap(survey, whole.first, next.first)));
        whole.first = ranges_union(job, whole.first, next.first);
        whole.more = ranges_union(job, whole.more, next.can_be_empty ? whole.first : next.more);
        whole.can_be_empty = whole.can_be_empty || next.can_be_empty;
        whole.length = whole.length == next.length ? whole.length : UNBOUNDED;
        if (shortest != UNBOUNDED && (next.length == UNBOUNDED || next.length < shortest)) {
            shortest = next.length;
        }
    }
    return whole;
}

static Outline outline_repeat(Survey *survey, const RegexNode *node)
{
    Outline outline = outline_of(survey, node->parts.items[0]);
    if (node->most > 1 && (outline.can_be_empty || overlap(survey, outline.more, outline.first))) {
        survey->undecided = true;
    }
    survey->compound = survey->compound || (node->most > 1 && outline.length != 1);
    outline.can_be_empty = outline.can_be_empty || node->least == 0;
    if (node->least != node->most) {
        survey->compound = survey->compound || outline.length != 1;
        *(node->lazy ? &survey->lazy_repeats : &survey->greedy_repeats) += 1;
        outline.more = ranges_union(survey->job, outline.more, outline.first);
    }
    bool fixed = node->least == node->most && outline.length < UINT16_MAX;
    outline.length = fixed ? outline.length * node->least : UNBOUNDED;
    return outline;
}

static Outline outline_of(Survey *survey, const RegexNode *node)
{
    job_step(survey->job);
    switch (node->kind) {
    case REGEX_SET:
        return (Outline){.first = set_ranges(survey->job, &node->set, survey->syntax->ignores_case),
                         .length = 1};
    case REGEX_CHOICE:
        return outline_choice(survey, node);
    case REGEX_REPEAT:
        return outline_repeat(survey, node);
    case REGEX_REFERENCE:
        survey->undecided = true;
        return (Outline){.can_be_empty = true, .length = UNBOUNDED};
    default:
        return outline_sequence(survey, node);
    }
}

/* Branches that are each safe and tied to different ends, as in ^ +| +$, are tried in the same order. */
static bool is_trimming(Job *job, const RegexSyntax *syntax)
{
    const RegexNode *root = syntax->root;
    if (root->kind != REGEX_CHOICE || root->parts.count != 2) {
        return false;
    }
    const RegexNode *head = root->parts.items[0];
    const RegexNode *tail = root->parts.items[1];
    if (head->parts.count != 2 || tail->parts.count != 2 || head->parts.items[0]->kind != REGEX_START ||
        tail->parts.items[1]->kind != REGEX_END) {
        return false;
    }
    const RegexNode *repeats[] = {head->parts.items[1], tail->parts.items[0]};
    for (size_t i = 0; i < COUNT_OF(repeats); i++) {
        if (repeats[i]->kind != REGEX_REPEAT || repeats[i]->lazy || repeats[i]->most != UNBOUNDED ||
            repeats[i]->parts.items[0]->kind != REGEX_SET) {
            return false;
        }
    }
    CharacterRanges leading = set_ranges(job, &repeats[0]->parts.items[0]->set, syntax->ignores_case);
    CharacterRanges trailing = set_ranges(job, &repeats[1]->parts.items[0]->set, syntax->ignores_case);
    return ranges_intersection(job, trailing, ranges_complement(job, leading)).count == 0;
}

bool regex_prefers_longest(Job *job, const RegexSyntax *syntax)
{
    Survey survey = {.job = job, .syntax = syntax};
    outline_of(&survey, syntax->root);
    if (survey.lazy_repeats > 0) { /* PostgreSQL makes the whole pattern as lazy as its first repeat */
        return survey.greedy_repeats == 0 && !survey.compound;
    }
    return !survey.undecided || !survey.compound || is_trimming(job, syntax);
}
