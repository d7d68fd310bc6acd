#include "study/export/identifiers.h"

#include <stdbool.h>
#include <string.h>

static const char RESERVED[] =
    "A C E F G I P R S U W X Pmax Pmin Pmaxmax Pmaxmin Pminmax Pminmin Rmax Rmin Rmaxmax Rmaxmin "
    "Rminmax Rminmin bool ceil clock const ctmc ctmdp double dtmc endinit endinvariant endmodule "
    "endobservables endplayer endrewards endsystem false filter floor formula func global init int "
    "invariant label log lts ma max maxmax maxmin mdp min minmax minmin mod module multi "
    "nondeterministic observable observables of player pomdp popta pow prob probabilistic pta rate "
    "rewards round smg stochastic system true ";

static void take(Identifiers *identifiers, const char *word, size_t length) {
    if (json_object_setn_new(identifiers->taken, word, length, json_null()))
        out_of_memory();
}

static void release_set(void *set) {
    json_decref(set);
}

Identifiers identifiers_new(void) {
    json_t *taken = json_object();
    Identifiers identifiers = {taken, memory_adopt(taken, release_set)};
    for (const char *word = RESERVED; *word; word += strcspn(word, " ") + 1)
        take(&identifiers, word, strcspn(word, " "));
    return identifiers;
}

void identifiers_free(Identifiers *identifiers) {
    memory_release_adopted(identifiers->adoption);
}

static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* The runs of letters and digits, joined by '_'. */
static const char *plain_part(Arena *arena, const char *name) {
    char *plain = arena_allocate(arena, strlen(name) + 1, 1), *end = plain;
    bool gap = false;
    for (const char *at = name; *at; at++) {
        bool kept = is_letter(*at) || (*at >= '0' && *at <= '9');
        if (kept && gap && end > plain)
            *end++ = '_';
        if (kept)
            *end++ = *at;
        gap = !kept;
    }
    return plain;
}

const char *identifiers_add(Identifiers *identifiers, Arena *arena, const char *name,
                            const char *noun) {
    const char *word = plain_part(arena, name);
    if (!is_letter(*word))
        word = arena_format(arena, "%s%s%s", noun, *word ? "_" : "", word);
    if (json_object_get(identifiers->taken, word))
        word = arena_format(arena, "%s_", word);
    if (json_object_get(identifiers->taken, word)) /* no other word has "__" before this number */
        word = arena_format(arena, "%s_%zu", word, json_object_size(identifiers->taken));
    take(identifiers, word, strlen(word));
    return word;
}
