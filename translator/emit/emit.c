#include "emit/emit.h"

#include "emit/statement.h"

static const Spelling *const spellings[] = {
    [DIALECT_POSTGRES] = &postgres_spelling,
    [DIALECT_SQLITE] = &sqlite_spelling,
    [DIALECT_MARIADB] = &mariadb_spelling,
    [DIALECT_STANDARD] = &standard_spelling,
};

static const char *write_draft(Planner *planner, Statement *statement, const Select *select)
{
    Job *job = planner->job;
    statement->spelling = spellings[planner->dialect->kind];
    statement->with.job = job;
    Writer writer = {planner, planner->dialect, {.job = job}, statement, NULL};
    Projection result = {.role = ROLE_RESULT, .columns = all_columns(job, select->outputs.count)};
    write_select(&writer, select, result);
    check_limits(&writer);
    if (statement->with_count == 0) {
        return text_string(&writer.text);
    }
    return string_format(job, "WITH %s%s\n%s", statement->with_recurses ? "RECURSIVE " : "",
                         text_string(&statement->with), text_string(&writer.text));
}

const char *emit_sql(Planner *planner, const Select *select)
{
    Statement draft = {.prefix = "sq_"};
    for (;;) {
        const char *sql = write_draft(planner, &draft, select);
        if (!draft.lacks_marker && !draft.prefix_is_taken) {
            return sql;
        }
        draft = (Statement){
            .prefix =
                draft.prefix_is_taken ? string_format(planner->job, "%sx_", draft.prefix) : draft.prefix,
            .marked_serials = draft.marked_serials,
        };
    }
}
