/* The libFuzzer target for the reader that the ending of FUZZED_PATH picks. */
#include "parser/read.h"
#include "model/base/context.h"
#include "model/base/memory.h"

#ifndef FUZZED_PATH
#define FUZZED_PATH "net.spn"
#endif

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

typedef struct {
    const uint8_t *bytes;
    size_t length;
} Input;

static void read_input(void *argument) {
    const uint8_t *bytes = ((const Input *)argument)->bytes;
    size_t length = ((const Input *)argument)->length;
    NetFile file = {FUZZED_PATH, memory_allocate(length + 1, 1), length};
    Errors *errors = memory_allocate(1, sizeof *errors);
    for (size_t i = 0; i < length; i++)
        file.bytes[i] = (char)bytes[i];
    Net *net = net_read(&file, NULL, errors);
    /* A reader gives a net or says why not. */
    if (!net == !errors->count)
        abort();
    net_free(net);
    memory_free(errors);
    memory_free(file.bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    Context *context = context_new(NULL);
    Error error;
    if (!context || !context_call(context, read_input, &(Input){bytes, length}, &error) ||
        context_live_count(context))
        abort();
    context_free(context);
    return 0;
}
