#include "sim/state/dataflow/program.h"

#include "sim/state/dataflow/lanes.h"
#include "sim/state/dataflow/rates.h"
#include "sim/state/dataflow/stepper.h"
#include "sim/state/dataflow/updates.h"

enum { STAGE_RATES, STAGE_DELAYS };

typedef struct {
    int64_t stage; /* those two, and then immediate ones by falling priority */
    uint32_t class, transition;
    VertexId context;
} Member;

/* Until the vertices are linked, the channels and the clocks name vertices, not registers. */
typedef struct {
    Program program;
    Vertices vertices;
    ARRAY(Channel) channels; /* of the stage at hand */
    ARRAY(Stage) stages;
    uint32_t *first_slots;
    ARRAY(ClockQueue) queues;
    ClockSite *clocks;
    uint32_t queued;
} Compiler;

static int member_order(const void *left, const void *right) {
    const Member *a = left, *b = right;
    const int64_t differences[] = {a->stage - b->stage, (int64_t)a->class - b->class,
                                   (int64_t)a->context - b->context,
                                   (int64_t)a->transition - b->transition};
    for (size_t i = 0; i < LENGTH(differences); i++)
        if (differences[i])
            return differences[i] < 0 ? -1 : 1;
    return 0;
}

static Member *sorted_members(Compiler *compiler, const TransitionClasses *classes) {
    const Net *net = compiler->program.net;
    Member *members = memory_allocate(net->transition_count, sizeof *members);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        const Expr *context = classes ? classes->contexts[t] : NULL;
        members[t] = (Member){transition->timing == TIMING_IMMEDIATE
                                  ? (int64_t)2 * MAX_INDEX - transition->priority
                                  : transition->timing == TIMING_DELAY,
                              classes ? classes->of_transition[t] : 0, t,
                              context ? vertices_of(&compiler->vertices, context)
                                      : vertices_constant(&compiler->vertices, 0)};
    }
    qsort(members, net->transition_count, sizeof *members, member_order);
    return members;
}

/* Where the members have several contexts, each value of a context gets a channel of its own. */
static void add_channels(Compiler *compiler, const Member *members, size_t count, uint32_t slot,
                         uint32_t slot_count) {
    Vertices *vertices = &compiler->vertices;
    const Net *net = compiler->program.net;

    uint32_t *transitions = memory_allocate(count, sizeof *transitions);
    ARRAY(Channel) groups = {0};
    for (size_t from = 0, to = 0; from < count; from = to) {
        for (; to < count && members[to].context == members[from].context; to++)
            transitions[to] = members[to].transition;
        ARRAY_PUSH(groups, (Channel){rates_total(vertices, net, transitions + from, to - from),
                                     members[from].context, slot});
    }
    if (groups.count == 1)
        ARRAY_PUSH(compiler->channels, *groups.items);
    VertexId *gates = memory_allocate(groups.count, sizeof *gates);
    for (uint32_t value = 0; groups.count > 1 && value < slot_count; value++) {
        for (size_t g = 0; g < groups.count; g++)
            gates[g] =
                rates_in_context(vertices, groups.items[g].rate, groups.items[g].context, value);
        ARRAY_PUSH(compiler->channels, (Channel){rates_sum(vertices, gates, groups.count),
                                                 vertices_constant(vertices, 0), slot + value});
    }
    memory_free(gates);
    memory_free(groups.items);
    memory_free(transitions);
}

static void add_class(Compiler *compiler, const Member *members, size_t count,
                      uint32_t slot_count) {
    Program *program = &compiler->program;
    uint32_t slot = compiler->first_slots[members->class] = program->slot_count;
    program->slot_count += slot_count;
    add_channels(compiler, members, count, slot, slot_count);
    if (members->stage != STAGE_DELAYS)
        return;
    for (const Member *member = members; member < members + count; member++)
        compiler->clocks[program->clock_of[member->transition]] =
            (ClockSite){member->transition, (uint32_t)compiler->queues.count, 0, member->context};
    ARRAY_PUSH(compiler->queues, (ClockQueue){compiler->queued, slot, slot_count});
    compiler->queued += (uint32_t)count;
}

static void add_stage(Compiler *compiler, const Member *members, size_t count,
                      const TransitionClasses *classes) {
    Program *program = &compiler->program;
    uint32_t first_slot = program->slot_count;
    compiler->channels.count = 0;
    for (size_t from = 0, to = 0; from < count; from = to) {
        while (to < count && members[to].class == members[from].class)
            to++;
        add_class(compiler, members + from, to - from,
                  classes ? classes->context_counts[members[from].class] : 1);
    }
    uint32_t channels = (uint32_t)compiler->channels.count;
    VertexId *rates = memory_allocate(channels, sizeof *rates);
    for (uint32_t c = 0; c < channels; c++)
        rates[c] = compiler->channels.items[c].rate;
    Stage stage = {arena_copy(&program->arena, compiler->channels.items, channels, sizeof(Channel)),
                   channels, lanes_rows(channels + !channels),
                   vertices_add(&compiler->vertices,
                                (Vertex){VERTEX_ROW, .count = channels, .operands = rates}),
                   channels == program->slot_count - first_slot};
    ARRAY_PUSH(compiler->stages, stage);
    program->most_rows = stage.rows > program->most_rows ? stage.rows : program->most_rows;
    memory_free(rates);
}

/* The first two are there even if they are empty. */
static void add_stages(Compiler *compiler, const TransitionClasses *classes) {
    Member *members = sorted_members(compiler, classes);
    size_t count = compiler->program.net->transition_count;
    for (size_t from = 0, to = 0; from < count || compiler->stages.count <= STAGE_DELAYS;
         from = to) {
        int64_t stage = compiler->stages.count <= STAGE_DELAYS ? (int64_t)compiler->stages.count
                                                               : members[from].stage;
        while (to < count && members[to].stage == stage)
            to++;
        add_stage(compiler, members + from, to - from, classes);
    }
    memory_free(members);
}

static void number_clocks(Program *program) {
    const Net *net = program->net;
    uint32_t *clock_of = arena_allocate(&program->arena, net->transition_count, sizeof *clock_of);
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (net->transitions[t].timing == TIMING_DELAY)
            clock_of[t] = program->clock_count++;
    program->clock_of = clock_of;
}

static void name_registers(Compiler *compiler, const Register *registers) {
    for (Stage *stage = compiler->stages.items;
         stage < compiler->stages.items + compiler->stages.count; stage++) {
        stage->rates = registers[stage->rates];
        for (Channel *channel = (Channel *)stage->channels;
             channel < stage->channels + stage->count; channel++)
            *channel =
                (Channel){registers[channel->rate], registers[channel->context], channel->slot};
    }
    for (size_t v = 0; v < compiler->vertices.items.count; v++) {
        const Vertex *vertex = &compiler->vertices.items.items[v];
        if (vertex->kind != VERTEX_CLOCK)
            continue;
        ClockSite *site = &compiler->clocks[compiler->program.clock_of[vertex->transition - 1]];
        site->hazard = registers[v];
        site->context = registers[site->context];
    }
}

static void link_registers(Compiler *compiler, Register *observers, size_t observer_count) {
    ARRAY(VertexId) roots = {0};
    for (size_t i = 0; i < observer_count; i++)
        ARRAY_PUSH(roots, observers[i]);
    for (const Stage *stage = compiler->stages.items;
         stage < compiler->stages.items + compiler->stages.count; stage++) {
        ARRAY_PUSH(roots, stage->rates);
        for (uint32_t c = 0; c < stage->count; c++)
            ARRAY_PUSH(roots, stage->channels[c].context);
    }
    Register *registers =
        updates_link(&compiler->program, &compiler->vertices, roots.items, roots.count);
    for (size_t i = 0; i < observer_count; i++)
        observers[i] = registers[observers[i]];
    name_registers(compiler, registers);
    memory_free(registers);
    memory_free(roots.items);
}

static size_t whole_words(size_t bytes) {
    return (bytes + sizeof(double) - 1) / sizeof(double) * sizeof(double);
}

static void lay_out_state(Program *program) {
    program->marking_offset = sizeof(NetState) + program->register_count * sizeof(double);
    program->clocks_offset =
        program->marking_offset + whole_words(program->net->place_count * sizeof(Tokens));
    program->heaps_offset = program->clocks_offset + program->clock_count * sizeof(Timepiece);
    program->state_bytes =
        program->heaps_offset +
        whole_words(((size_t)program->clock_count + program->queue_count) * sizeof(uint32_t));
}

Program program_compile(const Net *net, const TransitionClasses *classes,
                        const Expr *const *observers, size_t observer_count) {
    Compiler compiler = {.program = {.net = net}, .vertices = vertices_new(net)};
    Program *program = &compiler.program;
    Arena *arena = &program->arena;
    number_clocks(program);
    program->first_slots = compiler.first_slots =
        arena_allocate(arena, classes ? classes->count : 1, sizeof(uint32_t));
    program->clocks = compiler.clocks =
        arena_allocate(arena, program->clock_count, sizeof(ClockSite));
    Register *observed = arena_allocate(arena, observer_count, sizeof *observed);
    for (size_t i = 0; i < observer_count; i++)
        observed[i] = vertices_of(&compiler.vertices, observers[i]);
    add_stages(&compiler, classes);
    link_registers(&compiler, observed, observer_count);
    program->observers = observed;
    const Stage *stages =
        arena_copy(arena, compiler.stages.items, compiler.stages.count, sizeof(Stage));
    program->rates = stages[STAGE_RATES];
    program->delays = stages[STAGE_DELAYS];
    program->immediates = stages + STAGE_DELAYS + 1;
    program->immediate_count = (uint32_t)compiler.stages.count - STAGE_DELAYS - 1;
    program->queue_count = (uint32_t)compiler.queues.count;
    program->queues =
        arena_copy(arena, compiler.queues.items, compiler.queues.count, sizeof(ClockQueue));
    lay_out_state(program);
    memory_free(compiler.channels.items);
    memory_free(compiler.stages.items);
    memory_free(compiler.queues.items);
    vertices_free(&compiler.vertices);
    return *program;
}

void program_free(Program *program) {
    arena_release(&program->arena);
}
