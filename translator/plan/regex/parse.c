/* The grammar of XML Schema's regular expressions, with XPath's additions. */
#include "base/limits.h"
#include "base/utf8.h"
#include "plan/regex/syntax.h"

#include <string.h>

typedef struct RegexParser {
    Job *job;
    const char *at;
    RegexSyntax *syntax;
    bool dot_matches_all, skips_spaces;
    bool invalid;
    size_t set_depth;
    Indexes open_groups;
} RegexParser;

static char peek(RegexParser *parser)
{
    if (parser->skips_spaces && parser->set_depth == 0) {
        parser->at += strspn(parser->at, " \t\n\r");
    }
    return (char)(parser->invalid ? '\0' : *parser->at);
}

static bool accept(RegexParser *parser, char character)
{
    bool found = peek(parser) == character;
    parser->at += found;
    return found;
}

static void require(RegexParser *parser, bool condition)
{
    parser->invalid = parser->invalid || !condition;
}

static uint32_t take(RegexParser *parser)
{
    uint32_t character = 0;
    size_t length = peek(parser) ? utf8_decode(parser->at, strnlen(parser->at, UTF8_LONGEST), &character) : 0;
    require(parser, length > 0);
    parser->at += length;
    return character;
}

static RegexNode *node_new(RegexParser *parser, RegexKind kind)
{
    RegexNode *node = NEW(parser->job, RegexNode);
    node->kind = kind;
    return node;
}

static void add_character(RegexParser *parser, CharacterSet *set, uint32_t character)
{
    PUSH(parser->job, set->ranges, (CharacterRange){character, character});
}

/* What follows a backslash: the character that it stands for, or 0 if it added a class to the set. */
static uint32_t parse_escape(RegexParser *parser, CharacterSet *set)
{
    static const char letters[] = "nrt\\|.?*+(){}-[]^$";
    static const char meanings[] = "\n\r\t\\|.?*+(){}-[]^$";
    uint32_t letter = take(parser);
    const char *found = letter > 0 && letter < 0x80 ? strchr(letters, (int)letter) : NULL;
    if (found) {
        return (uint32_t)meanings[found - letters];
    }
    if (letter != 'p' && letter != 'P') {
        require(parser, set_add_class(parser->job, set, letter));
        return 0;
    }
    require(parser, accept(parser, '{'));
    size_t length = strcspn(parser->at, "}");
    const char *name = string_slice(parser->job, parser->at, length);
    parser->at += length;
    require(parser, accept(parser, '}') && set_add_property(parser->job, set, name, letter == 'P'));
    return 0;
}

static uint32_t parse_set_character(RegexParser *parser, CharacterSet *set)
{
    require(parser, peek(parser) != '[' && peek(parser) != ']');
    return accept(parser, '\\') ? parse_escape(parser, set) : take(parser);
}

/* charClassExpr ::= '[' '^'? (singleChar ('-' singleChar)? | charClassEsc)+ ('-' charClassExpr)? ']' */
static void parse_set(RegexParser *parser, CharacterSet *set)
{
    job_step(parser->job);
    parser->set_depth++;
    set->negated = accept(parser, '^');
    do {
        uint32_t first = parse_set_character(parser, set);
        uint32_t last = first;
        if (first && peek(parser) == '-' && parser->at[1] != ']' && parser->at[1] != '[') {
            parser->at++;
            last = parse_set_character(parser, set);
            require(parser, last >= first);
        }
        if (first) {
            PUSH(parser->job, set->ranges, (CharacterRange){first, last});
        }
    } while (peek(parser) && peek(parser) != ']' && !string_starts_with(parser->at, "-["));
    if (accept(parser, '-') && accept(parser, '[')) {
        CharacterSet *except = NEW(parser->job, CharacterSet);
        parse_set(parser, except);
        set->except = except;
    }
    require(parser, accept(parser, ']'));
    parser->set_depth--;
}

/* backReference ::= '\' [1-9] [0-9]*, with as many digits as name a group */
static const RegexNode *parse_reference(RegexParser *parser)
{
    RegexNode *node = node_new(parser, REGEX_REFERENCE);
    do {
        node->number = (node->number * 10) + (take(parser) - '0');
    } while (ascii_is_digit(peek(parser)) &&
             (node->number * 10) + (size_t)(peek(parser) - '0') <= parser->syntax->group_count);
    require(parser, node->number >= 1 && node->number <= parser->syntax->group_count);
    FOR_EACH (open, parser->open_groups) {
        require(parser, open != node->number);
    }
    return node;
}

static const RegexNode *parse_choice(RegexParser *parser);

/* group ::= '(' '?:'? regExp ')' */
static const RegexNode *parse_group(RegexParser *parser)
{
    RegexNode *node = node_new(parser, REGEX_GROUP);
    if (accept(parser, '?')) {
        require(parser, accept(parser, ':'));
    } else {
        node->number = ++parser->syntax->group_count;
    }
    PUSH(parser->job, parser->open_groups, node->number);
    if (parser->open_groups.count > LIMIT_NESTING / 2) {
        job_fail(parser->job, STATE_LIMIT,
                 "a regular expression is nested too deeply: the limit is %d groups", LIMIT_NESTING / 2);
    }
    PUSH(parser->job, node->parts, parse_choice(parser));
    parser->open_groups.count--;
    require(parser, accept(parser, ')'));
    return node;
}

/* atom ::= NormalChar | charClass | group | backReference | '^' | '$' */
static const RegexNode *parse_atom(RegexParser *parser)
{
    require(parser, !strchr("?*+{}]", peek(parser)));
    uint32_t character = take(parser);
    if (character == '(') {
        return parse_group(parser);
    }
    if (character == '^' || character == '$') {
        return node_new(parser, character == '^' ? REGEX_START : REGEX_END);
    }
    if (character == '\\' && ascii_is_digit(peek(parser))) {
        return parse_reference(parser);
    }
    RegexNode *node = node_new(parser, REGEX_SET);
    if (character == '[') {
        parse_set(parser, &node->set);
    } else if (character == '.') {
        node->set.negated = true;
        for (const char *end = parser->dot_matches_all ? "" : "\n\r"; *end; end++) {
            add_character(parser, &node->set, (uint32_t)*end);
        }
    } else {
        character = character == '\\' ? parse_escape(parser, &node->set) : character;
        if (character) {
            add_character(parser, &node->set, character);
        }
    }
    return node;
}

static size_t parse_count(RegexParser *parser)
{
    enum { HUGE_COUNT = 1000000 };
    size_t count = 0;
    require(parser, ascii_is_digit(peek(parser)));
    while (ascii_is_digit(peek(parser))) {
        count = ((count < HUGE_COUNT ? count : HUGE_COUNT) * 10) + (take(parser) - '0');
    }
    return count;
}

/* piece ::= atom (([?*+] | '{' count (',' count?)? '}') '?'?)? */
static const RegexNode *parse_piece(RegexParser *parser)
{
    const RegexNode *atom = parse_atom(parser);
    if (!peek(parser) || !strchr("?*+{", peek(parser))) {
        return atom;
    }
    RegexNode *node = node_new(parser, REGEX_REPEAT);
    PUSH(parser->job, node->parts, atom);
    uint32_t sign = take(parser);
    node->least = sign == '+';
    node->most = sign == '?' ? 1 : UNBOUNDED;
    if (sign == '{') {
        node->least = node->most = parse_count(parser);
        if (accept(parser, ',')) {
            node->most = peek(parser) == '}' ? UNBOUNDED : parse_count(parser);
        }
        require(parser, accept(parser, '}') && node->least <= node->most);
    }
    node->lazy = accept(parser, '?') && node->least != node->most;
    return node;
}

/* regExp ::= piece* ('|' piece*)* */
static const RegexNode *parse_choice(RegexParser *parser)
{
    RegexNode *choice = node_new(parser, REGEX_CHOICE);
    do {
        RegexNode *branch = node_new(parser, REGEX_SEQUENCE);
        while (!strchr("|)", peek(parser))) {
            job_step(parser->job);
            PUSH(parser->job, branch->parts, parse_piece(parser));
        }
        PUSH(parser->job, choice->parts, branch);
    } while (accept(parser, '|'));
    return choice->parts.count == 1 ? choice->parts.items[0] : choice;
}

static const RegexNode *parse_quoted(RegexParser *parser)
{
    RegexNode *sequence = node_new(parser, REGEX_SEQUENCE);
    while (peek(parser)) {
        RegexNode *node = node_new(parser, REGEX_SET);
        add_character(parser, &node->set, take(parser));
        PUSH(parser->job, sequence->parts, node);
    }
    return sequence;
}

static bool matches_empty(const RegexNode *node)
{
    bool any = false;
    bool all = node->kind != REGEX_SET;
    FOR_EACH (part, node->parts) {
        bool matches = matches_empty(part);
        any = any || matches;
        all = all && matches;
    }
    return node->kind == REGEX_CHOICE ? any : all || (node->kind == REGEX_REPEAT && node->least == 0);
}

const RegexSyntax *regex_parse(Job *job, const char *pattern, const char *flags)
{
    RegexSyntax *syntax = NEW(job, RegexSyntax);
    syntax->quoted = strchr(flags, 'q');
    syntax->ignores_case = strchr(flags, 'i');
    syntax->multiline = strchr(flags, 'm');
    RegexParser parser = {.job = job,
                          .at = pattern,
                          .syntax = syntax,
                          .dot_matches_all = strchr(flags, 's'),
                          .skips_spaces = strchr(flags, 'x') && !syntax->quoted,
                          .invalid = flags[strspn(flags, "smixq")] != '\0'};
    syntax->root = syntax->quoted ? parse_quoted(&parser) : parse_choice(&parser);
    syntax->matches_empty = matches_empty(syntax->root);
    return peek(&parser) || parser.invalid ? NULL : syntax;
}

/* After the $: as many digits as name a group. */
static size_t parse_group_number(const RegexSyntax *syntax, const char **text)
{
    size_t group = (size_t)(*(*text)++ - '0');
    while (ascii_is_digit(**text) && (group * 10) + (size_t)(**text - '0') <= syntax->group_count) {
        group = (group * 10) + (size_t)(*(*text)++ - '0');
    }
    return group;
}

bool regex_parse_replacement(Job *job, const RegexSyntax *syntax, const char *text, Replacement *replacement)
{
    while (*text) {
        size_t length = syntax->quoted ? strlen(text) : strcspn(text, "\\$");
        if (length > 0) {
            PUSH(job, *replacement, (ReplacementPart){.text = string_slice(job, text, length)});
            text += length;
        } else if (*text == '\\' && (text[1] == '\\' || text[1] == '$')) {
            PUSH(job, *replacement, (ReplacementPart){.text = string_slice(job, text + 1, 1)});
            text += 2;
        } else if (*text == '$' && ascii_is_digit(text[1])) {
            text++;
            size_t group = parse_group_number(syntax, &text);
            PUSH(job, *replacement, (ReplacementPart){group > syntax->group_count ? "" : NULL, group});
        } else {
            return false;
        }
    }
    return !syntax->matches_empty;
}
