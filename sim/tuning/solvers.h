/* The constants of the solvers; see model/base/tuning.h. A unit of work takes about a nanosecond.
 *
 * Saved runs of `hybrid` and `sliding` are keyed by the bounds of their cores. The constants of the
 * last four groups, EXACT_LEAST_ERROR and SOLVER_PRECISION_SHARE decide the last bits of those. */
#ifndef SIM_TUNING_SOLVERS_H
#define SIM_TUNING_SOLVERS_H

/* Work. */

/* What an exact solution gets before anything else is tried. Below, chains of a few thousand
 * markings are missed; above, a question that must be sampled waits. [1e7, 3e8] */
#define EXACT_QUICK_WORK 5e7
/* The most for a step that can be done without: a proof of size or of drift, one operation on
 * parts, the nodes of a delay. Below, these fail on nets of some size; above, their failure is
 * felt. [5e7, 1e9] */
#define SOLVER_SHORTCUT_WORK 2.4e8
/* What may be added for a solution that is sure to be final. Below, answers that are a second away
 * are left to sampling; above, sampling would have been quicker. [3e8, 3e9] */
#define EXACT_SURE_WORK 1e9
/* What an exact solution gets when all else is slow or has failed. Below, chains of a million
 * markings are missed; above, an infinite one fills the memory first. [1e9, 1e10] */
#define EXACT_PATIENT_WORK 3e9
/* The most for an attempt whose end cannot be foreseen: one truncation, or waiting for a chain to
 * settle. Below, large chains are refused; above, a refusal takes minutes. [5e9, 1e11] */
#define SOLVER_ATTEMPT_WORK 2e10
/* No single operation of more is begun, whatever the allowance. Below, what a user would wait for
 * is refused; above, the command seems to hang. [1e11, 3e12] */
#define EFFORT_MOST_WORK 3e11

/* Errors, all relative. */

/* No result claims less, since the rates are rounded too. Below, the claim may be false; above,
 * digits that are right are hidden. [1e-11, 1e-8] */
#define EXACT_LEAST_ERROR 1e-9
/* Where `exact` stops an iteration or a series. Below, work goes into digits that are not claimed;
 * above, the interval widens. [1e-11, 1e-9] */
#define EXACT_TOLERANCE 2e-10
/* A result with more is called bounded, and not exact. Below, rounding on stiff chains loses them
 * the name; above, digits that are printed may be wrong. [1e-8, 1e-5] */
#define EXACT_MOST_ERROR 1e-6
/* The share of the precision asked to which a pilot or a core with exits is solved. Below, sweeps
 * are wasted; above, their error shows in the interval. [1e-4, 1e-2] */
#define SOLVER_PRECISION_SHARE 1e-3

/* Transient solutions and delays. */

/* Uniformisation looks at whether the chain has settled every so many steps, and later after this
 * fraction more. Below, the looks cost as much as the steps; above, it stops late. [8, 128] */
#define SETTLING_STEPS 32
/* A product with fewer entries is left to one thread. Below, threads cost more to start than they
 * save; above, they stand idle. [1e4, 3e5] */
#define STEPS_PARALLEL_ENTRIES 60000
/* The first spacing of the nodes of a random delay. Below, smooth cases take needless nodes; above,
 * two coarse rules may agree by chance. [0.2, 0.5] */
#define MIXTURE_FIRST_SPACING 0.35
/* The spacing at which halving is given up. Below, an integral that never settles is refused late;
 * above, sharp ones are refused. [0.001, 0.02] */
#define MIXTURE_LEAST_SPACING 0.005
/* The ticks within which fixed delays that run together must repeat. Below, real test plans are
 * refused; above, periods with no common multiple are refused late. [1e4, 1e6] */
#define CALENDAR_MOST_TICKS 100000

/* Bounds. */

/* So many levels have a drift bound of their own, and the last holds for all above it. Below, a
 * drift that turns late is missed; above, the proof is slow. [64, 1024] */
#define DRIFT_LEVELS 256
/* The work of growing the first core for `reach`. Below, a small chain gets bounds where it could
 * be solved whole; above, a small core is overshot. [1e4, 1e6] */
#define BOUNDS_FIRST_WORK 1e5
/* The factor by which the work on a core rises from one try to the next. Below, the tries add up;
 * above, the last is far too large. [2, 4] */
#define BOUNDS_GROWTH 3

/* Linear systems: the choice between iteration and elimination. */

/* An iteration is tried first, for this share of the work of elimination or squaring. Below, a
 * chain that mixes fast is missed; above, a stiff one pays for it. [0.05, 0.3] */
#define SOLVE_ITERATION_SHARE 0.12
/* Fewer sweeps tell little of a chain. Below, thin chains pay for an iteration that cannot end;
 * above, one that would end is not tried. [8, 32] */
#define SOLVE_LEAST_SWEEPS 16.0
/* Elimination is tried if its estimated memory is at most this many times the allowance. Below,
 * chains with little fill-in are refused; above, it fails late. [1, 4] */
#define SOLVE_MEMORY_OVERESTIMATE 2
/* A better order is sought if both ways to go on would take this many times what that does. Below,
 * the search does not pay; above, grids are eliminated in a poor order. [2, 10] */
#define SOLVE_ORDERING_GAIN 3
/* Laying out a block for iteration takes about as long as so many sweeps. It is measured, and an
 * error only misstates the work. [3, 12] */
#define SOLVE_SETUP_SWEEPS 6
/* A block that is seldom left is cut at a state if elimination would take more sweeps than this.
 * Below, two iterations replace a cheap elimination; above, a dear one is made. [100, 1e4] */
#define SOLVE_REGENERATION_SWEEPS 1000
/* Iteration gives up where the sweeps still to come would add this many times the last one. Below,
 * it leaves what it could finish; above, rounding spoils its bound. [1e5, 1e7] */
#define SWEEPS_LONGEST_SERIES 2e6
/* A block has 2n slices, for the threads, if it has n^2 times so many entries. Below, the slices
 * need more sweeps; above, threads stand idle. [1e5, 2e6] */
#define SWEEPS_SLICE_ENTRIES 400000

/* Cycles of high probability. */

/* A firing is likely if it has this share of the likeliest one's probability. Below, cycles outgrow
 * their limit; above, they are missed. [0.01, 0.3] */
#define CYCLE_LIKELY_SHARE 0.1
/* The largest cycle that is removed. Below, runs stay long in larger ones; above, the search is
 * slow. Members are numbered in a byte. [32, 256] */
#define CYCLE_MOST_MARKINGS 128
/* Nested cycles are removed together to this depth. Below, time scales are left over; above, a
 * queue is taken in level by level. [4, 32] */
#define CYCLE_MOST_WIDENINGS 12

/* Growing and solving a core. */

/* One node in so many is chosen by mass alone. Below, the value approximation is wasted; above, a
 * poor one leads the growth astray. [4, 32] */
#define CORE_BY_MASS_EVERY 8
/* The work that solving a core may always take. Below, small stiff cores stay unsolved; above, a
 * pilot overruns its share. [1e6, 1e8] */
#define CORE_SOLVE_WORK 1e7
/* It may also take this many times the work of its growth. Below, mass is left inside; above,
 * growing would have gained more. [10, 100] */
#define CORE_SOLVE_WORK_FACTOR 30

/* The sliding window. */

/* The probability below which a marking is first dropped. Below, the first sweep is needlessly
 * wide; above, it tells nothing. [1e-9, 1e-4] */
#define SLIDING_FIRST_THRESHOLD 1e-6
/* What the threshold is divided by from one sweep to the next, as a rule. Below, the sweeps add up;
 * above, the last is far too wide. [10, 1000] */
#define SLIDING_THRESHOLD_STEP 100
/* The least threshold. Below, masses leave the range of a double; above, small values are refused.
 * [1e-280, 1e-100] */
#define SLIDING_LEAST_THRESHOLD 1e-250
/* The most draws that are kept of what is lost. Below, they allow too few runs; above, they take
 * time and memory. [1e5, 4e6] */
#define SLIDING_MOST_LOSSES (1 << 19)
/* The most runs for each such draw. Below, the window is needlessly wide; above, the error of the
 * draws themselves shows. [0.01, 0.1] */
#define SLIDING_LOSSES_USED 0.05
/* A sweep that meets a faster marking begins again at so many times its rate. Below, it begins
 * often; above, it takes needless steps. [1.05, 1.5] */
#define SLIDING_RATE_MARGIN 1.15
/* The bounds are widened by this share, for rounding. Below, a long sweep may round by more; above,
 * a fine precision cannot be met. [1e-8, 1e-6] */
#define SLIDING_ROUNDING 1e-7

#endif
