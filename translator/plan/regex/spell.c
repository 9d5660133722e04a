/* A regular expression in the syntax of PCRE, of ICU, of PostgreSQL, or of SQLite's GLOB.
 * Only PCRE is trusted with letter case and categories: for the others they become ranges. */
#include "base/utf8.h"
#include "plan/regex/syntax.h"

#include <string.h>

enum {
    PCRE_MOST_REPEATS = 65535,
    POSTGRES_MOST_REPEATS = 255,
    FIRST_SURROGATE = 0xD800,
    LAST_SURROGATE = 0xDFFF
};

typedef enum Engine { PCRE, ICU, POSTGRES } Engine;

typedef struct Speller {
    Text text;
    const RegexSyntax *syntax;
    Engine engine;
    bool is_utf8; /* whether characters beyond ASCII can be named by number */
    bool failed;
} Speller;

static void add_utf8(Text *text, uint32_t character)
{
    char bytes[UTF8_LONGEST];
    text_add_bytes(text, bytes, utf8_encode(character, bytes));
}

static void spell_character(Speller *speller, uint32_t character)
{
    bool starts_property = speller->engine == ICU && character == ':';
    if (character >= ' ' && character <= '~' && !starts_property) {
        text_add(&speller->text, strchr("\\^$.|?*+()[]{}-&", (int)character) ? "\\" : "");
        text_add_char(&speller->text, (char)character);
    } else if (speller->engine != POSTGRES) {
        text_add_format(&speller->text, "\\x{%X}", character);
    } else if (character > '~' && !speller->is_utf8) {
        add_utf8(&speller->text, character);
    } else if (character <= 0xFFFF) {
        text_add_format(&speller->text, "\\u%04X", character);
    } else {
        text_add_format(&speller->text, "\\U%08X", character);
    }
}

static CharacterRange without_surrogate_ends(CharacterRange range)
{
    if (range.first >= FIRST_SURROGATE && range.first <= LAST_SURROGATE) {
        range.first = LAST_SURROGATE + 1;
    }
    if (range.last >= FIRST_SURROGATE && range.last <= LAST_SURROGATE) {
        range.last = FIRST_SURROGATE - 1;
    }
    return range;
}

static void spell_brackets(Speller *speller, CharacterRanges ranges, uint32_t categories, bool negated)
{
    if (ranges.count == 0 && categories == 0) {
        const char *anything = speller->engine == POSTGRES ? "." : "(?s:.)";
        text_add(&speller->text, negated ? anything : "(?:(?=a)b)");
        return;
    }
    text_add(&speller->text, negated ? "[^" : "[");
    FOR_EACH (given, ranges) {
        CharacterRange range = without_surrogate_ends(given);
        if (range.first <= range.last) {
            spell_character(speller, range.first);
        }
        if (range.first < range.last) {
            speller->failed = speller->failed || (range.last > '~' + 1 && !speller->is_utf8);
            text_add(&speller->text, range.first + 1 < range.last ? "-" : "");
            spell_character(speller, range.last);
        }
    }
    for (size_t i = 0; i < CATEGORY_COUNT; i++) {
        if (categories >> i & 1U) {
            text_add_format(&speller->text, "\\p{%s}", category_name(i));
        }
    }
    text_add(&speller->text, "]");
}

/* The set's ranges; or, where that reads better, those that it leaves out. */
static CharacterRanges listed_ranges(Job *job, const CharacterSet *set, bool ignores_case, bool *negated)
{
    CharacterRanges ranges = set_ranges(job, set, ignores_case);
    *negated = ranges.count > 0 && LAST(ranges).last == LAST_CHARACTER;
    return *negated ? ranges_complement(job, ranges) : ranges;
}

static void spell_set(Speller *speller, const CharacterSet *set)
{
    job_step(speller->text.job);
    uint32_t only = set_only_character(set);
    if (only && (speller->engine == PCRE || !speller->syntax->ignores_case)) {
        spell_character(speller, only);
    } else if (speller->engine != PCRE) {
        bool negated = false;
        CharacterRanges ranges =
            listed_ranges(speller->text.job, set, speller->syntax->ignores_case, &negated);
        spell_brackets(speller, ranges, 0, negated);
    } else if (set->except) {
        text_add(&speller->text, "(?:(?!");
        spell_set(speller, set->except);
        text_add(&speller->text, ")");
        spell_brackets(speller, set->ranges, set->categories, set->negated);
        text_add(&speller->text, ")");
    } else {
        spell_brackets(speller, set->ranges, set->categories, set->negated);
    }
}

static void spell_quantifier(Speller *speller, const RegexNode *node)
{
    size_t count = node->most == UNBOUNDED ? node->least : node->most;
    speller->failed =
        speller->failed || count > (speller->engine == POSTGRES ? POSTGRES_MOST_REPEATS : PCRE_MOST_REPEATS);
    if (node->most == UNBOUNDED && node->least <= 1) {
        text_add(&speller->text, node->least == 0 ? "*" : "+");
    } else if (node->most == UNBOUNDED) {
        text_add_format(&speller->text, "{%zu,}", node->least);
    } else if (node->least == node->most) {
        text_add_format(&speller->text, "{%zu}", node->least);
    } else {
        text_add_format(&speller->text, "{%zu,%zu}", node->least, node->most);
    }
    text_add(&speller->text, node->lazy ? "?" : "");
}

static void spell_node(Speller *speller, const RegexNode *node);

static void spell_parts(Speller *speller, const RegexNode *node, const char *before, const char *after)
{
    text_add(&speller->text, before);
    FOR_EACH (part, node->parts) {
        text_add(&speller->text, node->kind == REGEX_CHOICE && part_at > 0 ? "|" : "");
        spell_node(speller, part);
    }
    text_add(&speller->text, after);
}

static void spell_node(Speller *speller, const RegexNode *node)
{
    job_step(speller->text.job);
    switch (node->kind) {
    case REGEX_SET:
        spell_set(speller, &node->set);
        break;
    case REGEX_GROUP:
        spell_parts(speller, node, node->number ? "(" : "(?:", ")");
        break;
    case REGEX_REPEAT: {
        bool is_anchor = node->parts.items[0]->kind >= REGEX_START;
        spell_parts(speller, node, is_anchor ? "(?:" : "", is_anchor ? ")" : "");
        spell_quantifier(speller, node);
        break;
    }
    case REGEX_REFERENCE:
        speller->failed = speller->failed || speller->engine == ICU ||
                          (speller->engine == POSTGRES && speller->syntax->ignores_case);
        if (speller->engine == POSTGRES) {
            text_add_format(&speller->text, "(?:\\%zu)", node->number);
        } else { /* a group that took no part stands for the empty string */
            text_add_format(&speller->text, "(?(%zu)\\g{%zu})", node->number, node->number);
        }
        break;
    case REGEX_START:
        text_add(&speller->text, "^");
        break;
    case REGEX_END:
        text_add(&speller->text, speller->engine == POSTGRES || speller->syntax->multiline ? "$" : "\\z");
        break;
    default:
        spell_parts(speller, node, "", "");
    }
}

const char *regex_for_pcre(Job *job, const RegexSyntax *syntax)
{
    static const char *const options[2][2] = {{"(?-imx)", "(?m-ix)"}, {"(?i-mx)", "(?im-x)"}};
    Speller speller = {.text = {.job = job}, .syntax = syntax, .is_utf8 = true};
    text_add(&speller.text, options[syntax->ignores_case][syntax->multiline]);
    spell_node(&speller, syntax->root);
    return speller.failed ? NULL : text_string(&speller.text);
}

/* Under the flag d, only a line feed ends a line. */
const char *regex_for_icu(Job *job, const RegexSyntax *syntax)
{
    Speller speller = {.text = {.job = job}, .syntax = syntax, .engine = ICU, .is_utf8 = true};
    text_add(&speller.text, syntax->multiline ? "(?dm-i)" : "(?-i)");
    spell_node(&speller, syntax->root);
    return speller.failed ? NULL : text_string(&speller.text);
}

const char *regex_for_postgres(Job *job, const RegexSyntax *syntax, bool is_utf8)
{
    Speller speller = {.text = {.job = job}, .syntax = syntax, .engine = POSTGRES, .is_utf8 = is_utf8};
    text_add(&speller.text, syntax->multiline ? "(?w)" : "");
    spell_node(&speller, syntax->root);
    return speller.failed ? NULL : text_string(&speller.text);
}

/* The pieces of a pattern that is one sequence, without the anchors at its ends. */
static bool strip_anchors(const RegexSyntax *syntax, RegexNode *pieces, PlainPattern *anchors)
{
    *pieces = *syntax->root;
    anchors->at_start = pieces->parts.count > 0 && pieces->parts.items[0]->kind == REGEX_START;
    if (anchors->at_start) {
        pieces->parts.items++;
        pieces->parts.count--;
    }
    anchors->at_end = pieces->parts.count > 0 && LAST(pieces->parts)->kind == REGEX_END;
    pieces->parts.count -= anchors->at_end;
    return pieces->kind == REGEX_SEQUENCE && !(syntax->multiline && (anchors->at_start || anchors->at_end));
}

PlainPattern regex_as_plain(Job *job, const RegexSyntax *syntax)
{
    PlainPattern plain = {0};
    RegexNode pieces;
    if (!strip_anchors(syntax, &pieces, &plain) || syntax->ignores_case) {
        return plain;
    }
    Text text = {.job = job};
    FOR_EACH (piece, pieces.parts) {
        if (piece->kind != REGEX_SET || !set_only_character(&piece->set)) {
            return plain;
        }
        add_utf8(&text, set_only_character(&piece->set));
    }
    plain.text = text_string(&text);
    return plain;
}

/* GLOB has no escapes, so brackets cannot hold their own signs just anywhere. */
static bool add_glob_set(Text *glob, const CharacterSet *set, bool ignores_case)
{
    bool negated = false;
    CharacterRanges ranges = listed_ranges(glob->job, set, ignores_case, &negated);
    if (ranges.count == 0) {
        text_add(glob, "?");
        return negated;
    }
    uint32_t first = ranges.items[0].first;
    if (!negated && first == LAST(ranges).last && first != '*' && first != '?' && first != '[') {
        add_utf8(glob, first);
        return true;
    }
    text_add(glob, negated ? "[^" : "[");
    FOR_EACH (given, ranges) {
        CharacterRange range = without_surrogate_ends(given);
        if (range.first == ']' || range.first == '^' || range.first == '-' || range.last == ']') {
            return false;
        }
        if (range.first <= range.last) {
            add_utf8(glob, range.first);
        }
        if (range.first < range.last) {
            text_add(glob, "-");
            add_utf8(glob, range.last);
        }
    }
    text_add(glob, "]");
    return true;
}

const char *regex_for_glob(Job *job, const RegexSyntax *syntax)
{
    enum { LONGEST = 50000, MOST_REPEATS = 100 };
    PlainPattern anchors = {0};
    RegexNode pieces;
    if (!strip_anchors(syntax, &pieces, &anchors)) {
        return NULL;
    }
    Text glob = {.job = job};
    text_add(&glob, anchors.at_start ? "" : "*");
    FOR_EACH (piece, pieces.parts) {
        bool repeats = piece->kind == REGEX_REPEAT;
        const RegexNode *atom = repeats ? piece->parts.items[0] : piece;
        size_t count = repeats ? piece->least : 1;
        /* At an end that is not anchored, the fewest repeats match wherever more would. */
        bool is_open =
            (piece_at == 0 && !anchors.at_start) || (piece_at + 1 == pieces.parts.count && !anchors.at_end);
        if (atom->kind != REGEX_SET || (repeats && piece->most != count && !is_open) ||
            count > MOST_REPEATS) {
            return NULL;
        }
        for (size_t i = 0; i < count; i++) {
            if (!add_glob_set(&glob, &atom->set, syntax->ignores_case) || glob.length >= LONGEST) {
                return NULL;
            }
        }
    }
    text_add(&glob, anchors.at_end ? "" : "*");
    return text_string(&glob);
}
