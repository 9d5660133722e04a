#include "algebra_text.h"
#include "base/limits.h"
#include "job_test.h"
#include "sparql/parser.h"

#include <string.h>

typedef struct Attempt {
    SparqlInput input;
    const Query *query;
} Attempt;

static void try_parsing(Job *job, void *context)
{
    Attempt *attempt = context;
    attempt->query = sparql_parse(job, &attempt->input);
}

/* NULL if it fails. */
static const Query *parse(Job *job, const char *text)
{
    Prefix empty = {"", "http://e/"};
    Attempt attempt = {.input = {text, strlen(text), "http://base/a/b", .prefixes = {&empty, 1, 1}}};
    return job_run(job, try_parsing, &attempt) ? attempt.query : NULL;
}

/* Each case is a query, and a part of its algebra or of its error. */
static void check_cases(Job *job, const char *const (*cases)[2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const Query *query = parse(job, cases[i][0]);
        const char *outcome = query ? algebra_text(job, query)
                                    : string_format(job, "%s %s", job->error->state, job->error->message);
        if (!strstr(outcome, cases[i][1])) {
            fail_msg("%s\n  gives  %s\n  wanted %s", cases[i][0], outcome, cases[i][1]);
        }
    }
}

JOB_TEST(patterns_become_algebra)
{
    static const char *const cases[][2] = {
        {"\xEF\xBB\xBFselect * {};", "(group)"},
        {"SELECT * { ?s a :C; :p 1, -2.5, 1e0, 'x'@en-GB, TRUE;; }",
         "?s (group (bgp ?s type C, ?s p 1, ?s p '-2.5'decimal, ?s p '1e0'double, ?s p 'x'en-GB, ?s p "
         "'true'boolean))"},
        {"ASK { ?s :p 1. ?s :a\\.b.c '''a'\\n\\u00E9\\uD83D\\uDE00'''^^:t. }", "?s p 1, ?s a.b.c 'a'\né😀't)"},
        {"SELECT * { ?s :p _:b FILTER(?x) _:b :q $s OPTIONAL { FILTER(?y) } ?s :r ?z MINUS { ?m :p ?m } }",
         "?s ?z (group (bgp ?s p _1, _1 q ?s) (optional (group filter ?y)) (bgp ?s r ?z) (minus (group (bgp "
         "?m p ?m))) filter ?x)"},
        {"ASK { {} UNION {} UNION { {} } }", "(union (group) (group) (group (group)))"},
        {"ASK { [ :p (1 ()) ] }", "_1 first 1, _1 rest _2, _2 first nil, _2 rest nil, _0 p _1"},
        {"SELECT * { GRAPH ?g { SELECT ?a { ?a :p ?b } } } VALUES (?a ?c) { (1 UNDEF) }",
         "?g ?a ?c (group (graph ?g (group (select ?a (group (bgp ?a p ?b)))))) (values ?a ?c | 1 UNDEF)"},
        {"SELECT * { ?s ^(:a/^:b) ?o }", "?s ?o (group (bgp ?o a _2, ?s b _2))"},
        {"ASK { ?s :a|:b/^:c*|!(:d|^a)+ ?o }", "(| a (/ b (^ (* c))) (+ (| (! d) (^ (! type)))))"},
        {"CONSTRUCT { _:a :p [] } { _:a :q ?x }", "_:b0 p _:b1 from ?x (group (bgp _2 q ?x))"},
        {"CONSTRUCT WHERE { ?x :p [] }", "?x p _:b1 from ?x (group (bgp ?x p _1))"},
        {"DESCRIBE * { ?x :p ?y }", "?x ?y from"},
        {"DESCRIBE :a", "a from (group)"},
    };
    check_cases(job, cases, COUNT_OF(cases));
    const Query *query = parse(job, "BASE <../c/> PREFIX : <d#> ASK FROM :e FROM NAMED <f> {}");
    assert_string_equal(query->from.items[0], "http://base/c/d#e");
    assert_string_equal(query->from_named.items[0], "http://base/c/f");
}

JOB_TEST(expressions_and_modifiers_become_algebra)
{
    static const char *const cases[][2] = {
        {"ASK { FILTER(?a || ?b && !?c || ?d<3) }", "(|| ?a (&& ?b (! ?c)) (< ?d 3))"},
        {"ASK { FILTER(?a -1*2 - -3 / -?b) }", "(- (- ?a (* 1 2)) (/ -3 (- ?b)))"},
        {"ASK { FILTER(?a NOT IN (1, 2)) FILTER NOT EXISTS {} FILTER xsd:int(?a) }",
         "filter (! (IN ?a 1 2)) filter (! (EXISTS (group))) filter (int ?a)"},
        {"SELECT ?a (COUNT(DISTINCT *) + 1 AS ?n) {} GROUP BY ?a (?a) STR(?b) ORDER BY DESC(?n) OFFSET 1 "
         "LIMIT 2",
         "?a ?n (group) key ?a ?a key _4 (STR ?b) aggregate _1 (COUNT distinct) let ?n (+ _1 1) descending "
         "?n offset 1 limit 2"},
        {"SELECT (GROUP_CONCAT(?a) AS ?b) (GROUP_CONCAT(?a; separator='|') AS ?c) {}",
         "(GROUP_CONCAT ?a ' ') aggregate _3 (GROUP_CONCAT ?a '|')"},
        {"SELECT ?a { ?a :p ?b } GROUP BY ?a ORDER BY ?b", "aggregate _2 (SAMPLE ?b) ascending _2"},
    };
    check_cases(job, cases, COUNT_OF(cases));
}

JOB_TEST(markers_are_told_from_path_operators)
{
    static const char *const cases[][2] = {
        {"ASK { ? :p ?. ?s :q ?? }", "$0 p $1, ?s q $2"},
        {"ASK { ?s :p ? FILTER(?o = ?) } LIMIT ?", "(bgp ?s p $0) filter (= ?o $1)) limit $2"},
        {"ASK { ?s :p? ?o; :p??o; :p? ?; :p??? }", "?s (? p) ?o, ?s (? p) ?o, ?s (? p) $0, ?s (? p) $1"},
        {"ASK { ?s (:p?|:q?/:r?) 1 }", "(| (? p) (/ (? q) (? r)))"},
        {"ASK { IRI(?) IRI(?) IRI( ?? ) VALUES ?x { ? IRI(?) } }", "<$0> <$1> <$2>) (values ?x | $3 | <$4>)"},
        {"ASK { FILTER(?x IN (?, IRI(?), '?')) } # ?", "(IN ?x $0 (IRI $1) '?'string)"},
    };
    check_cases(job, cases, COUNT_OF(cases));
}

JOB_TEST(errors_say_where_and_what)
{
    static const char *const cases[][2] = {
        {"SELECT ?é\r\nWHERE {\r?é :p }", "42000 line 3, column 7: expected an object, found '}'"},
        {"ASK { ?s\xC2\xA0:p ?o }", "column 9: expected a predicate, found U+00A0 (no-break space)"},
        {"ASK { ?s :p “x” }", "found U+201C (curly quote"},
        {"ASK { ?s :p 'x’ }", "not closed on its line, which holds U+2019 (curly quote"},
        {"ASK\xE2\x80\x8D {}", "U+200D (zero-width joiner)"},
        {"ASK { ?s :p 'caf\xE9' }", "column 17: expected an object, found a byte that is not valid UTF-8"},
        {"ASK {} # caf\xE9", "not valid UTF-8"},
        {"ASK { ?s :p '\\u0000' }", "HYC00"},
        {"ASK { ?s :p '\\d' }", "42000 line 1, column 13: expected one of t b n r f"},
        {"ASK { ?s :p <a\\u0020b> }", "cannot hold U+0020"},
        {"ASK { ?s :p <a b> }", "holds no space"},
        {"ASK { ?s foaf:name ?o }", "add PREFIX foaf:"},
        {"ASK { FILTER(LOWERCASE(?x)) }", "the nearest is LCASE"},
        {"ASK { FILTER(SUBSTR(?x)) }", "expected 2 or 3 arguments for SUBSTR, found 1"},
        {"ASK { FILTER(COUNT(*) > 1) }", "expected no aggregate here"},
        {"SELECT (SUM(MAX(?x)) AS ?y) {}", "expected no aggregate here"},
        {"SELECT ?x (1 AS ?x) {}", "?x is already in scope"},
        {"SELECT (?y AS ?z) (COUNT(*) AS ?y) {}", "expected ?y to be in GROUP BY"},
        {"ASK { OPTIONAL { ?s :p ?o } BIND(1 AS ?o) }", "?o is in scope before this BIND"},
        {"ASK { _:a :p 1 FILTER EXISTS { _:a :p 2 } }", "_:a is used in another"},
        {"ASK { VALUES (?a ?a) {} }", "does not list yet"},
        {"ASK {} LIMIT -1", "without a sign"},
        {"ASK {}; ASK {}", "expected the end of the query"},
        {"PREFIX a: <a:> delete where { ?s ?p ?o }", "25006 DELETE"},
    };
    check_cases(job, cases, COUNT_OF(cases));
}

JOB_TEST(an_enclosed_query_ends_at_its_bracket)
{
    const char *text = "SELECT ?x { ?x <p> ')', ? } # )\n) t WHERE '\xFF";
    size_t end = 0;
    const Query *query =
        sparql_parse_enclosed(job, &(SparqlInput){text, strlen(text), "a:", .first_parameter = 3}, &end);
    assert_true(string_starts_with(text + end, ") t"));
    assert_int_equal(query->parameter_count, 1);
    assert_non_null(strstr(algebra_text(job, query), "$3"));

    Attempt attempt = {.input = {"ASK }", 5, .origin = {4, 10}}};
    assert_false(job_run(job, try_parsing, &attempt));
    assert_true(string_starts_with(job->error->message, "line 4, column 14:"));
}

static const char *repeated(Job *job, const char *const parts[5], size_t count)
{
    Text text = {.job = job};
    for (size_t part = 0; part < 5; part++) {
        for (size_t i = 0; i < (part % 2 ? count : 1); i++) {
            text_add(&text, parts[part]);
        }
    }
    return text_string(&text);
}

JOB_TEST(depth_is_limited_and_length_is_not)
{
    static const char *const deep[][5] = {{"ASK ", "{", "", "}", ""},
                                          {"ASK { FILTER(", "(", "1", ")", ") }"},
                                          {"ASK { FILTER(1", "+1", "", "", ") }"},
                                          {"ASK { ?s :p", "/:p", "", "", " ?o }"},
                                          {"ASK { ?s ", "(", ":p", ")*", " ?o }"},
                                          {"ASK { ?s :p ", "[ :p ", "1", "]", "}"},
                                          {"ASK { ?s :p ", "(", "1", ")", "}"}};
    static const char *const flat[][5] = {{"ASK { FILTER(?x", " || ?x", "", " && ?x", ") }"},
                                          {"ASK { {}", " UNION { ?s :p 1 }", "", " OPTIONAL {}", "}"},
                                          {"ASK { FILTER(?x IN (1", ", 1", ")) VALUES ?x {", " 1", "} }"},
                                          {"CONSTRUCT { ?s :p (", " 1", ")", ", []", "} {}"}};
    for (size_t i = 0; i < COUNT_OF(deep); i++) {
        assert_non_null(parse(job, repeated(job, deep[i], LIMIT_NESTING - 5)));
        assert_null(parse(job, repeated(job, deep[i], LIMIT_NESTING + 1)));
        assert_string_equal(job->error->state, STATE_LIMIT);
    }
    for (size_t i = 0; i < COUNT_OF(flat); i++) {
        assert_non_null(parse(job, repeated(job, flat[i], 10000)));
    }
}

JOB_TEST(sparql_is_told_from_sql)
{
    static const char *const sparql[] = {"SELECT ?x FROM t",
                                         "select$x{}",
                                         "SELECT * { ? :p ? }",
                                         "SELECT * FROM <g> {}",
                                         "SELECT * FROM NAMED :g {}",
                                         "SELECT (COUNT(*) AS ?n) {}",
                                         "SELECT COUNT(*) {}",
                                         "SELECT ('it\\'s' AS ?x) {}",
                                         "SELECT (1--1 AS ?x) {}",
                                         "SELECT (? AS ?x) {}",
                                         "# it's\nASK {}",
                                         "SELCT ?x {}",
                                         "\xE2\x80\x8BSELECT\xC2\xA0?x {}",
                                         "INSERT DATA {}",
                                         "WITH <g> DELETE {} WHERE {}",
                                         "DROP ALL",
                                         "DESCRIBE <a>",
                                         "SELECT * WHERE { [] a :C }"};
    static const char *const sql[] = {"SELECT 1",
                                      "SELECT ?",
                                      "SELECT ?, ? FROM t",
                                      "SELECT * FROM (SELECT ?x {}) t",
                                      "SELECT {fn NOW()}",
                                      "SELECT (SELECT 1 FROM (ASK {}) t)",
                                      "SELECT '?x {' FROM t",
                                      "SELECT 'a\\', '?x' FROM t",
                                      "SELECT a$b",
                                      "-- ?x\nSELECT 1",
                                      "SELECT /* ?x */ 1",
                                      "SELECT \"?x\", `?y` FROM t",
                                      "SELECT * FROM named n",
                                      "SELECT * FROM {oj a LEFT JOIN b ON 1=1}",
                                      "WITH graph AS (SELECT 1) SELECT 1",
                                      "DROP TABLE t",
                                      "DELETE FROM t",
                                      "SELECT 1) t, (SELECT ?x {}",
                                      "{? = call f}",
                                      "(SELECT 1)",
                                      "SELECT 'a\n?x'",
                                      ""};
    for (size_t i = 0; i < COUNT_OF(sparql) + COUNT_OF(sql); i++) {
        const char *text = i < COUNT_OF(sparql) ? sparql[i] : sql[i - COUNT_OF(sparql)];
        if (sparql_recognise(text, strlen(text)) != (i < COUNT_OF(sparql))) {
            fail_msg("taken for the other language: %s", text);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(patterns_become_algebra),
        cmocka_unit_test(expressions_and_modifiers_become_algebra),
        cmocka_unit_test(markers_are_told_from_path_operators),
        cmocka_unit_test(errors_say_where_and_what),
        cmocka_unit_test(an_enclosed_query_ends_at_its_bracket),
        cmocka_unit_test(depth_is_limited_and_length_is_not),
        cmocka_unit_test(sparql_is_told_from_sql),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
