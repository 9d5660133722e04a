#include "commands.h"
#include "session.h"

#include <stdio.h>

static void run_bootstrap(Call *call)
{
    Job *job = call->job;
    Session *session = session_connect(call);
    const char *mapping = translator_bootstrap(&session->options, backend_dialect(session->backend),
                                               &session->catalog, job->arena, job->error);
    if (!mapping) {
        job_rethrow(job);
    }
    fputs(mapping, stdout);
}

const Command bootstrap_command = {
    .name = "bootstrap",
    .summary = "write an R2RML mapping of the database, to be edited",
    .details = "Writes an R2RML mapping to standard output: a class for each table, and a\n"
               "property for each column, foreign key and link table. --base-iri starts its\n"
               "IRIs, and --constraints adds keys that the database does not declare.",
    .options = TAKES_KEYS,
    .run = run_bootstrap,
};
