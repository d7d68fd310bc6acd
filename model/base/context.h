/* All the state that the library keeps between its functions: the memory that it holds, and whether
 * it has been interrupted. Every other function of the library must be called under context_call().
 *
 * Contexts share nothing, so each thread of a host may run its own. One context serves one call at
 * a time. What was made in a context is changed and released only under a call of that context. */
#ifndef MODEL_BASE_CONTEXT_H
#define MODEL_BASE_CONTEXT_H

#include "model/base/blocks.h"
#include "model/base/error.h"

typedef struct Context Context;
typedef void (*ContextWork)(void *argument);

/* NULL if memory ends. `allocator` is copied; NULL stands for that of the C library. */
Context *context_new(const Allocator *allocator);

/* Calls `work` with `context` current in this thread, in the C locale and the default
 * floating-point environment. The thread gets its own back afterwards.
 *
 * If memory ends, `work` is abandoned by longjmp(), the context is cleared, and the result is false
 * with an ERROR_OUT_OF_MEMORY. Then nothing that was made in the context is valid, not even from an
 * earlier call, since the abandoned work may have been changing it; it must be neither read nor
 * released. What `work` was writing to is unspecified. The context itself is valid and empty, and
 * keeps its interrupt flag. Other contexts are untouched.
 *
 * `work` may call another context, but not one whose call is under way. */
bool context_call(Context *context, ContextWork work, void *argument, Error *error);

/* Asks the work under way, and all later work, to stop with what it has; false takes that back.
 * Safe in a signal handler, and from any thread. */
void context_set_interrupted(Context *context, bool interrupted);

/* The next three are for the time between calls. */

/* The blocks and adopted objects that are live. */
size_t context_live_count(const Context *context);

/* Releases all of them. */
void context_clear(Context *context);

/* It releases none of them, so that a leak checker sees what was forgotten. */
void context_free(Context *context);

/* The rest is for code that runs under a call. */

Context *context_current(void) __attribute__((returns_nonnull));
BlockList *context_blocks(void) __attribute__((returns_nonnull));
bool context_is_interrupted(const Context *context);

/* How many threads are known to have started to help this one; parallel_for() keeps it. */
unsigned *context_helper_count(void) __attribute__((returns_nonnull));

/* Calls `work`, and returns false if memory ended in it. Nothing is released yet: the caller puts
 * right what a longjmp() must not pass over, such as an open file or the frames of another library,
 * and then calls out_of_memory(). */
bool context_try(ContextWork work, void *argument);

/* The same in a thread that helps with the call of `context` which is under way. */
bool context_assist(Context *context, ContextWork work, void *argument);

#endif
