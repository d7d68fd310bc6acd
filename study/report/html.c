#include "study/report/html.h"

#include "model/base/memory.h"
#include "study/writing/graphviz.h"

#include <string.h>

static const char STYLE[] =
    "body{font:16px/1.45 system-ui,sans-serif;color:#1c2430;max-width:62em;margin:2em "
    "auto;padding:0 1em}"
    "h1{margin-bottom:0;overflow-wrap:anywhere}h2{margin-top:1.8em;border-bottom:1px solid #d5dae1}"
    "table{border-collapse:collapse;font-variant-numeric:tabular-nums}"
    "th,td{padding:.25em 1.1em .25em 0;text-align:left;vertical-align:top;border-bottom:1px solid "
    "#e6e9ee}"
    ".warning{margin:.8em 0}.warning ul{margin:.2em 0}"
    ".answers{overflow-x:auto}.answers "
    "td{white-space:nowrap;vertical-align:baseline;font-size:.92em}"
    "th{font-weight:600;color:#4a5565}.value{font-weight:700;font-size:1.1em;white-space:nowrap}"
    ".note{color:#4a5565}.warning{background:#fff4d6;border-left:4px solid #d98e04;padding:.5em "
    ".8em}"
    ".picture{overflow:auto;max-height:42em}.picture svg{max-width:100%;height:auto}"
    ".beside{display:flex;flex-wrap:wrap;gap:1.5em;align-items:flex-start}.beside table{flex:1 1 "
    "20em}"
    ".swatch{display:inline-block;width:.9em;height:.9em;margin-right:.4em;border:1px solid "
    "#8893a2}"
    ".bar{display:inline-block;height:.8em;background:#0072b2;margin-right:.5em}"
    "svg.plot text{font:13px system-ui,sans-serif;fill:#1c2430}code{overflow-wrap:anywhere}";

void html_text(FILE *out, const char *text) {
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc(*text, out);
    }
}

void html_element(FILE *out, const char *tag, const char *text) {
    fprintf(out, "<%s>", tag);
    html_text(out, text);
    fprintf(out, "</%.*s>", (int)strcspn(tag, " "), tag);
}

void html_buffer(FILE *out, TextBuffer *buffer) {
    text_buffer_close(buffer);
    html_text(out, buffer->text);
    memory_free(buffer->text);
}

void html_graph(FILE *out, TextBuffer *dot) {
    TextBuffer svg;
    Error error;
    text_buffer_close(dot);
    text_buffer_open(&svg);
    bool drawn = graphviz_write_svg(dot->text, dot->length, svg.stream, &error);
    text_buffer_close(&svg);
    const char *start = drawn ? strstr(svg.text, "<svg") : NULL;
    if (start) {
        fprintf(out, "<div class=picture>%s</div>\n", start);
    } else {
        fputs("<p class=note>This picture is missing: ", out);
        html_text(out, drawn ? "Graphviz drew nothing" : error.message);
        fputs(".</p>\n", out);
    }
    memory_free(svg.text);
    memory_free(dot->text);
}

void html_begin(FILE *out, const char *title) {
    fputs("<!DOCTYPE html>\n<html lang=en><head><meta charset=utf-8>"
          "<meta name=viewport content='width=device-width,initial-scale=1'>",
          out);
    html_element(out, "title", title);
    fprintf(out, "<style>%s</style></head><body>\n", STYLE);
    html_element(out, "h1", title);
}

void html_end(FILE *out) {
    fputs("</body></html>\n", out);
}

const char *html_colour(size_t number) {
    static const char *const COLOURS[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                          "#e69f00", "#56b4e9", "#555555"};
    return COLOURS[number % LENGTH(COLOURS)];
}

const char *html_tint(size_t number) {
    static const char *const TINTS[] = {"#a6cee3", "#b2df8a", "#fdd49e", "#cab2d6",
                                        "#fff59d", "#8dd3c7", "#f7c6e0", "#d9c7a3",
                                        "#c6dbef", "#d9f0a3", "#e0d4f7"};
    return TINTS[number % LENGTH(TINTS)];
}
