#include "sim/guide/learning/fit.h"

#include "sim/guide/learning/regression.h"
#include "sim/tuning/samplers.h"

/* Beyond these, sums of changed rates could leave the range of a double. */
static const double LEAST_FACTOR = 1e-100, GREATEST_FACTOR = 1e100;

typedef enum { BY_BANDS = 1, BY_PERIODS = 2, BY_BOTH = 3 } Splits;

/* The cells of periods and bands from the first of each pair to before the second. */
typedef struct {
    uint32_t periods[2], bands[2];
} Box;

typedef struct {
    const TiltedStratum *stratum;
    const PathStatistics *statistics;
    size_t slots;
    double *factors, *expected; /* for every cell and slot */
    double *falls, *effects;    /* the features of each slot */
    double *counts;
    unsigned *groups, group_count;
    Regression pooled; /* over a box */
    double gain;
} Fit;

PathStatistics path_statistics_new(const Tilting *tilting) {
    size_t cells = tilting_cells(tilting), entries = cells * tilting->slot_count,
           length = 3 * entries + 2 * cells + tilting->slot_count;
    double *all = memory_allocate(length, sizeof *all);
    double *by_cell = all + 3 * entries;
    return (PathStatistics){all,     all + entries,   all + 2 * entries,
                            by_cell, by_cell + cells, by_cell + 2 * cells,
                            0,       length};
}

void path_statistics_add(PathStatistics *sum, const PathStatistics *other, double times) {
    for (size_t i = 0; i < sum->length; i++)
        sum->firings[i] += times * other->firings[i];
    sum->runs += times * other->runs;
}

void path_statistics_discount(PathStatistics *statistics, const Tilting *tilting) {
    for (size_t cell = 0; cell < tilting_cells(tilting); cell++) {
        double share = statistics->squares[cell] > statistics->visits[cell]
                           ? statistics->visits[cell] / statistics->squares[cell]
                           : 1;
        for (size_t at = cell * tilting->slot_count; at < (cell + 1) * tilting->slot_count; at++) {
            statistics->firings[at] *= share;
            statistics->exposures[at] *= share;
        }
    }
}

void path_statistics_free(PathStatistics *statistics) {
    memory_free(statistics->firings);
    *statistics = (PathStatistics){0};
}

/* Sums the box's cells. Returns false if they all fit already, as far as noise lets one tell. */
static bool pool(Fit *fit, Box box) {
    double misfit = 0, entries = 0;
    for (size_t s = 0; s < fit->slots; s++)
        fit->counts[s] = fit->pooled.expected[s] = fit->pooled.changes[s] = 0;
    for (uint32_t period = box.periods[0]; period < box.periods[1]; period++)
        for (uint32_t band = box.bands[0]; band < box.bands[1]; band++) {
            size_t cell = tilting_cell(&fit->stratum->tilting, period, band),
                   first = cell * fit->slots;
            for (size_t s = 0; fit->statistics->visits[cell] > 0 && s < fit->slots; s++) {
                double count = fit->statistics->firings[first + s],
                       expected = fit->expected[first + s];
                fit->counts[s] += expected > 0 ? count : 0;
                fit->pooled.expected[s] += expected;
                misfit += expected > 0 ? fabs(count - expected) : 0;
                entries++;
            }
        }
    fit->pooled.work += 4 * entries;
    return misfit > 1;
}

static void spread(Fit *fit, Box box) {
    for (size_t s = 0; s < fit->slots; s++) {
        double factor = exp(fit->pooled.changes[s]);
        for (uint32_t period = box.periods[0]; factor != 1 && period < box.periods[1]; period++)
            for (uint32_t band = box.bands[0]; band < box.bands[1]; band++) {
                size_t at = tilting_cell(&fit->stratum->tilting, period, band) * fit->slots + s;
                fit->factors[at] *= factor;
                fit->expected[at] *= factor;
            }
    }
}

static void refine(Fit *fit, Box box, Splits splits) {
    if (!pool(fit, box))
        return;
    double gain = regression_by_groups(&fit->pooled, fit->groups, fit->group_count);
    gain += regression_along(&fit->pooled, fit->falls, 1);
    gain += regression_along(&fit->pooled, fit->effects,
                             fit->stratum->compiled.classes.place_class_count);
    gain += regression_by_rows(&fit->pooled);
    if (gain > 0)
        spread(fit, box);
    fit->gain += gain;
    uint32_t periods = splits & BY_PERIODS ? box.periods[1] - box.periods[0] : 1,
             bands = splits & BY_BANDS ? box.bands[1] - box.bands[0] : 1;
    if (periods < 2 && bands < 2)
        return;
    Box first = box, second = box;
    if (periods > 2 * bands || bands < 2)
        first.periods[1] = second.periods[0] = box.periods[0] + periods / 2;
    else
        first.bands[1] = second.bands[0] = box.bands[0] + bands / 2;
    refine(fit, first, splits);
    refine(fit, second, splits);
}

static bool band_is_visited(const Tilting *tilting, const PathStatistics *statistics,
                            uint32_t band) {
    for (uint32_t period = 0; period < tilting->period_count; period++)
        if (statistics->visits[tilting_cell(tilting, period, band)] > 0)
            return true;
    return false;
}

/* A band that no run came to takes the factors of the nearest that one did. */
static void extrapolate(Fit *fit, uint32_t from, uint32_t to) {
    const Tilting *tilting = &fit->stratum->tilting;
    for (uint32_t band = from; band < to; band++) {
        uint32_t nearest = UINT32_MAX;
        for (uint32_t other = from; other < to; other++)
            if (band_is_visited(tilting, fit->statistics, other) &&
                (nearest == UINT32_MAX ||
                 abs((int)other - (int)band) < abs((int)nearest - (int)band)))
                nearest = other;
        for (uint32_t period = 0;
             nearest != UINT32_MAX && nearest != band && period < tilting->period_count; period++)
            memcpy(fit->factors + tilting_cell(tilting, period, band) * fit->slots,
                   fit->factors + tilting_cell(tilting, period, nearest) * fit->slots,
                   fit->slots * sizeof(double));
    }
}

static void fit_bands(Fit *fit, uint32_t from, uint32_t to, Splits first) {
    Box box = {{0, fit->stratum->tilting.period_count}, {from, to}};
    refine(fit, box, first);
    if (box.periods[1] > 1) {
        refine(fit, box, BY_BOTH - first);
        refine(fit, box, first);
        refine(fit, box, BY_BOTH);
    }
    extrapolate(fit, from, to);
}

/* The first step of an excursion has nothing in common with the others. */
static void fit_afresh(Fit *fit, Splits first) {
    const Tilting *tilting = &fit->stratum->tilting;
    for (size_t i = 0; i < tilting_cells(tilting) * fit->slots; i++) {
        fit->factors[i] = 1;
        fit->expected[i] = fit->statistics->exposures[i];
    }
    fit->gain = 0;
    uint32_t inner = fit->stratum->by_excursions ? tilting->inner_bands : tilting->band_count;
    fit_bands(fit, 0, inner, first);
    fit_bands(fit, inner, tilting->band_count, first);
}

static void find_features(Fit *fit) {
    const TiltedStratum *stratum = fit->stratum;
    size_t width = stratum->compiled.classes.place_class_count;
    for (uint32_t c = 0; c < stratum->compiled.classes.transitions.count; c++)
        for (size_t s = stratum->compiled.program.first_slots[c];
             s < stratum->compiled.program.first_slots[c] +
                     stratum->compiled.classes.transitions.context_counts[c];
             s++) {
            double firings = 0;
            for (size_t cell = 0; cell < tilting_cells(&stratum->tilting); cell++)
                firings += fit->statistics->firings[cell * fit->slots + s];
            fit->falls[s] = firings > 0 ? fit->statistics->falls[s] / firings : 0;
            for (size_t i = 0; i < width; i++)
                fit->effects[s * width + i] = stratum->compiled.classes.effects[c * width + i];
        }
}

/* Firings that bring a part of the goal nearer from the same distance are a group. What is learnt
 * of one part then holds for those that no run has happened to bring so far. */
static void find_groups(Fit *fit) {
    const TiltedStratum *stratum = fit->stratum;
    const GoalGap *gap = &stratum->compiled.aim->gap;
    for (uint32_t t = 0; t < stratum->problem->net->transition_count; t++) {
        uint32_t first = stratum->compiled.program
                             .first_slots[stratum->compiled.classes.transitions.of_transition[t]];
        for (uint32_t context = 1; gap->approaches[t] && context <= gap->context_ceilings[t];
             context++) {
            fit->groups[first + context] = context;
            fit->group_count = context > fit->group_count ? context : fit->group_count;
        }
    }
}

/* Raises each factor to a share of the mean factor of its group, by their exposures. */
static void floor_factors(const Fit *fit, double *all, const unsigned *groups, double share) {
    for (size_t cell = 0; cell < tilting_cells(&fit->stratum->tilting); cell++) {
        double *factors = all + cell * fit->slots;
        const double *exposures = fit->statistics->exposures + cell * fit->slots;
        double firings[GAP_CONTEXT_DEPTH + 1] = {0}, exposed[GAP_CONTEXT_DEPTH + 1] = {0};
        for (size_t s = 0; s < fit->slots; s++) {
            firings[groups[s]] += factors[s] * exposures[s];
            exposed[groups[s]] += exposures[s];
        }
        for (size_t s = 0; s < fit->slots; s++)
            if (groups[s] && exposed[groups[s]] > 0)
                factors[s] = fmax(factors[s], share * firings[groups[s]] / exposed[groups[s]]);
    }
}

/* A way to the goal that few runs take seems unimportant, gets lower factors, and is then taken by
 * none. So no part of the goal may fall far behind its group, and every firing keeps a share of its
 * true probability. A run loses by that at each level, so the share is less on a long way. */
static void defend(const Fit *fit, double *factors, Arena *arena) {
    const Program *program = &fit->stratum->compiled.program;
    unsigned *stages = arena_allocate(arena, fit->slots, sizeof *stages);
    for (uint32_t t = 0; t < program->net->transition_count; t++) {
        uint32_t c = fit->stratum->compiled.classes.transitions.of_transition[t];
        for (uint32_t i = 0; i < fit->stratum->compiled.classes.transitions.context_counts[c]; i++)
            stages[program->first_slots[c] + i] =
                1 + (program->net->transitions[t].timing == TIMING_IMMEDIATE);
    }
    floor_factors(fit, factors, fit->groups, DEFENCE_HIGH_SHARE);
    floor_factors(fit, factors, stages, FIT_DEFENSIVE_SHARE / (2 + fit->stratum->tilting.start));
}

/* Slowing a clock costs its hazard's integral at every step, and many draws if it goes far. */
static void keep_in_range(TiltedStratum *stratum) {
    const Program *program = &stratum->compiled.program;
    Tilting *tilting = &stratum->tilting;
    for (size_t cell = 0; cell < tilting_cells(tilting); cell++) {
        double *factors = tilting->factors + cell * tilting->slot_count;
        for (uint32_t s = 0; s < tilting->slot_count; s++)
            factors[s] = fmax(LEAST_FACTOR, fmin(factors[s], GREATEST_FACTOR));
        for (const ClockQueue *queue = program->queues;
             queue < program->queues + program->queue_count; queue++)
            for (double *f = factors + queue->slot; f < factors + queue->slot + queue->slot_count;
                 f++)
                *f = *f > 1 - CLOCK_SLOWEST ? fmax(*f, 1) : fmax(*f, CLOCK_SLOWEST);
    }
}

/* Time and level go together along a likely path, so whichever is fitted first takes much of what
 * is due to the other. Both orders are tried. */
double fit_factors(TiltedStratum *stratum, const PathStatistics *statistics) {
    Tilting *tilting = &stratum->tilting;
    size_t slots = tilting->slot_count, entries = tilting_cells(tilting) * slots;
    Arena arena = {0};
    Fit fit = {
        stratum,
        statistics,
        slots,
        tilting->factors,
        arena_allocate(&arena, entries, sizeof(double)),
        arena_allocate(&arena, slots, sizeof(double)),
        arena_allocate(&arena, slots * stratum->compiled.classes.place_class_count, sizeof(double)),
        .counts = arena_allocate(&arena, slots, sizeof(double)),
        .groups = arena_allocate(&arena, slots, sizeof(unsigned))};
    fit.pooled = (Regression){slots, fit.counts, arena_allocate(&arena, slots, sizeof(double)),
                              .changes = arena_allocate(&arena, slots, sizeof(double))};
    find_features(&fit);
    find_groups(&fit);
    fit_afresh(&fit, BY_BANDS);
    if (tilting->period_count > 1) {
        double gain = fit.gain;
        fit.factors = arena_allocate(&arena, entries, sizeof(double));
        fit_afresh(&fit, BY_PERIODS);
        if (fit.gain > gain)
            memcpy(tilting->factors, fit.factors, entries * sizeof(double));
    }
    defend(&fit, tilting->factors, &arena);
    keep_in_range(stratum);
    arena_release(&arena);
    return fit.pooled.work;
}

/* Until the slots that would hardly fire make `firings` together in each of `runs`. One that is
 * seldom enabled must not then crowd out all else, so it makes no more in each of its chances. */
static void raise_in_cell(double *factors, const double *exposures, const double *chances,
                          size_t slots, double firings, double runs) {
    double rare = 0;
    for (size_t s = 0; s < slots; s++)
        rare += exposures[s] > 0 && factors[s] * exposures[s] < firings * fmin(runs, chances[s]);
    for (size_t s = 0; rare > 0 && s < slots; s++)
        if (exposures[s] > 0)
            factors[s] = fmax(factors[s], firings * fmin(runs, chances[s]) / rare / exposures[s]);
}

/* A cell that no run came to goes by the sums over all. */
void fit_raise_rare_slots(TiltedStratum *stratum, const PathStatistics *statistics,
                          uint32_t last_band, double firings) {
    Tilting *tilting = &stratum->tilting;
    size_t slots = tilting->slot_count;
    double visits = 0, *exposures = memory_allocate(2 * slots, sizeof *exposures),
           *chances = exposures + slots;
    for (size_t cell = 0; cell < tilting_cells(tilting); cell++) {
        visits += cell % tilting->band_count <= last_band ? statistics->visits[cell] : 0;
        for (size_t s = 0; s < slots; s++) {
            exposures[s] += statistics->exposures[cell * slots + s];
            chances[s] += statistics->chances[cell * slots + s];
        }
    }
    for (size_t cell = 0; cell < tilting_cells(tilting); cell++) {
        size_t first = cell * slots;
        if (cell % tilting->band_count > last_band)
            continue;
        if (statistics->visits[cell] > 0)
            raise_in_cell(tilting->factors + first, statistics->exposures + first,
                          statistics->chances + first, slots, firings,
                          statistics->runs * statistics->visits[cell] / visits);
        else
            raise_in_cell(tilting->factors + first, exposures, chances, slots, firings,
                          statistics->runs);
    }
    memory_free(exposures);
    keep_in_range(stratum);
}

void fit_slow_retreats(TiltedStratum *stratum, const PathStatistics *statistics, uint32_t last_band,
                       double by) {
    Tilting *tilting = &stratum->tilting;
    for (size_t cell = 0; cell < tilting_cells(tilting); cell++)
        for (size_t s = 0; cell % tilting->band_count <= last_band && s < tilting->slot_count; s++)
            tilting->factors[cell * tilting->slot_count + s] *= statistics->falls[s] < 0 ? by : 1;
    keep_in_range(stratum);
}
