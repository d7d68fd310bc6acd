#include "parser/xml/scan.h"

#include "parser/source/errors.h"

InfixTerm scan_refuse(const Infix *infix, const char *complaint, const char *name) {
    errors_add(infix->gspn->builder->errors, infix->element->where, "%s '%s' in '%s'", complaint,
               name, infix->text);
    return (InfixTerm){0};
}

InfixTerm scan_refuse_text(const Infix *infix, const char *why) {
    errors_add(infix->gspn->builder->errors, infix->element->where, "%s: '%s'", why, infix->text);
    return (InfixTerm){0};
}

InfixTerm scan_unexpected(const Infix *infix) {
    return *infix->at ? scan_refuse(infix, "cannot read", infix->at)
                      : scan_refuse_text(infix, "this expression ends too soon");
}

bool scan_accept(Infix *infix, const char *sign) {
    infix->at += strspn(infix->at, " \t\r\n");
    bool found = strncmp(infix->at, sign, strlen(sign)) == 0;
    infix->at += found ? strlen(sign) : 0;
    return found;
}

bool scan_expect(Infix *infix, const char *sign) {
    return scan_accept(infix, sign) || scan_unexpected(infix).expr;
}

const char *scan_take(Infix *infix, size_t length) {
    char *word = memcpy(arena_allocate(&infix->gspn->arena, length + 1, 1), infix->at, length);
    infix->at += length;
    return word;
}

Infix scan_start(Gspn *gspn, const XmlElement *element, const char *text, bool integers) {
    return (Infix){gspn, &gspn->builder->net->arena, element, text, text, .integers = integers};
}

bool scan_at_end(Infix *infix) {
    return (scan_accept(infix, "") && !*infix->at) || scan_unexpected(infix).expr;
}

size_t scan_word_length(const char *text) {
    const unsigned char *at = (const unsigned char *)text;
    while (*at >= 0x80 || *at == '_' || (*at >= '0' && *at <= '9') ||
           ((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z'))
        at++;
    return (size_t)((const char *)at - text);
}

const char *scan_word(Infix *infix) {
    scan_accept(infix, "");
    return scan_take(infix, scan_word_length(infix->at));
}

bool scan_accept_word(Infix *infix, const char *word) {
    scan_accept(infix, "");
    return scan_word_length(infix->at) == strlen(word) && scan_accept(infix, word);
}

bool scan_spend(const Infix *infix, uint64_t terms) {
    infix->gspn->terms += terms;
    return infix->gspn->terms <= MAX_INFIX_TERMS ||
           scan_refuse_text(infix, "the file's expressions are past the limit on their terms").expr;
}

bool scan_descend(const Infix *infix) {
    if (infix->gspn->depth == MAX_INFIX_DEPTH)
        return scan_refuse_text(infix, "this expression is past the limit on depth").expr;
    if (!scan_spend(infix, 1))
        return false;
    infix->gspn->depth++;
    return true;
}
