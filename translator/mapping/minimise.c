/* Each rule that a pattern can match is a branch of a union in its SQL, so there should be few. */
#include "mapping/containment.h"
#include "mapping/loader.h"

/* Rules whose terms are shaped alike, by their indexes. Only these can contain one another. */
typedef struct Family {
    uint64_t shape;
    Indexes members;
} Family;

static uint64_t hash_shape(const Rule *rule)
{
    uint64_t hash = 0;
    for (Place place = SUBJECT; place < PLACE_COUNT; place++) {
        const Expr *value = rule->terms[place].value;
        if (value) {
            hash = hash_number(hash, value->template ? value->template->hash : value->kind);
            hash = hash_number(hash, value->kind == EXPR_CONSTANT ? value->number : value->type);
        }
    }
    return hash;
}

static bool same_shape(const void *left, const void *right)
{
    return *(const uint64_t *)left == *(const uint64_t *)right;
}

/* A newcomer is compared with only this many, unless it contains one of them. A rule that stays needlessly
 * makes the SQL longer, not wrong. */
enum { MOST_COMPARED = 200 };

/* The rules that are left, as copies that gather premises. A dropped rule becomes NULL. */
typedef VECTOR(Rule *) Survivors;

static void inherit_premises(Job *job, Rule *heir, Premises premises)
{
    FOR_EACH (premise, premises) {
        bool is_known = false;
        FOR_EACH (known, heir->premises) {
            is_known = is_known || known.column == premise.column;
        }
        if (!is_known) {
            PUSH(job, heir->premises, premise);
        }
    }
}

static bool drop_if_contained(Job *job, Survivors rules, size_t wide, size_t narrow)
{
    job_step(job);
    Premises premises = {0};
    if (!rule_contains(job, rules.items[wide], rules.items[narrow], &premises)) {
        return false;
    }
    inherit_premises(job, rules.items[wide], premises);
    inherit_premises(job, rules.items[wide], rules.items[narrow]->premises);
    rules.items[narrow] = NULL;
    return true;
}

/* Of rules that contain each other, the first stays. */
static void admit(Job *job, Survivors rules, Family *family, size_t newcomer)
{
    Indexes *members = &family->members;
    bool contains_one = false;
    for (size_t i = 0; i < members->count && i < MOST_COMPARED; i++) {
        if (drop_if_contained(job, rules, members->items[i], newcomer)) {
            return;
        }
        contains_one = contains_one || rule_contains(job, rules.items[newcomer],
                                                     rules.items[members->items[i]], &(Premises){0});
    }
    if (contains_one) {
        size_t kept = 0;
        FOR_EACH (member, *members) {
            if (!drop_if_contained(job, rules, newcomer, member)) {
                members->items[kept++] = member;
            }
        }
        members->count = kept;
    }
    PUSH(job, *members, newcomer);
}

/* (a AND b) OR (a AND c)  =>  a AND (b OR c), so that joins stay in sight. */
static void filter_by_any(Planner *planner, Block *block, Exprs alternatives)
{
    Job *job = planner->job;
    Block *parts = NEW_ARRAY(job, Block, alternatives.count);
    Map counts = {0};
    FOR_EACH (alternative, alternatives) {
        block_filter(planner, &parts[alternative_at], alternative);
        FOR_EACH (condition, parts[alternative_at].conditions) {
            size_t *count = map_get_address(&counts, condition);
            count = count ? count : NEW(job, size_t);
            map_put_address(job, &counts, condition, count);
            ++*count;
        }
    }
    Exprs rests = {0};
    for (size_t i = 0; i < alternatives.count; i++) {
        Exprs rest = {0};
        FOR_EACH (condition, parts[i].conditions) {
            if (*(size_t *)map_get_address(&counts, condition) < alternatives.count) {
                PUSH(job, rest, condition);
            } else if (i == 0) {
                block_filter(planner, block, condition);
            }
        }
        PUSH(job, rests, expr_all(planner, rest));
    }
    block_filter(planner, block, expr_any(planner, rests));
}

/* Rules that differ only in their conditions become one, which reads the source once. */
static void merge_into(Planner *planner, Survivors rules, Indexes members, size_t first)
{
    Job *job = planner->job;
    Rule *rule = rules.items[members.items[first]];
    Exprs alternatives = {0};
    for (size_t i = first + 1; rule && i < members.count; i++) {
        job_step(job);
        Rule **other = &rules.items[members.items[i]];
        const Expr *alternative = *other ? rule_alternative(planner, rule, *other) : NULL;
        if (alternative) {
            if (alternatives.count == 0) {
                PUSH(job, alternatives, expr_all(planner, rule->block->conditions));
            }
            PUSH(job, alternatives, alternative);
            inherit_premises(job, rule, (*other)->premises);
            *other = NULL;
        }
    }
    if (alternatives.count > 0) {
        Block *block = NEW(job, Block);
        *block = block_copy(planner, rule->block);
        block->conditions = (Exprs){0};
        filter_by_any(planner, block, alternatives);
        rule->block = block;
    }
}

Rules rules_minimise(Planner *planner, Rules all)
{
    Job *job = planner->job;
    VECTOR(Family *) families = {0};
    Map by_shape = {0};
    Survivors rules = {0};
    FOR_EACH (rule, all) {
        PUSH(job, rules, job_copy(job, rule, 1, sizeof *rule));
        uint64_t shape = hash_shape(rule);
        Family *family = map_get_hashed(&by_shape, &shape, shape, same_shape);
        if (!family) {
            family = NEW(job, Family);
            family->shape = shape;
            map_put_hashed(job, &by_shape, &family->shape, shape, same_shape, family);
            PUSH(job, families, family);
        }
        admit(job, rules, family, rule_at);
    }
    FOR_EACH (family, families) {
        for (size_t i = 0; i < family->members.count; i++) {
            merge_into(planner, rules, family->members, i);
        }
    }
    Rules kept = {0};
    FOR_EACH (rule, rules) {
        if (rule) {
            PUSH(job, kept, rule);
        }
    }
    return kept;
}
