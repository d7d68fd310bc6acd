/* The sections that show a fault tree, and its likeliest failure sequences. */
#include "sim/explain/sequences.h"
#include "study/report/html.h"
#include "study/report/sections.h"
#include "study/writing/graphviz.h"

enum { MOST_NODES = 200, MOST_CONSTRAINT_ARCS = 12, MOST_SEQUENCES = 10 };

static const char *const NODE_STYLES[] = {
    [TREE_EVENT] = "shape=box, style=\"rounded,filled\", fillcolor=white",
    [TREE_GATE] = "shape=box, style=filled, fillcolor=\"#dbe7f3\"",
    [TREE_CONSTRAINT] = "shape=box, style=dashed",
};

/* Breadth first from the top, and then all the rest if there is room. The caller frees the flags.
 */
static bool *choose_nodes(const FaultTree *tree, uint32_t *count) {
    bool *is_drawn = memory_allocate(tree->count, sizeof *is_drawn);
    uint32_t queue[MOST_NODES] = {tree->top};
    is_drawn[tree->top] = true;
    *count = 1;
    for (uint32_t next = 0;
         next < *count && *count + tree->nodes[queue[next]].child_count <= MOST_NODES; next++)
        for (uint32_t c = 0; c < tree->nodes[queue[next]].child_count; c++) {
            uint32_t child = tree->nodes[queue[next]].children[c];
            if (!is_drawn[child])
                queue[(*count)++] = child;
            is_drawn[child] = true;
        }
    for (uint32_t n = 0; tree->count <= MOST_NODES && n < tree->count; n++) {
        *count += !is_drawn[n];
        is_drawn[n] = true;
    }
    return is_drawn;
}

static void write_node(FILE *out, const FaultTree *tree, uint32_t number, const bool *is_drawn,
                       Arena *arena) {
    const TreeNode *node = &tree->nodes[number];
    bool has_arcs = node->role != TREE_CONSTRAINT || node->child_count <= MOST_CONSTRAINT_ARCS;
    TextBuffer label;
    text_buffer_open(&label);
    graphviz_write_wrapped(label.stream, node->name);
    fputc('\n', label.stream);
    graphviz_write_wrapped(label.stream, node->label);
    if (!has_arcs)
        fprintf(label.stream, "\nover %u elements", node->child_count);
    fprintf(out, "  n%u [%s, label=", number, NODE_STYLES[node->role]);
    graphviz_write_string(out, text_buffer_keep(&label, arena));
    fputs("];\n", out);
    for (uint32_t c = 0; has_arcs && c < node->child_count; c++) {
        if (!is_drawn[node->children[c]])
            continue;
        fprintf(out, "  n%u -> n%u [style=%s", number, node->children[c],
                node->role == TREE_CONSTRAINT ? "dashed" : "solid");
        if (node->is_ordered)
            fprintf(out, ", label=\"%u\"", c + 1);
        fputs("];\n", out);
    }
}

void report_tree(FILE *out, const FaultTree *tree) {
    uint32_t drawn = 0;
    bool *is_drawn = choose_nodes(tree, &drawn);
    Arena arena = {0};
    fputs("<h2>The fault tree</h2>\n<p>The top event is on the left. Gates are shaded, and "
          "dependencies, restrictions and inspections are dashed. "
          "Numbers give the order of children, where that counts.",
          out);
    if (drawn < tree->count)
        fprintf(out, " Of its %u gates and events, the %u nearest the top are drawn.", tree->count,
                drawn);
    fputs("</p>\n", out);
    TextBuffer dot;
    text_buffer_open(&dot);
    fputs("digraph tree {\n  rankdir=LR; nodesep=0.08; ranksep=0.35;\n  node "
          "[fontname=\"sans-serif\", fontsize=10, height=0.3, margin=\"0.08,0.03\"];\n"
          "  edge [fontname=\"sans-serif\", fontsize=9, arrowhead=none];\n",
          dot.stream);
    for (uint32_t n = 0; n < tree->count; n++)
        if (is_drawn[n])
            write_node(dot.stream, tree, n, is_drawn, &arena);
    fputs("}\n", dot.stream);
    html_graph(out, &dot);
    arena_release(&arena);
    memory_free(is_drawn);
}

static void write_sequence(FILE *out, const Net *net, FailureSequence sequence) {
    fputs("<tr><td>", out);
    for (uint32_t i = 0, times = 1; i < sequence.count; i += times) {
        uint32_t transition = sequence.transitions[i];
        for (times = 1;
             i + times < sequence.count && sequence.transitions[i + times] == transition;)
            times++;
        bool is_at_once = net->transitions[transition].timing == TIMING_IMMEDIATE;
        fputs(!i ? "" : is_at_once ? ", and with it " : ", then ", out);
        html_text(out, net->tree->nodes[net->tree->events[transition]].name);
        if (times > 1)
            fprintf(out, " × %u", times);
    }
    fprintf(out, "</td><td>%s</td></tr>\n", wide_text(sequence.probability, 2, ROUND_NEAREST).text);
}

void report_failure_sequences(FILE *out, const Net *net, Deadline deadline) {
    double horizon = measure_horizon(net->measures);
    FailureSequences sequences = failure_sequences(net, horizon, MOST_SEQUENCES, deadline);
    fputs("<h2>The likeliest failure sequences</h2>\n", out);
    if (sequences.items.count)
        fprintf(out,
                "<p>The likeliest that a search has found. The figure is the probability that "
                "these events fail first, in this order or another that "
                "fails the top event%s. An event with phases stands once for "
                "each.</p>\n<table><tr><th>sequence<th>probability</tr>\n",
                isfinite(horizon) ? ", and before a random time whose mean is the horizon" : "");
    for (size_t i = 0; i < sequences.items.count; i++)
        write_sequence(out, net, sequences.items.items[i]);
    fputs(sequences.items.count ? "</table>\n" : "<p class=note>None was found.</p>\n", out);
    failure_sequences_free(&sequences);
}
