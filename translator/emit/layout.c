/* Lines, names and numbers. */
#include "base/limits.h"
#include "emit/statement.h"

#include <string.h>

enum { LONGEST_BARE_NAME = 40, DEEPEST_INDENT = 24 };

/* What PostgreSQL, SQLite, MariaDB or MySQL does not take for a name, in ASCII order. */
static const char reserved_words[] =
    " accessible add all alter analyse analyze and any array as asc asensitive asymmetric authorization "
    "autoincrement before between bigint binary blob body both by call cascade case cast change char "
    "character check collate collation column commit concurrently condition constraint continue "
    "conversion convert create cross cube cume_dist current_catalog current_date current_role "
    "current_schema current_time current_timestamp current_user cursor database databases day_hour "
    "day_microsecond day_minute day_second dec decimal declare default deferrable delayed delete "
    "delete_domain_id dense_rank desc describe deterministic distinct distinctrow div do do_domain_ids "
    "double drop dual each else elseif elsif empty enclosed end escape escaped except exists exit explain "
    "external false fetch filter first_value float float4 float8 for force foreign freeze from full "
    "fulltext function general generated get glob goto grant group grouping groups having high_priority "
    "hour_microsecond hour_minute hour_second if ignore ignore_domain_ids ignore_server_ids ilike in "
    "index indexed infile initially inner inout insensitive insert int int1 int2 int3 int4 int8 integer "
    "intersect interval into io_after_gtids io_before_gtids is isnull iterate join json_table key keys "
    "kill lag last_value lateral lead leading leave left library like limit linear lines load localtime "
    "localtimestamp lock long longblob longtext loop low_priority manual master_bind "
    "master_demote_to_replica master_demote_to_slave master_heartbeat_period "
    "master_ssl_verify_server_cert match maxvalue mediumblob mediumint mediumtext middleint minus "
    "minute_microsecond minute_second mod modifies natural no_write_to_binlog not nothing notnull "
    "nth_value ntile null numeric of offset on only optimize optimizer_costs option optionally or order "
    "others out outer outfile over overlaps package page_checksum parallel parse_vcol_expr partition "
    "percent_rank placing portion position precision primary procedure purge qualify raise range rank "
    "read read_write reads real recursive ref_system_id references regexp release rename repeat replace "
    "require resignal restrict return returning revoke right rlike row row_number rownum rows rowtype "
    "schema schemas second_microsecond select sensitive separator session_user set sets show signal "
    "similar slow smallint some spatial specific sql sql_after_gtids sql_before_gtids sql_big_result "
    "sql_buffer_result sql_cache sql_calc_found_rows sql_no_cache sql_small_result sqlexception sqlstate "
    "sqlwarning ssl starting stats_auto_recalc stats_persistent stats_sample_pages stored straight_join "
    "symmetric sysdate system system_user table tablesample terminated then tinyblob tinyint tinytext to "
    "trailing transaction trigger true undo union unique unlock unsigned update usage use user using "
    "utc_date utc_time utc_timestamp value values varbinary varchar varcharacter variadic varying vector "
    "verbose virtual when where while window with write xor year_month zerofill ";

/* A binary search, in which each probe backs up to the space before its word. */
static bool is_reserved(const char *spaced_word, size_t length)
{
    const char *low = reserved_words;
    const char *high = reserved_words + sizeof reserved_words - 2;
    while (low < high) {
        const char *probe = low + (high - low) / 2;
        while (*probe != ' ') {
            probe--;
        }
        int order = strncmp(spaced_word, probe, length);
        if (order == 0) {
            return true;
        }
        *(order < 0 ? &high : &low) = order < 0 ? probe : strchr(probe + 1, ' ');
    }
    return false;
}

static bool can_go_bare(const Dialect *dialect, const char *name)
{
    bool keeps_case = dialect->kind != DIALECT_POSTGRES;
    if (dialect->kind == DIALECT_STANDARD || !ascii_is_letter(name[0])) {
        return false;
    }
    char word[LONGEST_BARE_NAME + 3] = " ";
    size_t length = 0;
    for (; name[length] && length < LONGEST_BARE_NAME; length++) {
        char character = name[length];
        word[length + 1] = ascii_lower(character);
        if (!(ascii_is_letter(character) || ascii_is_digit(character) || character == '_') ||
            (word[length + 1] != character && !keeps_case)) {
            return false;
        }
    }
    word[length + 1] = ' ';
    return !name[length] && !is_reserved(word, length + 2);
}

void write_quoted(Writer *writer, char quote, const char *string)
{
    text_add_char(&writer->text, quote);
    for (const char *next; (next = strchr(string, quote)) != NULL; string = next + 1) {
        text_add_bytes(&writer->text, string, (size_t)(next - string) + 1);
        text_add_char(&writer->text, quote);
    }
    write_sql(writer, string);
    text_add_char(&writer->text, quote);
}

void write_name(Writer *writer, const char *name)
{
    char quote = writer->dialect->quote;
    if (can_go_bare(writer->dialect, name)) {
        write_sql(writer, name);
    } else {
        write_quoted(writer, (char)(quote > ' ' ? quote : '"'), name);
    }
}

void write_number(Writer *writer, uint64_t number)
{
    char digits[20];
    size_t at = sizeof digits;
    do {
        digits[--at] = (char)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    text_add_bytes(&writer->text, digits + at, sizeof digits - at);
}

void write_newline(Writer *writer)
{
    write_sql(writer, "\n");
    for (size_t i = 0; i < writer->statement->indent && i < DEEPEST_INDENT; i++) {
        write_sql(writer, "  ");
    }
}

void open_subquery(Writer *writer)
{
    Statement *statement = writer->statement;
    size_t most = statement->spelling->most_depth;
    if (++statement->depth > most && most > 0) {
        job_fail(writer->planner->job, STATE_LIMIT,
                 "the query needs more than the %zu nested subqueries that %s allows", most,
                 writer->dialect->product);
    }
    statement->indent++;
    write_sql(writer, "(");
    write_newline(writer);
}

void close_subquery(Writer *writer)
{
    writer->statement->depth--;
    writer->statement->indent--;
    write_newline(writer);
    write_sql(writer, ")");
}

void check_limits(const Writer *writer)
{
    job_step(writer->planner->job);
    if (writer->text.length + writer->statement->with.length > LIMIT_SQL_BYTES) {
        job_fail(writer->planner->job, STATE_LIMIT, "the query's SQL is longer than the limit of %d MiB",
                 LIMIT_SQL_BYTES >> 20);
    }
}

void refuse(const Writer *writer, const char *what)
{
    job_fail(writer->planner->job, STATE_UNSUPPORTED, "%s is not supported on %s", what,
             writer->dialect->product);
}
