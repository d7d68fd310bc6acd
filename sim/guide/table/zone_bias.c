/* Zone-IS: equation 5 of Reijsbergen, de Boer, Scheinhardt and Haverkort (2013). */
#include "sim/guide/table/table_guide.h"

#include <float.h>

/* The biased probability of going from x to y is in proportion to P(x, y) eps^distance(y). */
static bool weigh_by_distance(const Choice *choice, double *biased, Error *error) {
    MissionEnd end = choice->problem->target.end;
    double log_eps = log(end.competes ? end.eps : choice->problem->net->eps), most = -INFINITY;
    navigator_stand_at(choice->navigator, choice->marking);
    for (uint32_t i = 0; i < choice->count; i++) {
        const Edge *edge = &choice->edges[i];
        int64_t distance = 0;
        if (!choice_distance_after(choice, i, &distance, error))
            return false;
        biased[i] = distance == INFINITE_DISTANCE
                        ? -INFINITY
                        : log(edge->probability) + (double)distance * log_eps;
        most = fmax(most, biased[i]);
    }
    for (uint32_t i = 0; i < choice->count; i++)
        biased[i] = isinf(biased[i]) ? 0 : fmax(exp(biased[i] - most), DBL_MIN);
    return true;
}

static const Bias ZONE = {weigh_by_distance};

const GuideKind GUIDE_ZONE = GUIDE_BY_BIAS(&ZONE, NULL);
