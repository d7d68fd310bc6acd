#include "parser/xml/multiset.h"

#include "parser/xml/colour_terms.h"
#include "parser/xml/infix.h"

static bool read_sum(Infix *infix, Multiset *multiset, bool negative);

static bool refuse(const Infix *infix, const char *why) {
    return scan_refuse_text(infix, why).expr;
}

/* Within Card[], the first term decides the domain. */
static bool settle_domain(const Infix *infix, Multiset *multiset, const ColourClass *domain) {
    if (!multiset->domain)
        multiset->domain = arena_copy(&infix->gspn->arena, domain, 1, sizeof *domain);
    return colours_same_domain(multiset->domain, domain) ||
           scan_refuse(infix, "these colours are not of the domain", multiset->domain->name).expr;
}

static void add_item(const Infix *infix, Multiset *multiset, uint32_t tuple, const Expr *count,
                     bool negative) {
    MultisetItem item = {tuple, (uint32_t)multiset->terms.count,
                         negative ? expr_unary(infix->arena, EXPR_NEGATE, count) : count};
    ARRAY_PUSH(multiset->terms, item);
}

/* Just after the bracket that closes the one before `text`, or the end. */
static const char *after_closing(const char *text) {
    for (int depth = 1; *text && depth; text++)
        depth += (*text == '(' || *text == '[') - (*text == ')' || *text == ']');
    return text;
}

/* What follows the "[" of a guard or a filter. */
static bool read_predicate(Infix *infix, bool *holds) {
    const Expr *predicate = infix_read_enclosed(infix, true, "]").expr;
    if (!predicate)
        return false;
    *holds = expr_fix(predicate)->value != 0;
    return predicate->constant ||
           refuse(infix, "a guard of a tuple that depends on the marking cannot be expressed");
}

static bool passes_filter(Infix filter, const ColourClass *domain, uint32_t tuple, bool *passes) {
    Gspn *gspn = filter.gspn;
    if (gspn->filtered)
        return refuse(&filter, "a filter within a filter cannot be expressed");
    gspn->filtered = domain;
    gspn->filtered_colour = tuple;
    bool read = read_predicate(&filter, passes) &&
                scan_spend(&filter, (uint64_t)(filter.at - filter.text) / 64);
    gspn->filtered = NULL;
    return read;
}

typedef struct {
    ColourSet parts[MAX_TUPLE];
    uint32_t size; /* of the product of those sets */
    bool past_end;
} Tuple;

/* "<x, All>" */
static bool read_tuple(Infix *infix, Multiset *multiset, Tuple *tuple) {
    const ColourClass *known = multiset->domain;
    ColourClass domain = {.name = "of the first term", .size = 1};
    tuple->size = 1;
    if (!scan_accept(infix, "<"))
        return refuse(infix, "a coloured place needs tuples, such as <x> or 2<All>");
    do {
        ColourSet set = colour_read_set(
            infix, known && domain.arity < known->arity ? known->parts[domain.arity] : NULL);
        if (!set.domain || !colours_multiply(infix->gspn, &domain, infix->element, set.domain))
            return false;
        tuple->parts[domain.arity - 1] = set;
        tuple->size *= set.count;
        tuple->past_end = tuple->past_end || set.past_end;
    } while (scan_accept(infix, ","));
    return scan_expect(infix, ">") && settle_domain(infix, multiset, &domain);
}

static uint32_t tuple_item(const Tuple *tuple, uint32_t arity, uint32_t i) {
    uint32_t item = 0, stride = 1;
    for (const ColourSet *part = tuple->parts + arity; part-- != tuple->parts;) {
        item += stride * colour_set_item(part, i % part->count);
        i /= part->count;
        stride *= part->domain->size;
    }
    return item;
}

/* "2 [guard] <x, All> [filter]", where all but the tuple may be missing. */
static bool read_product(Infix *infix, Multiset *multiset, bool negative) {
    const Expr *count = *infix->at == '<' || *infix->at == '[' ? expr_number(infix->arena, 1)
                                                               : infix_read_sum(infix).expr;
    bool holds = true;
    Tuple tuple = {0};
    if (!count || (scan_accept(infix, "[") && !read_predicate(infix, &holds)) ||
        !read_tuple(infix, multiset, &tuple) || !scan_spend(infix, holds ? tuple.size : 0))
        return false;
    bool has_filter = scan_accept(infix, "[");
    infix->gspn->past_end = infix->gspn->past_end || (holds && tuple.past_end);
    for (uint32_t i = 0; holds && i < tuple.size; i++) {
        uint32_t item = tuple_item(&tuple, multiset->domain->arity, i);
        bool passes = true;
        if (has_filter && !passes_filter(*infix, multiset->domain, item, &passes))
            return false;
        if (passes)
            add_item(infix, multiset, item, count, negative);
    }
    infix->at = has_filter ? after_closing(infix->at) : infix->at;
    return true;
}

/* The coloured place of the "#P" that comes next, which is then passed; or NULL. */
static const GspnNode *accept_place(Infix *infix) {
    Infix ahead = *infix;
    const GspnNode *place =
        scan_accept(&ahead, "#") ? gspn_find(infix->gspn->nodes, scan_word(&ahead)) : NULL;
    if (!place || !place->members)
        return NULL;
    *infix = ahead;
    return place;
}

static bool add_marking(const Infix *infix, Multiset *multiset, const GspnNode *place,
                        bool negative) {
    if (!settle_domain(infix, multiset, place->domain) || !scan_spend(infix, place->domain->size))
        return false;
    for (uint32_t i = 0; i < place->domain->size; i++)
        add_item(infix, multiset, i, place->members[i].value, negative);
    return true;
}

static bool add_constant(const Infix *outer, Multiset *multiset, const ColourName *constant,
                         bool negative) {
    const char *text = xml_attribute(constant->element, "value", "");
    Infix infix = scan_start(outer->gspn, constant->element, text, true);
    if (!constant->domain)
        return scan_refuse(outer, "a class cannot depend on", constant->name).expr;
    return settle_domain(outer, multiset, constant->domain) &&
           scan_spend(&infix, strlen(text) / 64) && read_sum(&infix, multiset, negative) &&
           scan_at_end(&infix);
}

/* A bracket that is followed by a tuple, a guard or a factor holds a number. */
static bool opens_multiset(const char *text) {
    if (*text != '(')
        return false;
    text = after_closing(text + 1);
    text += strspn(text, " \t\r\n");
    return !*text || !strchr("<[*/", *text);
}

static bool read_term(Infix *infix, Multiset *multiset, bool negative) {
    scan_accept(infix, "");
    const GspnNode *place = accept_place(infix);
    if (place)
        return add_marking(infix, multiset, place, negative);
    const ColourName *name = colours_find(infix->gspn, infix->at, scan_word_length(infix->at));
    if (name && name->kind == NAME_OF_MULTISET) {
        scan_word(infix);
        return add_constant(infix, multiset, name, negative);
    }
    if (opens_multiset(infix->at))
        return scan_accept(infix, "(") && read_sum(infix, multiset, negative) &&
               scan_expect(infix, ")");
    return read_product(infix, multiset, negative);
}

static bool read_sum(Infix *infix, Multiset *multiset, bool negative) {
    if (!scan_descend(infix))
        return false;
    bool read = read_term(infix, multiset, negative);
    while (read) {
        bool minus = scan_accept(infix, "-");
        if (!minus && !scan_accept(infix, "+"))
            break;
        read = read_term(infix, multiset, negative != minus);
    }
    infix->gspn->depth--;
    return read;
}

static int by_tuple(const void *a, const void *b) {
    const MultisetItem *left = a, *right = b;
    if (left->tuple != right->tuple)
        return left->tuple < right->tuple ? -1 : 1;
    return (left->rank > right->rank) - (left->rank < right->rank);
}

/* NULL past the limits of an expression. */
static const Expr *total(const Infix *infix, const MultisetItem *items, size_t count) {
    if (count <= 1)
        return count ? items->count : expr_number(infix->arena, 0);
    const Expr **counts = memory_allocate(count, sizeof *counts);
    for (size_t i = 0; i < count; i++)
        counts[i] = items[i].count;
    const Expr *sum = expr_apply(infix->arena, EXPR_ADD, (uint32_t)count, counts);
    memory_free(counts);
    if (sum->depth > MAX_NESTING - 4 || sum->size > MAX_EXPRESSION_SIZE)
        return scan_refuse_text(infix, "this expression is past the limit on depth or size").expr;
    return sum;
}

static bool merge_terms(const Infix *infix, Multiset *multiset) {
    MultisetItem *items = multiset->terms.items;
    size_t count = multiset->terms.count, kept = 0;
    if (count)
        qsort(items, count, sizeof *items, by_tuple);
    for (size_t i = 0, end = 0; i < count; i = end) {
        while (end < count && items[end].tuple == items[i].tuple)
            end++;
        const Expr *sum = total(infix, items + i, end - i);
        if (!sum)
            return false;
        if (expr_is_zero(sum))
            expr_fix(sum);
        else
            items[kept++] = (MultisetItem){.tuple = items[i].tuple, .count = sum};
    }
    multiset->terms.count = kept;
    return true;
}

bool multiset_read(Gspn *gspn, const XmlElement *element, const char *text, Multiset *multiset) {
    Infix infix = scan_start(gspn, element, text, true);
    return read_sum(&infix, multiset, false) && scan_at_end(&infix) &&
           merge_terms(&infix, multiset);
}

/* A difference could leave counts below 0, where the size is in doubt. */
static bool check_counts(const Infix *infix, const Multiset *multiset) {
    for (size_t i = 0; i < multiset->terms.count; i++)
        if (!expr_is_never_negative(multiset->terms.items[i].count))
            return refuse(infix, "Card[] of counts that may be negative cannot be expressed");
    return true;
}

InfixTerm multiset_read_size(Infix *infix) {
    Multiset multiset = {0};
    bool integers = infix->integers, past_end = infix->gspn->past_end;
    infix->integers = true;
    infix->gspn->past_end = false;
    bool read = read_sum(infix, &multiset, false) && scan_expect(infix, "]") &&
                merge_terms(infix, &multiset) && check_counts(infix, &multiset) &&
                (!infix->gspn->past_end || refuse(infix, "a ++ or -- in Card[] leaves its class"));
    infix->integers = integers;
    infix->gspn->past_end = past_end;
    const Expr *size = read ? total(infix, multiset.terms.items, multiset.terms.count) : NULL;
    memory_free(multiset.terms.items);
    return (InfixTerm){size, true};
}

void multiset_check_constants(Gspn *gspn) {
    for (ColourName *name = gspn->colour_names; name && !gspn_failed(gspn); name = name->hh.next)
        if (name->kind == NAME_OF_MULTISET) {
            Multiset multiset = {.domain = name->domain};
            multiset_read(gspn, name->element, xml_attribute(name->element, "value", ""),
                          &multiset);
            memory_free(multiset.terms.items);
        }
}
