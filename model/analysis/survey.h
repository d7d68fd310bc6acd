/* A breadth-first look at the markings that a net can reach, within a fixed budget of work. */
#ifndef MODEL_ANALYSIS_SURVEY_H
#define MODEL_ANALYSIS_SURVEY_H

#include "model/analysis/explorer.h"

typedef enum {
    SURVEY_ALL,
    SURVEY_TO_GOAL,
    SURVEY_RUNS, /* not past the goal, nor past the taboo set once something has fired */
} SurveyExtent;

typedef struct {
    uint32_t markings;
    bool complete; /* these are all there are, so what was not seen cannot happen */
    bool goal_seen;
    bool *fired; /* for each transition; owned: release with memory_free() */
    bool faulty; /* it stopped at a bad rate, an overflow or an endless loop, which is in `fault` */
    Error fault;
} Survey;

Survey survey_markings(const Net *net, SurveyExtent extent);

/* The same, and the caller gets the chain of what was seen, to free. */
Survey survey_with_chain(const Net *net, SurveyExtent extent, EmbeddedChain *chain);

#endif
