/* The constants of the samplers and the planner; see model/base/tuning.h. */
#ifndef SIM_TUNING_SAMPLERS_H
#define SIM_TUNING_SAMPLERS_H

/* sim/statistics/result: two results disagree if they are so many standard errors of their
 * difference apart, and this share of each. [yeast.spn, lost_fan.spn] */
#define DISAGREEMENT_ERRORS 3.5
#define DISAGREEMENT_SHARE 0.003

/* sim/problem: the zone graphs of a study. [a net whose zones stay open, such as brp.spn by
 * firings] */

/* The share of the zone budget for a graph that a method can do without. */
#define STUDY_SIDE_GRAPH_SHARE 0.1
/* What a thread remembers of searches in open zones gets its memory divided by this. [fleet.spn] */
#define NAVIGATOR_MEMORY_DIVISOR 16

/* sim/states: simulation. */

/* A residual lifetime is drawn by rejection so many times, and then by inversion. [a net with a
 * clock far older than its mean] */
#define LIFETIME_REJECTION_TRIES 32
/* Where a thread has several caches of markings, each gets its memory divided by this.
 * [five_queues.spn] */
#define CACHE_MEMORY_DIVISOR 4
/* A table that cannot be emptied is refused past this share of the memory, but never below so many
 * bytes. [jackson.spn by `path`] */
#define CHAIN_MEMORY_SHARE 0.5
#define CHAIN_LEAST_BYTES (32u << 20)
/* A growing table looks at the deadline after so many markings. [fleet.spn at n = 2000] */
#define CHAIN_WATCH_NODES 16

/* sim/runner: blocks of runs, and rounds of blocks. [any net that is sampled] */

/* The runs of the first block: few, so that little is made past the stopping point. */
#define BLOCK_FIRST_RUNS 16
/* Blocks double in size after so many, so that their overhead becomes small. */
#define BLOCKS_OF_ONE_SIZE 8
/* The number of times that they double. */
#define BLOCK_MOST_DOUBLINGS 12
/* Threads and ranks synchronise about this often. No ROUND_ constant changes a digit. */
#define ROUND_SECONDS 0.1
/* The most blocks that one thread makes in a round. */
#define ROUND_MOST_BLOCKS_PER_THREAD 64
/* The same for their tallies, of which a curve has one for each point. */
#define ROUND_MOST_TALLIES_PER_THREAD 4096.0
/* A round makes at most about the runs so far divided by this. */
#define ROUND_RUNS_DIVISOR 4
/* An experiment stays on one thread for this long, since waking the others costs more. */
#define ROUND_SERIAL_SECONDS 0.003
/* A run that takes more steps is stopped, counted and reported. [a net that drifts away from both
 * goal and taboo set] */
#define RUN_MOST_STEPS (1 << 20)
/* Where a run is a long average, a block has one, and one more after so many blocks. [trunk.spn] */
#define BLOCKS_OF_ONE_AVERAGE 64

/* sim/runner/stopping: when a sample variance is trusted. [heavy-tailed likelihood ratios, as of
 * `zone` on multicomponent.spn] */

/* With a smaller effective sample size, sampling goes on, or ends with a warning. */
#define STOPPING_LEAST_EFFECTIVE_HITS 100
/* The least runs of a sampler whose weights are bounded by a weight window or by splitting, and of
 * unbiased replications. */
#define STOPPING_LEAST_RUNS 1000
/* The same for the other samplers. */
#define STOPPING_LEAST_RUNS_UNWINDOWED 10000
/* The same for fixed effort and fixed success, whose samples hold many runs each.
 * [queue_tandem.spn] */
#define STOPPING_LEAST_RUNS_STAGED 100
/* The largest run is an outlier if it exceeds the mean by this many times the mean. */
#define STOPPING_OUTLIER_FACTOR 20
/* Sampling goes on while an outlier holds more than this share of the variance. */
#define STOPPING_OUTLIER_DOUBT_SHARE 0.1
/* Above this share of the variance, an outlier causes the warning `heavy-tail`. */
#define STOPPING_OUTLIER_WARNING_SHARE 0.25
/* An outlier is harmless if so many more would not matter. [multicomponent.spn at n = 8] */
#define STOPPING_HARMLESS_OUTLIERS 10
/* Above this share of the sum, one run causes the warning `dominant-run`. */
#define STOPPING_DOMINANT_SHARE 0.1
/* A doubt about the variance is dropped after this many times the least runs. [standby.spn, where
 * runs may all agree] */
#define STOPPING_DOUBT_RUNS_FACTOR 30
/* The interval must then be this many times narrower than asked. */
#define STOPPING_DOUBT_MARGIN 2
/* No precision is sought beyond this many times the error that is not statistical. [a net with a
 * far horizon] */
#define STOPPING_ERROR_BOUND_FACTOR 4
/* The exact binomial interval is computed once Student's is within this factor of the precision.
 * [any net by `mc`] */
#define STOPPING_BINOMIAL_MARGIN 1.1
/* So many unfinished runs end the experiment, if they could matter. [a net that drifts away] */
#define STOPPING_ENOUGH_UNFINISHED 4
/* A mean this many standard errors below a proved bound causes the warning `contradicted`. [a net
 * with rare, long sojourns] */
#define STOPPING_CONTRADICTION_ERRORS 4

/* The least runs that are long averages, [shared_crew.spn] */
#define STOPPING_LEAST_RUNS_AVERAGED 48
/* which count as nearly normal if this share of them are effective hits. */
#define STOPPING_NORMAL_SHARE 0.95

/* sim/methods/questions: `auto` keeps a point of a curve from the runs to the horizon, if its
 * interval is at most so many times as wide as asked. [a net that often fails by T, but seldom at
 * first] */
#define CURVE_PRECISION_FACTOR 4

/* sim/methods/rewards: what `auto` gives the solution of a whole reward. [a chain of 100,000
 * markings] */
#define REWARD_SOLVING_WORK 5e8
/* A term is common if a look of this much work, in at most so many runs, earns it so often. */
#define REWARD_LOOK_WORK 1e7
#define REWARD_LOOK_RUNS 2000
#define REWARD_COMMON_VISITS 20
/* Several groups are first estimated to this precision, and then to this share of what they need.
 */
#define REWARD_FIRST_PRECISION 0.1
#define REWARD_PRECISION_MARGIN 0.9

/* sim/importance/change_of_measure: choosing the value approximation. Growth and spread are the
 * mean and the standard deviation of the logarithm of a hit's likelihood ratio over the
 * approximation at the start. [queue_tandem.spn] */

/* The most growth, up or down, of a good approximation. [k_out_of_m.spn] */
#define APPROXIMATION_GOOD_GROWTH 2.3
/* The most spread of a good approximation. Above half of it a tilt is tried, and above twice it the
 * routes are dropped. [openclosed.spn, breakdown.spn] */
#define APPROXIMATION_GOOD_SPREAD 1.5
/* The routes miss paths if the level profile's estimate exceeds theirs by this much, in the
 * logarithm. */
#define APPROXIMATION_MISSED_PATHS 1.2
/* How often the power of the routes' probability is lowered. [multicomponent.spn, where the routes
 * underrate the markings outside a core] */
#define APPROXIMATION_MOST_ADJUSTMENTS 6
/* One adjustment multiplies the power by at least this. [a queue near saturation] */
#define APPROXIMATION_LEAST_POWER_FACTOR 0.1
/* A tilt is judged by its spread plus its growth divided by this. [openclosed.spn] */
#define APPROXIMATION_TILT_GROWTH_DIVISOR 4
/* From so many firings on, the routes may be a small part of the likely paths. [alternating.spn] */
#define APPROXIMATION_LONG_PATH 16
/* That length is divided by this where the goal has order 0. */
#define APPROXIMATION_NO_ORDER_DIVISOR 4.0
/* Good routes allow for the horizon if a hit takes this share of it. [wear_out.spn] */
#define APPROXIMATION_HORIZON_SHARE 0.1

/* sim/importance/defence: the floors of `path`. [shaft.spn, battery.spn] */

/* The share of the runs that the floors take on the way to the goal; and of a defensive run's
 * steps. */
#define DEFENCE_SHARE 0.15
#define DEFENCE_HIGH_SHARE 0.5
/* A run becomes defensive by an edge that has less than this share of its probability of its own.
 */
#define DEFENCE_SLIGHTED 0.1
/* The probability that a defensive run below the weight window takes one more step. */
#define DEFENCE_SURVIVAL 0.85

/* sim/importance/trial: the runs that judge a value approximation. [any net by `path`] */

/* The biased runs of a trial. It ends once a quarter have missed, and needs half to hit. */
#define TRIAL_RUNS 32
/* A biased run that takes more steps is a miss. [breakdown.spn] */
#define TRIAL_RUN_STEPS 20000
/* Unbiased runs from random edges, beside one from each edge of the start. [a net with a large
 * cycle of high probability, as for the rest of this group] */
#define TRIAL_PROBES 32
/* The steps that a probe may always take. */
#define TRIAL_PROBE_STEPS 2000
/* It may also take this many times the steps of the longest biased run. */
#define TRIAL_PROBE_STEPS_FACTOR 20
/* Probes that hit this many times as often as approximated prove the approximation wrong. */
#define TRIAL_HIT_EXCESS 20
/* The runs that confirm such a hit. */
#define TRIAL_CONFIRMING_RUNS 8
/* An unfinished probe is harmless if the approximation has fallen by this factor. [a net that
 * drifts away] */
#define TRIAL_HARMLESS_FALL 1e-30
/* Probing ends after so many unfinished probes. [a net that drifts away] */
#define TRIAL_MOST_UNFINISHED 4

/* sim/importance: the probability of routes. */

/* A leg is followed for so many firings, and the rest of it extrapolated. [a queue with a very high
 * threshold] */
#define ROUTE_LEG_FIRINGS 4096
/* The list of likeliest routes ends at about so many. [a net with thousands of components] */
#define ROUTE_MOST_LISTED 20000
/* A costlier route of one leg is extrapolated from its first turn, if that leaves it below this
 * share. [a net with many component types] */
#define ROUTE_MINOR_SHARE 0.02
/* The work of searching for a path where no route of a module holds. [a net of modules of different
 * orders] */
#define ROUTE_SEARCH_WORK 100000
/* Its Dijkstra stage gets that work divided by this. [the same] */
#define ROUTE_SEARCH_DIJKSTRA_DIVISOR 8
/* The most that a goal marking counts for by being slow to leave. [a net with one very slow
 * repair] */
#define ROUTE_MOST_END_VALUE 1e12

/* sim/importance/sequences: the search for the failure sequences that a report shows. [plant.dft]
 */

/* It keeps at most so many sequences of each length, and fewer if a step would read more terms. */
#define SEQUENCE_MOST_WIDTH 400
#define SEQUENCE_STEP_WORK 4e6
/* It ends after so many steps, or so many terms in all. */
#define SEQUENCE_MOST_STEPS 200
#define SEQUENCE_WORK 1e8
/* So many of the likeliest are searched for minimal ones. */
#define SEQUENCE_MOST_COMPARED 2000
/* Minus the logarithm of the probability of a condition that no failure can meet. */
#define SEQUENCE_BLOCKED_COST 1e4

/* sim/importance/level_pilot: measuring a level profile. The plain pilot serves splitting and nets
 * with delays [fixed_service.spn]; the conditional one serves `path` [breakdown.spn]. */

/* The least runs of a stage. */
#define PILOT_STAGE_RUNS 256
/* The runs that place a threshold by sequential Monte Carlo. */
#define PILOT_QUANTILE_RUNS 1000
/* A run is abandoned where the logarithm of the goal's probability has fallen by this much. */
#define PILOT_ABANDON_FALL 6.0
/* Until that is known, a conditional run is abandoned at this many times the first distance, */
#define PILOT_ABANDON_FACTOR 2
/* plus this. */
#define PILOT_ABANDON_MARGIN 100
/* A conditional run of less weight undergoes Russian roulette. */
#define PILOT_ROULETTE_WEIGHT 0.25
/* The markings kept for fitting a tilt, over all stages. */
#define PILOT_SAMPLES 16000
/* The most numbers that those markings may hold. [a net with many places] */
#define PILOT_MOST_SAMPLED_TOKENS (1 << 20)
/* The arrivals that a plain stage aims at. */
#define PILOT_PLAIN_ARRIVALS 64
/* With fewer when its steps run out, the pilot gives up. [a net in which one firing holds the
 * rarity] */
#define PILOT_PLAIN_LEAST_ARRIVALS 4
/* The most steps of a plain run. */
#define PILOT_PLAIN_RUN_STEPS 100000
/* The most steps of a plain stage. */
#define PILOT_PLAIN_STAGE_STEPS 4000000
/* The arrivals that a conditional stage aims at. */
#define PILOT_CONDITIONAL_ARRIVALS 256
/* With fewer when its steps run out, the pilot gives up. */
#define PILOT_CONDITIONAL_LEAST_ARRIVALS 16
/* The most steps of a conditional run. */
#define PILOT_CONDITIONAL_RUN_STEPS 6250
/* The most steps of a conditional stage. */
#define PILOT_CONDITIONAL_STAGE_STEPS 400000
/* The most steps of all conditional stages together. [five_queues.spn] */
#define PILOT_CONDITIONAL_ALL_STEPS 50000000

/* sim/importance/tilt: fitting an exponential tilt. [breakdown.spn, openclosed.spn] */

/* No tilt is fitted to a net with more places. */
#define TILT_MOST_PLACES 64
/* The Gauss-Newton iterations. */
#define TILT_ITERATIONS 60
/* The damping of each, as a share of the mean diagonal of the normal equations. */
#define TILT_DAMPING 1e-4
/* The most markings that enter the fit. */
#define TILT_FITTED_SAMPLES 500
/* The weight of the level profile's slope, beside that of the balance equations. */
#define TILT_PROFILE_WEIGHT 0.1
/* As the typical residual falls below this, so does the profile's weight. */
#define TILT_ROUGH_ERROR 0.05
/* A residual of this many times the typical one has half the weight. */
#define TILT_OUTLIER_FACTOR 2
/* The least markings from which a factor of the tilt is taken. */
#define TILT_SAMPLES_PER_FACTOR 64
/* As an importance function, a tilt has so many steps for each factor e. */
#define TILT_DISTANCE_STEPS 4.0

/* sim/sampling: importance sampling. */

/* A smaller biased probability is raised to this, for the alias table. The likelihood ratio allows
 * for it. [any net with a tiny eps] */
#define BIAS_LEAST_PROBABILITY 0x1p-40
/* A run is split above this many times its first weight, and undergoes Russian roulette below the
 * inverse. [multicomponent.spn] */
#define WINDOW_WIDTH 2
/* The same in a net with delays, whose clocks the value approximation ignores.
 * [fixed_service.spn] */
#define WINDOW_WIDTH_WITH_CLOCKS 16
/* The steps of a run between two checks whether it can still end. [a net that drifts away] */
#define WALK_WATCH_SWEEPS (1 << 12 /* between two looks at the clock and at long runs */)
/* With so many mean sojourn times left before the horizon, no firing is forced. [a net with a short
 * horizon] */
#define FORCING_AMPLE_SOJOURNS 30.0
/* The share of forced sojourns that leave time for the firings still to come. The others serve
 * where those firings are quick. [a net with a short horizon] */
#define FORCING_ACCELERATED_SHARE 0.8
/* A delay is forced if the bias wants it this many times as often as its scale suggests.
 * [wear_out.spn] */
#define FORCING_DELAY_FACTOR 2.0
/* A forced hazard is matched to its wanted rate over so many biased mean sojourns. [a net with
 * random delays and no near horizon] */
#define FORCING_DELAY_SOJOURNS 2

/* sim/splitting. [queue_tandem.spn] */

/* The runs from each level in fixed effort. */
#define SPLITTING_DEFAULT_EFFORT 128
/* The arrivals at each level in fixed success. */
#define SPLITTING_DEFAULT_SUCCESSES 64
/* Fixed success ends a stage after this many times the expected runs. [a net in which the goal is
 * out of reach from some entrance states] */
#define SPLITTING_MOST_TRIES_FACTOR 100.0
/* A run that falls to this share of its expected contribution undergoes Russian roulette. */
#define SPLITTING_ROULETTE_SHARE (1.0 / 32)
/* The most steps of a RESTART run with all its retrials. [a net whose importance function is
 * poor] */
#define SPLITTING_MOST_SAMPLE_STEPS (UINT64_C(1) << 30)
/* The states of a compiled net that must fit in the memory for the level pilot. [fleet.spn] */
#define SPLITTING_PILOT_STATES 1024

/* sim/learning/goal_gap: the distance to the goal as an expression. */

/* A part of the goal that is farther than this is simply far. [a series of redundant blocks] */
#define GAP_CONTEXT_DEPTH 5
/* Flags are traced back to what sets them through so many transitions, and for so many looks at a
 * transition in all. [satellite.spn] */
#define GAP_MOST_DEPTH 6
#define GAP_EXPANSION_WORK 2000000
/* A larger part of the goal, in nodes, gives no context. [a goal of a few long sums] */
#define GAP_MOST_PART_SIZE 400
/* So many alternatives of a goal are always sampled apart, [a net with two ways to fail] */
#define GAP_FEW_ALTERNATIVES 8
/* and so many if each is far. [an overflow of any of many queues] */
#define GAP_MOST_ALTERNATIVES 64

/* sim/learning: classes, levels and bands. */

/* The most classes of transitions, and of places. [jackson.spn] */
#define CLASSES_MOST 64
/* Rates and remote differences tell classes apart only while there are so few. [fleet.spn] */
#define CLASSES_BY_RATE 16
/* A longer distance in whole numbers is scaled down to so many levels, [a very high threshold] */
#define STRATUM_WHOLE_LEVELS 500
/* and any other has so many. [a goal on a weighted mean] */
#define STRATUM_REAL_LEVELS 64
/* The bands of levels from the start to the goal, without a horizon and with one. [trunk.spn,
 * yeast.spn] */
#define TILTING_BANDS 44
#define TILTING_TIMED_BANDS 12
/* The least and the most bands of time of one length, and the steps of a true run in each.
 * [motility.spn] */
#define TILTING_LEAST_PERIODS 4
#define TILTING_EVEN_PERIODS 32
#define TILTING_PERIOD_STEPS 8
/* A band of time takes at most this share of the time that is left, [call_out.spn] */
#define TILTING_PERIOD_SHARE 0.35
/* until this share of the horizon is left. */
#define CE_LAST_PERIOD_SHARE 0.005
/* A run on a compiled net is stopped after so many steps, with all its copies. [a net that drifts
 * away] */
#define PATH_MOST_STEPS (1 << 24)

/* sim/learning/fit: from weighted runs to factors. [yeast.spn] */

/* The precision of the normal prior on each slope. */
#define FIT_RIDGE 0.1
/* The deviance that a refinement must gain, beyond its degrees of freedom. */
#define FIT_NOISE_MARGIN 6
/* The same for a factor of its own. */
#define FIT_ROW_NOISE 8
/* A clock is slowed only if its factor is below the first, and never below the second.
 * [turbines.spn] */
#define FIT_SLOWED_CLOCK 0.9
#define FIT_SLOWEST_CLOCK 0.1
/* A factor keeps this share of the mean of its group. [unlike blocks in series] */
#define FIT_GROUP_FLOOR 0.5
/* A firing keeps this share of its true probability, over the levels plus 2. [unlike blocks in
 * series] */
#define FIT_DEFENSIVE_SHARE 0.6

/* sim/learning/learner: the rounds of the cross-entropy method. [yeast.spn] */

/* A round is made in so many parts, on any number of threads. */
#define LEARNING_CHUNKS 8
/* The runs of a first round; fewer if they would take more than so many steps; but at least so
 * many. [lost_fan.spn] */
#define LEARNING_FIRST_RUNS 1000
#define LEARNING_ROUND_STEPS 1.5e6
#define LEARNING_LEAST_RUNS 400
/* The runs of a round double up to this. [jackson.spn] */
#define LEARNING_MOST_RUNS 200000
/* Without a horizon, a run is stopped after so many steps, and so many times those of a hit.
 * [five_queues.spn] */
#define LEARNING_RUN_STEPS 20000
#define LEARNING_LENGTH_FACTOR 30
/* Nothing is learnt if this share of unbiased runs are effective hits. [a toggle switch] */
#define LEARNING_COMMON_SHARE 0.03
/* The share of the runs that set the next level. */
#define LEARNING_ELITE_SHARE 0.1
/* With fewer runs past the last level, a round has stalled. [satellite.spn] */
#define LEARNING_LEAST_ELITE 20
/* A round may aim so many levels ahead at least. [jackson.spn] */
#define LEARNING_LEAST_STRIDE 4
/* A level whose weights are too uneven is moved back so many times. [trunk.spn] */
#define LEARNING_LEVEL_TRIES 4
/* Weights are raised to this power again and again, until so many runs count. */
#define LEARNING_EFFECTIVE_RUNS 60
#define LEARNING_FLATTENING 0.8
/* A run that weighs less undergoes Russian roulette before it is recorded. */
#define LEARNING_LEAST_WEIGHT 0.3
/* After a stall, a run makes so many of the rare firings; after another, those that lead away are
 * slowed by this factor. [call_out.spn] */
#define LEARNING_STALL_FIRINGS 0.7
#define LEARNING_RETREAT_FACTOR 0.5
/* A run always makes so many of the firings that have not been seen to help. [lost_fan.spn] */
#define LEARNING_TRIAL_FIRINGS 0.1
/* It makes so many after the first round at the goal, and so many times fewer after each further
 * one. [a net with a short and a long way to fail] */
#define LEARNING_SEARCH_FIRINGS 1.0
#define LEARNING_SEARCH_DECAY 2.5
/* Two rounds agree if they differ by less than the root of so many variances. */
#define LEARNING_STEADY_VARIANCES 4
/* The weight of unbiased runs in a fit with a horizon, beside the hits; and their number. [unlike
 * blocks in series] */
#define LEARNING_PLAIN_SHARE 0.2
#define LEARNING_PLAIN_RUNS 128
/* Learning gives up after so many stalls in a row, or so many rounds. [a goal that is out of reach]
 * */
#define LEARNING_MOST_STALLS 10
#define LEARNING_MOST_ROUNDS 400
/* Factors are ready after so many rounds at the goal with so many effective hits in the last, or
 * once a round has more runs than this. */
#define LEARNING_LEAST_GOAL_ROUNDS 3
#define LEARNING_MATURE_HITS 200
#define LEARNING_MATURE_RUNS 4000

/* sim/learning: the weight window of `ce`, and outages. [jackson.spn, five_queues.spn] */

/* A window is tried if the second moment of a run's value is so many squared means. */
#define CE_WINDOW_LEAST_MOMENT 4
/* It is fitted to about so many effective hits, within this memory. */
#define CE_WINDOW_FIT_HITS 200
#define CE_WINDOW_FIT_BYTES 3e7
/* It is kept if it seems this efficient beside none, since trials miss the outliers that it
 * prevents. */
#define CE_WINDOW_LEAST_GAIN 0.3
/* A run is split above this many times the mean value, and may be lost below its reciprocal. */
#define CE_WINDOW_WIDTH 2.0
/* The same in a band that it has been in before, where it is looked at after so many steps. */
#define CE_WINDOW_LINGERING_WIDTH 3.0
#define CE_WINDOW_STEPS 8
/* The most copies of one split, and the least probability of surviving one roulette. */
#define CE_WINDOW_MOST_COPIES 64
#define CE_WINDOW_LEAST_SURVIVAL 0.1
/* While a clock runs, rates that are raised are halved each time that they have added this much
 * hazard without a firing; `path` does the same. [long_repairs.spn] */
#define WAITING_HAZARD 2.0
/* In an outage, a firing is rare if it would come this seldom in as long again. [escalation.spn] */
#define OUTAGE_RARE 0.003
/* A line branches at its step number n, from 0, with this over n + 2 for the probability. Branches
 * of this generation do not. */
#define OUTAGE_BRANCHING 0.7
#define OUTAGE_GENERATIONS 2
/* A line is first split when a clock is so many times its usual age. [long_repairs.spn]
 */
#define OUTAGE_LONG_WAIT 3
/* An outage is over where the unavailability has fallen by the exponential of this. [fleet.spn] */
#define DOWNTIME_NEAR_FALL 3.0
/* The most copies that share a first outage. [fleet.spn] */
#define DOWNTIME_MOST_COPIES 12
/* What one copy adds to the relative variance of a run under a weight window. [jackson.spn] */
#define DOWNTIME_WINDOW_VARIANCE 1.0
/* The share of the runs that go on from twice as far. [fleet.spn] */
#define DOWNTIME_SURVIVAL 0.125

/* sim/learning/launches: the states from which learning makes its excursions. [trunk.spn] */

/* The true runs that supply them. */
#define LAUNCHES_RUNS 8
/* The least and the most that are kept, and their memory. */
#define LAUNCHES_LEAST 64
#define LAUNCHES_MOST 2048
#define CE_LAUNCHES_BYTES (4 << 20)
/* The share of the states from which no single firing begins an excursion. */
#define LAUNCHES_FAR_SHARE 0.01

/* sim/long_run/warm_up: when a net has forgotten its start. [jackson.spn] */

/* The runs that are watched, over stretches of doubling length. */
#define WARM_UP_RUNS 32
/* About the steps of a run in the first stretch; the least in the last; and the most before the net
 * is refused. */
#define WARM_UP_FIRST_STEPS 50
#define WARM_UP_LEAST_STEPS 200
#define WARM_UP_MOST_STEPS (1 << 19)
/* The variance of a class's tokens must be so many times that of their mean over a stretch. */
#define WARM_UP_MIXING 6
/* Their means over two stretches may differ by so many standard errors. */
#define WARM_UP_DRIFT_ERRORS 4
/* The warm-up holds so many of the longest lifetime that is running. [turbines.spn] */
#define WARM_UP_LIFETIMES 8
/* A clock is regular if the squared coefficient of variation of its period is below the first. Two
 * such need the second times the period over that. [nearly periodic tests] */
#define WARM_UP_REGULAR_VARIATION 0.02
#define WARM_UP_DEPHASING 0.35
/* A class that hardly fires is fired in so many runs, and must be undone in a stretch divided by
 * this. [lost_fan.spn] */
#define WARM_UP_PROBES 4
#define WARM_UP_UNDOING 2
/* With fewer runs left, the goal or a halt comes before any long run. [a mean time that is short]
 * */
#define WARM_UP_LIVE_SHARE 0.75
/* A class that is away from its initial tokens for at most this share of the time begins an
 * excursion when it is; all such, for at most this share. [a net with rare storms] */
#define WARM_UP_UNUSUAL_SHARE 0.02
#define WARM_UP_ALL_UNUSUAL_SHARE 0.1
/* The most share of the time that the levels within excursions may hold. [fleet.spn] */
#define WARM_UP_EXCURSION_SHARE 0.4

/* sim/long_run: true runs. */

/* A sample is taken over so many warm-ups, at least. [fleet.spn] */
#define LONG_RUN_WINDOW 3
/* The relative variance of true runs, over the share of them that the pilots expect to fail by
 * themselves. [case 10415 of `make hunt`] */
#define WINDOW_FAILURE_VARIANCE 1.5
/* Excursions are made so much less often during the warm-up. [call_out.spn] */
#define EXCURSION_EARLY_SHARE 0.25
/* New markings are counted over so many steps, after as many. [yeast.spn] */
#define RECURRENCE_STEPS 10000
/* A table is dropped if their share times the net's places and transitions is above this. */
#define RECURRENCE_BREAK_EVEN 4
/* The runs that tell the steps until a horizon. [lost_fan.spn] */
#define LENGTH_RUNS 16

/* sim/measures/cross_entropy: the plan of `ce`, and how it shares out its work. [fleet.spn] */

/* Excursions serve a horizon of more than so many steps, and so many warm-ups. [call_out.spn] */
#define CE_FAR_STEPS 2000
#define CE_FAR_WARM_UPS 8
/* A goal that holds for this share of the time gets plain runs, [a net that is often down] */
#define CE_COMMON_SHARE 0.01
/* whose work is guessed as this times that of the warm-up, over the squared precision. */
#define CE_PLAIN_WORK 0.003
/* The share of the runs that alternatives get evenly. [a net with two ways to fail] */
#define CE_EVEN_SHARE 0.05
/* An alternative is in every sample of the long run if it has an even share divided by this. */
#define CE_INCLUSION 8
/* The least relative variance of a run that is planned for. [shared_crew.spn] */
#define CE_LEAST_VARIANCE 0.05
/* A forecast from fewer effective hits is in doubt. [jackson.spn] */
#define CE_TRUSTED_HITS 50
/* Learning goes on for this share of the work of the estimate, or until a round has so many
 * effective hits. */
#define CE_LEARNING_SHARE 0.3
#define CE_AMPLE_HITS 30000
/* Excursions take so many times the work of the true run, and more if their values spread, */
#define CE_EXCURSION_WORK 2.0
/* or no more than so many times what the precision needs; but a sample has so many at least. */
#define CE_SPARE_LAUNCHES 2
#define CE_LEAST_LAUNCHES 16
/* The most excursions from one state. */
#define CE_MOST_LAUNCHES 16
/* The share of their work for those from afar. [fleet.spn at n = 2000] */
#define CE_FAR_LAUNCH_WORK 0.04
/* Samples are made longer until about so many will do, up to so many warm-ups. [trunk.spn] */
#define CE_AIMED_SAMPLES 100
#define CE_LONGEST_WINDOW 30

/* sim/aggregation: the aggregated chain. [the nets of `make hunt`] */

/* Past so many aggregates, rates are told apart less finely; and past the second, the net is
 * refused. */
#define AGGREGATES_FEW 10000
#define AGGREGATES_MOST 25000
/* Within the goal, aggregates are explored down to the exponential of minus this for their
 * probability. [escalation.spn] */
#define AGGREGATES_GOAL_DEPTH 23.0
/* The most work of one solution, and the relative error at which iteration ends. */
#define AGGREGATES_MOST_WORK 5e9
#define AGGREGATES_TOLERANCE 0.01
/* Elimination is taken to pay if it costs less than so many sweeps for each band of time. */
#define AGGREGATES_SWEEPS 20
/* The even bands of time; the share of the horizon at which they cease to shrink; and how often
 * they shrink at most. [retired.spn] */
#define AGGREGATES_PERIODS 24
#define AGGREGATES_LAST_PERIOD_SHARE 0.011
#define AGGREGATES_MOST_SHRINKINGS 16
/* The factor by which the chain's own value is taken to be too high at most. [a net whose cycles
 * may never end, once a part is lost for good] */
#define AGGREGATES_ERROR 1.05
#define AGGREGATES_ERROR_WITH_CLOCKS 2
/* Values and weights are plain doubles. */
#define AGGREGATES_LEAST_VALUE 1e-200
/* The most bands of one clock's age, and the most combinations for those that run together; fewer
 * if there would be more than so many states. [long_repairs.spn, staggered_tests.spn] */
#define AGES_MOST 10
#define AGES_MOST_TOGETHER 36
#define AGGREGATES_AMPLE_STATES 20000
/* The bands end where the cumulative hazard is this; one of them counts for no more than that. */
#define AGES_GREATEST_HAZARD 14
#define AGES_MOST_BAND_HAZARD 8
/* A clock counts as on its way to being dropped from so many firings before that. [battery.spn] */
#define AGES_STOPPING_FIRINGS 8

/* sim/aggregation: guided runs. [the same] */

/* The share of the runs that the floors take, on the way to the goal. */
#define GUIDED_DEFENCE 0.15
/* Every slot gets a share of the rate of those whose factor is above this. */
#define GUIDED_LARGE_FACTOR 2
/* A run is split above this many times the value of its start, and may be lost below the
 * reciprocal. */
#define GUIDED_WINDOW_WIDTH 3.0
/* The probability that a run takes one more step where the aggregated chain sees no value. */
#define GUIDED_UNKNOWN_SURVIVAL 0.85
/* For a measure at an instant, the steps of a run that lead into the goal at last. [retired.spn] */
#define GUIDED_LAST_STEPS 30
/* The base holds this share of the time. */
#define GUIDED_BASE_SHARE 0.6
/* The true runs of a pilot, and about how many excursions it makes. */
#define GUIDED_PILOT_RUNS 4
#define GUIDED_PILOT_EXCURSIONS 100
/* Excursions take so many times the work of the true run. */
#define GUIDED_EXCURSION_WORK 2
/* A step from the base is sampled as if it had this share of the usual value more. */
#define GUIDED_EVEN_LAUNCHES 0.05

/* sim/measures/hybrid: sharing the work between a core and runs. [five_queues.spn] */

/* The work of the first core. [tandem.spn, which it settles] */
#define HYBRID_FIRST_WORK 3e5
/* The factor by which a core's work rises after runs did not suffice; twice this before there is a
 * value approximation. */
#define HYBRID_GROWTH 4
/* Where the routes say little, a core gets this much work before any value approximation is made.
 * [breakdown.spn, which that settles] */
#define HYBRID_UNGUIDED_WORK 5e7
/* Runs begin once the core holds this share of the approximate answer, [k_out_of_m.spn] */
#define HYBRID_SAMPLING_SHARE 0.9
/* or has had this much work. */
#define HYBRID_SAMPLING_WORK 8e6
/* But the core grows on while it gains this many times what was predicted, */
#define HYBRID_UNDERESTIMATE_FACTOR 2
/* and the relative gain is this many times the precision. */
#define HYBRID_UNDERESTIMATE_PRECISIONS 3
/* It grows for that reason up to this work. */
#define HYBRID_UNDERESTIMATE_WORK 2e8
/* It grows by mass while the upper bound is within this factor of the lower. [a controller whose
 * sensors fail slowly between fast restarts] */
#define HYBRID_NEAR_BOUNDS 1000
/* Bounds within this share of the precision make runs unnecessary. [tandem.spn] */
#define HYBRID_TIGHT_SHARE 0.01
/* Exits that add less than this share, by the approximation, get no runs. [a net that drifts away,
 * so that no core closes the upper bound] */
#define HYBRID_NEGLIGIBLE_SHARE 1e-40
/* The steps that runs get beyond their match of the core's work. [multicomponent.spn] */
#define HYBRID_LEAST_STEPS 30000
/* With bounds this close, the core's values count as true, and runs may all agree.
 * [queue_tandem.spn by `path`] */
#define HYBRID_SOLVED_PRECISION 1e-6

/* sim/measures/mission: a horizon of many regenerative cycles. [database.spn with a large T] */

/* A horizon is far if it spans more cycles than this, */
#define MISSION_FAR_CYCLES 2000.0
/* and more than this divided by the precision. */
#define MISSION_FAR_CYCLES_PRECISION 40.0
/* It is far beyond so many cycles, whatever the precision. */
#define MISSION_ALWAYS_FAR_CYCLES 1e5
/* The cycles that are then simulated, in place of the whole horizon. */
#define MISSION_WINDOW_CYCLES 100.0
/* The error allowed for that, in cycles. */
#define MISSION_ERROR_CYCLES 4.0
/* There is no window if slow modes add more than this share of the precision. [retired.spn] */
#define MISSION_SLOW_SHARE 0.1

/* sim/measures/regeneration_state: the pilot that finds one. [a net that seldom returns to its
 * initial marking] */

/* The cycles tried from the initial marking. */
#define REGENERATION_CYCLES 32
/* So many of them must return to it. */
#define REGENERATION_LEAST_RETURNS (3 * REGENERATION_CYCLES / 4)
/* The most steps that they may take on average. */
#define REGENERATION_CYCLE_STEPS 200
/* Otherwise so many runs look for the most visited marking. */
#define REGENERATION_RUNS 8
/* The steps of each. */
#define REGENERATION_RUN_STEPS 4000
/* The visits that this marking needs, per run. */
#define REGENERATION_LEAST_VISITS 3

/* sim/measures/trap_check. [a net with a rare path into a trap] */

/* The markings explored, times about the net's places and transitions. */
#define TRAP_CHECK_SIZE 200000
/* A marking is slow if a run from it takes so many usual cycles. [retired.spn] */
#define TRAP_CHECK_SLOW_CYCLES 25
/* The work of solving them. */
#define TRAP_CHECK_SOLVE_WORK 10000000
/* The memory for that. */
#define TRAP_CHECK_SOLVE_BYTES (16 << 20)

/* sim/methods/audit: the check on a sampler that the user has named. [multicomponent.spn by `zone`]
 */

/* The most steps of a reference estimate by `hybrid` or `path`. */
#define AUDIT_STEPS 200000
/* One by `aggregate` gets this share of the audited runs' work, and this much at least. */
#define AUDIT_WORK_SHARE 0.1
#define AUDIT_LEAST_WORK 1e8
/* It may pass the time limit by this share. */
#define AUDIT_OVERTIME 0.05
/* Its memory. */
#define AUDIT_BYTES (64 << 20)
/* Its precision is the audited result's relative error, but no finer than this, */
#define AUDIT_FINEST_PRECISION 0.003
/* and no coarser than this. */
#define AUDIT_COARSEST_PRECISION 0.1
/* The markings over which the second moment is bounded from below. */
#define AUDIT_MOMENT_ROWS 2000
/* The sweeps over them. */
#define AUDIT_MOMENT_SWEEPS 40
/* A true variance of this many times the sample variance causes a warning. */
#define AUDIT_VARIANCE_FACTOR 4.0

/* sim/methods: `auto`, and the check before every method. */

/* The work of the first plain runs. [a net whose goal is not rare] */
#define AUTO_FIRST_LOOK_WORK 3e5
/* The work of each method in the first round of the race. [database.spn] */
#define AUTO_FIRST_WORK 5e7
/* No round with more is begun once some method has a forecast. [jackson.spn] */
#define AUTO_LAST_WORK 2e8
/* `ce` gets so many times as much in the first round. [trunk.spn] */
#define AUTO_LEARNING_FACTOR 16
/* So does `hybrid`, where the zone graph is complete. [breakdown.spn] */
#define AUTO_CORE_FACTOR 10
/* Plain runs and splitting get this share. [motility.spn, which should take little time] */
#define AUTO_SIDE_SHARE 0.25
/* The race ends once the leader needs no more than so many of a round's shares. [lost_fan.spn] */
#define AUTO_FINISH_FACTOR 200
/* A forecast from too few or doubtful runs counts so many times. [yeast.spn by `path`] */
#define AUTO_DOUBT_PENALTY 10
/* A pilot that is precise enough but may not stop yet needs so many times its runs. [standby.spn]
 */
#define AUTO_LEAST_GROWTH 2
/* `exact` gets a last try with this share of the leader's forecast. [a large finite net] */
#define AUTO_PATIENT_SHARE 0.02
/* The same where `ce` will make plain runs, whose work it only guesses from its warm-up. [a stiff
 * polling system, where the guess is a twentieth] */
#define AUTO_PATIENT_PLAIN_SHARE 0.5
/* `bounds` gets this share of it, up to so much work. [a toggle switch with steep rates] */
#define AUTO_BOUNDS_SHARE 0.25
#define AUTO_BOUNDS_WORK 3e8
/* It gets this much before any sampler, if plain runs see no failure and make at most so many
 * steps. [a large fault tree with a short mission] */
#define AUTO_FIRST_BOUNDS_WORK 1e8
#define AUTO_SHORT_RUN_STEPS 8
/* On a net of at most so many places, it gets all its work then. [a toggle switch] */
#define AUTO_FEW_PLACES 2
/* `sliding` gets this share of what the leader would need. [a toggle switch] */
#define AUTO_SLIDING_SHARE 0.1
/* It is tried unless plain runs would need more than so many times as much. */
#define AUTO_SLIDING_LEAD 4
/* `aggregate` gets so many times the work of the others. It slights least, so it leads unless it
 * needs so many times as much, or so much more. [long_repairs.spn, where `ce` reads 2% low; the
 * bearings of tests/cli/large_nets.py, where `ce` is four times as quick] */
#define AUTO_AGGREGATE_FACTOR 4
#define AUTO_AGGREGATE_FAVOUR 8
#define AUTO_AGGREGATE_SPARE_WORK 3e9
/* Its forecast is in doubt if one run has more than this relative variance. [satellite.spn] */
#define AUTO_AGGREGATE_MOST_VARIANCE 50
/* The work of a step, where that is not counted. */
#define AUTO_STEP_WORK 100
/* A second opinion aims at this precision, and may take this share of the work so far. It may also
 * take half as much again, between the least and the ample work; but where a core has been solved,
 * all opinions together take no more than the last. [the nets of `make hunt`; database.spn, which
 * is to stay quick] */
#define AUTO_OPINION_PRECISION 0.03
#define AUTO_OPINION_SHARE 0.2
#define AUTO_LEAST_OPINION_WORK 2e7
#define AUTO_AMPLE_OPINION_WORK 2e8
#define AUTO_CORE_OPINION_WORK 3e6
/* A method that has had a pilot is asked again only with so many times its work. [motility.spn] */
#define AUTO_OPINION_GROWTH 4
/* With this precision, one that agrees is enough; and beyond the second, one is not worth having.
 */
#define AUTO_CONFIRMING_PRECISION 0.07
#define AUTO_ROUGHEST_OPINION 0.3
/* The markings searched for faults near the start, times about the net's places and transitions. [a
 * net with a faulty rate off the likely paths] */
#define METHOD_FAULT_CHECK_SIZE 20000

/* zones: the budget of a zone graph. A budget is a multiple of the default one. Its units take a
 * few nanoseconds each. [a net whose zones stay open, such as brp.spn by firings] */



#endif
