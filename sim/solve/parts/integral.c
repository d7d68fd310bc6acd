/* The time from one tick to the next is cut into panels, each as long as all before it, so that
 * their number grows with the logarithm of the stiffness. Each has equal steps, for the rule of
 * Romberg (1955). */
#include "sim/solve/parts/integral.h"

#include "sim/solve/delays/calendar.h"
#include "sim/solve/markov/transient.h"
#include "sim/solve/markov/uniformisation.h"

enum { LEAST_LEVELS = 5, MOST_LEVELS = 13, MOST_PANELS = 900 };
static const double TOLERANCE = 1e-10;

typedef struct {
    PartSystem *system;
    Effort *effort;
    bool of_survival;              /* else of the probability of being down */
    bool has_clocks, is_near_zero; /* the second: some value was, and may have lost digits */
    double rate;                   /* of all the parts together */
    double sampling;               /* the work of one value, beside the parts' steps */
    unsigned levels;               /* a panel has 2^levels steps */
    Calendar *calendars;
    double *values; /* at the steps of a panel, both ends included */
    double sum, error;
} Quadrature;

static double sample(Quadrature *quadrature) {
    PartSystem *system = quadrature->system;
    for (size_t c = 0; c < system->chains.count; c++)
        calendar_sum(&quadrature->calendars[c], &system->chains.items[c].bins,
                     part_system_input(system, &system->chains.items[c]));
    Wide value = part_system_probability(system, !quadrature->of_survival);
    quadrature->is_near_zero |= !wide_is_zero(value) && wide_double(value) < LEAST_ACCURATE_MASS;
    return wide_double(value);
}

static bool sample_panel(Quadrature *quadrature, double step) {
    size_t steps = (size_t)1 << quadrature->levels;
    quadrature->values[0] = sample(quadrature);
    for (size_t k = 1; k <= steps; k++) {
        for (size_t c = 0; c < quadrature->system->chains.count; c++) {
            if (!quadrature->has_clocks)
                propagator_keep_from(&quadrature->calendars[c].propagator, step);
            if (!calendar_flow(&quadrature->calendars[c], step, NULL))
                return false;
        }
        quadrature->values[k] = sample(quadrature);
    }
    return effort_spend(quadrature->effort, (double)steps * quadrature->sampling);
}

/* The error is taken to be the change from the rule with half the steps. */
static bool add_panel(Quadrature *quadrature, double length) {
    size_t steps = (size_t)1 << quadrature->levels;
    double table[MOST_LEVELS + 1] = {0}, coarser = 0, step = length / (double)steps;
    if (!sample_panel(quadrature, step))
        return false;
    for (unsigned level = 0; level <= quadrature->levels; level++) {
        size_t stride = steps >> level;
        double sum = (quadrature->values[0] + quadrature->values[steps]) / 2;
        for (size_t k = stride; k < steps; k += stride)
            sum += quadrature->values[k];
        coarser = table[0];
        table[level] = sum * (double)stride * step;
        for (unsigned j = level; j-- > 0;)
            table[j] = table[j + 1] + (table[j + 1] - table[j]) / (pow(4, level - j) - 1);
    }
    quadrature->sum += table[0];
    quadrature->error += fabs(table[0] - coarser);
    return true;
}

static int panels_in(const Quadrature *quadrature, double span) {
    return ilogb(fmin(fmax(quadrature->rate * span, 0.25), 1e300)) + 3;
}

/* However improbable, a long stay may still count, so survival is followed as far as it can be. */
static bool cross_all_time(Quadrature *quadrature, double first_panel) {
    for (int panel = 0; ldexp(first_panel, panel) < 1e270; panel++) {
        if (!add_panel(quadrature, ldexp(first_panel, panel ? panel - 1 : 0)))
            return false;
        if (quadrature->values[(size_t)1 << quadrature->levels] < LEAST_ACCURATE_MASS)
            return true;
    }
    return effort_refuse(quadrature->effort,
                         "the mean time is too long to be integrated over the parts");
}

static bool cross_horizon(Quadrature *quadrature, double horizon) {
    size_t count = quadrature->system->chains.count;
    for (long double left = horizon; left > 1e-15 * horizon;) {
        double span = (double)left;
        for (size_t c = 0; c < count; c++)
            span = fmin(span, calendar_wait(&quadrature->calendars[c]));
        int panels = panels_in(quadrature, span);
        for (int panel = 0; panel < panels; panel++)
            if (!add_panel(quadrature, ldexp(span, (panel ? panel : 1) - panels)))
                return false;
        for (size_t c = 0; c < count; c++)
            if (!calendar_tick(&quadrature->calendars[c]))
                return false;
        left -= span;
    }
    return true;
}

/* Sets the error of the parts' distributions. */
static bool integrate(Quadrature *quadrature, double horizon, double *error_bound, double *lost) {
    const PartSystem *system = quadrature->system;
    double first_panel = quadrature->of_survival
                             ? 1 / fmax(quadrature->rate, 1e-300)
                             : ldexp(horizon, 1 - panels_in(quadrature, horizon));
    quadrature->sum = quadrature->error = *error_bound = *lost = 0;
    quadrature->calendars = memory_allocate(system->chains.count, sizeof(Calendar));
    quadrature->values = memory_allocate(((size_t)1 << quadrature->levels) + 1, sizeof(double));
    for (size_t c = 0; c < system->chains.count; c++)
        calendar_begin(&quadrature->calendars[c], &system->chains.items[c].ctmc,
                       ldexp(first_panel, -(int)quadrature->levels), false, quadrature->effort);
    bool solved = quadrature->of_survival ? cross_all_time(quadrature, first_panel)
                                          : cross_horizon(quadrature, horizon);
    for (size_t c = 0; c < system->chains.count; c++) {
        *error_bound +=
            system->chains.items[c].copies * quadrature->calendars[c].propagator.error_bound;
        *lost += system->chains.items[c].copies * quadrature->calendars[c].lost;
        calendar_free(&quadrature->calendars[c]);
    }
    memory_free(quadrature->calendars);
    memory_free(quadrature->values);
    return solved;
}

/* A CTMC of n states oscillates for fewer than about n periods, and the steps must resolve them. */
bool integral_solve(PartSystem *system, const Measure *measure, Effort *effort,
                    SolvedValue *solution, double *lost) {
    Quadrature quadrature = {system, effort, measure_has(measure, TRAIT_MEAN_TIME),
                             .sampling = circuit_work(&system->circuit), .levels = LEAST_LEVELS};
    double tolerance = fmax(TOLERANCE, effort->tolerance / 4), stepping = 0, error_bound = 0;
    for (size_t c = 0; c < system->chains.count; c++) {
        const Ctmc *ctmc = &system->chains.items[c].ctmc;
        quadrature.rate += system->chains.items[c].copies * uniformisation_rate(&ctmc->rates);
        quadrature.has_clocks |= ctmc_has_clocks(ctmc);
        quadrature.sampling += 50 + 2.0 * ctmc->size;
        stepping += uniformisation_step_work(&ctmc->rates);
        if (ctmc_has_clocks(ctmc))
            quadrature.rate += uniformisation_rate(&ctmc->clocks.renewals);
        while (ldexp(1, (int)quadrature.levels) < 2.0 * ctmc->size)
            quadrature.levels++;
    }
    if (panels_in(&quadrature, measure->horizon) > MOST_PANELS || !isfinite(quadrature.rate))
        return effort_affords(effort, INFINITY);
    for (; quadrature.levels <= MOST_LEVELS; quadrature.levels++) {
        if (!effort_affords(effort,
                            ldexp(3 * (quadrature.sampling + stepping), (int)quadrature.levels)) ||
            !integrate(&quadrature, measure->horizon, &error_bound, lost))
            return false;
        if (!(quadrature.error <= tolerance * quadrature.sum))
            continue;
        *solution = (SolvedValue){wide(quadrature.sum), 4 * tolerance + error_bound};
        *lost += quadrature.is_near_zero ? transient_loss(0) : 0;
        *lost = quadrature.of_survival ? 0 : *lost * fmax(1, 1 / measure->horizon);
        if (!quadrature.of_survival)
            solution->value = wide_divide(solution->value, wide(measure->horizon));
        return true;
    }
    return effort_give_up(effort, "the integral over the parts does not settle");
}
