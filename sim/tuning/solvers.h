/* The constants of the solvers; see model/base/tuning.h. */
#ifndef SIM_TUNING_SOLVERS_H
#define SIM_TUNING_SOLVERS_H

/* sim/linear: the choice between iteration and elimination. */

/* No single operation of more work is begun, whatever the allowance. [a stiff net with a far
 * horizon] */
#define EFFORT_MOST_WORK 3e11
/* Iteration is tried first, for this share of the work of elimination. [a wide chain that mixes
 * fast] */
#define SOLVE_ITERATION_SHARE 0.12
/* Iteration is skipped if that share buys fewer sweeps. [a long, thin chain, as of one queue] */
#define SOLVE_LEAST_SWEEPS 16.0
/* Elimination is tried if its estimated memory is at most this many times the allowance. [a net
 * without repair, which causes no fill-in] */
#define SOLVE_MEMORY_OVERESTIMATE 2
/* A better order is sought if both ways to go on would take this many times what that does. [two
 * long queues] */
#define SOLVE_ORDERING_GAIN 3
/* Laying out a block for iteration takes about as long as so many sweeps. */
#define SOLVE_SETUP_SWEEPS 6
/* A block that is seldom left is cut at a state if elimination would take more sweeps than this. */
#define SOLVE_REGENERATION_SWEEPS 1000
/* Iteration gives up where the sweeps still to come would add this many times the last one. */
#define SWEEPS_LONGEST_SERIES 2e6
/* A block has 2n slices, for the threads, if it has n^2 times so many entries. More slices need
 * more sweeps. [a chain of a million markings] */
#define SWEEPS_SLICE_ENTRIES 400000
#define SWEEPS_MOST_SLICES 64

/* sim/states/cycles: cycles of high probability. [group_repair.spn] */

/* A firing is likely if it has this share of the likeliest one's probability. */
#define CYCLE_LIKELY_SHARE 0.1
/* The largest cycle that is removed. Members are numbered in a byte, so at most 256. */
#define CYCLE_MOST_MARKINGS 128
/* Nested cycles are removed together to this depth. [a net with rates on many time scales] */
#define CYCLE_MOST_WIDENINGS 12

/* sim/numeric: numerical solutions. */

/* No result claims a smaller relative error, since the rates are rounded too. [any net] */
#define EXACT_LEAST_ERROR 1e-9
/* The error at which `exact` stops an iteration or a series. [a large chain] */
#define EXACT_TOLERANCE 2e-10
/* Where `auto` solves, that is this share of the precision. */
#define EXACT_PRECISION_SHARE 1e-3
/* A result with a greater error is called bounded, and not exact. */
#define EXACT_MOST_ERROR 1e-6
/* Uniformisation looks at whether the chain has settled after so many steps, and this share more.
 */
#define SETTLING_STEPS 32
#define SETTLING_SHARE 0.03
/* Where all its steps would be too many, it gets this much work in which to settle, and this share
 * of what squaring would take. [a stiff chain with a far horizon] */
#define SETTLING_WORK 1e10
#define SETTLING_SQUARING_SHARE 0.2
/* A product with fewer entries is left to one thread. */
#define STEPS_PARALLEL_ENTRIES 60000
/* The pairs of values that one operation on independent parts may have. [large/fleet.spn] */
#define PARTS_MOST_PAIRS 4e6
/* The spacing of the nodes of a random delay, at first and at the least; and their number.
 * [faults/long_repairs.spn] */
#define MIXTURE_FIRST_SPACING 0.35
#define MIXTURE_LEAST_SPACING 0.005
#define MIXTURE_MOST_NODES 400000
/* Nodes with at most so many steps of uniformisation share one series. */
#define MIXTURE_NEAR_EVENTS 200
/* The ticks after which fixed delays that run together must repeat. */
#define CALENDAR_MOST_TICKS 100000
/* The least probability of what can happen between two regenerations. */
#define EMBEDDED_FLOOR 1e-290
/* What `auto` and `bounds` give an exact solution before they try anything else. [database.spn] */
#define EXACT_QUICK_WORK 5e7
/* What it may add for a transient solution that is sure to end within this. [tandem queues over a
 * long mission] */
#define EXACT_SURE_WORK 1e9
/* What they give it after sampling or the drift bound has failed. [a large finite net] */
#define EXACT_PATIENT_WORK 3e9
/* A module is compared with so many before it, so that equal ones are solved once.
 * [database.spn] */
#define EXACT_MODULES_COMPARED 16
/* The size of the first truncated CTMC of `bounds`, which then doubles. [an infinite net] */
#define ENCLOSURE_FIRST_MARKINGS 32
/* The work allowed for each truncated CTMC. [an infinite net] */
#define ENCLOSURE_WORK 2e10
/* So many levels have a drift bound of their own; the last holds for all above it. [an infinite
 * queue] */
#define DRIFT_LEVELS 256
/* The most nested splits of a box of markings in the proof of the drift. [a net with many
 * places] */
#define DRIFT_MOST_DEPTH 400
/* The work after which that proof is given up. [a net with many places] */
#define DRIFT_MOST_WORK 2e8
/* The sweeps that find an often visited state to regenerate in. [a net that seldom returns to its
 * start] */
#define STEADY_STATE_PILOT_SWEEPS 24
/* After two of them, they end once they have followed so many entries. [a large chain] */
#define STEADY_STATE_PILOT_ENTRIES 2e6
/* The most markings times transitions for proving a chain too large by firing one transition
 * repeatedly. [an unbounded queue] */
#define SIZE_RAY_WORK 200000000
/* The markings counted in each module for the same purpose. [database.spn with many clusters] */
#define SIZE_MODULE_MARKINGS 2000

/* sim/numeric: growing and solving a core. [five_queues.spn, which no core exhausts] */

/* The work of growing the first core of `bounds`. */
#define CORE_BOUNDS_FIRST_WORK 1e5
/* The factor by which that work rises from one core to the next. */
#define CORE_BOUNDS_GROWTH 3
/* One node in so many is chosen by mass alone, in case the value approximation is poor. */
#define CORE_BY_MASS_EVERY 8
/* A core with exits is solved to this share of the precision asked. */
#define CORE_PRECISION_SHARE 1e-3
/* The work that solving it may always take. */
#define CORE_SOLVE_WORK 1e7
/* It may also take this many times the work of its growth. */
#define CORE_SOLVE_WORK_FACTOR 30
/* CORE_SOLVE_WORK for a core that is the whole chain, whose solution is final. [a stiff finite
 * net] */
#define CORE_WHOLE_SOLVE_WORK 1e9
/* CORE_SOLVE_WORK_FACTOR for such a core. [a stiff finite net] */
#define CORE_WHOLE_SOLVE_WORK_FACTOR 300

/* sim/measures/sliding: the sliding window. [a toggle switch of a few species, over a long time] */

/* The probability below which a marking is first dropped; the most that it is divided by at a time;
 * and the least. */
#define SLIDING_FIRST_THRESHOLD 1e-6
#define SLIDING_THRESHOLD_STEP 100
#define SLIDING_LEAST_THRESHOLD 1e-250
/* The most draws that are kept of what is lost, and the most runs for each. */
#define SLIDING_MOST_LOSSES (1 << 19)
#define SLIDING_LOSSES_USED 0.05
/* A sweep that meets a faster marking begins again at so many times its rate. */
#define SLIDING_RATE_MARGIN 1.15
/* The bounds are widened by this share, for rounding. */
#define SLIDING_ROUNDING 1e-7

#endif
