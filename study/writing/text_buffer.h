/* A stream that collects text. After text_buffer_close() the caller owns `text`. */
#ifndef STUDY_WRITING_TEXT_BUFFER_H
#define STUDY_WRITING_TEXT_BUFFER_H

#include "model/base/arena.h"
#include "model/base/memory.h"

#include <stdio.h>

typedef struct MemoryStream MemoryStream;
typedef struct {
    FILE *stream;
    char *text;
    size_t length;
    MemoryStream *held;
    Adoption *adoption;
} TextBuffer;

void text_buffer_open(TextBuffer *buffer);
void text_buffer_close(TextBuffer *buffer);

/* Closes it, and moves its text to the arena. */
const char *text_buffer_keep(TextBuffer *buffer, Arena *arena);

#endif
