/* Pieces of the report's page. */
#ifndef STUDY_REPORT_HTML_H
#define STUDY_REPORT_HTML_H

#include "study/writing/text_buffer.h"

/* Writes any text so that it shows as itself, in an element or in an attribute. */
void html_text(FILE *out, const char *text);

/* `<tag>text</tag>` */
void html_element(FILE *out, const char *tag, const char *text);

/* Closes the buffer, writes what it collected as text, and frees it. */
void html_buffer(FILE *out, TextBuffer *buffer);

/* Closes a buffer of DOT and draws it, or says what is missing. Frees the buffer. */
void html_graph(FILE *out, TextBuffer *dot);

void html_begin(FILE *out, const char *title);
void html_end(FILE *out);

/* Colours that differ for the colour-blind too, and a light one for areas under text. */
const char *html_colour(size_t number);
const char *html_tint(size_t number);

#endif
