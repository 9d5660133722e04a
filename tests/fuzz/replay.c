/* Gives a fuzz target each seed of a file, without libFuzzer. A line of %% ends a seed. */
#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int count, char **arguments)
{
    static const char separator[] = "\n%%\n";
    FILE *file = count == 2 ? fopen(arguments[1], "r") : NULL;
    char *text = NULL;
    size_t capacity = 0;
    require(file && getdelim(&text, &capacity, '\0', file) > 0, "the one argument is a file of seeds", "");
    size_t seeds = 0;
    for (const char *at = text; at && *at; seeds++) {
        const char *end = strstr(at, separator);
        LLVMFuzzerTestOneInput((const uint8_t *)at, end ? (size_t)(end - at) : strlen(at));
        at = end ? end + strlen(separator) : NULL;
    }
    printf("%zu seeds\n", seeds);
    free(text);
    return fclose(file);
}
