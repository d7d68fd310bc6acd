/* The constants of the samplers and the planner; see model/base/tuning.h. */
#ifndef SIM_TUNING_SAMPLERS_H
#define SIM_TUNING_SAMPLERS_H

/* What serves many parts alike. */

/* A difference of so many standard errors is not put down to chance. Fewer raise false alarms, and
 * more let real errors pass. [3, 5] */
#define SIGNIFICANT_ERRORS 3.5
/* A term of this share is small beside the figure that it adds to, as an error beside the
 * precision, or a warm-up beside a window. [0.03, 0.2] */
#define NEGLIGIBLE_SHARE 0.1
/* Two rough figures differ clearly if one is so many times the other. [1.5, 4] */
#define LARGE_FACTOR 2
/* A value or a length is far out if it is so many times the usual one. [10, 100] */
#define OUTLIER_FACTOR 20
/* What plain runs see this often, or for this share of their time, is not rare. Steering for it
 * would gain little, and risk heavy tails. [0.005, 0.05] */
#define COMMON_SHARE 0.015
/* The share of the effort that is spread evenly, also over what seems not to matter. It caps the
 * cost of being wrong about that. [0.01, 0.2] */
#define EVEN_SHARE 0.05
/* Over so many steps a state changes little, so nothing is gained by looking more often or further.
 * [4, 16] */
#define FEW_STEPS 8
/* Past so many steps or cycles, a run is long enough for its long-run state to stand for it.
 * [500, 10000] */
#define FAR_STEPS 2000

/* Pilots: runs that serve only to choose. */

/* Those from which a mean and a spread are judged, to about a quarter. [16, 128] */
#define PILOT_RUNS 32
/* The same for runs that are long, and so are means themselves. [4, 16] */
#define PILOT_LONG_RUNS 8
/* Enough to show that something is no fluke, or to give a size within a factor of 2. [2, 8] */
#define PILOT_FEW_RUNS 4
/* With fewer, a share is too rough to act on. [10, 50] */
#define PILOT_LEAST_HITS 20
/* A net goes on, or comes back, if this share of its pilot runs do. [0.5, 0.9] */
#define PILOT_LIVE_SHARE 0.75
/* A pilot run is given up after so many steps. It must hold the likely ways to the goal.
 * [5000, 100000] */
#define PILOT_RUN_STEPS 20000
/* The work of a look that every question of its kind pays for. [1e6, 1e8] */
#define PILOT_WORK 1e7
/* The steps of a look at what true runs do, which has to stay well below a millisecond.
 * [3000, 50000] */
#define SURVEY_STEPS 10000
/* A table of markings pays while the share of new ones, times the places and transitions, is below
 * this. [2, 16] */
#define SURVEY_BREAK_EVEN 4
/* The markings searched for traps, times about the net's places and transitions. [5e4, 2e6] */
#define TRAP_CHECK_SIZE 200000
/* The same for faults, before every method, even one that takes a millisecond. [5e3, 2e5] */
#define FAULT_CHECK_SIZE 20000

/* Memory. */

/* A thread has up to so many caches of markings, which share its memory. [3, 8] */
#define CACHE_MEMORY_DIVISOR 4
/* What a pilot may always take, however low the limit on memory is. [8e6, 1e8] */
#define CHAIN_LEAST_BYTES (32u << 20)
/* The share of the zone budget for a graph that a method can do without. [0.02, 0.5] */
#define STUDY_SIDE_GRAPH_SHARE 0.1

/* Runs, their blocks, and rounds of blocks. No ROUND_ constant changes a digit. */

/* A run that should end soon is stopped after so many steps, counted and reported. [1e6, 1e8] */
#define RUN_MOST_STEPS (1 << 20)
/* The same for a run over a long time. [1e7, 1e9] */
#define LONG_RUN_MOST_STEPS (1 << 24)
/* A residual lifetime is drawn by rejection so many times, and then by inversion, which costs about
 * as much. [4, 100] */
#define LIFETIME_REJECTION_TRIES 32
/* The runs of the first block: few, so that little is made past the stopping point. [1, 64] */
#define BLOCK_FIRST_RUNS 16
/* Blocks double in size after so many, so that their overhead becomes small. [4, 32] */
#define BLOCKS_OF_ONE_SIZE 8
/* They cease to where one is still short beside a round. [8, 16] */
#define BLOCK_MOST_DOUBLINGS 12
/* Where a run is a long average, a block has one, and one more after so many blocks. [16, 256] */
#define BLOCKS_OF_ONE_AVERAGE 64
/* Threads and ranks meet about this often: seldom enough to cost nothing, and often enough for
 * progress and Ctrl-C. [0.02, 1] */
#define ROUND_SECONDS 0.1
/* This bounds the memory of a round. [16, 1024] */
#define ROUND_MOST_BLOCKS_PER_THREAD 64
/* So does this, where a curve has a tally for each point. [1024, 65536] */
#define ROUND_MOST_TALLIES_PER_THREAD 4096.0
/* A round makes at most about the runs so far divided by this, since those past the stopping point
 * are wasted. [2, 16] */
#define ROUND_RUNS_DIVISOR 4
/* An experiment stays on one thread for this long, since waking the others costs more.
 * [0.001, 0.02] */
#define ROUND_SERIAL_SECONDS 0.003

/* The stopping rule: when a sample variance is trusted. */

/* With a smaller effective sample size the mean is not near enough to normal, so sampling goes on,
 * or ends with a warning. [50, 400] */
#define STOPPING_LEAST_EFFECTIVE_HITS 100
/* The least runs whose weights are bounded, so that a path with a share of 1% is likely to be seen.
 * [300, 5000] */
#define STOPPING_LEAST_RUNS 1000
/* The same where nothing bounds the weights. [3000, 1e5] */
#define STOPPING_LEAST_RUNS_UNWINDOWED 10000
/* The same for runs that are long averages, to which Student's interval applies. [30, 200] */
#define STOPPING_LEAST_RUNS_AVERAGED 48
/* Averages count as nearly normal if this share of them are effective hits. [0.9, 0.99] */
#define STOPPING_NORMAL_SHARE 0.95
/* Sampling goes on while one outlier holds more than this share of the variance. That share of the
 * sum causes a warning. [0.05, 0.2] */
#define STOPPING_OUTLIER_DOUBT_SHARE 0.1
/* Above this share of the variance, an outlier causes the warning `heavy-tail`. [0.15, 0.5] */
#define STOPPING_OUTLIER_WARNING_SHARE 0.25
/* An outlier is harmless if so many more like it would not matter. [5, 50] */
#define STOPPING_HARMLESS_OUTLIERS 10
/* No precision is sought beyond this many times the error that is not statistical, since more runs
 * would gain little. [2, 10] */
#define STOPPING_ERROR_BOUND_FACTOR 4
/* `auto` keeps an early point of a curve if its interval is at most so many times as wide as asked.
 * Else it would take a question of its own. [2, 10] */
#define CURVE_PRECISION_FACTOR 4
/* Two results disagree only if they also differ by this share of each, which allows for errors that
 * are not statistical. [0.001, 0.01] */
#define DISAGREEMENT_SHARE 0.003

/* Weight windows, and floors under a change of measure. */

/* A run is split above this worth, and undergoes Russian roulette below its inverse. A narrower
 * window splits for noise, and a wider one lets errors multiply. [1.5, 4] */
#define WINDOW_WIDTH 2
/* The same where values hold only for a band or an aggregate. [2, 6] */
#define WINDOW_WIDTH_ROUGH 3.0
/* The same where values ignore the clocks. [8, 64] */
#define WINDOW_WIDTH_WITH_CLOCKS 16
/* Of one split, so that a wrong value cannot fill the memory at once. [16, 256] */
#define WINDOW_MOST_COPIES 64
/* Of a run whose value is only fitted, which bounds how much its weight can grow. [0.05, 0.3] */
#define WINDOW_LEAST_SURVIVAL 0.125
/* Of a run whose value may be far too low. It must be able to follow a way of some ten steps.
 * [0.7, 0.95] */
#define WINDOW_MILD_SURVIVAL 0.85
/* The share of runs that follow the true rates somewhere on their way, which is what the floors
 * cost. [0.05, 0.3] */
#define DEFENCE_SHARE 0.15
/* The same for each step of a run that has left the likely ways, and for a part of the goal beside
 * its like. [0.3, 0.7] */
#define DEFENCE_HIGH_SHARE 0.5
/* With time left for so many stays, the horizon does not matter to the next step. [10, 100] */
#define FORCING_AMPLE_STAYS 30.0
/* While a clock runs, raised rates are halved each time that they have added this much hazard
 * without a firing. It bounds the weight that a wait can gain. [1, 4] */
#define WAITING_HAZARD 2.0
/* The least factor of a clock's hazard, since slowing takes a draw for each time that it is put
 * off. A factor this near to 1 is not worth its cost. [0.03, 0.3] */
#define CLOCK_SLOWEST 0.1

/* Outages. */

/* A firing is rare if it would come this seldom in as long again. Commoner ones are seen by
 * themselves. [0.001, 0.03] */
#define OUTAGE_RARE 0.003
/* A line branches at its step number n, from 0, with this over n + 2 for the probability, so that
 * branches grow only with the logarithm of its length. [0.3, 1] */
#define OUTAGE_BRANCHING 0.7
/* Branches of this generation do not branch: more rare firings in a row are too unlikely to pay.
 * [1, 3] */
#define OUTAGE_GENERATIONS 2
/* A line is first split when a clock is so many times its usual age. [2, 6] */
#define OUTAGE_LONG_WAIT 3
/* An outage is over where the unavailability has fallen by the exponential of this. [2, 5] */
#define DOWNTIME_NEAR_FALL 3.0
/* That share a first outage. More would gain nothing beside the variance of the way there. [4, 32]
 * */
#define DOWNTIME_MOST_COPIES 12

/* Missions over many regeneration cycles. */

/* Those that are simulated in place of the whole horizon. Half of them must outlast the start.
 * [30, 300] */
#define MISSION_WINDOW_CYCLES 100.0
/* The error that is allowed for that, in cycles. [2, 10] */
#define MISSION_ERROR_CYCLES 4.0
/* No run simulates more, whatever the precision. [1e4, 1e6] */
#define MISSION_MOST_CYCLES 1e5

/* True runs: their warm-up, their windows, and the excursions that they launch. */

/* About the steps of a run in the first stretch. The last has at least four times as many.
 * [10, 200] */
#define WARM_UP_FIRST_STEPS 50
/* Of a stretch, before the net is refused as not settling. [1e5, 1e7] */
#define WARM_UP_MOST_STEPS (1 << 19)
/* A time is long enough to forget its start if it spans so many times of memory: of the tokens, of
 * a clock, or of a warm-up. [4, 16] */
#define WARM_UP_MIXING 7
/* A clock is regular if the squared coefficient of variation of its period is below this.
 * [0.005, 0.1] */
#define WARM_UP_REGULAR_VARIATION 0.02
/* Two regular clocks need this times the period over that variation. Their phase is then forgotten
 * to a thousandth. [0.2, 1] */
#define WARM_UP_DEPHASING 0.35
/* The share of the time that the base holds. With less, excursions are long; with more, they begin
 * too near the goal to be steered. [0.4, 0.9] */
#define BASE_SHARE 0.6
/* In warm-ups. Shorter windows waste the warm-up, and longer ones give too few samples. [2, 10] */
#define WINDOW_LENGTH 3
/* The relative variance of true runs, over the share of them that fail by themselves. [1, 3] */
#define WINDOW_FAILURE_VARIANCE 1.5
/* Of the excursions, over that of their true run. Both add to the variance. [1, 4] */
#define LAUNCHES_WORK 2.0
/* In a window, so that a sample is a mean and nearly normal. [4, 64] */
#define LAUNCHES_LEAST 16
/* At one step, since excursions from one state are much alike. [4, 64] */
#define LAUNCHES_MOST 16
/* Their share before the window, where they give only a correction. [0.1, 1] */
#define LAUNCHES_EARLY_SHARE 0.25
/* An alternative of the goal has a true run in every sample, unless it matters so many times less
 * than the mean. [2, 32] */
#define LAUNCHES_INCLUSION 8
/* The most states from which learning makes its excursions. [512, 8192] */
#define LAUNCHES_KEPT 2048

/* Levels: the gap to the goal, and classes of alike parts. */

/* A part of the goal that is farther than so many firings is simply far, and a flag is traced back
 * no further. [3, 8] */
#define GAP_CONTEXT_DEPTH 5
/* Looks at a transition in all, while flags are traced back. [1e5, 1e7] */
#define GAP_EXPANSION_WORK 2000000
/* A larger part of the goal, in nodes, gives no context, since each step would have to keep it.
 * [50, 2000] */
#define GAP_MOST_PART_SIZE 400
/* So many alternatives of a goal are always sampled apart. Each has to be learnt. [4, 16] */
#define GAP_FEW_ALTERNATIVES 8
/* So many are if each is far. [16, 64] */
#define GAP_MOST_ALTERNATIVES 64
/* Those from the start to a goal whose gap is not whole. [16, 256] */
#define AIM_REAL_LEVELS 64
/* Of transitions, and of places. A step and a fit cost in proportion. [32, 128] */
#define CLASSES_MOST 64
/* Rates and remote differences tell classes apart only while there are so few. [8, 32] */
#define CLASSES_BY_RATE 16

/* The level pilot, and splitting. */

/* The least runs of a stage, which give its probability to about a tenth. [64, 1024] */
#define LEVELS_STAGE_RUNS 256
/* After so many, a stage makes do with what has arrived. [1e6, 1e8] */
#define LEVELS_STAGE_STEPS 4000000
/* Of a conditional pilot, which is only one of the ways to a value approximation. [1e7, 1e9] */
#define LEVELS_ALL_STEPS 50000000
/* A run ends where its value has fallen by the exponential of this, since it would seldom come
 * back. [4, 10] */
#define LEVELS_ABANDON_FALL 6.0
/* Before values are known, it ends this far beyond twice the distance of the start. [20, 1000] */
#define LEVELS_ABANDON_MARGIN 100
/* A conditional run that weighs less undergoes Russian roulette. [0.05, 0.5] */
#define LEVELS_ROULETTE_WEIGHT 0.25
/* The runs from each level in fixed effort, so that a stage seldom dies out. Fixed success waits
 * for half as many. [32, 1024] */
#define SPLITTING_DEFAULT_EFFORT 128
/* Fixed success ends a stage after this many times the expected runs. [20, 1000] */
#define SPLITTING_MOST_TRIES_FACTOR 100.0
/* A run that falls to this share of its expected contribution undergoes Russian roulette.
 * [0.01, 0.2] */
#define SPLITTING_ROULETTE_SHARE (1.0 / 32)

/* The value approximation of `path`. Growth and spread are those of the logarithm of a hit's
 * weight. */

/* The most growth of a good one, up or down: a factor of 10, which a weight window makes up for.
 * [1, 4] */
#define APPROXIMATION_GOOD_GROWTH 2.3
/* The most spread of a good one. Above half of it a tilt is tried, and above twice it the routes
 * are dropped. [1, 2.5] */
#define APPROXIMATION_GOOD_SPREAD 1.5
/* The routes miss paths if the level profile's estimate exceeds theirs by this much, which is
 * beyond the noise of both. [0.7, 2] */
#define APPROXIMATION_MISSED_PATHS 1.2
/* How often the power of the routes' probability is lowered. Each takes a trial. [3, 12] */
#define APPROXIMATION_MOST_ADJUSTMENTS 6
/* A tilt is judged by its spread plus its growth divided by this, since a window mends growth more
 * cheaply. [2, 10] */
#define APPROXIMATION_TILT_GROWTH_DIVISOR 4
/* From so many firings on, the routes may be a small part of the likely paths; from a quarter of
 * that where nothing is rare by its order. [8, 32] */
#define APPROXIMATION_LONG_PATH 16
/* No approximation is taken to be too low by more than this factor. [1e-60, 1e-20] */
#define APPROXIMATION_MOST_ERROR 1e-30
/* A leg is followed for so many firings, and the rest of it extrapolated. [256, 65536] */
#define ROUTE_LEG_FIRINGS 4096
/* A costlier route is extrapolated from its first turn, if that leaves it below this share.
 * [0.005, 0.1] */
#define ROUTE_MINOR_SHARE 0.02
/* Of a search for a path where no route of a module holds. It may be needed at every new marking.
 * [1e4, 1e6] */
#define ROUTE_SEARCH_WORK 100000
/* Its exact stage gets that work divided by this, and the greedy one the rest. [2, 32] */
#define ROUTE_SEARCH_DIJKSTRA_DIVISOR 8
/* The most that a goal marking counts for by being slow to leave. [1e6, 1e30] */
#define ROUTE_MOST_END_VALUE 1e12
/* No tilt is fitted to a net with more, since a fit costs their cube. [16, 256] */
#define TILT_MOST_PLACES 64
/* The markings that the level pilot keeps for it. [4000, 1e5] */
#define TILT_SAMPLES 16000
/* Those that enter the fit of its slopes. [200, 5000] */
#define TILT_FITTED_SAMPLES 500
/* The least from which one of its factors is taken. [16, 256] */
#define TILT_SAMPLES_PER_FACTOR 64
/* Of the Gauss-Newton method, whose steps are short. [20, 200] */
#define TILT_ITERATIONS 60
/* Of each, as a share of the mean diagonal, for places that always move together. [1e-6, 1e-2] */
#define TILT_DAMPING 1e-4
/* As the typical residual falls below this, so does the weight of the level profile in the fit.
 * [0.01, 0.2] */
#define TILT_ROUGH_ERROR 0.05
/* As an importance function, a tilt has so many steps for each factor e, so that a level can be a
 * factor of 2. [2, 8] */
#define TILT_DISTANCE_STEPS 4.0
/* A smaller biased probability is raised to this, so that an alias table holds it with all its
 * digits. [1e-15, 1e-9] */
#define BIAS_LEAST_PROBABILITY 0x1p-40
/* The steps of a run between two looks at the clock, and at whether it can still end. [256, 65536]
 * */
#define WALK_WATCH_SWEEPS (1 << 12)

/* `hybrid`: sharing the work between a core and runs. */

/* After this much growth runs begin, even if most of the answer lies outside the core. [1e6, 5e7]
 * */
#define HYBRID_SAMPLING_WORK 8e6
/* A core that gains more than was predicted grows on, if the gain is so many times the precision.
 * [1, 10] */
#define HYBRID_UNDERESTIMATE_PRECISIONS 3
/* It grows by mass while the upper bound is within this factor of the lower, since that may well
 * close them. [30, 1e4] */
#define HYBRID_NEAR_BOUNDS 1000
/* Bounds within this share of the precision make runs unnecessary. [0.001, 0.1] */
#define HYBRID_TIGHT_SHARE 0.01
/* Those that runs get beyond their match of the core's work, enough for the least runs. [1e4, 1e5]
 * */
#define HYBRID_LEAST_STEPS 30000
/* With bounds this close, the core's values count as true, and runs may all agree. [1e-9, 1e-4] */
#define HYBRID_SOLVED_PRECISION 1e-6
/* Of a core, in which the variance of a bias is worked out. [500, 20000] */
#define MOMENT_ROWS 2000
/* Over them. Too few miss the long ways round that make a variance infinite. [10, 200] */
#define MOMENT_SWEEPS 40

/* `ce`: bands, the fit, and the rounds of learning. */

/* Of levels from the start to the goal. More fit better, and need more runs. [16, 48] */
#define TILTING_BANDS 44
/* The same where there are bands of time too. [6, 24] */
#define TILTING_TIMED_BANDS 12
/* The most bands of time of one length, here and in `aggregate`. [12, 48] */
#define EVEN_PERIODS 28
/* A band of time takes at most this share of the time that is left, since the best factors change
 * ever faster. [0.2, 0.5] */
#define TILTING_PERIOD_SHARE 0.3
/* Bands of time cease to shrink at this share of the horizon, in which little is still gained.
 * [0.002, 0.02] */
#define LAST_PERIOD_SHARE 0.008
/* The precision of the normal prior on each slope, which keeps one finite where no run says much.
 * [0.01, 1] */
#define FIT_RIDGE 0.1
/* A refinement has to gain this much deviance, since many are tried and some gain by chance.
 * [4, 12] */
#define FIT_NOISE 7
/* A firing keeps this share of its true probability, over the levels plus 2. [0.2, 1] */
#define FIT_DEFENSIVE_SHARE 0.6
/* A round is made in so many parts, on any number of threads. [4, 64] */
#define LEARNING_CHUNKS 8
/* A first round has fewer runs if they would take more steps, since a long run holds many tries.
 * [5e5, 1e7] */
#define LEARNING_ROUND_STEPS 1.5e6
/* But it has so many, for its elite. [200, 1000] */
#define LEARNING_LEAST_RUNS 400
/* The runs of a round double up to this, which bounds their memory. [5e4, 1e6] */
#define LEARNING_MOST_RUNS 200000
/* Past so many, a forecast is made even from few hits. [2000, 20000] */
#define LEARNING_MATURE_RUNS 4000
/* Of the runs, which sets the next level. A smaller one goes faster, and learns from less.
 * [0.03, 0.2] */
#define LEARNING_ELITE_SHARE 0.1
/* A round may aim so many levels ahead at least. [2, 8] */
#define LEARNING_LEAST_STRIDE 4
/* Weights are raised to this power again and again, until enough runs count. [0.5, 0.95] */
#define LEARNING_FLATTENING 0.8
/* A run that weighs less undergoes Russian roulette, since recording it is slow. [0.1, 1] */
#define LEARNING_LEAST_WEIGHT 0.3
/* While a way is sought, a run makes about so many of the firings that it would else hardly make.
 * [0.5, 1.5] */
#define LEARNING_SEARCH_FIRINGS 0.85
/* It always makes so many, which is what they cost in the end. [0.03, 0.2] */
#define LEARNING_TRIAL_FIRINGS 0.1
/* Learning gives up after so many rounds in a row without progress. [5, 30] */
#define LEARNING_MOST_STALLS 10
/* Or after so many in all. [100, 2000] */
#define LEARNING_MOST_ROUNDS 400
/* Before factors are ready, since the first ways that are found need not be the main ones. [2, 6]
 * */
#define LEARNING_LEAST_GOAL_ROUNDS 3
/* Of the work that the runs will take, which further learning may have. [0.1, 0.5] */
#define LEARNING_SHARE 0.3
/* With so many effective hits, more would not change the factors. [5000, 1e5] */
#define LEARNING_AMPLE_HITS 30000
/* A weight window is kept if it seems this efficient beside none, since trials miss the outliers
 * that it prevents. [0.1, 1] */
#define CE_WINDOW_LEAST_GAIN 0.3

/* `aggregate`. */

/* Past so many, rates are told apart less finely. [2000, 20000] */
#define AGGREGATES_FEW 10000
/* Past so many the net is refused, since solving would take longer than `ce`. Clocks get fewer
 * bands near it. [1e4, 1e5] */
#define AGGREGATES_MOST 25000
/* Within the goal, aggregates are explored down to the exponential of minus this for their
 * probability. [14, 40] */
#define AGGREGATES_GOAL_DEPTH 23.0
/* The relative error at which iteration ends. The values only steer. [0.001, 0.05] */
#define AGGREGATES_TOLERANCE 0.01
/* Without clocks, the chain's own value is taken to be too high by this share at most. [0.02, 0.2]
 * */
#define AGGREGATES_ERROR 0.05
/* Elimination is taken to pay if it costs less than so many sweeps for each band of time. [5, 100]
 * */
#define AGGREGATES_SWEEPS 20
/* Of the bands of time, each to a quarter. The last is still long beside rounding. [8, 24] */
#define AGGREGATES_MOST_SHRINKINGS 16
/* Bands of one clock's age. The states grow in proportion. [4, 16] */
#define AGES_MOST 10
/* Combinations of bands, for clocks that run together. [16, 100] */
#define AGES_MOST_TOGETHER 36
/* The bands end at this cumulative hazard, which hardly any clock reaches; and one band counts for
 * no more. [8, 20] */
#define AGES_GREATEST_HAZARD 12

/* The planner and the check. How each method takes part is in its row in sim/plan/table.c. */

/* Of a first look, which shows whether there is anything hard to do. [1e5, 1e6] */
#define PLANNER_LOOK_WORK 3e5
/* Of a first turn, in which a small net is solved. [1e7, 2e8] */
#define PLANNER_FIRST_WORK 5e7
/* With no more than this left to do, nothing would be gained by finding a quicker method.
 * [1e8, 1e9] */
#define PLANNER_SMALL_WORK 2e8
/* The most that is spent on a hope: of a solution, or of a safer method. [1e9, 1e10] */
#define PLANNER_SPARE_WORK 3e9
/* Work must grow by this factor to be likely to tell more. [2, 8] */
#define PLANNER_GROWTH 4
/* An engine that seldom fails on such a net gets so many times the work at first. [3, 30] */
#define PLANNER_PROMISE 10
/* A forecast from few or doubtful runs counts so many times. [3, 30] */
#define PLANNER_DOUBT_FACTOR 10
/* Runs of a favoured method whose relative variance is greater are doubtful: its model resembles
 * the net too little. [20, 200] */
#define PLANNER_MOST_VARIANCE 50
/* Of a step, where work was not counted. [30, 300] */
#define PLANNER_STEP_WORK 100
/* Of the work so far, which each check gets. [0.1, 0.5] */
#define CHECK_SHARE 0.2
/* The least for the checks of a result that rests on a solved core, which itself takes only
 * milliseconds. [1e6, 2e7] */
#define CHECK_CORE_WORK 3e6
/* Of the time limit, which a sampler leaves for it. [0.02, 0.1] */
#define CHECK_TIME_SHARE 0.05
/* What a check aims at. It then finds errors of a tenth. [0.01, 0.05] */
#define CHECK_PRECISION 0.03
/* A result this precise that agrees ends the checks. It also gives a sound forecast. [0.05, 0.1] */
#define CHECK_CONFIRMING 0.07
/* A less precise result can tell nothing of another. [0.2, 0.5] */
#define CHECK_ROUGHEST 0.3

/* The lists of likely routes and of failure sequences, which are only shown. */

/* The list of likeliest routes ends at about so many. [1000, 1e5] */
#define ROUTE_MOST_LISTED 20000
/* The search keeps at most so many sequences of each length. [100, 2000] */
#define SEQUENCE_MOST_WIDTH 400
/* It keeps fewer if a step would read more terms. [1e6, 2e7] */
#define SEQUENCE_STEP_WORK 4e6
/* It ends after so many steps. [50, 1000] */
#define SEQUENCE_MOST_STEPS 200
/* Or after so many terms in all, which a report can wait for. [2e7, 1e9] */
#define SEQUENCE_WORK 1e8
/* So many of the likeliest are searched for minimal ones, pair by pair. [500, 5000] */
#define SEQUENCE_MOST_COMPARED 2000
/* Minus the logarithm of the probability of a condition that no failure can meet. [1e3, 1e6] */
#define SEQUENCE_BLOCKED_COST 1e4

#endif
