/* Sets of characters. */
#include "plan/regex/syntax.h"
#include "rdf/letter_case.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#define ALL_CATEGORIES ((1U << CATEGORY_COUNT) - 1)

const char *category_name(size_t category)
{
    /* In utf8proc's order. */
    static const char *const names[CATEGORY_COUNT] = {
        "Cn", "Lu", "Ll", "Lt", "Lm", "Lo", "Mn", "Mc", "Me", "Nd", "Nl", "No", "Pc", "Pd", "Ps",
        "Pe", "Pi", "Pf", "Po", "Sm", "Sc", "Sk", "So", "Zs", "Zl", "Zp", "Cc", "Cf", "Cs", "Co"};
    return names[category];
}

static uint32_t categories_named(const char *name)
{
    uint32_t categories = 0;
    for (size_t i = 0; *name && i < CATEGORY_COUNT; i++) {
        categories |= (uint32_t)string_starts_with(category_name(i), name) << i;
    }
    return categories;
}

static int compare_ranges(const void *left, const void *right)
{
    return (int)((const CharacterRange *)left)->first - (int)((const CharacterRange *)right)->first;
}

/* The range must not start before the last one. */
static void append_range(Job *job, CharacterRanges *ranges, CharacterRange range)
{
    if (ranges->count == 0 || range.first > LAST(*ranges).last + 1) {
        PUSH(job, *ranges, range);
    } else if (range.last > LAST(*ranges).last) {
        LAST(*ranges).last = range.last;
    }
}

CharacterRanges ranges_union(Job *job, CharacterRanges left, CharacterRanges right)
{
    CharacterRanges all = CLONE(job, left);
    PUSH_ALL(job, all, right);
    qsort(all.items, all.count, sizeof *all.items, compare_ranges);
    CharacterRanges merged = {0};
    FOR_EACH (range, all) {
        append_range(job, &merged, range);
    }
    return merged;
}

/* Text holds no NUL, so sets start at 1. */
CharacterRanges ranges_complement(Job *job, CharacterRanges ranges)
{
    CharacterRanges gaps = {0};
    uint32_t next = 1;
    FOR_EACH (range, ranges) {
        if (range.first > next) {
            PUSH(job, gaps, (CharacterRange){next, range.first - 1});
        }
        next = range.last + 1;
    }
    if (next <= LAST_CHARACTER) {
        PUSH(job, gaps, (CharacterRange){next, LAST_CHARACTER});
    }
    return gaps;
}

CharacterRanges ranges_intersection(Job *job, CharacterRanges left, CharacterRanges right)
{
    return ranges_complement(job,
                             ranges_union(job, ranges_complement(job, left), ranges_complement(job, right)));
}

static void add_ranges(Job *job, CharacterSet *set, const CharacterRange *items, size_t count,
                       bool complement)
{
    CharacterRanges ranges = {job_copy(job, items, count, sizeof *items), count, count};
    ranges = complement ? ranges_complement(job, ranges) : ranges;
    PUSH_ALL(job, set->ranges, ranges);
}

bool set_add_class(Job *job, CharacterSet *set, uint32_t letter)
{
    static const CharacterRange spaces[] = {{'\t', '\n'}, {'\r', '\r'}, {' ', ' '}};
    static const CharacterRange name_starts[] = {
        {':', ':'},       {'A', 'Z'},       {'_', '_'},       {'a', 'z'},
        {0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},    {0x370, 0x37D},
        {0x37F, 0x1FFF},  {0x200C, 0x200D}, {0x2070, 0x218F}, {0x2C00, 0x2FEF},
        {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};
    static const CharacterRange name_extras[] = {
        {'-', '.'}, {'0', '9'}, {0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}};
    uint32_t not_words = categories_named("P") | categories_named("Z") | categories_named("C");
    CharacterSet names = {0};
    switch (letter) {
    case 's':
    case 'S':
        add_ranges(job, set, spaces, COUNT_OF(spaces), letter == 'S');
        return true;
    case 'i':
    case 'I':
        add_ranges(job, set, name_starts, COUNT_OF(name_starts), letter == 'I');
        return true;
    case 'c':
    case 'C':
        add_ranges(job, &names, name_starts, COUNT_OF(name_starts), false);
        add_ranges(job, &names, name_extras, COUNT_OF(name_extras), false);
        names.ranges = set_ranges(job, &names, false);
        add_ranges(job, set, names.ranges.items, names.ranges.count, letter == 'C');
        return true;
    case 'd':
    case 'D':
        return set_add_property(job, set, "Nd", letter == 'D');
    case 'w':
    case 'W':
        set->categories |= letter == 'W' ? not_words : ALL_CATEGORIES & ~not_words;
        return true;
    default:
        return false;
    }
}

bool set_add_property(Job *job, CharacterSet *set, const char *name, bool complement)
{
    static const struct {
        const char *name;
        CharacterRange range;
    } blocks[] = {
        {"IsBasicLatin", {0x1, 0x7F}},
        {"IsLatin-1Supplement", {0x80, 0xFF}},
        {"IsLatinExtended-A", {0x100, 0x17F}},
        {"IsLatinExtended-B", {0x180, 0x24F}},
        {"IsCombiningDiacriticalMarks", {0x300, 0x36F}},
        {"IsGreek", {0x370, 0x3FF}},
        {"IsGreekandCoptic", {0x370, 0x3FF}},
        {"IsCyrillic", {0x400, 0x4FF}},
        {"IsArmenian", {0x530, 0x58F}},
        {"IsHebrew", {0x590, 0x5FF}},
        {"IsArabic", {0x600, 0x6FF}},
        {"IsDevanagari", {0x900, 0x97F}},
        {"IsThai", {0xE00, 0xE7F}},
        {"IsGeneralPunctuation", {0x2000, 0x206F}},
        {"IsCurrencySymbols", {0x20A0, 0x20CF}},
        {"IsHiragana", {0x3040, 0x309F}},
        {"IsKatakana", {0x30A0, 0x30FF}},
        {"IsCJKUnifiedIdeographs", {0x4E00, 0x9FFF}},
        {"IsHangulSyllables", {0xAC00, 0xD7AF}},
    };
    for (size_t i = 0; i < COUNT_OF(blocks); i++) {
        if (string_equal(name, blocks[i].name)) {
            add_ranges(job, set, &blocks[i].range, 1, complement);
            return true;
        }
    }
    if (string_starts_with(name, "Is")) {
        job_fail(job, STATE_UNSUPPORTED, "the Unicode block \\p{%s} is not supported; write its range", name);
    }
    uint32_t categories = categories_named(name);
    set->categories |= complement ? ALL_CATEGORIES & ~categories : categories;
    return categories != 0;
}

static CharacterRanges category_ranges(Job *job, uint32_t categories)
{
    enum { FIRST_EMPTY_PLANE = 0x40000, TAG_PLANE = 0xE0000 };
    CharacterRanges ranges = {0};
    for (uint32_t first = 1; categories != 0 && first <= LAST_CHARACTER;) {
        uint32_t last = first == FIRST_EMPTY_PLANE ? TAG_PLANE - 1 : first;
        if (categories >> utf8proc_category((int32_t)first) & 1U) {
            append_range(job, &ranges, (CharacterRange){first, last});
        }
        first = last + 1;
    }
    return ranges;
}

static CharacterRanges other_cases(Job *job, CharacterRanges ranges)
{
    CharacterRanges others = {0};
    FOR_EACH (range, ranges) {
        for (int32_t at = (int32_t)range.first; at <= (int32_t)range.last && at <= LAST_CASED_CHARACTER;
             at++) {
            int32_t cases[] = {utf8proc_toupper(at), utf8proc_tolower(at),
                               utf8proc_tolower(utf8proc_toupper(at))};
            for (size_t i = 0; i < COUNT_OF(cases); i++) {
                if (cases[i] != at) {
                    PUSH(job, others, (CharacterRange){(uint32_t)cases[i], (uint32_t)cases[i]});
                }
            }
        }
    }
    return others;
}

CharacterRanges set_ranges(Job *job, const CharacterSet *set, bool ignores_case)
{
    job_step(job);
    CharacterRanges ranges = ranges_union(job, set->ranges, category_ranges(job, set->categories));
    if (ignores_case) {
        ranges = ranges_union(job, ranges, other_cases(job, set->ranges));
    }
    if (set->negated) {
        ranges = ranges_complement(job, ranges);
    }
    if (set->except) {
        ranges = ranges_intersection(job, ranges,
                                     ranges_complement(job, set_ranges(job, set->except, ignores_case)));
    }
    return ranges;
}

uint32_t set_only_character(const CharacterSet *set)
{
    bool single = set->ranges.count == 1 && set->categories == 0 && !set->negated && !set->except &&
                  set->ranges.items[0].first == set->ranges.items[0].last;
    return single ? set->ranges.items[0].first : 0;
}
