/* Times CHOLMOD's nested dissection and symbolic analysis on a pattern that Timings has written. Prints one JSON object. */
#include <stdio.h>
#include <suitesparse/cholmod.h>
#include <time.h>

static double now(void)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    return clock.tv_sec + 1e-9 * clock.tv_nsec;
}

int main(int count, char **arguments)
{
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    int size = 0;
    if (file == NULL || fread(&size, sizeof size, 1, file) != 1)
        return 1;
    cholmod_common common;
    cholmod_start(&common);
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_NESDIS;

    /* The rows of an upper triangle are the columns of a lower one. */
    cholmod_sparse *pattern = cholmod_allocate_sparse(size, size, 1, 1, 1, -1, CHOLMOD_PATTERN, &common);
    int *starts = pattern->p;
    if (fread(starts, sizeof size, size + 1, file) != (size_t)size + 1 || !cholmod_reallocate_sparse(starts[size], pattern, &common)
        || fread(pattern->i, sizeof size, starts[size], file) != (size_t)starts[size])
        return 1;
    double began = now();
    if (cholmod_analyze(pattern, &common) == NULL)
        return 1;
    printf("{\"seconds\": %f, \"entries\": %.0f}\n", now() - began, common.lnz);
    return 0;
}
