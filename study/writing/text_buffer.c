#include "study/writing/text_buffer.h"

#include <string.h>

/* On the heap, since the stream writes to it when it is closed after memory has ended. */
struct MemoryStream {
    FILE *stream;
    char *text;
    size_t length;
};

static void close_stream(void *object) {
    MemoryStream *held = object;
    if (held->stream)
        fclose(held->stream);
    free(held->text);
}

void text_buffer_open(TextBuffer *buffer) {
    MemoryStream *held = memory_allocate(1, sizeof *held);
    *buffer = (TextBuffer){.held = held, .adoption = memory_adopt(held, close_stream)};
    buffer->stream = held->stream = open_memstream(&held->text, &held->length);
    if (!buffer->stream)
        out_of_memory();
}

void text_buffer_close(TextBuffer *buffer) {
    if (fflush(buffer->stream) != 0 || ferror(buffer->stream))
        out_of_memory();
    buffer->length = buffer->held->length;
    buffer->text = memory_allocate(buffer->length + 1, 1);
    memcpy(buffer->text, buffer->held->text, buffer->length);
    memory_release_adopted(buffer->adoption);
    memory_free(buffer->held);
}

const char *text_buffer_keep(TextBuffer *buffer, Arena *arena) {
    text_buffer_close(buffer);
    const char *text = arena_copy(arena, buffer->text, buffer->length + 1, 1);
    memory_free(buffer->text);
    return text;
}
