/* Works the driver through the driver manager, and prints what it measured as JSON.
 *
 *   stress stream|scroll|cycles|threads COUNT CONNECTION_STRING QUERY
 */
#include "client.h"

#include <dirent.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { THREAD_COUNT = 16, WARM_UP_CYCLES = 20 };

typedef struct Work {
    long count;
    const char *connection_string;
    Query query;
    Client shared;
    Answer expected;
} Work;

static void require(bool condition, const Failure *failure)
{
    if (!condition || *failure->state) {
        fprintf(stderr, "%s %s\n", failure->state, *failure->state ? failure->message : "the answer changed");
        exit(1);
    }
}

/* A line of /proc/self/status, in KiB. */
static long memory(const char *name)
{
    char line[256];
    long size = -1;
    FILE *status = fopen("/proc/self/status", "r");
    while (status && fgets(line, sizeof line, status)) {
        size = strncmp(line, name, strlen(name)) == 0 ? strtol(line + strlen(name), NULL, 10) : size;
    }
    require(status && fclose(status) == 0 && size > 0, &(Failure){0});
    return size;
}

static long open_files(void)
{
    long count = 0;
    DIR *folder = opendir("/proc/self/fd");
    while (folder && readdir(folder)) {
        count++;
    }
    require(folder && closedir(folder) == 0, &(Failure){0});
    return count;
}

static void stream(Work *work)
{
    Failure failure = {0};
    long before = memory("VmRSS:");
    Answer answer = client_ask(&work->shared, work->query, &failure);
    require(true, &failure);
    printf("{\"rows\": %" PRIu64 ", \"grown_kib\": %ld}\n", answer.rows, memory("VmHWM:") - before);
}

static void ask_and_check(const Work *work, const Client *client)
{
    Failure failure = {0};
    require(answers_equal(client_ask(client, work->query, &failure), work->expected), &failure);
}

static void connect_and_ask(const Work *work, long times)
{
    for (long i = 0; i < times; i++) {
        Failure failure = {0};
        Client client = {work->shared.environment, NULL};
        require(client_connect(&client, work->connection_string, &failure), &failure);
        ask_and_check(work, &client);
        client_disconnect(&client);
    }
}

static void cycle(Work *work)
{
    client_disconnect(&work->shared); /* so that the manager unloads the driver after each cycle */
    connect_and_ask(work, WARM_UP_CYCLES);
    long size = memory("VmRSS:");
    long files = open_files();
    connect_and_ask(work, work->count);
    printf("{\"rows\": %" PRIu64 ", \"grown_kib\": %ld, \"more_files\": %ld}\n", work->expected.rows,
           memory("VmRSS:") - size, open_files() - files);
}

static void *work_in_thread(void *context)
{
    const Work *work = context;
    for (long i = 0; i < work->count; i++) {
        ask_and_check(work, &work->shared);
        connect_and_ask(work, 1);
    }
    return NULL;
}

static void run_threads(Work *work)
{
    pthread_t threads[THREAD_COUNT];
    for (size_t i = 0; i < THREAD_COUNT; i++) {
        require(pthread_create(&threads[i], NULL, work_in_thread, work) == 0, &(Failure){0});
    }
    for (size_t i = 0; i < THREAD_COUNT; i++) {
        pthread_join(threads[i], NULL);
    }
    printf("{\"rows\": %" PRIu64 "}\n", work->expected.rows);
}

int main(int count, char **arguments)
{
    if (count != 5) {
        return 2;
    }
    const char *mode = arguments[1];
    Work work = {.count = strtol(arguments[2], NULL, 10),
                 .connection_string = arguments[3],
                 .query = {.text = arguments[4], .scrollable = strcmp(mode, "scroll") == 0}};
    Failure failure = {0};
    require(client_start(&work.shared, &failure) &&
                client_connect(&work.shared, work.connection_string, &failure),
            &failure);
    if (strcmp(mode, "stream") == 0 || work.query.scrollable) {
        stream(&work);
    } else {
        work.expected = client_ask(&work.shared, work.query, &failure);
        require(true, &failure);
        (strcmp(mode, "threads") == 0 ? run_threads : cycle)(&work);
    }
    client_stop(&work.shared);
    return 0;
}
