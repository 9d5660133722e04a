#include "job_test.h"
#include "sql/source.h"

#include <string.h>

static const Dialect POSTGRES = {.kind = DIALECT_POSTGRES, .quote = '"'};
static const Dialect MARIADB = {.kind = DIALECT_MARIADB, .quote = '`'};
static const Dialect SQLITE = {.kind = DIALECT_SQLITE, .quote = '"'};

/* A letter for each token. */
static const char *kinds_of(Job *job, const Dialect *dialect, const char *sql)
{
    static const char letters[] = {
        [LEXEME_WORD] = 'w',   [LEXEME_QUOTED_NAME] = 'q', [LEXEME_STRING] = 's', [LEXEME_NUMBER] = 'n',
        [LEXEME_SYMBOL] = '.', [LEXEME_UNCLOSED] = 'U',    [LEXEME_FOREIGN] = 'F'};
    SqlText text = {sql, strlen(sql), dialect};
    Text kinds = {.job = job};
    for (Lexeme lexeme = sql_lex(&text, 0); lexeme.kind != LEXEME_END; lexeme = sql_lex(&text, lexeme.end)) {
        text_add_char(&kinds, letters[lexeme.kind]);
    }
    return text_string(&kinds);
}

JOB_TEST(each_dialect_has_its_own_quotes_and_comments)
{
    static const struct {
        const Dialect *dialect;
        const char *sql, *kinds;
    } cases[] = {
        {NULL, "é$1 \"a\"\"b\" `c` [d e] 'it''s\\' 1.5e-3 .5 <= ?", "wqqqsnn.."},
        {NULL, "a /* /* */ b -- c\rd 1x 'open", "wwwFU"},
        {&POSTGRES, "a /* /* */ b */ [1] `", "wFnFF"},
        {&POSTGRES, "E'\\';' 'a\\' $t$ ' $$ $t$ $1 {", "FFFFnF"},
        {&MARIADB, "a--1 # b\n-- c\n\"d\" `e` 'f\\'' || /*! g */", "w..nFqFF..Fw.."},
        {&SQLITE, "[a] `b` \"c\" 'd\\' x'00' /* e", "qqqsFU"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(kinds_of(job, cases[i].dialect, cases[i].sql), cases[i].kinds);
    }
}

static const char *shown_name(Job *job, const char *text)
{
    QualifiedName name;
    if (!sql_parse_name(job, text, &name)) {
        return "none";
    }
    return string_format(job, "%s|%s%s", or_null(name.schema.text), name.name.text,
                         name.name.quoted ? " quoted" : "");
}

JOB_TEST(names_may_be_qualified_and_quoted)
{
    assert_string_equal(shown_name(job, "order"), "NULL|order");
    assert_string_equal(shown_name(job, " hr . \"a.\"\"b\" "), "hr|a.\"b quoted");
    assert_string_equal(shown_name(job, "db.hr.`t`"), "hr|t quoted");
    assert_string_equal(shown_name(job, "two words"), "none");
    assert_string_equal(shown_name(job, "t; DROP TABLE t"), "none");
    assert_string_equal(shown_name(job, "hr."), "none");
}

JOB_TEST(a_source_lists_its_tables_only_if_it_parses)
{
    QualifiedNames names = {0};
    source_table_names(job, &POSTGRES, "SELECT * FROM a JOIN (SELECT 1 FROM s.b) x ON TRUE;", &names);
    source_table_names(job, &POSTGRES, "SELECT * FROM c TABLESAMPLE SYSTEM (1)", &names);
    assert_int_equal(names.count, 2);
    assert_string_equal(names.items[0].name.text, "a");
    assert_string_equal(names.items[1].schema.text, "s");
}

static const char STATEMENT[] = "WITH w (a) AS (SELECT TOP 1 ?) SELECT DISTINCT -a * (b + 1) || 'x', CASE a "
                                "WHEN 1 THEN {d '2020-01-01'} END, "
                                "CAST(a AS DECIMAL(5, 2)), {fn TRIM(BOTH ' ' FROM t.b)} FROM {oj w LEFT JOIN "
                                "(SELECT ?s { ?s <urn:p> ?? }) t ON a NOT IN "
                                "(SELECT 1)}, SPARQL('ASK { ?s ?p ?? }') u WHERE a LIKE ? ESCAPE '!' OR a IS "
                                "NOT NULL GROUP BY 1 UNION (SELECT 1) ORDER BY 1 DESC LIMIT ?";

static void parse_prefix(Job *job, void *length)
{
    size_t size = *(const size_t *)length;
    sql_parse(job, (SqlText){job_copy(job, STATEMENT, size, 1), size, NULL}, &(SparqlInput){.base = "urn:"});
}

JOB_TEST(markers_are_numbered_through_sql_and_sparql)
{
    const SqlStatement *statement =
        sql_parse(job, (SqlText){STATEMENT, strlen(STATEMENT), NULL}, &(SparqlInput){.base = "urn:"});
    assert_int_equal(statement->parameter_count, 5);
    assert_int_equal(statement->query->limit->parameter, 4);
}

JOB_TEST(a_statement_cut_short_is_whole_or_a_located_error)
{
    size_t errors = 0;
    for (size_t length = 0; length < strlen(STATEMENT); length++) {
        if (!job_try(job, parse_prefix, &length)) {
            errors++;
            assert_string_equal(job->error->state, STATE_SYNTAX);
            assert_non_null(strstr(job->error->message, "line 1, column "));
        }
    }
    assert_true(errors > strlen(STATEMENT) / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_dialect_has_its_own_quotes_and_comments),
        cmocka_unit_test(names_may_be_qualified_and_quoted),
        cmocka_unit_test(a_source_lists_its_tables_only_if_it_parses),
        cmocka_unit_test(markers_are_numbered_through_sql_and_sparql),
        cmocka_unit_test(a_statement_cut_short_is_whole_or_a_located_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
