/* Fails each of the driver's allocations in turn, through connect, translate and fetch. Every run must end
 * in the right answers or in HY001, and give back all that it took.
 *
 *   allocation_faults MOST_RUNS CONNECTION_STRING ARGUMENT QUERY_WITH_A_MARKER [QUERY...]
 */
#include "client.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The linker's names for the functions on either side of --wrap. */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *block, size_t size);
char *__wrap_strdup(const char *text);
void __wrap_free(void *block);

static atomic_long allocations, live_blocks;
static long first_to_fail = -1;
static bool keeps_failing;

static bool must_fail(void)
{
    long number = allocations++;
    return first_to_fail >= 0 && (number == first_to_fail || (keeps_failing && number > first_to_fail));
}

static void *counted(void *block)
{
    live_blocks += block != NULL;
    return block;
}

void *__wrap_malloc(size_t size)
{
    return must_fail() ? NULL : counted(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size)
{
    return must_fail() ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size)
{
    if (!block) {
        return __wrap_malloc(size);
    }
    return must_fail() ? NULL : __real_realloc(block, size);
}

char *__wrap_strdup(const char *text)
{
    size_t size = strlen(text) + 1;
    char *copy = __wrap_malloc(size);
    return copy ? memcpy(copy, text, size) : NULL;
}

void __wrap_free(void *block)
{
    live_blocks -= block != NULL;
    __real_free(block);
}

typedef struct Script {
    const char *connection_string, *argument;
    char **queries;
    int query_count;
} Script;

static Answer sum(Answer left, Answer right)
{
    return (Answer){left.rows + right.rows, left.digest + right.digest};
}

static Answer list_columns(const Client *client, Failure *failure)
{
    Answer answer = {0, 0};
    SQLHSTMT statement = NULL;
    if (succeeded(SQLAllocHandle(SQL_HANDLE_STMT, client->connection, &statement), SQL_HANDLE_DBC,
                  client->connection, failure) &&
        succeeded(SQLColumns(statement, NULL, 0, NULL, 0, NULL, 0, NULL, 0), SQL_HANDLE_STMT, statement,
                  failure)) {
        answer = read_answer(statement, failure);
    }
    return answer; /* disconnecting must free the statement */
}

/* Goes on after a failure, since the connection must stay usable. */
static Answer run(const Script *script, Failure *failure)
{
    Answer answer = {0, 0};
    Client client;
    allocations = 0;
    if (client_start(&client, failure) && client_connect(&client, script->connection_string, failure)) {
        for (int i = 0; i < script->query_count; i++) {
            Failure own = {0};
            Query query = {script->queries[i], i == 0 ? script->argument : NULL, i % 2 == 0};
            answer = sum(answer, client_ask(&client, query, &own));
            if (*own.state && (!*failure->state || strcmp(own.state, "HY001") != 0)) {
                *failure = own;
            }
        }
        answer = sum(answer, list_columns(&client, failure));
    }
    client_stop(&client);
    return answer;
}

static bool survives(const Script *script, Answer expected, long *refusals)
{
    Failure failure = {0};
    long blocks = live_blocks;
    Answer answer = run(script, &failure);
    bool refused = strcmp(failure.state, "HY001") == 0;
    *refusals += refused;
    if (live_blocks == blocks && (refused || (!*failure.state && answers_equal(answer, expected)))) {
        return true;
    }
    fprintf(stderr, "allocation %ld%s: %ld blocks leaked, %s answers, %s %s\n", first_to_fail,
            keeps_failing ? " and on" : "", live_blocks - blocks,
            answers_equal(answer, expected) ? "the same" : "other", failure.state, failure.message);
    return false;
}

int main(int count, char **arguments)
{
    if (count < 5) {
        return 2;
    }
    Script script = {arguments[2], arguments[3], arguments + 4, count - 4};
    Failure failure = {0};
    Answer expected = run(&script, &failure);
    if (*failure.state) {
        fprintf(stderr, "%s %s\n", failure.state, failure.message);
        return 1;
    }
    long total = allocations;
    long step = total / strtol(arguments[1], NULL, 10) + 1;
    long refusals = 0;
    bool sound = true;
    for (first_to_fail = 0; first_to_fail < total; first_to_fail += step) {
        keeps_failing = false;
        sound &= survives(&script, expected, &refusals);
        keeps_failing = true;
        sound &= survives(&script, expected, &refusals);
    }
    printf("{\"allocations\": %ld, \"step\": %ld, \"refusals\": %ld}\n", total, step, refusals);
    return !sound;
}
