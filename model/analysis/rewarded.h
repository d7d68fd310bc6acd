/* A reward as a sum of terms, and nets that earn some of them. All lives in the caller's arena, and
 * borrows from the net. */
#ifndef MODEL_ANALYSIS_REWARDED_H
#define MODEL_ANALYSIS_REWARDED_H

#include "model/net/rewrite.h"

/* It earns `size` in unit time where `earns` holds; or else at each firing of a transition, which
 * is enabled there. */
typedef struct {
    const Expr *size, *earns;
    uint32_t transition; /* NO_IMPULSE for the first kind */
    int sign;            /* of what is earned; 0 if it may have either */
} RewardTerm;

#define NO_IMPULSE UINT32_MAX

/* The caller frees `items`. */
typedef ARRAY(RewardTerm) RewardTerms;

/* The throughput of a transition with a rate becomes that rate. */
RewardTerms reward_terms(const Net *net, const Reward *reward, Arena *arena);

/* The same, with each term that may have either sign as two that have one. */
RewardTerms reward_terms_by_sign(const RewardTerms *terms, Arena *arena);

/* It earns `sign` times the terms. Unless it `keeps_goal`, its goal is where any of them earns. */
const Net *rewarded_net(const Net *net, const RewardTerms *terms, int sign, bool keeps_goal,
                        Arena *arena);

#endif
