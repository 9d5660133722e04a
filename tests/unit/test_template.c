#include "job_test.h"

#include "plan/plan.h"

#include <string.h>

static Planner *new_planner(Job *job)
{
    static const Dialect dialect = {.kind = DIALECT_POSTGRES, .product = "PostgreSQL"};
    return planner_new(job, &dialect);
}

/* An IRI template over new columns, where # stands for an integer and $ for text. */
static const Expr *iri(Planner *planner, const char *pattern)
{
    Job *job = planner->job;
    Table *table = NEW(job, Table);
    Strings pieces = {0};
    for (const char *at = pattern;; at++) {
        size_t length = strcspn(at, "#$");
        PUSH(job, pieces, string_slice(job, at, length));
        at += length;
        if (!*at) {
            break;
        }
        PUSH(job, table->columns, (Column){.name = "c", .type = *at == '#' ? TYPE_INTEGER : TYPE_TEXT});
    }
    const Relation *scan = relation_table(planner, table);
    Exprs args = {0};
    for (size_t i = 0; i < table->columns.count; i++) {
        PUSH(job, args, expr_column(planner, scan, i));
    }
    return expr_template(planner, pieces, args, true);
}

JOB_TEST(overlap_goes_by_column_types)
{
    static const struct {
        const char *left, *right;
        bool overlap;
    } cases[] = {
        {"x:Review#", "x:Reviewer#", false}, {"x:Review$", "x:Reviewer#", true},
        {"x:box/$/top", "x:box/$/$", true},  {"x:box/$/top", "x:box/$/#", false},
        {"x:t/$", "x:t/$/$", false},         {"x:t/#", "x:t/$", true},
        {"x:a#/b#", "x:a/b#", false},        {"x:t1#", "x:t#", true},
        {"x:$.html", "x:$.xml", false},
    };
    Planner *planner = new_planner(job);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(exprs_overlap(planner, iri(planner, cases[i].left), iri(planner, cases[i].right)),
                         cases[i].overlap);
        assert_int_equal(exprs_overlap(planner, iri(planner, cases[i].right), iri(planner, cases[i].left)),
                         cases[i].overlap);
    }
}

JOB_TEST(slots_that_could_run_together_become_one)
{
    Planner *planner = new_planner(job);
    assert_int_equal(iri(planner, "x:$-$")->args.count, 1);
    assert_int_equal(iri(planner, "x:##")->args.count, 1);
    assert_int_equal(iri(planner, "x:$-#")->args.count, 1);
    assert_int_equal(iri(planner, "x:#-$")->args.count, 2);
    assert_int_equal(iri(planner, "x:$/$")->args.count, 2);
}

static const char *decoded(Planner *planner, const char *pattern, const char *text)
{
    const Template *template = iri(planner, pattern)->template;
    const char *const *values = template_decode(planner->job, template, text);
    if (!values) {
        return "none";
    }
    assert_string_equal(template_spell(planner->job, template, values), text);
    return template->slot_count == 1 ? values[0] : string_format(planner->job, "%s|%s", values[0], values[1]);
}

JOB_TEST(a_constant_decodes_only_as_the_template_would_spell_it)
{
    Planner *planner = new_planner(job);
    assert_string_equal(decoded(planner, "x:t/#", "x:t/-7"), "-7");
    assert_string_equal(decoded(planner, "x:t/#", "x:t/07"), "none");
    assert_string_equal(decoded(planner, "x:t/#", "x:t/"), "none");
    assert_string_equal(decoded(planner, "x:t/$", "x:t/a%2Fb"), "a/b");
    assert_string_equal(decoded(planner, "x:t/$", "x:t/a%2fb"), "none");
    assert_string_equal(decoded(planner, "x:t/$", "x:t/a/b"), "none");
    assert_string_equal(decoded(planner, "x:#-#", "x:1--2"), "1|-2");
    assert_string_equal(decoded(planner, "x:$s/$", "x:cats/s"), "cat|s");
    assert_string_equal(decoded(planner, "x:$s/$", "x:/s"), "none");
}

JOB_TEST(equal_templates_compare_their_columns)
{
    Planner *planner = new_planner(job);
    const Expr *left = iri(planner, "x:t/#");
    const Expr *right = iri(planner, "x:t/#");
    const Expr *key = left->args.items[0];
    assert_ptr_equal(expr_equal(planner, left, right), expr_equal(planner, key, right->args.items[0]));
    assert_ptr_equal(expr_equal(planner, left, expr_text(planner, "x:t/5")),
                     expr_equal(planner, key, expr_integer(planner, 5)));
}

JOB_TEST(templates_of_different_shape_compare_segment_by_segment)
{
    Planner *planner = new_planner(job);
    const Expr *top = iri(planner, "x:box/$/top");
    const Expr *side = iri(planner, "x:box/$/$");
    assert_ptr_equal(expr_same(planner, top, side),
                     expr_and(planner, expr_equal(planner, top->args.items[0], side->args.items[0]),
                              expr_equal(planner, side->args.items[1], expr_text(planner, "top"))));
}

JOB_TEST(a_template_that_cannot_match_is_still_null_on_null)
{
    Planner *planner = new_planner(job);
    const Expr *left = iri(planner, "x:t/#");
    assert_ptr_equal(expr_equal(planner, left, expr_text(planner, "x:other")),
                     expr_if(planner, expr_is_not_null(planner, left), expr_boolean(planner, false), NULL));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(overlap_goes_by_column_types),
        cmocka_unit_test(slots_that_could_run_together_become_one),
        cmocka_unit_test(a_constant_decodes_only_as_the_template_would_spell_it),
        cmocka_unit_test(equal_templates_compare_their_columns),
        cmocka_unit_test(templates_of_different_shape_compare_segment_by_segment),
        cmocka_unit_test(a_template_that_cannot_match_is_still_null_on_null),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
