/* What the fuzz targets share. A broken promise aborts, which is how libFuzzer learns of it. */
#ifndef FUZZ_HARNESS_H
#define FUZZ_HARNESS_H

#include "base/text.h"
#include "translator.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

void require(bool holds, const char *promise, const char *detail);

/* Runs the body on the input, as a terminated string. It may fail, with a well-formed error. */
void run_on_text(JobBody *body, const uint8_t *data, size_t size);

/* Tries the statement on each dialect, with the mapping and the ontology of this folder. */
void try_statement(const char *text, size_t length);

typedef enum FileKind { MAPPING_FILE, ONTOLOGY_FILE, CONSTRAINTS_FILE } FileKind;

/* Loads the text as such a file for each dialect, and tries the statement if it loads. */
void try_file(FileKind kind, const char *text, const char *statement);

/* Two tables with a column of each type, and the SQL that makes them in SQLite. */
extern const Catalog fuzz_catalog;
extern const char fuzz_schema[];

#endif
