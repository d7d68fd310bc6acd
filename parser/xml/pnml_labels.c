#include "parser/xml/pnml_labels.h"

#include "parser/source/errors.h"
#include "parser/xml/infix.h"

#include <strings.h>

static bool check_label(Gspn *gspn, const XmlElement *label) {
    const XmlElement *value = NULL;
    for (const XmlElement *part = label->first; part; part = part->next) {
        if (xml_name_among(part->name, "graphics toolspecific"))
            continue;
        if (xml_is(part, "structure"))
            return errors_add(
                gspn->builder->errors, part->where,
                "<structure> cannot be expressed: it belongs to a coloured net; unfold "
                "the net first");
        if (value || !xml_name_among(part->name, "text value"))
            return gspn_refuse(gspn, part, label);
        if (part->first)
            return gspn_refuse(gspn, part->first, part);
        value = part;
    }
    return true;
}

bool label_check_all(Gspn *gspn, const XmlElement *node, const char *known) {
    for (const XmlElement *label = node->first; label; label = label->next) {
        if (xml_name_among(label->name, "name graphics toolspecific orientation arcpath"))
            continue;
        if (!check_label(gspn, label) ||
            !(xml_name_among(label->name, known) || gspn_refuse(gspn, label, node)))
            return false;
        if (xml_child(node, label->name) != label)
            return errors_add(gspn->builder->errors, label->where, "this <%s> has a second <%s>",
                              node->name, label->name);
    }
    return true;
}

const char *label_verbatim(const XmlElement *node, const char *name) {
    const XmlElement *label = xml_child(node, name);
    if (!label)
        return "";
    const XmlElement *part = xml_child(label, "text");
    part = part ? part : xml_child(label, "value");
    return part ? part->text : xml_attribute(label, "value", label->text);
}

const char *label_text(Gspn *gspn, const XmlElement *node, const char *name) {
    const char *text = label_verbatim(node, name);
    return *text ? xml_trim(&gspn->arena, text) : text;
}

bool label_flag(Gspn *gspn, const XmlElement *node, const char *name, bool *value) {
    const char *text = label_text(gspn, node, name);
    if (!*text)
        return true;
    *value = strcasecmp(text, "true") == 0;
    return *value || strcasecmp(text, "false") == 0 ||
           errors_add(gspn->builder->errors, xml_child(node, name)->where,
                      "<%s> must be true or false, not '%s'", name, text);
}

/* The first comma outside brackets, or the end. */
static const char *next_comma(const char *text) {
    for (int depth = 0; *text && (*text != ',' || depth); text++)
        depth += (*text == '(') - (*text == ')');
    return text;
}

static const char *next_field(Gspn *gspn, const char **at) {
    const char *start = *at, *end = next_comma(start);
    *at = end + (*end != 0);
    char *field = arena_allocate(&gspn->arena, (size_t)(end - start) + 1, 1);
    return xml_trim(&gspn->arena, memcpy(field, start, (size_t)(end - start)));
}

bool label_lists_classes(const char *text) {
    return *next_comma(text);
}

LabelCount label_next_count(Gspn *gspn, const char **at) {
    const char *token = next_field(gspn, at);
    return (LabelCount){token, next_field(gspn, at)};
}

const char *label_uncoloured(Gspn *gspn, const XmlElement *label, const char *text) {
    const char *count = NULL;
    if (!label_lists_classes(text))
        return text;
    for (const char *at = text; *at;) {
        LabelCount part = label_next_count(gspn, &at);
        if (!count && strcmp(part.token, gspn->token) == 0) {
            count = part.count;
        } else if (strcmp(part.count, "0") != 0 || (*part.token >= '0' && *part.token <= '9')) {
            errors_add(gspn->builder->errors, label->where,
                       "'%s' has tokens of the colour '%s' beside '%s', which no <token> declares "
                       "or this label cannot hold",
                       text, part.token, gspn->token);
            return NULL;
        }
    }
    return count ? count : "0";
}

bool label_count(Gspn *gspn, const XmlElement *node, const char *name, const char *what,
                 int32_t least, int32_t *value) {
    const char *text = label_text(gspn, node, name);
    if (!*text)
        return true;
    const XmlElement *label = xml_child(node, name);
    text = label_uncoloured(gspn, label, text);
    return text && infix_whole(gspn, label, text, what, least, value);
}

const XmlElement *label_of_tool(const XmlElement *node, const char *tool) {
    for (const XmlElement *label = node->first; label; label = label->next)
        if (xml_is(label, "toolspecific") && strcmp(xml_attribute(label, "tool", ""), tool) == 0)
            return label;
    return NULL;
}

const char *label_definition(Gspn *gspn, const XmlElement *node, const char *attribute) {
    const XmlElement *tool = label_of_tool(node, "PIPE");
    const char *name = tool ? xml_attribute(tool, attribute, "") : "";
    return *name ? name : label_text(gspn, node, "parameter");
}
