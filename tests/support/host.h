/* Small questions, asked as a program that links the library would ask them. Nothing here calls
 * cmocka, so any thread may ask. */
#ifndef TESTS_SUPPORT_HOST_H
#define TESTS_SUPPORT_HOST_H

#include "model/base/context.h"

typedef struct {
    const char *path;
    const char *text;                         /* NULL: that of the file */
    const char *definition, *goal, *property; /* as on the command line; may be NULL */
    const char *method; /* NULL: the net is only read; ZONES_ONLY: its graph is built */
    double truth;       /* of its first measure, or the graph's order */
    bool writes; /* the net is exported and checked, and the result goes through JSON and back */
} HostQuestion;

#define ZONES_ONLY "zone graph"

extern const HostQuestion HOST_QUESTIONS[];
extern const size_t HOST_QUESTION_COUNT;

/* It points to nothing of the context. */
typedef struct {
    bool answered;
    Error error;          /* unless it was answered */
    uint64_t fingerprint; /* of the net, and of what is written about it */
    char timing[100];     /* of its first transition, written as in a .spn file */
    double value, std_error;
    uint64_t runs, integer_programs;
} HostAnswer;

/* Reads the net, answers on two threads, and releases all. */
HostAnswer host_ask(Context *context, const HostQuestion *question);

/* Whether it is the truth, to four standard errors. */
bool host_answer_is_right(const HostQuestion *question, const HostAnswer *answer);
bool host_answers_are_equal(const HostAnswer *first, const HostAnswer *second);

#endif
