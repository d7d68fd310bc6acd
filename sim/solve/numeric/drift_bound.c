/* Let V(k) = t(1) + ... + t(k), where the t are the increments. If in each marking of level k the
 * rate down is at least m, the rate up times the levels climbed at most u, and m t(k) >= 1 + u t(j)
 * for each level j that can be climbed to, then the drift of V is at most -1. So V bounds the mean
 * time to level 0. */
#include "sim/solve/numeric/drift_bound.h"

#include "model/analysis/envelope.h"
#include "model/base/memory.h"
#include "sim/tuning/solvers.h"

#define NONE UINT32_MAX
static const double MARGIN = 1e-9;
static const char REMEDY[] = "use --method exact if the chain is finite, or --method auto";

typedef struct {
    const Net *net;
    Deadline deadline;
    TokenRange *envelope;
    int *signs; /* +1 or -1 as a place moves away from its start; 0 if it does not count */
    uint32_t *complements; /* of each place: one with which its sum is constant, or NONE */
    double *level_changes; /* of each transition */
    double work;
    TokenRange level; /* that is being bounded */
    Wide above, increment;
} Prover;

static double effect_on(const Transition *transition, uint32_t place) {
    for (uint32_t i = 0; i < transition->effect.count; i++)
        if (transition->effect.items[i].place == place)
            return transition->effect.items[i].tokens;
    return 0;
}

/* A place that starts empty, and whose sum with `place` never changes. */
static uint32_t find_complement(const Net *net, uint32_t place) {
    for (uint32_t other = 0; other < net->place_count; other++) {
        bool complements = net->initial[other] == 0;
        for (uint32_t t = 0; complements && t < net->transition_count; t++)
            complements =
                effect_on(&net->transitions[t], place) == -effect_on(&net->transitions[t], other);
        if (complements)
            return other;
    }
    return NONE;
}

static bool orient_places(Prover *prover, Error *error) {
    const Net *net = prover->net;
    for (uint32_t p = 0; p < net->place_count; p++) {
        TokenRange range = prover->envelope[p];
        bool rises = range.high > net->initial[p], falls = range.low < net->initial[p];
        uint32_t complement = prover->complements[p] = falls ? find_complement(net, p) : NONE;
        if (complement != NONE)
            prover->envelope[complement].high =
                fmin(prover->envelope[complement].high, net->initial[p]);
        else if (rises && falls)
            return error_refuse(
                error, net->places[p].where,
                "'bounds' needs levels that count from the initial marking, but '%s' may "
                "both rise above and fall below its start; %s",
                net->places[p].name, REMEDY);
        else
            prover->signs[p] = rises - falls;
    }
    return true;
}

static bool may_hold(Prover *prover, const TokenRange *box, ExprKind kind, const Expr *expr,
                     double number) {
    Arena arena = {0};
    bool possible =
        envelope_may_hold(box, expr_binary(&arena, kind, expr, expr_number(&arena, number)));
    arena_release(&arena);
    prover->work += 20 + expr->size;
    return possible;
}

/* The least or the most that a rate can be in the box. A general one is bracketed by bisection. */
static double rate_bound(Prover *prover, const TokenRange *box, const Compiled *rule, bool upper) {
    if (!rule->rate) {
        TokenRange tokens = rule->slope == 0 ? (TokenRange){0, 0} : box[rule->place];
        double a = rule->factor * (rule->offset + rule->slope * tokens.low);
        double b = rule->factor * (rule->offset + rule->slope * tokens.high);
        return fmax(0, upper ? fmax(a, b) : fmin(a, b));
    }
    double sure = upper ? 1024 : -1100, unsure = upper ? -1100 : 1024;
    while (fabs(sure - unsure) > 1e-4) {
        double middle = (sure + unsure) / 2;
        bool passes =
            may_hold(prover, box, upper ? EXPR_GREATER : EXPR_LESS, rule->rate, exp2(middle));
        *(passes ? &unsure : &sure) = middle;
    }
    return exp2(sure);
}

/* If `surely`, whether it is allowed in all of the box; else whether it may be anywhere in it. */
static bool is_allowed(Prover *prover, const TokenRange *box, const Compiled *rule, bool surely) {
    for (uint32_t i = 0; i < rule->bound_count; i++) {
        TokenBound bound = rule->bounds[i];
        TokenRange range = box[bound.place];
        if (surely ? range.low < bound.least || range.high > bound.most
                   : range.high < bound.least || range.low > bound.most)
            return false;
    }
    const Expr *guard = rule->guard;
    if (!guard)
        return true;
    return surely ? !may_hold(prover, box, EXPR_EQUAL, guard, 0) : envelope_may_hold(box, guard);
}

static TokenRange offsets(const Prover *prover, const TokenRange *box, uint32_t place) {
    double a = prover->signs[place] * (box[place].low - prover->net->initial[place]);
    double b = prover->signs[place] * (box[place].high - prover->net->initial[place]);
    return (TokenRange){fmin(a, b), fmax(a, b)};
}

static void set_offsets(const Prover *prover, TokenRange *box, uint32_t place, TokenRange range) {
    double start = prover->net->initial[place];
    box[place] = prover->signs[place] > 0 ? (TokenRange){start + range.low, start + range.high}
                                          : (TokenRange){start - range.high, start - range.low};
}

/* Shrinks the box about its markings of the level. Returns false if it has none. */
static bool fit_to_level(const Prover *prover, TokenRange *box) {
    const Net *net = prover->net;
    TokenRange sum = {0, 0}, level = prover->level;
    for (uint32_t p = 0; p < net->place_count; p++) {
        sum.low += offsets(prover, box, p).low;
        sum.high += offsets(prover, box, p).high;
    }
    if (sum.low > level.high || sum.high < level.low)
        return false;
    for (uint32_t p = 0; p < net->place_count; p++) {
        TokenRange own = offsets(prover, box, p);
        if (prover->signs[p])
            set_offsets(prover, box, p,
                        (TokenRange){fmax(own.low, level.low - (sum.high - own.high)),
                                     fmin(own.high, level.high - (sum.low - own.low))});
    }
    for (uint32_t p = 0; p < net->place_count; p++)
        if (prover->complements[p] != NONE)
            box[p] = (TokenRange){net->initial[p] - box[prover->complements[p]].high,
                                  net->initial[p] - box[prover->complements[p]].low};
    return true;
}

/* Raises the increment until the drift is at most -1 in all of the box, if its rates allow that. On
 * the last level, which has no end, t(j) is t(k) itself. */
static bool has_negative_drift(Prover *prover, const TokenRange *box) {
    double down = 0, up = 0;
    for (uint32_t t = 0; t < prover->net->transition_count; t++) {
        const Compiled *rule = &prover->net->transitions[t].compiled;
        double level_change = prover->level_changes[t];
        if (level_change < 0 && is_allowed(prover, box, rule, true))
            down += (1 - MARGIN) * rate_bound(prover, box, rule, false);
        if (level_change > 0 && is_allowed(prover, box, rule, false))
            up += (1 + MARGIN) * level_change * rate_bound(prover, box, rule, true);
    }
    bool last = isinf(prover->level.high);
    if (!isfinite(up) || !isfinite(down) || down <= (last ? up : 0))
        return false;
    Wide needed = last ? wide_divide(WIDE_ONE, wide(down - up))
                       : wide_divide(wide_add(WIDE_ONE, wide_times(prover->above, up)), wide(down));
    prover->increment = wide_max(prover->increment, needed);
    return true;
}

/* Splits the box until the drift is negative in each part: first where a place may be at its start
 * or not, since guards mostly ask that, and then the widest place. */
static bool cover(Prover *prover, const TokenRange *outer, unsigned depth) {
    const Net *net = prover->net;
    prover->work += 10.0 * (net->place_count + net->transition_count);
    if (prover->work > SOLVER_SHORTCUT_WORK || depth > MAX_NESTING ||
        deadline_passed(prover->deadline))
        return false;
    TokenRange *box = memory_duplicate(outer, net->place_count, sizeof *box);
    bool covered = !fit_to_level(prover, box) || has_negative_drift(prover, box);
    uint32_t place = NONE;
    double best = 0;
    for (uint32_t p = 0; !covered && p < net->place_count; p++) {
        TokenRange own = offsets(prover, box, p);
        double priority = own.low == 0 && own.high > 0 ? INFINITY : own.high - own.low;
        place = priority > best ? p : place;
        best = fmax(best, priority);
    }
    if (place != NONE) {
        TokenRange own = offsets(prover, box, place);
        double middle = floor(sqrt(own.low * own.high));
        middle = fmin(middle, own.high - 1);
        set_offsets(prover, box, place, (TokenRange){own.low, middle});
        covered = cover(prover, box, depth + 1);
        set_offsets(prover, box, place, (TokenRange){middle + 1, own.high});
        covered = covered && cover(prover, box, depth + 1);
    }
    memory_free(box);
    return covered;
}

static bool reject_level(const Prover *prover, unsigned level, Error *error) {
    if (deadline_passed(prover->deadline))
        return error_out_of_time(error, "before 'bounds' had bounded the rates");
    if (level == DRIFT_LEVELS)
        return error_refuse(error, NOWHERE,
                            "'bounds' cannot prove that repairs outrun failures in every "
                            "marking %u or more tokens from the initial one; %s",
                            level, REMEDY);
    return error_refuse(error, NOWHERE,
                        "'bounds' cannot prove that a repair is enabled in every marking at a "
                        "distance of %u from the initial one; %s",
                        level, REMEDY);
}

static bool bound_levels(Prover *prover, DriftBound *drift, Error *error) {
    for (unsigned k = DRIFT_LEVELS; k > 0; k--) {
        prover->level = (TokenRange){k, k == DRIFT_LEVELS ? INFINITY : (double)k};
        prover->above = prover->increment = WIDE_ZERO;
        for (unsigned j = k + 1; j <= DRIFT_LEVELS && j <= k + drift->jump; j++)
            prover->above = wide_max(prover->above, drift->increments[j]);
        if (!cover(prover, prover->envelope, 0))
            return reject_level(prover, k, error);
        drift->increments[k] = prover->increment;
    }
    return true;
}

static bool find_level_changes(Prover *prover, DriftBound *drift, Error *error) {
    for (uint32_t t = 0; t < prover->net->transition_count; t++) {
        const Transition *transition = &prover->net->transitions[t];
        if (transition->timing != TIMING_RATE)
            return error_refuse(
                error, transition->where,
                "'bounds' needs a rate on every transition to lump the levels, and '%s' "
                "has none; %s",
                transition->name, REMEDY);
        for (uint32_t i = 0; i < transition->effect.count; i++) {
            Arc arc = transition->effect.items[i];
            prover->level_changes[t] += (double)prover->signs[arc.place] * arc.tokens;
        }
        drift->jump = fmax(drift->jump, prover->level_changes[t]);
    }
    return true;
}

bool drift_bound_prove(const Net *net, Deadline deadline, DriftBound *drift, Error *error) {
    const Transition *variable = net_first_variable_arc(net);
    if (variable)
        return error_refuse(
            error, variable->where,
            "'bounds' needs constant weights to lump the levels, and '%s' has others; %s",
            variable->name, REMEDY);
    Prover prover = {net,
                     deadline,
                     envelope_find(net),
                     memory_allocate(net->place_count, sizeof(int)),
                     memory_allocate(net->place_count, sizeof(uint32_t)),
                     .level_changes = memory_allocate(net->transition_count, sizeof(double))};
    *drift = (DriftBound){0};
    bool proved = orient_places(&prover, error) && find_level_changes(&prover, drift, error) &&
                  bound_levels(&prover, drift, error);
    memory_free(prover.envelope);
    memory_free(prover.signs);
    memory_free(prover.complements);
    memory_free(prover.level_changes);
    return proved;
}

Wide drift_bound_return_time(const DriftBound *drift, double firings) {
    double level = firings * drift->jump;
    Wide time = wide_times(drift->increments[DRIFT_LEVELS], fmax(level - DRIFT_LEVELS, 0));
    for (unsigned k = 1; k <= DRIFT_LEVELS && k <= level; k++)
        time = wide_add(time, drift->increments[k]);
    return time;
}
