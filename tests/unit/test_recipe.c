#include "job_test.h"
#include "results/recipe.h"

#include <string.h>

#define NAMES(...) ((Strings){(const char *[]){__VA_ARGS__}, COUNT_OF(((const char *[]){__VA_ARGS__})), 0})

enum { TEXT_SIZE = 4000 };

/* A result with one column, over a table with a column of each type. */
typedef struct Trial {
    Planner *planner;
    const Relation *relation;
    Binding binding;
    Select select;
    Recipe *recipe;
    ResultColumn column;
} Trial;

static Trial trial_new(Job *job)
{
    static const Dialect dialect = {.kind = DIALECT_SQLITE};
    Table *table = NEW(job, Table);
    for (ValueType type = TYPE_TEXT; type <= TYPE_BINARY; type++) {
        bool is_sized = type == TYPE_TEXT || type == TYPE_DECIMAL;
        PUSH(job, table->columns,
             (Column){type_name(type), type, .size = is_sized ? 10 : 0,
                      .scale = type == TYPE_DECIMAL ? 2 : -1});
    }
    Planner *planner = planner_new(job, &dialect);
    return (Trial){planner, .relation = relation_table(planner, table)};
}

static const Expr *column(const Trial *trial, ValueType type)
{
    return expr_column(trial->planner, trial->relation, type);
}

static Variant *add(Trial *trial, TermKind kind, const char *datatype, const Expr *value)
{
    PUSH(trial->planner->job, trial->binding.variants,
         (Variant){kind, datatype, expr_is_not_null(trial->planner, value), value, NULL});
    return &LAST(trial->binding.variants);
}

static void finish(Trial *trial, TermStyle style)
{
    Planner *planner = trial->planner;
    size_t count = 0;
    trial->select = (Select){0};
    trial->recipe =
        recipe_begin(planner, NAMES("x"), (Bindings){&trial->binding, 1, 1}, style, &trial->select.outputs);
    recipe_finish(planner, trial->recipe, &trial->select,
                  NEW_ARRAY(planner->job, bool, trial->select.outputs.count), TEXT_SIZE);
    trial->column = *recipe_columns(trial->recipe, &count);
}

/* The cell, or the SQLSTATE. There is a text for each fetched column. */
static const char *row(const Trial *trial, Strings texts)
{
    Job *job = trial->planner->job;
    assert_int_equal(texts.count, trial->select.outputs.count);
    Cell *fetched = NEW_ARRAY(job, Cell, texts.count);
    FOR_EACH (text, texts) {
        size_t length = text ? strlen(text) : 0;
        fetched[text_at] = (Cell){text ? job_copy(job, text, length, 1) : NULL, length};
    }
    RowBuffer buffer = {0};
    Cell cell;
    Error error;
    bool made = recipe_make_row(trial->recipe, fetched, &cell, &buffer, &error);
    const char *outcome = made && cell.bytes ? string_slice(job, cell.bytes, cell.length) : NULL;
    row_buffer_free(&buffer);
    return made ? or_null(outcome) : string_copy(job, error.state);
}

JOB_TEST(each_databases_forms_are_read)
{
    static const struct {
        ValueType type;
        const char *fetched, *value, *lexical;
    } cases[] = {
        {TYPE_TEXT, "", "", ""},
        {TYPE_TEXT, "caf\xE9", "22021", "22021"},
        {TYPE_BOOLEAN, "t", "1", "true"},
        {TYPE_BOOLEAN, "0", "0", "false"},
        {TYPE_BOOLEAN, "2", "1", "true"},
        {TYPE_BOOLEAN, "maybe", "22018", "22018"},
        {TYPE_INTEGER, "00007", "7", "7"},
        {TYPE_INTEGER, "-3.0", "-3", "-3"},
        {TYPE_INTEGER, "1.5", "22018", "22018"},
        {TYPE_INTEGER, "n/a", "22018", "22018"},
        {TYPE_INTEGER, "", "22018", "22018"},
        {TYPE_DECIMAL, "12.50", "12.50", "12.5"},
        {TYPE_DECIMAL, "12", "12.00", "12.0"},
        {TYPE_DECIMAL, "-1.5e-05", "-0.000015", "-0.000015"},
        {TYPE_DECIMAL, "1e+3", "1000.00", "1000.0"},
        {TYPE_DECIMAL, "NaN", "22018", "22018"},
        {TYPE_DECIMAL, "1e999999", "22018", "22018"},
        {TYPE_DOUBLE, "0.10000000000000001", "0.1", "1.0E-1"},
        {TYPE_DOUBLE, "-Inf", "-Infinity", "-INF"},
        {TYPE_DOUBLE, "NaN", "NaN", "NaN"},
        {TYPE_DOUBLE, "1,5", "22018", "22018"},
        {TYPE_DATE, "2018/10/08 00:00", "2018-10-08", "2018-10-08"},
        {TYPE_DATE, "0044-03-15 BC", "22008", "-0043-03-15"},
        {TYPE_DATE, "0000-00-00", "22007", "22007"},
        {TYPE_DATE, "infinity", "22007", "22007"},
        {TYPE_DATE, "08/10/2018", "22007", "22007"},
        {TYPE_DATE, "2018-10-08 09:30", "22007", "22007"},
        {TYPE_TIME, "09:30:00.250+02", "07:30:00.25", "07:30:00.25"},
        {TYPE_TIME, "838:59:59", "22007", "22007"},
        {TYPE_TIMESTAMP, "2018-10-08", "2018-10-08 00:00:00", "2018-10-08T00:00:00"},
        {TYPE_TIMESTAMP, "2018-10-08T09:30:00.000000", "2018-10-08 09:30:00", "2018-10-08T09:30:00"},
        {TYPE_INSTANT, "1900-01-01 00:00:00+00:19:32", "1899-12-31 23:40:28", "1899-12-31T23:40:28Z"},
        {TYPE_BINARY, "\x89\xAF", "\x89\xAF", "89AF"},
        {TYPE_INTEGER, NULL, "NULL", "NULL"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Trial trial = trial_new(job);
        Variant *variant =
            add(&trial, TERM_LITERAL, type_datatype(cases[i].type), column(&trial, cases[i].type));
        finish(&trial, TERMS_VALUES);
        assert_string_equal(row(&trial, NAMES(cases[i].fetched)), cases[i].value);
        variant->datatype = "urn:other";
        finish(&trial, TERMS_VALUES);
        assert_string_equal(row(&trial, NAMES(cases[i].fetched)), cases[i].lexical);
    }
}

JOB_TEST(templates_are_spelt_from_raw_columns)
{
    Trial trial = trial_new(job);
    Exprs args = EXPRS(column(&trial, TYPE_TEXT), expr_integer(trial.planner, 7), column(&trial, TYPE_TIME));
    add(&trial, TERM_IRI, NULL, expr_template(trial.planner, NAMES("http://e/", "/", "/", ""), args, true));
    finish(&trial, TERMS_NTRIPLES);
    assert_string_equal(row(&trial, NAMES("a b/é", "09:30:00.0")), "<http://e/a%20b%2Fé/7/09%3A30%3A00>");
    assert_string_equal(row(&trial, NAMES("a", NULL)), "NULL");
    assert_true(trial.column.bounded &&
                trial.column.size >= strlen(row(&trial, NAMES("//////////", "09:30:00.123456"))));
    const char *long_text = string_format(job, "%100000s", "");
    assert_int_equal(strlen(row(&trial, NAMES(long_text, "09:30:00"))),
                     300000 + strlen("<http://e//7/09%3A30%3A00>"));
}

JOB_TEST(iris_from_columns_are_based_and_checked)
{
    Trial trial = trial_new(job);
    add(&trial, TERM_IRI, NULL, expr_based_iri(trial.planner, column(&trial, TYPE_TEXT), "http://base/"));
    finish(&trial, TERMS_VALUES);
    assert_string_equal(row(&trial, NAMES("a")), "http://base/a");
    assert_string_equal(row(&trial, NAMES("urn:a")), "urn:a");
    assert_string_equal(row(&trial, NAMES("a b")), "22000");
}

JOB_TEST(blank_labels_are_valid_and_distinct)
{
    Trial trial = trial_new(job);
    add(&trial, TERM_BLANK, NULL, column(&trial, TYPE_TEXT));
    finish(&trial, TERMS_VALUES);
    assert_string_equal(row(&trial, NAMES("a b")), "_:a_20b");
    assert_string_equal(row(&trial, NAMES("a_20b")), "_:a_5F20b");
    assert_string_equal(row(&trial, NAMES("")), "_:_");
}

JOB_TEST(a_language_is_fetched_only_for_ntriples)
{
    Trial trial = trial_new(job);
    Planner *planner = trial.planner;
    Variant *variant = add(&trial, TERM_LITERAL, RDF "langString", column(&trial, TYPE_TEXT));
    variant->language = expr_column(planner, relation_table(planner, trial.relation->table), TYPE_TEXT);
    variant->guard = expr_and(planner, variant->guard, expr_is_not_null(planner, variant->language));
    finish(&trial, TERMS_NTRIPLES);
    assert_string_equal(row(&trial, NAMES("\"\\\n\t\x01é", "de-1996")), "\"\\\"\\\\\\n\\t\\u0001é\"@de-1996");
    assert_string_equal(row(&trial, NAMES("a", NULL)), "NULL");
    assert_string_equal(row(&trial, NAMES("a", "en_GB")), "22000");
    finish(&trial, TERMS_VALUES);
    assert_string_equal(row(&trial, NAMES("a")), "a");
    assert_int_equal(trial.select.outputs.items[0]->kind, EXPR_CASE);
    assert_int_equal(trial.column.size, 10);
}

JOB_TEST(ill_typed_text_passes_only_as_text)
{
    Trial trial = trial_new(job);
    Variant *variant = add(&trial, TERM_LITERAL, XSD "dateTime", column(&trial, TYPE_TEXT));
    finish(&trial, TERMS_VALUES);
    assert_string_equal(row(&trial, NAMES("2018-10-08T09:30:00+02:00")), "2018-10-08 07:30:00");
    assert_string_equal(row(&trial, NAMES("soon")), "22007");
    finish(&trial, TERMS_NTRIPLES);
    assert_string_equal(row(&trial, NAMES("soon")), "\"soon\"^^<" XSD "dateTime>");
    variant->value = expr_text(trial.planner, "soon");
    variant->guard = expr_boolean(trial.planner, true);
    trial.binding.certain = true;
    finish(&trial, TERMS_VALUES);
    assert_string_equal(row(&trial, NAMES("1")), "soon");
    assert_true(trial.column.type == TYPE_TEXT && !trial.column.nullable);
}

JOB_TEST(mixed_numbers_widen_and_other_mixtures_are_text)
{
    Trial trial = trial_new(job);
    add(&trial, TERM_LITERAL, XSD "int", column(&trial, TYPE_INTEGER));
    add(&trial, TERM_LITERAL, XSD "decimal", column(&trial, TYPE_DECIMAL));
    finish(&trial, TERMS_VALUES);
    assert_true(trial.column.type == TYPE_DECIMAL && trial.column.scale == 2 && trial.column.size >= 21);
    assert_string_equal(row(&trial, NAMES("0", "3", "anything")), "3.00");
    assert_string_equal(row(&trial, NAMES(NULL, "3", "4")), "NULL");
    add(&trial, TERM_LITERAL, XSD "boolean", column(&trial, TYPE_BOOLEAN));
    finish(&trial, TERMS_VALUES);
    assert_int_equal(trial.column.type, TYPE_TEXT);
    assert_string_equal(row(&trial, NAMES("2", NULL, NULL, "t")), "true");
}

JOB_TEST(thousands_of_variants_share_a_tag_and_a_column)
{
    Trial trial = trial_new(job);
    Planner *planner = trial.planner;
    trial.binding.tag = column(&trial, TYPE_INTEGER);
    for (int i = 0; i < 3000; i++) {
        Strings pieces = NAMES(string_format(job, "urn:%d:", i), "");
        const Expr *iri = expr_template(planner, pieces, EXPRS(column(&trial, TYPE_TEXT)), true);
        add(&trial, TERM_IRI, NULL, iri)->guard =
            expr_equal(planner, trial.binding.tag, expr_integer(planner, 2L * i));
    }
    finish(&trial, TERMS_VALUES);
    assert_ptr_equal(trial.select.outputs.items[0], trial.binding.tag);
    assert_string_equal(row(&trial, NAMES("5000", "a")), "urn:2500:a");
    assert_string_equal(row(&trial, NAMES("5001", "a")), "NULL");
}

JOB_TEST(no_variable_gives_one_null_column)
{
    Trial trial = trial_new(job);
    size_t count = 0;
    trial.recipe =
        recipe_begin(trial.planner, (Strings){0}, (Bindings){0}, TERMS_VALUES, &trial.select.outputs);
    recipe_finish(trial.planner, trial.recipe, &trial.select, (bool[]){true}, TEXT_SIZE);
    const ResultColumn *only = recipe_columns(trial.recipe, &count);
    assert_true(count == 1 && only->nullable && only->size > 0);
    assert_string_equal(row(&trial, NAMES("1")), "NULL");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_databases_forms_are_read),
        cmocka_unit_test(templates_are_spelt_from_raw_columns),
        cmocka_unit_test(iris_from_columns_are_based_and_checked),
        cmocka_unit_test(blank_labels_are_valid_and_distinct),
        cmocka_unit_test(a_language_is_fetched_only_for_ntriples),
        cmocka_unit_test(ill_typed_text_passes_only_as_text),
        cmocka_unit_test(mixed_numbers_widen_and_other_mixtures_are_text),
        cmocka_unit_test(thousands_of_variants_share_a_tag_and_a_column),
        cmocka_unit_test(no_variable_gives_one_null_column),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
