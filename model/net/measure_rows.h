/* The table of measures. A row has the kind; the function in sim/plan that answers it; the kind
 * that methods are then asked for, of the net itself or of one that this function derives; and the
 * rest of its MeasureForm. The numbers of the kinds are in saved states, so a new row comes last.
 */
#ifndef MODEL_NET_MEASURE_ROWS_H
#define MODEL_NET_MEASURE_ROWS_H

#define MEASURE_ROWS(ROW)                                                                          \
    ROW(MEASURE_REACH, method_solve, MEASURE_REACH, "reach", "", 0,                                \
        TRAIT_TABOO | TRAIT_FIRST_PASSAGE | TRAIT_UNTIMED,                                         \
        "probability of the goal before the taboo set")                                            \
    ROW(MEASURE_REACH_BY, method_solve, MEASURE_REACH_BY, "reach", "(T)", 1,                       \
        TRAIT_TABOO | TRAIT_FIRST_PASSAGE | TRAIT_HORIZON, "the same, by time T")                  \
    ROW(MEASURE_UNRELIABILITY, method_solve, MEASURE_UNRELIABILITY, "unreliability", "(T)", 1,     \
        TRAIT_FIRST_PASSAGE | TRAIT_HORIZON | TRAIT_MODULAR, "probability of the goal by time T")  \
    ROW(MEASURE_MTTF, method_solve, MEASURE_MTTF, "mttf", "", 0,                                   \
        TRAIT_FIRST_PASSAGE | TRAIT_LONG_RUN | TRAIT_MEAN_TIME | TRAIT_MODULAR,                    \
        "mean time until the goal")                                                                \
    ROW(MEASURE_UNAVAILABILITY, method_solve, MEASURE_UNAVAILABILITY, "unavailability", "", 0,     \
        TRAIT_AVAILABILITY | TRAIT_LONG_RUN | TRAIT_MODULAR, "long-run share of time in the goal") \
    ROW(MEASURE_POINT_UNAVAILABILITY, method_solve, MEASURE_POINT_UNAVAILABILITY,                  \
        "point_unavailability", "(T)", 1,                                                          \
        TRAIT_AVAILABILITY | TRAIT_HORIZON | TRAIT_INSTANT | TRAIT_MODULAR,                        \
        "probability of being in the goal at time T")                                              \
    ROW(MEASURE_INTERVAL_UNAVAILABILITY, method_solve, MEASURE_INTERVAL_UNAVAILABILITY,            \
        "interval_unavailability", "(T)", 1,                                                       \
        TRAIT_AVAILABILITY | TRAIT_HORIZON | TRAIT_AVERAGED | TRAIT_MODULAR,                       \
        "expected share of [0, T] in the goal")                                                    \
    ROW(MEASURE_DOWNTIME_OVER, method_solve, MEASURE_DOWNTIME_OVER, "downtime_over", "(T, D)", 2,  \
        TRAIT_HORIZON | TRAIT_DOWNTIME, "probability of more than D time in the goal by time T")   \
    ROW(MEASURE_REACH_WITHIN, window_answer, MEASURE_REACH_BY, "reach", "(T1, T2)", 2,             \
        TRAIT_TABOO | TRAIT_FIRST_PASSAGE | TRAIT_HORIZON | TRAIT_WINDOW,                          \
        "probability of the goal between T1 and T2, before the taboo set")                         \
    ROW(MEASURE_MEAN, rewards_answer, MEASURE_UNAVAILABILITY, "mean", "(e)", 1,                    \
        TRAIT_REWARD | TRAIT_LONG_RUN, "long-run mean of the expression e")                        \
    ROW(MEASURE_MEAN_AT, rewards_answer, MEASURE_POINT_UNAVAILABILITY, "mean", "(e, T)", 2,        \
        TRAIT_REWARD | TRAIT_HORIZON | TRAIT_INSTANT, "mean of e at time T")                       \
    ROW(MEASURE_ACCUMULATED_BY, rewards_answer, MEASURE_INTERVAL_UNAVAILABILITY, "accumulated",    \
        "(e, T)", 2, TRAIT_REWARD | TRAIT_HORIZON, "mean integral of e up to time T")              \
    ROW(MEASURE_ACCUMULATED, rewards_answer, MEASURE_MTTF, "accumulated", "(e)", 1,                \
        TRAIT_REWARD | TRAIT_FIRST_PASSAGE | TRAIT_LONG_RUN, "the same, until the goal")

#endif
