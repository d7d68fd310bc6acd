#include "parser/xml/xml.h"

#include "model/base/context.h"
#include "parser/xml/libxml.h"

#include <string.h>

#define SPACES " \t\r\n"

typedef struct {
    Arena *arena;
    Errors *errors;
    const Source *source;
    Libxml library;
    xmlParserCtxt *context;
    size_t start; /* of what libxml2 is given: it takes no space before the declaration */
    XmlElement document;
    XmlElement *open[MAX_XML_DEPTH + 1], *last[MAX_XML_DEPTH + 1]; /* and the last child of each */
    size_t depth;
    ARRAY(char) text; /* since the last tag */
    bool failed, memory_ended;
} Tree;

/* What libxml2 gives to a callback: the name of a tag with its attributes, or a text. */
typedef struct {
    Tree *tree;
    const xmlChar *text, **attributes;
    size_t count; /* of the attributes, or of the text's bytes */
} Event;

static bool report_limit(Errors *errors, Location where, int limit, const char *things) {
    return errors_add(errors, where, "the file has more than the limit of %d %s", limit, things);
}

/* The values in the tag that starts at `at`. It ends at the next '<' at the latest. */
static size_t count_attributes(const char *at) {
    size_t count = 0;
    for (at++; *(at += strcspn(at, "<>\"'")) == '"' || *at == '\''; count++) {
        at += 1 + strcspn(at + 1, *at == '"' ? "<\"" : "<'");
        at += *at && *at != '<';
    }
    return count;
}

/* These are checked before any tree is built, which takes far longer; and libxml2 takes quadratic
 * time over the attributes of a tag. */
static bool check_counts(const Source *source, Errors *errors) {
    size_t elements = 0, places = 0, transitions = 0, length = strlen(source->text);
    if (length < source->length)
        return errors_add(errors, NOWHERE, "'%s' is not a text file: it holds a zero byte",
                          source->name);
    for (const char *at = source->text;
         (at = memchr(at, '<', length - (size_t)(at - source->text))); at++) {
        Location where = {source, (uint32_t)(at - source->text), 1};
        if (at[1] == '/' || at[1] == '!')
            continue;
        if (++elements > MAX_XML_ELEMENTS)
            return report_limit(errors, where, MAX_XML_ELEMENTS, "elements");
        if (strncmp(at, "<place ", 7) == 0 && ++places > MAX_PLACES)
            return report_limit(errors, where, MAX_PLACES, "places");
        if (strncmp(at, "<transition ", 12) == 0 && ++transitions > MAX_TRANSITIONS)
            return report_limit(errors, where, MAX_TRANSITIONS, "transitions");
        if (count_attributes(at) > MAX_XML_ATTRIBUTES)
            return report_limit(errors, where, MAX_XML_ATTRIBUTES, "attributes in one element");
    }
    return true;
}

static Location position(const Tree *tree) {
    long consumed = tree->library.xmlByteConsumed(tree->context);
    size_t offset = tree->start + (consumed > 0 ? (size_t)consumed : 0);
    return (Location){tree->source,
                      (uint32_t)(offset < tree->source->length ? offset : tree->source->length), 0};
}

/* Of the tag that libxml2 has just read. */
static Location tag_location(const Tree *tree) {
    Location where = position(tree);
    for (; where.offset && tree->source->text[where.offset] != '<'; where.offset--)
        where.length++;
    return where;
}

static void stop(Tree *tree) {
    tree->failed = true;
    tree->library.xmlStopParser(tree->context);
}

/* A longjmp() out of a callback would leak what libxml2 holds in its frames. */
static void handle(ContextWork work, Event event) {
    if (event.tree->failed || context_try(work, &event))
        return;
    event.tree->memory_ended = event.tree->failed = true;
}

static bool within_limits(Tree *tree) {
    if (tree->failed) {
        stop(tree);
        return false;
    }
    if (tree->depth == MAX_XML_DEPTH)
        report_limit(tree->errors, tag_location(tree), MAX_XML_DEPTH, "levels of nested elements");
    else if (tree->library.xmlDictSize(tree->context->dict) > MAX_XML_NAMES)
        report_limit(tree->errors, tag_location(tree), MAX_XML_NAMES,
                     "names of elements and attributes");
    else if (tree->context->nsNr > 2 * MAX_XML_ATTRIBUTES)
        report_limit(tree->errors, tag_location(tree), MAX_XML_ATTRIBUTES, "namespaces in force");
    else
        return true;
    stop(tree);
    return false;
}

static const char *copy_text(Arena *arena, const void *text, size_t length) {
    if (length == 0)
        return "";
    return memcpy(arena_allocate(arena, length + 1, 1), text, length);
}

static const char *copy_name(Arena *arena, const xmlChar *name) {
    return copy_text(arena, name, strlen((const char *)name));
}

/* libxml2 gives five pointers for each: name, prefix, namespace, and both ends of the value. */
static const char *const *copy_attributes(Arena *arena, const xmlChar **given, size_t count) {
    static const char *const NONE[] = {NULL};
    if (count == 0)
        return NONE;
    const char **attributes = arena_allocate(arena, 2 * count + 1, sizeof *attributes),
               **at = attributes;
    for (; count--; given += 5) {
        if (given[1])
            continue; /* it belongs to another vocabulary */
        *at++ = copy_name(arena, given[0]);
        *at++ = copy_text(arena, given[3], (size_t)(given[4] - given[3]));
    }
    return attributes;
}

static void open_element(void *argument) {
    const Event *event = argument;
    Tree *tree = event->tree;
    XmlElement *element = arena_allocate(tree->arena, 1, sizeof *element);
    *element =
        (XmlElement){.name = copy_name(tree->arena, event->text),
                     .text = "",
                     .attributes = copy_attributes(tree->arena, event->attributes, event->count),
                     .where = tag_location(tree),
                     .line = (uint32_t)tree->context->input->line};
    XmlElement *last = tree->last[tree->depth];
    *(last ? &last->next : &tree->open[tree->depth]->first) = element;
    tree->last[tree->depth++] = element;
    tree->open[tree->depth] = element;
    tree->last[tree->depth] = NULL;
    tree->text.count = 0;
}

static void close_element(void *argument) {
    Tree *tree = ((const Event *)argument)->tree;
    XmlElement *element = tree->open[tree->depth--];
    if (!element->first)
        element->text = copy_text(tree->arena, tree->text.items, tree->text.count);
}

static void add_text(void *argument) {
    const Event *event = argument;
    Tree *tree = event->tree;
    ARRAY_RESERVE(tree->text, tree->text.count + event->count + 1);
    memcpy(tree->text.items + tree->text.count, event->text, event->count);
    tree->text.count += event->count;
}

static void on_start(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int attribute_count,
                     int default_count, const xmlChar **attributes) {
    (void)prefix, (void)uri, (void)namespace_count, (void)namespaces, (void)default_count;
    if (within_limits(context))
        handle(open_element, (Event){context, name, attributes, (size_t)attribute_count});
}

static void on_end(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri) {
    (void)name, (void)prefix, (void)uri;
    handle(close_element, (Event){.tree = context});
}

static void on_text(void *context, const xmlChar *text, int length) {
    handle(add_text, (Event){context, text, .count = (size_t)length});
}

static void on_instruction(void *context, const xmlChar *target, const xmlChar *data) {
    (void)target, (void)data;
    within_limits(context);
}

static void on_doctype(void *context, const xmlChar *name, const xmlChar *public_id,
                       const xmlChar *system_id) {
    (void)name, (void)public_id, (void)system_id;
    Tree *tree = context;
    if (*tree->context->input->cur != '[')
        return;
    errors_add(tree->errors, tag_location(tree),
               "a DOCTYPE that declares entities or defaults is not read; write them out");
    stop(tree);
}

static void note_error(Tree *tree, const xmlError *error) {
    if (tree->failed) {
        tree->context->instate = XML_PARSER_EOF; /* xmlStopParser() would free what is being read */
        return;
    }
    if (error->level < XML_ERR_ERROR || error->domain == XML_FROM_NAMESPACE)
        return;
    tree->memory_ended = error->code == XML_ERR_NO_MEMORY;
    const char *message = error->message ? error->message : "";
    errors_add(tree->errors, position(tree), "this is not well-formed XML: %.*s",
               (int)strcspn(message, "\n"), message);
    tree->failed = true;
}

#if LIBXML_VERSION >= 21200
static void on_error(void *context, const xmlError *error) {
    note_error(context, error);
}
#else
static void on_error(void *context, xmlError *error) {
    note_error(context, error);
}
#endif

static void parse(Tree *tree) {
    const Source *source = tree->source;
    tree->library.xmlInitParser(); /* once for the process, under a lock; nothing undoes it */
    tree->context = tree->library.xmlCreateMemoryParserCtxt(source->text + tree->start,
                                                            (int)(source->length - tree->start));
    if (!tree->context)
        out_of_memory();
    tree->library.xmlCtxtUseOptions(tree->context, XML_PARSE_NONET | XML_PARSE_NOENT |
                                                       XML_PARSE_IGNORE_ENC | XML_PARSE_HUGE);
    *tree->context->sax = (xmlSAXHandler){.initialized = XML_SAX2_MAGIC,
                                          .startElementNs = on_start,
                                          .endElementNs = on_end,
                                          .characters = on_text,
                                          .ignorableWhitespace = on_text,
                                          .cdataBlock = on_text,
                                          .processingInstruction = on_instruction,
                                          .internalSubset = on_doctype,
                                          .serror = on_error};
    tree->context->userData = tree;
    if (tree->library.xmlParseDocument(tree->context) != 0 && !tree->failed)
        tree->failed = !errors_add(tree->errors, position(tree), "this is not well-formed XML");
    tree->library.xmlFreeDoc(tree->context->myDoc);
    tree->library.xmlFreeParserCtxt(tree->context);
    if (tree->memory_ended)
        out_of_memory();
    memory_free(tree->text.items);
}

const XmlElement *xml_read(Arena *arena, NetBuilder *builder, const NetFile *file) {
    const Source *source = xml_decode(&builder->net->arena, file, builder->errors);
    if (!source || !check_counts(source, builder->errors))
        return NULL;
    Tree tree = {.arena = arena,
                 .errors = builder->errors,
                 .source = source,
                 .start = strspn(source->text, SPACES)};
    if (source->text[tree.start] != '<') {
        errors_add(tree.errors, (Location){source, (uint32_t)tree.start, 0},
                   "this is not XML, which starts with '<'");
        return NULL;
    }
    if (!libxml_load(&tree.library, tree.errors))
        return NULL;
    tree.open[0] = &tree.document;
    parse(&tree);
    return tree.failed ? NULL : tree.document.first;
}

bool xml_is(const XmlElement *element, const char *name) {
    return strcmp(element->name, name) == 0;
}

bool xml_name_among(const char *name, const char *names) {
    for (size_t length = 0; *names; names += length + (names[length] == ' ')) {
        length = strcspn(names, " ");
        if (strncmp(name, names, length) == 0 && !name[length])
            return true;
    }
    return false;
}

const XmlElement *xml_child(const XmlElement *element, const char *name) {
    const XmlElement *child = element->first;
    while (child && !xml_is(child, name))
        child = child->next;
    return child;
}

const char *xml_attribute(const XmlElement *element, const char *name, const char *otherwise) {
    for (const char *const *at = element->attributes; *at; at += 2)
        if (strcmp(*at, name) == 0)
            return at[1];
    return otherwise;
}

const char *xml_trim(Arena *arena, const char *text) {
    char *trimmed = arena_allocate(arena, strlen(text) + 1, 1), *to = trimmed;
    for (text += strspn(text, SPACES); *text;) {
        size_t word = strcspn(text, SPACES), gap = strspn(text + word, SPACES);
        bool plain = strspn(text + word, " ") == gap;
        memcpy(to, text, word);
        to += word;
        text += word + gap;
        gap = !*text ? 0 : plain ? gap : 1;
        memset(to, ' ', gap);
        to += gap;
    }
    return trimmed;
}

const char *xml_setting(Arena *arena, const XmlElement *element, const char *name,
                        const char *otherwise) {
    const char *text = xml_attribute(element, name, "");
    text = *text ? xml_trim(arena, text) : text;
    return *text ? text : otherwise;
}
