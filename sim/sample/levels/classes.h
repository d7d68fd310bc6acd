/* Sorts a net's transitions and places into a few classes that play alike parts, by colour
 * refinement (Weisfeiler and Leman 1968). A change of measure is learnt for each class, so a net of
 * thousands of units has as few parameters as one of ten. Any classes give an unbiased estimate. */
#ifndef SIM_SAMPLE_LEVELS_CLASSES_H
#define SIM_SAMPLE_LEVELS_CLASSES_H

#include "model/net/target.h"
#include "sim/sample/levels/goal_gap.h"
#include "sim/state/dataflow/program.h"

#define NO_CLASS UINT32_MAX

/* It lives in an arena. */
typedef struct {
    TransitionClasses transitions;
    uint32_t place_class_count;
    const uint32_t
        *of_place; /* NO_CLASS if the place never changes, or cannot matter to the goal */
    const Expr *const *totals; /* the tokens in each class of places */
    /* For each class of transitions in turn, its mean effect on each class of places. */
    const double *effects;
} NetClasses;

/* `target` tells what matters, and `gap` is that of the part of its goal that is aimed at. Rates
 * are told apart if they differ by `ratio`; if that is 0, as finely as leaves few classes. */
NetClasses classes_find(const Net *net, Target target, const GoalGap *gap, double ratio,
                        Arena *arena);

/* A marking in which no place is empty: where the rates can be compared. The caller frees it. */
Tokens *classes_busy_marking(const Net *net);

#endif
