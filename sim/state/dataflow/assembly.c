#include "sim/state/dataflow/assembly.h"

#include <string.h>

/* A branch that is not foreseen costs about as much as this many instructions. */
enum { MOST_PADDING = 4 };

enum { COMPUTING_KINDS = SECTION_EVERYTHING - SECTION_OPERATIONS };

static const size_t SIZES[] = {[SECTION_ARCS] = sizeof(Arc),
                               [SECTION_SHIFTS] = sizeof(Shift),
                               [SECTION_OPERATIONS] = sizeof(Operation),
                               [SECTION_GATES] = sizeof(Gate),
                               [SECTION_TOTALS] = sizeof(Total),
                               [SECTION_EVERYTHING] = 0};

/* Of one phase, over all lists. */
typedef struct {
    uint32_t longest;
    size_t sum;
    Instruction filler;
} Phase;

typedef ARRAY(Phase) Phases;
typedef ARRAY(char) Bytes;

uint32_t assembly_phase(SectionKind kind, uint32_t earliest) {
    uint32_t phase = kind;
    while (phase < earliest)
        phase += COMPUTING_KINDS;
    return phase;
}

void assembly_end_list(Assembly *assembly) {
    ARRAY_PUSH(assembly->ends, assembly->instructions.count);
}

static uint32_t section_length(const Instruction *first, const Instruction *end, uint32_t phase) {
    uint32_t length = 0;
    while (first + length < end && first[length].phase == phase)
        length++;
    return length;
}

/* Working out a register again changes nothing, and nor does moving one by 0. */
static Instruction filler_for(Instruction instruction) {
    if (instruction.kind == SECTION_ARCS)
        instruction.arc.tokens = 0;
    if (instruction.kind == SECTION_SHIFTS)
        instruction.shift.by = 0;
    return instruction;
}

/* Leaves a length only in the phases that are worth padding. */
static Phases phases_to_pad(const Assembly *assembly) {
    Phases phases = {0};
    const Instruction *at = assembly->instructions.items;
    for (size_t list = 0; list < assembly->ends.count; list++)
        for (const Instruction *end = assembly->instructions.items + assembly->ends.items[list];
             at < end;) {
            uint32_t length = section_length(at, end, at->phase);
            while (phases.count <= at->phase)
                ARRAY_PUSH(phases, (Phase){0});
            Phase *phase = &phases.items[at->phase];
            *phase = (Phase){length > phase->longest ? length : phase->longest, phase->sum + length,
                             filler_for(*at)};
            at += length;
        }
    for (size_t p = 0; p < phases.count; p++) {
        Phase *phase = &phases.items[p];
        if (phase->filler.kind == SECTION_OPERATIONS || phase->filler.kind == SECTION_EVERYTHING ||
            2 * phase->sum < assembly->ends.count ||
            phase->longest * assembly->ends.count >
                phase->sum + MOST_PADDING * assembly->ends.count)
            phase->longest = 0;
    }
    return phases;
}

static void append(Bytes *bytes, const void *data, size_t size) {
    memcpy(ARRAY_RESERVE(*bytes, bytes->count + size) + bytes->count, data, size);
    bytes->count += size;
}

static void write_list(Bytes *bytes, const Instruction *at, const Instruction *end,
                       const Phases *phases) {
    for (uint32_t phase = 0; at < end || phase < phases->count; phase++) {
        uint32_t length = section_length(at, end, phase),
                 padded = phase < phases->count ? phases->items[phase].longest : 0;
        if (!length && !padded)
            continue;
        Section section = {length ? at->kind : phases->items[phase].filler.kind,
                           padded ? padded : length};
        append(bytes, &section, sizeof section);
        for (uint32_t i = 0; i < section.count; i++)
            append(bytes, i < length ? &at[i].gate : &phases->items[phase].filler.gate,
                   SIZES[section.kind]);
        at += length;
    }
    append(bytes, &(Section){SECTION_END, 0}, sizeof(Section));
}

const Section **assembly_finish(Assembly *assembly, bool padded, Arena *arena) {
    ARRAY_RESERVE(assembly->instructions, 1);
    Phases phases = padded ? phases_to_pad(assembly) : (Phases){0};
    Bytes bytes = {0};
    size_t count = assembly->ends.count, *starts = memory_allocate(count, sizeof *starts);
    for (size_t list = 0; list < count; list++) {
        starts[list] = bytes.count;
        write_list(&bytes,
                   assembly->instructions.items + (list ? assembly->ends.items[list - 1] : 0),
                   assembly->instructions.items + assembly->ends.items[list], &phases);
    }
    const char *code = arena_copy(arena, bytes.items, bytes.count, 1);
    const Section **lists = arena_allocate(arena, count, sizeof *lists);
    for (size_t list = 0; list < count; list++)
        lists[list] = (const void *)(code + starts[list]);
    void *arrays[] = {starts, bytes.items, phases.items, assembly->instructions.items,
                      assembly->ends.items};
    for (size_t i = 0; i < LENGTH(arrays); i++)
        memory_free(arrays[i]);
    return lists;
}
