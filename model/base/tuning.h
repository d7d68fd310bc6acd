/* The constants that steer a heuristic of the zone builder or of model/. Those of sim/ stand in
 * sim/tuning/, in the same form. They decide what a result costs, which method gives it and when a
 * doubt is reported. Changing one may change the digits for a given seed.
 *
 * Above each stands what it is, why it has about this size, that is, what goes wrong below and
 * above, and in brackets the range in which it makes sense. The reason is never one net. Where two
 * limits mean the same, one constant serves both, and what follows from another is derived from it.
 *
 * Work is counted in about nanoseconds, and a step is one firing of a run. A value's type is part
 * of it: some are used in integer divisions. Layout constants, numerical tolerances and the cost
 * models of loops stand beside the code that they describe. */
#ifndef MODEL_BASE_TUNING_H
#define MODEL_BASE_TUNING_H

/* Budgets. The zone builder counts in units of its own, each about one operation on a term. */

/* The units of the default zone budget, about a second. Less leaves nets of some hundred routes
 * open; more delays every net whose zones stay open anyway. [1e8, 2e9] */
#define ZONE_DEFAULT_UNITS 4e8
/* The work that those units take, where work is shared out. It must follow them, or the zone
 * builder is charged too much or too little. [2.5e8, 5e9] */
#define ZONE_BUDGET_WORK 1e9
/* The memory of that budget. With less, memory ends before the units do; with more, a graph could
 * take most of the default --memory. [5e7, 4e8] */
#define ZONE_DEFAULT_BYTES 2e8
/* The memory for passing use beside a graph: a stage's scratch, or a thread's cache of distances.
 * Less ends stages early and repeats searches; more is paid by every thread. [8e6, 1e8] */
#define ZONE_SPARE_BYTES 2.5e7
/* The share of a budget for finding routes. Less leaves routes unfound; more leaves too little for
 * cutting zones from them. [0.5, 0.9] */
#define ZONE_ROUTE_SHARE 0.8
/* The share of a budget for a step that there is a way round: a first try, the invariants, one
 * linear program, a route to show. Less fails on nets of middling size; more is lost wherever the
 * step fails. [0.02, 0.1] */
#define ZONE_STEP_SHARE 0.05
/* The budget that the goal, the taboo set and a chart get however little was asked for. Less cannot
 * show even a small graph; more overruns a budget of 0 noticeably. [0.001, 0.01] */
#define ZONE_LEAST_BUDGET 0.002
/* The work of a search of the net whose finds are kept as far as it gets: for interchangeable
 * parts, or for a path into a dead zone. Less misses classes of thousands of parts; more delays
 * each large net that has nothing to find. [3e7, 5e8] */
#define ANALYSIS_WORK 1e8

/* Writing a net out. */

/* The combinations of values that are tried one by one: of a transition's arc weights, of the
 * places in a rate, or of the coefficients of a linear form. With fewer, a few small places are
 * already too many; with more, each unbounded place costs more before it is given up. [243, 2000]
 */
#define ZONE_MOST_CASES 729
/* The transitions that all variable arcs together may add. Fewer leaves nets of a few dozen such
 * arcs open; with more, the budget ends before their routes are found. [5000, 100000] */
#define UNFOLDING_MOST_TRANSITIONS 20000
/* The phases of an Erlang delay that are written out. With fewer, the Markov solvers refuse nearly
 * fixed delays; more multiply both the markings and the fastest rate. [100, 10000] */
#define PHASES_MOST 1000
/* An order is slow if a typical transition of it fires fewer times than this within the horizon.
 * Lower misses the rarity of a short mission; from 1 on, likely firings count as rare. [0.1, 1] */
#define HORIZON_SLOW_FIRINGS 0.5

/* Counting alike parts, and composing independent ones. */

/* The local states of a part that is counted. Fewer leaves out parts with several modes of failure;
 * each more is a place of the counted net. [8, 64] */
#define COUNTING_MOST_STATES 16
/* The parts that one transition may single out. Below 2, no part can act on another; the counted
 * transitions grow as the states to this power. [2, 4] */
#define COUNTING_MOST_FOCUS 3
/* The firings of a counted route that are given to particular parts, one by one. Fewer drops the
 * routes to a high threshold; more makes each look-up slow. [1e4, 1e6] */
#define COUNTING_MOST_FIRINGS 100000
/* A smaller class is counted only if the zones stay open without that. Lower gives up routes for
 * each part where they are cheap; higher spends a try on routes that grow as 2 to this power. [3,
 * 8] */
#define COUNTING_LEAST_PARTS 5
/* The independent parts whose zones are composed. Fewer leaves large fleets open; the work for all
 * first firings grows as the square. [500, 10000] */
#define COMPOSITION_MOST_PARTS 2000

/* Deciding and simplifying cells. */

/* The rounds in which bounds on places follow from one another. Fewer misses short chains of
 * constraints; more is lost where bounds creep by a token a round. [3, 12] */
#define BOUND_ROUNDS 6
/* The largest modulus that is reasoned with: of an invariant, or of a cell's congruences together.
 * Lower misses batches of common sizes; each residue is a case to cut or search. [12, 256] */
#define LARGEST_MODULUS 64
/* The nodes of the oracle's own search, about the cost of one call of GLPK. With fewer, easy
 * cells go to GLPK; with more, hard ones wait for it. [16, 128] */
#define ORACLE_SEARCH_NODES 48
/* The nodes of branch and bound over GLPK's relaxations. Fewer leaves cells undecided; in an
 * unbounded cell the search need not end, and takes them all. [100, 1000] */
#define INTEGER_PROGRAM_MOST_NODES 200
/* The rows, columns and coefficients of a program that is solved in rational arithmetic. Lower
 * leaves wide cells undecided; above, one factorisation can outlast the budget. [5000, 50000] */
#define RATIONAL_MOST_SIZE 20000
/* The cells of a union, or constraints of a cell, that are simplified against one another. With
 * fewer, needless pieces pile up; the oracle's work grows as the square. [12, 48] */
#define SIMPLIFY_MOST_ITEMS 24
/* The depth to which a subtraction recurses. Less ends the work on nets with many routes; more
 * could overflow a thread's stack. [1000, 5000] */
#define SUBTRACT_MOST_DEPTH 2000
/* The firings in one turn of a cycle that becomes a stutter step. Fewer leaves such routes to be
 * found turn by turn; longer cycles are many, and seldom recur. [6, 24] */
#define STUTTER_CYCLE_MOST_FIRINGS 12

/* Searches in open zones, in the builder's units. */

/* The greedy search from a marking, and the trial of Dijkstra's algorithm from the first. Less
 * finds no path to a distant goal; more is paid at each new marking that has none. [2e5, 5e6] */
#define SEARCH_UNITS 1000000
/* What Dijkstra's algorithm gets at each marking where its trial gained nothing. Less misses short
 * cuts near the goal; more slows each step of a sampler in proportion. [1e4, 1e5] */
#define SEARCH_LEAST_UNITS 30000
/* A search may take this many times the firings that were planned for it, or that its trial took.
 * At 1 it stops just short of its end; more lets it overrun on nets of many transitions. [2, 4] */
#define SEARCH_MARGIN 2

#endif
