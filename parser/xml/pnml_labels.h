/* The labels of PNML's nodes: the standard's <text>, and the <value> of PIPE and Storm. Strings
 * live in the Gspn's arena. A function that fails has reported why. */
#ifndef PARSER_XML_PNML_LABELS_H
#define PARSER_XML_PNML_LABELS_H

#include "parser/xml/gspn.h"

/* Refuses a child that is given twice, or is neither among `known` nor only for the drawing. */
bool label_check_all(Gspn *gspn, const XmlElement *node, const char *known);

/* As it is written; "" if the node has no such label. */
const char *label_verbatim(const XmlElement *node, const char *name);
const char *label_text(Gspn *gspn, const XmlElement *node, const char *name);

/* These leave `*value` alone if the label is missing or empty. */
bool label_flag(Gspn *gspn, const XmlElement *node, const char *name, bool *value);
bool label_count(Gspn *gspn, const XmlElement *node, const char *name, const char *what,
                 int32_t least, int32_t *value);

/* PIPE counts tokens by class, as in "Default,2,Red,0". */
typedef struct {
    const char *token, *count;
} LabelCount;

bool label_lists_classes(const char *text);
LabelCount label_next_count(Gspn *gspn, const char **at);

/* The count of the net's first class. NULL if another has tokens. */
const char *label_uncoloured(Gspn *gspn, const XmlElement *label, const char *text);

/* The node's <toolspecific> for `tool`, or NULL. */
const XmlElement *label_of_tool(const XmlElement *node, const char *tool);

/* The name of the <definition> that PIPE ties the node's rate or marking to, or "". */
const char *label_definition(Gspn *gspn, const XmlElement *node, const char *attribute);

#endif
