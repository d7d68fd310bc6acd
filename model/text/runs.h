/* Finds the runs in a list of texts that differ only in indices which count up, so that each can be
 * shown once. An index is a number in square brackets, or at the end of a name. */
#ifndef MODEL_TEXT_RUNS_H
#define MODEL_TEXT_RUNS_H

#include "model/base/arena.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const char *text; /* "down[1..200] <= 1"; or the next two with "for", where that is unclear */
    const char *indexed;   /* "down[i] <= 1" */
    const char *binder;    /* "i in 1..200"; NULL for a text that stands alone */
    uint32_t first, count; /* its first text, and how many it has */
} TextRun;

typedef struct {
    const TextRun *items; /* in the order of their first texts */
    size_t count;
} TextRuns;

/* The runs live in `arena`, and borrow the texts. */
TextRuns text_runs_find(Arena *arena, const char *const *texts, size_t count);

/* The runs' texts, with `separator` between them. */
const char *text_runs_join(Arena *arena, const char *const *texts, size_t count,
                           const char *separator);

/* The text with one mark for each index: the same for all texts of a run. */
const char *text_pattern(Arena *arena, const char *text);

#endif
