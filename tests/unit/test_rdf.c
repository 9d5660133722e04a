#include "base/utf8.h"
#include "job_test.h"
#include "rdf/iri.h"
#include "rdf/term.h"
#include "rdf/value.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

JOB_TEST(every_character_survives_utf8)
{
    for (uint32_t character = 0; character <= 0x110000; character++) {
        char bytes[UTF8_LONGEST];
        uint32_t read = 0;
        size_t size = utf8_encode(character, bytes);
        assert_int_equal(size == 0, character == 0x110000 || (character >= 0xD800 && character <= 0xDFFF));
        assert_true(size == 0 || (utf8_decode(bytes, size, &read) == size && read == character));
    }
    assert_int_equal(utf8_count("aé€😀", 10), 4);
}

JOB_TEST(malformed_utf8_is_found)
{
    static const char *const faults[] = {
        "\x80", "\xC0\xAF", "\xE0\x80\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82", "\xE9t", "\xFF"};
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        const char *text = string_format(job, "plain text é%s", faults[i]);
        assert_int_equal(utf8_valid_prefix(text, strlen(text)), strlen("plain text é"));
    }
}

JOB_TEST(references_resolve_as_in_rfc_3986)
{
    static const char *const cases[][2] = {{"g:h", "g:h"},
                                           {"g", "http://a/b/c/g"},
                                           {"./g", "http://a/b/c/g"},
                                           {"g/", "http://a/b/c/g/"},
                                           {"/g", "http://a/g"},
                                           {"//g", "http://g"},
                                           {"?y", "http://a/b/c/d;p?y"},
                                           {"#s", "http://a/b/c/d;p?q#s"},
                                           {"", "http://a/b/c/d;p?q"},
                                           {".", "http://a/b/c/"},
                                           {"..", "http://a/b/"},
                                           {"../g", "http://a/b/g"},
                                           {"../..", "http://a/"},
                                           {"../../../../g", "http://a/g"},
                                           {"/./g", "http://a/g"},
                                           {"/../g", "http://a/g"},
                                           {"g.", "http://a/b/c/g."},
                                           {"..g", "http://a/b/c/..g"},
                                           {"./g/.", "http://a/b/c/g/"},
                                           {"g/../h", "http://a/b/c/h"},
                                           {"g?y/../x", "http://a/b/c/g?y/../x"},
                                           {"g#s/../x", "http://a/b/c/g#s/../x"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(iri_resolve(job, "http://a/b/c/d;p?q", cases[i][0]), cases[i][1]);
    }
    assert_string_equal(iri_resolve(job, "http://a", "g"), "http://a/g");
    assert_string_equal(iri_resolve(job, "http://a/b#f", ""), "http://a/b");
}

JOB_TEST(only_the_encoded_form_decodes)
{
    const char *encoded = "a%20b%2F%25é~%EE%80%80";
    assert_string_equal(iri_encode(job, "a b/%é~\xEE\x80\x80"), encoded);
    assert_string_equal(iri_decode(job, encoded, strlen(encoded)), "a b/%é~\xEE\x80\x80");
    static const char *const others[] = {"%2f", "%41", "%C3%A9", "a/b", "%", "%2", "%00", "%FF"};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        assert_null(iri_decode(job, others[i], strlen(others[i])));
    }
}

JOB_TEST(invalid_iris_are_told)
{
    static const char *const invalid[] = {"", "a/b", "1:a", "a:b c", "a:<", "a:100%", "a:\xFF", "a:\xC2\x85"};
    for (size_t i = 0; i < COUNT_OF(invalid); i++) {
        assert_false(iri_is_valid(invalid[i], strlen(invalid[i])));
    }
    assert_true(iri_is_valid("urn:é%20#", strlen("urn:é%20#")));
    assert_string_equal(iri_local_name(XSD "int"), "int");
}

JOB_TEST(lexical_forms_become_canonical)
{
    static const struct {
        ValueType type;
        const char *lexical, *canonical;
    } cases[] = {{TYPE_BOOLEAN, "1", "true"},
                 {TYPE_BOOLEAN, "TRUE", NULL},
                 {TYPE_INTEGER, "+007", "7"},
                 {TYPE_INTEGER, "-0", "0"},
                 {TYPE_INTEGER, "1.0", NULL},
                 {TYPE_INTEGER, " 1", NULL},
                 {TYPE_INTEGER, "", NULL},
                 {TYPE_DECIMAL, "-.50", "-0.5"},
                 {TYPE_DECIMAL, "200", "200.0"},
                 {TYPE_DECIMAL, "-0.00", "0.0"},
                 {TYPE_DECIMAL, ".", NULL},
                 {TYPE_DECIMAL, "1e1", NULL},
                 {TYPE_DOUBLE, "80.25", "8.025E1"},
                 {TYPE_DOUBLE, "-0", "-0.0E0"},
                 {TYPE_DOUBLE, "1e999", "INF"},
                 {TYPE_DOUBLE, ".001", "1.0E-3"},
                 {TYPE_DOUBLE, "Infinity", NULL},
                 {TYPE_DOUBLE, "0x1p3", NULL},
                 {TYPE_DOUBLE, "1e", NULL},
                 {TYPE_DATE, "2000-02-29", "2000-02-29"},
                 {TYPE_DATE, "1900-02-29", NULL},
                 {TYPE_DATE, "2018-10-08Z", NULL},
                 {TYPE_DATE, "-0043-03-15", "-0043-03-15"},
                 {TYPE_TIME, "09:30:00.250", "09:30:00.25"},
                 {TYPE_TIME, "09:30", NULL},
                 {TYPE_TIME, "24:00:01", NULL},
                 {TYPE_TIMESTAMP, "1999-12-31T24:00:00", "2000-01-01T00:00:00"},
                 {TYPE_TIMESTAMP, "2018-10-08 09:30:00", NULL},
                 {TYPE_INSTANT, "2000-03-01T01:00:00.0+05:30", "2000-02-29T19:30:00Z"},
                 {TYPE_INSTANT, "2018-10-08T09:30:00", NULL},
                 {TYPE_INSTANT, "2018-10-08T09:30:00+15:00", NULL},
                 {TYPE_BINARY, "89af", "89AF"},
                 {TYPE_BINARY, "89a", NULL}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(or_null(value_canonical(job, cases[i].type, cases[i].lexical)),
                            or_null(cases[i].canonical));
    }
    assert_int_equal(type_of_datatype(XSD "unsignedByte"), TYPE_INTEGER);
    assert_int_equal(type_of_datatype(XSD "dateTime"), TYPE_TIMESTAMP);
    assert_int_equal(type_of_datatype(XSD "gYear"), TYPE_TEXT);
}

JOB_TEST(values_compare_in_order)
{
    static const struct {
        ValueType type;
        const char *ascending[8];
    } cases[] = {
        {TYPE_INTEGER, {"-100", "-99", "-1", "0", "9", "10", "99999999999999999999999"}},
        {TYPE_DECIMAL, {"-10.0", "-1.55", "-1.5", "0.0", "0.05", "0.5", "0.55"}},
        {TYPE_DOUBLE, {"-INF", "-1.0E1", "9.0E0", "1.0E1", "INF", "NaN"}},
        {TYPE_DATE, {"-0044-12-01", "-0043-01-01", "-0043-02-01", "9999-01-01", "10000-01-01"}},
        {TYPE_INSTANT, {"2018-10-08T09:30:00Z", "2018-10-08T09:30:00.2Z", "2018-10-08T09:30:00.25Z"}},
        {TYPE_TEXT, {"", "Z", "a", "é"}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (const char *const *left = cases[i].ascending; *left; left++) {
            for (const char *const *right = cases[i].ascending; *right; right++) {
                int order = value_compare(cases[i].type, *left, *right);
                assert_int_equal((order > 0) - (order < 0), (left > right) - (left < right));
            }
        }
    }
}

JOB_TEST(doubles_print_shortest)
{
    static const char *const texts[] = {"0",
                                        "-0",
                                        "0.1",
                                        "80.25",
                                        "1200",
                                        "0.30000000000000004",
                                        "0.0001",
                                        "1e-05",
                                        "999999999999999",
                                        "1e+15",
                                        "1e+23",
                                        "5e-324",
                                        "5.684341886080802e-14",
                                        "1.7976931348623157e+308",
                                        "-Infinity",
                                        "NaN"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        char text[DOUBLE_TEXT_SIZE];
        assert_int_equal(double_to_plain(strtod(texts[i], NULL), text), strlen(texts[i]));
        assert_string_equal(text, texts[i]);
    }
}

JOB_TEST(doubles_read_back)
{
    uint64_t bits = 1;
    for (int i = 0; i < 20000; i++) {
        bits = (bits * 6364136223846793005U) + 1442695040888963407U;
        double value = (double)(bits >> 30) / 1000;
        if (i % 2) {
            memcpy(&value, &bits, sizeof value);
        }
        char text[DOUBLE_TEXT_SIZE];
        double read = 0;
        assert_true(
            double_from_text(text, (i % 3 ? double_to_plain : double_to_canonical)(value, text), &read));
        assert_true(isnan(value) || (read == value && strtod(text, NULL) == value));
    }
    const char *past_a_tie = string_format(job, "9007199254740993.%01000d", 1);
    double read = 0;
    assert_true(double_from_text(past_a_tie, strlen(past_a_tie), &read) && read == 9007199254740994.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_character_survives_utf8),
        cmocka_unit_test(malformed_utf8_is_found),
        cmocka_unit_test(references_resolve_as_in_rfc_3986),
        cmocka_unit_test(only_the_encoded_form_decodes),
        cmocka_unit_test(invalid_iris_are_told),
        cmocka_unit_test(lexical_forms_become_canonical),
        cmocka_unit_test(values_compare_in_order),
        cmocka_unit_test(doubles_print_shortest),
        cmocka_unit_test(doubles_read_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
