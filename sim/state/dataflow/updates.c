#include "sim/state/dataflow/updates.h"

#include "sim/state/dataflow/assembly.h"
#include "sim/state/dataflow/lanes.h"

#define UNSET UINT32_MAX

/* Past this many entries in all lists, a firing that changes much works out everything. */
enum { MOST_LISTED = 1 << 20, SHORT_LIST = 64 };

typedef ARRAY(uint32_t) Numbers;
typedef ARRAY(Shift) ShiftList;

typedef struct {
    Program *program;
    const Vertex *vertices;
    size_t count;
    bool *used;
    Register *registers;
    ARRAY(Instruction) ops;
    Numbers results;  /* of each of those */
    uint32_t *phases; /* of each register */
    Assembly assembly;
    Numbers *readers; /* for each register, the operations that read it */
    Numbers operands, list;
    uint32_t *marks, mark; /* of each operation: the list that it was last put on */
    size_t listed;
} Linker;

static bool is_computed(const Vertex *vertex) {
    return vertex->kind >= VERTEX_GATE;
}

static void mark_used(Linker *linker, const VertexId *roots, size_t root_count) {
    for (size_t i = 0; i < root_count; i++)
        linker->used[roots[i]] = true;
    for (size_t v = linker->count; v-- > 0;)
        for (uint32_t i = 0;
             linker->used[v] && is_computed(&linker->vertices[v]) && i < linker->vertices[v].count;
             i++)
            linker->used[linker->vertices[v].operands[i]] = true;
}

static void assign_registers(Linker *linker) {
    Register places = linker->program->net->place_count, next = places;
    for (size_t v = 0; v < linker->count; v++)
        linker->registers[v] = v < places ? (Register)v : UNSET;
    for (const Vertex *vertex = linker->vertices; vertex < linker->vertices + linker->count;
         vertex++) {
        if (vertex->kind != VERTEX_TOTAL && vertex->kind != VERTEX_ROW)
            continue;
        for (uint32_t i = 0; i < vertex->count; i++)
            linker->registers[vertex->operands[i]] = next + i;
        if (vertex->kind == VERTEX_ROW)
            linker->registers[vertex - linker->vertices] = next;
        next += vertex->kind == VERTEX_TOTAL
                    ? FAN_IN
                    : LANE_COUNT * lanes_rows(vertex->count + !vertex->count);
    }
    for (size_t v = 0; v < linker->count; v++)
        if (linker->used[v] && linker->registers[v] == UNSET)
            linker->registers[v] = next++;
    linker->program->register_count = next;
}

static Operation operation_of(Linker *linker, const Vertex *vertex, Register result,
                              const Register *first) {
    Operation made = {OPERATION_BINARY, vertex->operation, result, first[0], first[1], first[2]};
    if (vertex->kind == VERTEX_CLOCK) {
        made.kind = OPERATION_CLOCK;
        made.b = linker->program->clock_of[vertex->transition - 1];
    } else if (vertex->operation == EXPR_IF) {
        made.kind = OPERATION_IF;
    } else if (vertex->operation >= EXPR_ADD && vertex->count != 2) {
        made = (Operation){OPERATION_FOLD, vertex->operation,
                           result,         (Register)linker->operands.count,
                           vertex->count,  0};
        for (uint32_t i = 0; i < vertex->count; i++)
            ARRAY_PUSH(linker->operands, linker->registers[vertex->operands[i]]);
    }
    return made;
}

static Instruction instruction_of(Linker *linker, const Vertex *vertex, Register result) {
    Register first[3] = {0};
    uint32_t earliest = 0;
    for (uint32_t i = 0; i < 3; i++)
        first[i] = linker->registers[vertex->operands[i < vertex->count ? i : 0]];
    for (uint32_t i = 0; i < vertex->count; i++)
        if (linker->phases[linker->registers[vertex->operands[i]]] > earliest)
            earliest = linker->phases[linker->registers[vertex->operands[i]]];
    Instruction made =
        vertex->kind == VERTEX_GATE
            ? (Instruction){0, SECTION_GATES,
                            .gate = {result, first[0], first[1], first[2], vertex->value,
                                     vertex->low, vertex->high}}
        : vertex->kind == VERTEX_TOTAL
            ? (Instruction){0, SECTION_TOTALS, .total = {result, first[0]}}
            : (Instruction){0, SECTION_OPERATIONS,
                            .operation = operation_of(linker, vertex, result, first)};
    made.phase = linker->phases[result] = assembly_phase(made.kind, earliest);
    return made;
}

static void make_ops(Linker *linker) {
    Program *program = linker->program;
    double *constants = arena_allocate(&program->arena, program->register_count, sizeof *constants);
    uint32_t *branches = arena_allocate(&program->arena, program->register_count, sizeof *branches);
    for (size_t v = 0; v < linker->count; v++) {
        const Vertex *vertex = &linker->vertices[v];
        Register result = linker->registers[v];
        if (!linker->used[v] || vertex->kind == VERTEX_ROW)
            continue;
        if (!is_computed(vertex)) {
            constants[result] = vertex->value;
            continue;
        }
        for (uint32_t i = 0; i < vertex->count; i++)
            ARRAY_PUSH(linker->readers[linker->registers[vertex->operands[i]]],
                       (uint32_t)linker->ops.count);
        Instruction op = instruction_of(linker, vertex, result);
        ARRAY_PUSH(linker->ops, op);
        ARRAY_PUSH(linker->results, result);
        branches[result] = vertex->transition          ? LEAF_BRANCH | (vertex->transition - 1)
                           : op.kind == SECTION_TOTALS ? op.total.first
                           : op.kind == SECTION_GATES  ? branches[op.gate.first]
                                                       : 0;
    }
    program->constants = constants;
    program->branches = branches;

    program->operands = arena_copy(&program->arena, linker->operands.items, linker->operands.count,
                                   sizeof(Register));
}

static void find_place_shifts(Linker *linker) {
    Program *program = linker->program;
    uint32_t places = program->net->place_count;
    ShiftList *lists = memory_allocate(places, sizeof *lists);
    for (size_t v = 0; v < linker->count; v++) {
        const Vertex *vertex = &linker->vertices[v];
        for (uint32_t i = 0; linker->used[v] && vertex->kind == VERTEX_LINEAR && i < vertex->count;
             i++)
            ARRAY_PUSH(lists[vertex->terms[i].place],
                       (Shift){linker->registers[v], vertex->terms[i].coefficient});
    }
    Shifts *shifts = arena_allocate(&program->arena, places, sizeof *shifts);
    for (uint32_t p = 0; p < places; p++) {
        shifts[p] =
            (Shifts){arena_copy(&program->arena, lists[p].items, lists[p].count, sizeof(Shift)),
                     (uint32_t)lists[p].count};
        memory_free(lists[p].items);
    }
    program->place_shifts = shifts;
    memory_free(lists);
}

static void list_op(Linker *linker, uint32_t op) {
    if (linker->marks[op] != linker->mark)
        ARRAY_PUSH(linker->list, op);
    linker->marks[op] = linker->mark;
}

static bool list_is_too_long(const Linker *linker) {
    return linker->list.count > SHORT_LIST && linker->listed > MOST_LISTED;
}

static void list_readers(Linker *linker, Register changed) {
    for (size_t i = 0; i < linker->readers[changed].count && !list_is_too_long(linker); i++)
        list_op(linker, linker->readers[changed].items[i]);
}

static int by_key(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static void emit(Linker *linker, Instruction instruction) {
    ARRAY_PUSH(linker->assembly.instructions, instruction);
}

/* Emits the operations on the list and all that follow from them, and begins a new list. */
static void close_list(Linker *linker) {
    for (size_t i = 0; i < linker->list.count; i++)
        list_readers(linker, linker->results.items[linker->list.items[i]]);
    size_t count = list_is_too_long(linker) ? 0 : linker->list.count;
    if (count < linker->list.count)
        emit(linker,
             (Instruction){.phase = assembly_phase(SECTION_GATES, 0), .kind = SECTION_EVERYTHING});
    uint64_t *keys = memory_allocate(count, sizeof *keys);
    for (size_t i = 0; i < count; i++)
        keys[i] =
            (uint64_t)linker->ops.items[linker->list.items[i]].phase << 32 | linker->list.items[i];
    qsort(keys, count, sizeof *keys, by_key);
    for (size_t i = 0; i < count; i++)
        emit(linker, linker->ops.items[(uint32_t)keys[i]]);
    memory_free(keys);
    assembly_end_list(&linker->assembly);
    linker->listed += count;
    linker->list.count = 0;
    linker->mark++;
}

/* `sums` has a 0 for each register, before and after. */
static void move_tokens(Linker *linker, Arcs effect, double *sums) {
    const Shifts *place_shifts = linker->program->place_shifts;
    for (uint32_t a = 0; a < effect.count; a++) {
        Shifts own = place_shifts[effect.items[a].place];
        emit(linker, (Instruction){SECTION_ARCS, SECTION_ARCS, .arc = effect.items[a]});
        list_readers(linker, effect.items[a].place);
        for (uint32_t i = 0; i < own.count; i++)
            sums[own.items[i].linear] += own.items[i].by * effect.items[a].tokens;
    }
    for (uint32_t a = 0; a < effect.count; a++) {
        Shifts own = place_shifts[effect.items[a].place];
        for (uint32_t i = 0; i < own.count; i++) {
            Register linear = own.items[i].linear;
            if (sums[linear] == 0)
                continue;
            emit(linker,
                 (Instruction){SECTION_SHIFTS, SECTION_SHIFTS, .shift = {linear, sums[linear]}});
            list_readers(linker, linear);
            sums[linear] = 0;
        }
    }
}

/* For tokens that the stepper has moved. */
static void list_all_readers(Linker *linker, Arcs effect) {
    linker->program->has_variable_arcs = true;
    for (uint32_t a = 0; a < effect.count; a++) {
        Shifts own = linker->program->place_shifts[effect.items[a].place];
        list_readers(linker, effect.items[a].place);
        for (uint32_t i = 0; i < own.count; i++)
            list_readers(linker, own.items[i].linear);
    }
}

static bool is_clock(const Instruction *instruction) {
    return instruction->kind == SECTION_OPERATIONS &&
           instruction->operation.kind == OPERATION_CLOCK;
}

static void assemble_whole(Linker *linker) {
    for (uint32_t i = 0; i < linker->ops.count; i++)
        list_op(linker, i);
    close_list(linker);
    linker->listed = 0;
    for (uint32_t i = 0; i < linker->ops.count; i++)
        if (is_clock(&linker->ops.items[i]))
            list_readers(linker, linker->results.items[i]);
    close_list(linker);
    const Section **lists = assembly_finish(&linker->assembly, false, &linker->program->arena);
    linker->program->everything = lists[0];
    linker->program->hazard_totals = lists[1];
    linker->assembly = (Assembly){0};
}

static void assemble_firings(Linker *linker) {
    Program *program = linker->program;
    const Net *net = program->net;
    uint32_t *clock_ops = memory_allocate(program->clock_count, sizeof *clock_ops);
    for (uint32_t i = 0; i < linker->ops.count; i++)
        if (is_clock(&linker->ops.items[i]))
            clock_ops[linker->ops.items[i].operation.b] = i;
    double *sums = memory_allocate(program->register_count, sizeof *sums);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        if (net->transitions[t].variable_arcs.count)
            list_all_readers(linker, net->transitions[t].effect);
        else
            move_tokens(linker, net->transitions[t].effect, sums);
        if (net->transitions[t].timing == TIMING_DELAY) {
            emit(linker, (Instruction){SECTION_OPERATIONS, SECTION_OPERATIONS,
                                       .operation = {.kind = OPERATION_STOP_CLOCK,
                                                     .b = program->clock_of[t]}});
            list_op(linker, clock_ops[program->clock_of[t]]);
        }
        close_list(linker);
    }
    program->firings =
        assembly_finish(&linker->assembly, linker->listed <= MOST_LISTED, &program->arena);
    memory_free(sums);
    memory_free(clock_ops);
}

Register *updates_link(Program *program, const Vertices *vertices, const VertexId *roots,
                       size_t root_count) {
    size_t count = vertices->items.count;
    Linker linker = {program,
                     vertices->items.items,
                     count,
                     memory_allocate(count, sizeof(bool)),
                     memory_allocate(count, sizeof(Register)),
                     .marks = memory_allocate(count, sizeof(uint32_t)),
                     .mark = 1};
    mark_used(&linker, roots, root_count);
    assign_registers(&linker);
    linker.readers = memory_allocate(program->register_count, sizeof *linker.readers);
    linker.phases = memory_allocate(program->register_count, sizeof *linker.phases);
    make_ops(&linker);
    find_place_shifts(&linker);
    assemble_whole(&linker);
    assemble_firings(&linker);
    for (Register r = 0; r < program->register_count; r++)
        memory_free(linker.readers[r].items);
    void *arrays[] = {linker.readers,    linker.used,  linker.ops.items, linker.operands.items,
                      linker.list.items, linker.marks, linker.phases,    linker.results.items};
    for (size_t i = 0; i < LENGTH(arrays); i++)
        memory_free(arrays[i]);
    return linker.registers;
}
