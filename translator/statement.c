/* One statement's way through the translator: parse, unfold, optimise, emit. */
#include "emit/emit.h"
#include "emit/explain.h"
#include "optimize/optimize.h"
#include "parts.h"
#include "sparql/parser.h"

#include <string.h>

typedef struct Work {
    Translator *translator;
    const Request *request;
    Statement *statement;
    Unfolding unfolding;
    Trace trace;
    Recipe *recipe;
} Work;

static void take_arguments(Job *job, Work *work, size_t count)
{
    const Request *request = work->request;
    Parameter *parameters = work->unfolding.parameters = NEW_ARRAY(job, Parameter, count);
    work->statement->translation.parameter_count = count;
    if (request->arguments && request->argument_count < count) {
        job_fail(job, "07002", "the statement has %zu markers, but %zu values were given", count,
                 request->argument_count);
    }
    for (size_t i = 0; request->arguments && i < count; i++) {
        Argument argument = request->arguments[i];
        const char *text =
            argument.text ? value_canonical(job, argument.type, string_copy(job, argument.text)) : NULL;
        if (argument.text && !text) {
            job_fail(job, "22018", "the value of parameter %zu is not a valid %s", i + 1,
                     type_name(argument.type));
        }
        parameters[i] = (Parameter){.known = true, .type = argument.type, .text = text};
    }
}

static Select *plan_sparql(Job *job, Work *work, const Wording *wording)
{
    static const AnswerKind kinds[] = {[FORM_SELECT] = ANSWER_SOLUTIONS,
                                       [FORM_ASK] = ANSWER_BOOLEAN,
                                       [FORM_CONSTRUCT] = ANSWER_GRAPH,
                                       [FORM_DESCRIBE] = ANSWER_GRAPH};
    const Translator *translator = work->translator;
    SparqlInput input = {.text = wording->text,
                         .length = wording->length,
                         .base = translator->base_iri,
                         .prefixes = translator->mapping->prefixes,
                         .origin = wording->origin};
    const Query *query = sparql_parse(job, &input);
    take_arguments(job, work, query->parameter_count);
    Answer answer = unfold_query(&work->unfolding, query);
    work->statement->translation.kind = kinds[query->form];
    work->statement->translation.has_no_variables = answer.names.count == 0;
    work->recipe = recipe_begin(work->unfolding.planner, answer.names, answer.columns, translator->terms,
                                &answer.select->outputs);
    return answer.select;
}

/* The recipe reads plain rows, so a select that groups or ranks goes inside one that orders and slices. */
static Select *as_plain_rows(Planner *planner, Select *select)
{
    if (select->mode == SELECT_ROWS) {
        return select;
    }
    Select *inner = select_copy(planner, select);
    inner->order.count = 0;
    inner->limited = false;
    inner->offset = 0;
    Select *outer = select_wrap(planner, inner);
    FOR_EACH (key, select->order) {
        size_t place = 0;
        while (select->outputs.items[place] != key.value) {
            place++;
        }
        PUSH(planner->job, outer->order, (SortKey){outer->outputs.items[place], key.direction});
    }
    outer->limited = select->limited;
    outer->limit = select->limit;
    outer->offset = select->offset;
    return outer;
}

/* The words before the statement are blanked rather than cut, so that errors give its real lines and columns.
 */
static Select *plan_sql(Job *job, Work *work, const Wording *wording)
{
    Translator *translator = work->translator;
    Text text = {.job = job};
    for (unsigned i = 1; i < wording->origin.line + wording->origin.column - 1; i++) {
        text_add_char(&text, i < wording->origin.line ? '\n' : ' ');
    }
    text_add_bytes(&text, wording->text, wording->length);
    size_t count = 0;
    const SqlStatement *parsed =
        tables_parse(job, text_string(&text), text.length, translator->mapping, translator->base_iri, &count);
    take_arguments(job, work, count);
    const GraphTables *tables = translator_graph_tables(translator, job->interrupt, job->error);
    if (!tables) {
        job_rethrow(job);
    }
    Strings names = {0};
    Select *select =
        as_plain_rows(work->unfolding.planner, tables_unfold(&work->unfolding, tables, parsed, &names));
    work->statement->translation.kind = ANSWER_TABLE;
    work->recipe = recipe_begin_values(work->unfolding.planner, names, select->outputs);
    return select;
}

static void answer_with_text(Job *job, Work *work, const char *name, Strings lines)
{
    ResultColumn *column = NEW(job, ResultColumn);
    *column = (ResultColumn){.name = name, .type = TYPE_TEXT, .size = 1, .bounded = true};
    FOR_EACH (line, lines) {
        column->size = strlen(line) > column->size ? strlen(line) : column->size;
    }
    Translation *translation = &work->statement->translation;
    if (translation->parameter_count > 0 && column->size < work->translator->text_size) {
        column->size = work->translator->text_size; /* their values will make it longer */
    }
    translation->kind = ANSWER_TEXT;
    translation->columns = column;
    translation->column_count = 1;
    translation->has_no_variables = false;
    translation->local = true;
    translation->reliance = (Reliance){0};
    translation->lines = lines;
}

static void describe(Job *job, Work *work)
{
    Translation *translation = &work->statement->translation;
    ValueType *types = NEW_ARRAY(job, ValueType, translation->parameter_count);
    for (size_t i = 0; i < translation->parameter_count; i++) {
        types[i] = work->unfolding.parameters[i].type;
    }
    translation->parameter_types = types;
    translation->columns = recipe_columns(work->recipe, &translation->column_count);
    translation->fetched_types = recipe_fetched_types(work->recipe, &translation->fetched_count);
    translation->warnings = work->unfolding.warnings;
    translation->reliance = work->unfolding.planner->reliance;
    translation->reusable = !work->unfolding.now;
    work->statement->recipe = work->recipe;
}

static void translate(Job *job, void *context)
{
    Work *work = context;
    const Translator *translator = work->translator;
    const Request *request = work->request;
    Wording wording = request_read(job, request);
    Statement *statement = work->statement = NEW(job, Statement);
    statement->text = string_slice(job, request->text, request->length);
    statement->length = request->length;
    statement->max_rows = request->max_rows;

    Planner *planner = planner_new(job, &translator->dialect);
    work->trace =
        (Trace){.job = job, .enabled = translator->rules, .recording = wording.explanation == EXPLAIN_ALL};
    work->unfolding = (Unfolding){.planner = planner, .mapping = translator->mapping, .trace = &work->trace};
    Select *before = wording.is_sparql ? plan_sparql(job, work, &wording) : plan_sql(job, work, &wording);
    if (request->max_rows > 0 && request->max_rows < (before->limited ? before->limit : INT64_MAX / 4)) {
        before->limited = true;
        before->limit = request->max_rows;
    }
    Select *after = optimize(planner, &work->trace, before);
    recipe_finish(planner, work->recipe, after, after->not_null, translator->text_size);
    const char *sql = statement->translation.sql = emit_sql(planner, after);
    statement->translation.look_up = emit_look_up(planner, after, &statement->translation.keys);
    statement->translation.local = block_is_empty(&after->block);
    describe(job, work);

    if (wording.explanation == EXPLAIN_SQL) {
        answer_with_text(job, work, "sql", (Strings){job_copy(job, &sql, 1, sizeof sql), 1, 1});
    } else if (wording.explanation == EXPLAIN_DOT) {
        answer_with_text(job, work, "explain", split_lines(job, explain_dot(planner, before, after)));
    } else if (wording.explanation == EXPLAIN_ALL) {
        answer_with_text(job, work, "explain", report_lines(planner, &work->trace, before, after, sql));
    }
}

Translation *translator_translate(Translator *translator, const Request *request, Error *error)
{
    pthread_mutex_lock(&translator->lock);
    Statement *statement = cache_find(&translator->cache, request);
    bool recurs = statement || (!request->arguments && cache_has_seen(&translator->cache, request));
    Arena arena = {0};
    if (!recurs) {
        arena = translator->scratch;
        translator->scratch = (Arena){0};
    }
    pthread_mutex_unlock(&translator->lock);
    if (statement) {
        return &statement->translation;
    }
    Job job = {.arena = &arena, .error = error, .interrupt = request->interrupt};
    Work work = {.translator = translator, .request = request};
    if (!job_run(&job, translate, &work)) {
        arena_free(&arena);
        return NULL;
    }
    statement = work.statement;
    statement->arena = arena;
    statement->lender = recurs ? NULL : translator;
    atomic_init(&statement->holders, 1);
    const Translation *translation = &statement->translation;
    if (recurs && translation->reusable && translation->parameter_count == 0 &&
        translation->kind != ANSWER_TEXT) {
        pthread_mutex_lock(&translator->lock);
        cache_add(&translator->cache, statement);
        pthread_mutex_unlock(&translator->lock);
    }
    return &statement->translation;
}

void translation_release(Translation *translation)
{
    Statement *statement = (Statement *)translation;
    if (statement && atomic_fetch_sub(&statement->holders, 1) == 1) {
        Arena arena = statement->arena;
        Translator *lender = statement->lender;
        if (lender) {
            arena_rewind(&arena);
            pthread_mutex_lock(&lender->lock);
            Arena other = lender->scratch;
            lender->scratch = arena;
            pthread_mutex_unlock(&lender->lock);
            arena = other;
        }
        arena_free(&arena);
    }
}

bool translation_make_row(const Translation *translation, const Cell *fetched, Cell *result,
                          RowBuffer *buffer, Error *error)
{
    return recipe_make_row(((const Statement *)translation)->recipe, fetched, result, buffer, error);
}
