#include "model/text/runs.h"

#include "model/text/printer.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* A shorter run is written out. Names such as x1 and x2 often belong to places that are not alike.
 */
enum { LEAST_RUN = 3, LEAST_RUN_OF_NAMES = 5, MOST_DIMENSIONS = 3 };
enum { BRACKETED = 1, SUFFIX = 2 };

typedef struct {
    long low, high;
    unsigned dimension; /* along which it counts up, from 1; or 0 */
} Index;

/* Texts that form a run so far. */
typedef struct {
    const char *pattern;
    Index *indices;
    uint32_t index_count;
    uint32_t first, last, count; /* its texts, which `next` links */
} Block;

static bool is_in_name(char byte) {
    return isalnum((unsigned char)byte) || byte == '_' || (unsigned char)byte > 0x7F;
}

static Block block_of(Arena *arena, const char *text) {
    size_t length = strlen(text), used = 0;
    char *pattern = arena_allocate(arena, length + 1, 1);
    ARRAY(Index) indices = {0};
    bool in_name = false;
    for (size_t at = 0, depth = 0; at < length;) {
        size_t digits = strspn(text + at, "0123456789");
        bool ranged = text[at + digits] == '.' || (at && text[at - 1] == '.');
        if (digits && digits < 10 && !ranged && (depth || in_name) &&
            !is_in_name(text[at + digits]) && (text[at] != '0' || digits == 1)) {
            long value = strtol(text + at, NULL, 10);
            ARRAY_PUSH(indices, (Index){value, value, 0});
            pattern[used++] = in_name ? SUFFIX : BRACKETED;
            at += digits;
            continue;
        }
        in_name =
            is_in_name(text[at]) && (in_name || (!digits && !(at && is_in_name(text[at - 1]))));
        depth += (size_t)((text[at] == '[') - (depth && text[at] == ']'));
        for (size_t end = at + (digits ? digits : 1); at < end; at++)
            pattern[used++] = text[at];
    }
    Block block = {pattern, arena_copy(arena, indices.items, indices.count, sizeof(Index)),
                   (uint32_t)indices.count, .count = 1};
    memory_free(indices.items);
    return block;
}

const char *text_pattern(Arena *arena, const char *text) {
    return block_of(arena, text).pattern;
}

static int by_first(const void *left, const void *right) {
    const Block *a = left, *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

static int by_pattern(const void *left, const void *right) {
    int order = strcmp(((const Block *)left)->pattern, ((const Block *)right)->pattern);
    return order ? order : by_first(left, right);
}

/* Whether `block` goes on from the run along this dimension, which `is_new` to the run. */
static bool continues(const Block *run, const Block *block, unsigned dimension, bool is_new) {
    bool counts_up = false;
    for (uint32_t i = 0; i < run->index_count; i++) {
        Index a = run->indices[i], b = block->indices[i];
        bool steps = !b.dimension && b.low == a.high + 1 && a.dimension == (is_new ? 0 : dimension);
        if (!steps && (a.dimension != b.dimension || a.low != b.low || a.high != b.high))
            return false;
        counts_up |= steps;
    }
    return counts_up;
}

static size_t join_along(Block *blocks, size_t count, unsigned dimension, uint32_t *next) {
    size_t kept = 0;
    bool is_new = true;
    for (const Block *block = blocks; block < blocks + count; block++) {
        Block *run = &blocks[kept ? kept - 1 : 0];
        if (!kept || strcmp(run->pattern, block->pattern) != 0 ||
            !continues(run, block, dimension, is_new)) {
            blocks[kept++] = *block;
            is_new = true;
            continue;
        }
        for (uint32_t i = 0; i < run->index_count; i++)
            if (block->indices[i].high != run->indices[i].high)
                run->indices[i] = (Index){run->indices[i].low, block->indices[i].high, dimension};
        next[run->last] = block->first;
        run->last = block->last;
        run->count += block->count;
        is_new = false;
    }
    return kept;
}

/* The next letter after `after` that is no word of the pattern. */
static char free_letter(const char *pattern, char after) {
    static const char LETTERS[] = "ijhlmuvw";
    for (const char *letter = after ? strchr(LETTERS, after) + 1 : LETTERS; *letter; letter++) {
        const char *at = strchr(pattern, *letter);
        while (at && (is_in_name(at[1]) || (at > pattern && is_in_name(at[-1]))))
            at = strchr(at + 1, *letter);
        if (!at)
            return *letter;
    }
    return 'w';
}

static void append_index(PrintedText *text, Index index, char letter, long offset, bool is_suffix) {
    char piece[64];
    if (!index.dimension)
        snprintf(piece, sizeof piece, "%ld", index.low);
    else if (!letter)
        snprintf(piece, sizeof piece, "%ld..%ld", index.low, index.high);
    else
        snprintf(piece, sizeof piece, "%c%s%.0ld", letter, offset > 0 ? "+" : "", offset);
    printer_append(text, is_suffix && index.dimension ? "[" : "");
    printer_append(text, piece);
    printer_append(text, is_suffix && index.dimension ? "]" : "");
}

static const char *kept(Arena *arena, PrintedText *text) {
    const char *copy = arena_format(arena, "%s", text->items ? text->items : "");
    memory_free(text->items);
    return copy;
}

static TextRun run_of(Arena *arena, const Block *block) {
    PrintedText ranged = {0}, indexed = {0}, binder = {0};
    char letters[MOST_DIMENSIONS + 1] = {0}, last = 0;
    long lows[MOST_DIMENSIONS + 1] = {0};
    const Index *index = block->indices;
    for (const char *at = block->pattern; *at; at++) {
        if (*at != BRACKETED && *at != SUFFIX) {
            printer_append(&ranged, (char[]){*at, 0});
            printer_append(&indexed, (char[]){*at, 0});
            continue;
        }
        unsigned dimension = index->dimension;
        if (dimension && !letters[dimension]) {
            last = letters[dimension] = free_letter(block->pattern, last);
            lows[dimension] = index->low;
            printer_append(&binder,
                           arena_format(arena, "%s%c in %ld..%ld", binder.count ? ", " : "", last,
                                        index->low, index->high));
        }
        append_index(&ranged, *index, 0, 0, *at == SUFFIX);
        append_index(&indexed, *index, letters[dimension], index->low - lows[dimension],
                     *at == SUFFIX);
        index++;
    }
    TextRun run = {kept(arena, &ranged), kept(arena, &indexed), kept(arena, &binder), block->first,
                   block->count};
    if (strstr(block->pattern, ".."))
        run.text = arena_format(arena, "%s for %s", run.indexed, run.binder);
    return run;
}

static int by_first_text(const void *left, const void *right) {
    const TextRun *a = left, *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

TextRuns text_runs_find(Arena *arena, const char *const *texts, size_t count) {
    Block *blocks = arena_allocate(arena, count, sizeof *blocks);
    uint32_t *next = arena_allocate(arena, count, sizeof *next);
    TextRun *runs = arena_allocate(arena, count, sizeof *runs);
    size_t made = 0;
    for (uint32_t i = 0; i < count; i++) {
        blocks[i] = block_of(arena, texts[i]);
        blocks[i].first = blocks[i].last = i;
    }
    qsort(blocks, count, sizeof *blocks, by_pattern);
    for (unsigned dimension = 1; dimension <= MOST_DIMENSIONS; dimension++)
        count = join_along(blocks, count, dimension, next);
    for (const Block *block = blocks; block < blocks + count; block++) {
        if (block->count >= (strchr(block->pattern, BRACKETED) ? LEAST_RUN : LEAST_RUN_OF_NAMES))
            runs[made++] = run_of(arena, block);
        else
            for (uint32_t n = 0, i = block->first; n < block->count; n++, i = next[i])
                runs[made++] = (TextRun){texts[i], texts[i], NULL, i, 1};
    }
    qsort(runs, made, sizeof *runs, by_first_text);
    return (TextRuns){runs, made};
}

const char *text_runs_join(Arena *arena, const char *const *texts, size_t count,
                           const char *separator) {
    TextRuns runs = text_runs_find(arena, texts, count);
    PrintedText text = {0};
    for (size_t i = 0; i < runs.count; i++) {
        printer_append(&text, i ? separator : "");
        printer_append(&text, runs.items[i].text);
    }
    return kept(arena, &text);
}
