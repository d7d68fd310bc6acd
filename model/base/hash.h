/* uthash, with its tables in the memory of the context. Include this in place of <uthash.h>. */
#ifndef MODEL_BASE_HASH_H
#define MODEL_BASE_HASH_H

#include "model/base/memory.h"

#define uthash_malloc(bytes) memory_reallocate(NULL, bytes, 1)
#define uthash_free(block, bytes) memory_free(block)
#define uthash_fatal(message) out_of_memory()
#include <uthash.h>

#endif
