/* The libFuzzer target for the reader that the ending of FUZZED_PATH picks. */
#include "parser/read.h"
#include "model/base/memory.h"

#ifndef FUZZED_PATH
#define FUZZED_PATH "net.spn"
#endif

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

void out_of_memory(void) {
    abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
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
    return 0;
}
