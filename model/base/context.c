#include "model/base/context.h"

#include "model/base/memory.h"

#include <fenv.h>
#include <locale.h>
#include <setjmp.h>
#include <stdatomic.h>

struct Context {
    BlockList blocks, adoptions;
    locale_t locale;
    atomic_bool interrupted;
};

struct Adoption {
    void *object;
    void (*release)(void *object);
};

typedef struct {
    Context *context;
    jmp_buf *on_failure; /* of the innermost context_try() */
    unsigned helpers;    /* they outlast the call, in OpenMP's pool for this thread */
} CurrentCall;

static _Thread_local CurrentCall current_call;

Context *context_new(const Allocator *allocator) {
    allocator = allocator ? allocator : &STANDARD_ALLOCATOR;
    Context *context = allocator->allocate_zeroed(allocator->state, sizeof *context);
    if (!context)
        return NULL;
    context->locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!context->locale) {
        allocator->release(allocator->state, context);
        return NULL;
    }
    blocks_open(&context->blocks, *allocator);
    blocks_open(&context->adoptions, *allocator);
    atomic_init(&context->interrupted, false);
    return context;
}

void context_free(Context *context) {
    if (!context)
        return;
    Allocator allocator = context->blocks.allocator;
    freelocale(context->locale);
    allocator.release(allocator.state, context);
}

static void end_adoption(Context *context, Adoption *adoption) {
    adoption->release(adoption->object);
    blocks_release(&context->adoptions, adoption);
}

void context_clear(Context *context) {
    for (Adoption *adoption; (adoption = blocks_newest(&context->adoptions));)
        end_adoption(context, adoption);
    for (void *block; (block = blocks_newest(&context->blocks));)
        blocks_release(&context->blocks, block);
}

size_t context_live_count(const Context *context) {
    return context->blocks.count + context->adoptions.count;
}

void context_set_interrupted(Context *context, bool interrupted) {
    atomic_store(&context->interrupted, interrupted);
}

bool context_is_interrupted(const Context *context) {
    return atomic_load(&context->interrupted);
}

Context *context_current(void) {
    return current_call.context;
}

BlockList *context_blocks(void) {
    return &current_call.context->blocks;
}

unsigned *context_helper_count(void) {
    return &current_call.helpers;
}

bool context_try(ContextWork work, void *argument) {
    jmp_buf on_failure, *outer = current_call.on_failure;
    if (setjmp(on_failure)) {
        current_call.on_failure = outer;
        return false;
    }
    current_call.on_failure = &on_failure;
    work(argument);
    current_call.on_failure = outer;
    return true;
}

void out_of_memory(void) {
    longjmp(*current_call.on_failure, 1);
}

bool context_assist(Context *context, ContextWork work, void *argument) {
    Context *outer = current_call.context;
    locale_t locale = uselocale(context->locale);
    fenv_t arithmetic;
    fegetenv(&arithmetic);
    fesetenv(FE_DFL_ENV);
    current_call.context = context;
    bool done = context_try(work, argument);
    current_call.context = outer;
    fesetenv(&arithmetic);
    uselocale(locale);
    return done;
}

bool context_call(Context *context, ContextWork work, void *argument, Error *error) {
    if (context_assist(context, work, argument))
        return true;
    context_clear(context);
    *error = (Error){.kind = ERROR_OUT_OF_MEMORY, .message = "out of memory"};
    return false;
}

Adoption *memory_adopt(void *object, void (*release)(void *object)) {
    if (!object)
        out_of_memory();
    Adoption *adoption = blocks_allocate(&current_call.context->adoptions, sizeof *adoption);
    if (!adoption) {
        release(object);
        out_of_memory();
    }
    *adoption = (Adoption){object, release};
    return adoption;
}

void memory_release_adopted(Adoption *adoption) {
    if (adoption)
        end_adoption(current_call.context, adoption);
}
