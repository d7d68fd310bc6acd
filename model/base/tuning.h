/* The constants that steer a heuristic, by module. They decide what a result costs, which method
 * gives it and when a doubt is reported. Changing one may change the digits for a given seed.
 *
 * Each has its meaning, and then in brackets a net that calls for it: a file under nets/, or else
 * the kind of net. Brackets in a module's heading hold for the constants that have none. A net
 * named here exercises the heuristic; the value need not be the best one for it.
 *
 * A unit of work takes about a nanosecond, and a step is one firing of a run. A value's type is
 * part of it: some are used in integer divisions. Layout constants, numerical tolerances and the
 * cost models of loops stand beside the code that they describe. */
#ifndef MODEL_BASE_TUNING_H
#define MODEL_BASE_TUNING_H

/* zones/unfolding: the cases of one transition with variable arcs, and of all together. */
#define UNFOLDING_MOST_VALUES 512
#define UNFOLDING_MOST_TRANSITIONS 20000

/* model/analysis/horizon, zones/reduce: rarity from a time bound, and counting alike parts.
 * [large/satellite.spn] */

/* An order is slow if a typical transition of it fires fewer times than this by T. */
#define HORIZON_SLOW_FIRINGS 0.5
/* The rounds in which transitions are found to lie on no cycle. */
#define HORIZON_ROUNDS 64
/* The local states of a part that is counted. */
#define COUNTING_MOST_STATES 16
/* The parts that one transition may single out. */
#define COUNTING_MOST_FOCUS 3
/* The places of a part among which a linear form for each local state is sought. */
#define COUNTING_MOST_LINEAR_WIDTH 6
/* How often classes within classes are counted. */
#define COUNTING_MOST_LEVELS 4
/* The firings of a route that are chosen among the parts, one by one. */
#define COUNTING_MOST_FIRINGS 100000
/* The independent parts whose zones are composed. */
#define COMPOSITION_MOST_PARTS 2000

/* zones/polyhedra: deciding and simplifying cells. [a net with arc weights above 1 or with sums in
 * its guards, such as shocks.spn] */

/* The rounds of bound propagation at each node of the oracle's search. */
#define ORACLE_PROPAGATION_ROUNDS 6
/* The nodes of that search before GLPK is called. */
#define ORACLE_SEARCH_NODES 48
/* Congruences are searched on their own if their moduli have a common multiple of at most this. */
#define ORACLE_LONGEST_PERIOD 64
/* That search gets this many times the nodes. */
#define ORACLE_CONGRUENCE_NODES_FACTOR 8
/* The nodes of branch and bound, which in an unbounded cell need not end. */
#define INTEGER_PROGRAM_MOST_NODES 200
/* The pivots of the linear relaxation. */
#define INTEGER_PROGRAM_MOST_PIVOTS 5000
/* A program with more rows, columns and coefficients is not tried. [a net with very many places] */
#define INTEGER_PROGRAM_MOST_SIZE 200000
/* The same for confirming infeasibility in rational arithmetic. [a net with large constants] */
#define INTEGER_PROGRAM_MOST_EXACT_SIZE 20000
/* The pivots of that. */
#define INTEGER_PROGRAM_MOST_EXACT_PIVOTS 200
/* A union of more cells is not coalesced. [a net with many components] */
#define COALESCE_MOST_CELLS 24
/* Nor is a cell of more constraints. [a net with many components] */
#define COALESCE_MOST_CONSTRAINTS 24
/* A subtraction that recurses deeper ends the work. [a net with thousands of routes] */
#define SUBTRACT_MOST_DEPTH 2000
/* Implied sides of a subtracted cell are dropped only if it has at most so many. [a net with many
 * components] */
#define SUBTRACT_MOST_SIDES_SIMPLIFIED 16

/* zones/translate: from the net to cells. */

/* The most cases of one rate's order. [a net with a place in an exponent of eps] */
#define TRANSLATE_MOST_CASES 256
/* The budget of each of the two stages, equations and bounds. [a net with very many places] */
#define INVARIANT_BUDGET 0.05
/* The rounds in which bounds on places may follow from earlier ones. [a net whose guards compare
 * places] */
#define INVARIANT_BOUND_ROUNDS 4
/* The largest modulus of a congruence that is kept as an invariant. [a net with large arc
 * weights] */
#define INVARIANT_LARGEST_MODULUS 64

/* zones/build/cycles: short cycles of firings as stutter steps. [alternating.spn] */

/* The most stutter steps in one turn of such a cycle. */
#define STUTTER_CYCLE_MOST_STEPS 6
/* The most firings in one turn. */
#define STUTTER_CYCLE_MOST_FIRINGS 12

/* zones/query: searches in open zones, in the units of search_firings_for(). [a net with a guard
 * that is not linear] */

/* The work of the greedy best-first search from each marking. */
#define OPEN_GREEDY_WORK 1000000
/* The work that Dijkstra's algorithm always gets after it. */
#define OPEN_DIJKSTRA_LEAST_WORK 30000
/* What it gets in the trial from the initial marking. */
#define OPEN_DIJKSTRA_TRIAL_WORK 1000000
/* If it ends there with a cheaper path, it gets this many times the trial's firings more. */
#define OPEN_DIJKSTRA_TRIAL_FACTOR 2
/* The work of each stage for a distance that is shown to the user. */
#define OPEN_THOROUGH_WORK 20000000
/* The memory of each thread's cache of distances. */
#define OPEN_CACHE_BYTES (32 << 20)
/* An expansion that has begun may go on until this many times the search's effort. [a net with very
 * many transitions] */
#define SEARCH_OVERRUN_FACTOR 2
/* The units of the zone budget for trying every first firing. [a net with thousands of
 * components] */
#define DEPARTURE_MOST_WORK 200000000

/* zones/inspect. */

/* The rates computed to compare routes. Longer routes are compared by their beginnings. [a queue
 * with a very high threshold] */
#define EXPLAIN_MOST_RATES 20000000

/* The search for interchangeable parts keeps what it has found after so much work. [fleet.spn at
 * n = 2000] */
#define SYMMETRY_WORK 1e8
/* The most phases of an Erlang delay that are written out. */
#define PHASES_MOST 1000
/* The budget for finding a path into a dead zone. [a net whose mttf is infinite] */
#define ZONE_DEAD_END_BUDGET 0.1
/* A first try without derived places gets this share of the budget. [large/satellite.spn] */
#define ZONE_TRIAL_SHARE 0.05
/* The work of the default budget. */
#define ZONE_DEFAULT_UNITS 4e8
/* Its memory. */
#define ZONE_DEFAULT_BYTES 2e8
/* Each stage may take that memory divided by this, beyond what is already kept. */
#define ZONE_SPARE_BYTES_DIVISOR 8
/* What a chart gets, however small the budget is, so that a small graph is shown in full. */
#define ZONE_CHART_LEAST_BUDGET 0.002
/* The work that the default zone budget stands for, when `auto` shares work out. */
#define ZONE_BUDGET_WORK 1e9
/* A smaller class of parts is counted only if the zones stay open without that. [unbalanced.spn] */
#define ZONE_LEAST_COUNTED_PARTS 5
/* What the goal and the taboo set get, however small the budget is. */
#define ZONE_TARGET_BUDGET 0.002
/* The share of the budget for finding routes. The rest is left for cutting zones. */
#define ZONE_ROUTE_SHARE 0.8

#endif
