/* Fits a stratum's weight window, for runs without a horizon. No affine change of measure suits a
 * net whose likely ways to the goal differ much, as when any of several queues may be the long one.
 * The window then keeps the errors from multiplying.
 *
 * The value of a marking is taken to be exponential in its tokens, within each band. That is fitted
 * by Poisson regression, with a run's final value for the count and its weight so far for the
 * exposure. */
#ifndef SIM_GUIDE_LEARNING_WINDOW_FIT_H
#define SIM_GUIDE_LEARNING_WINDOW_FIT_H

#include "sim/guide/learning/batch.h"

/* The stratum has no window, and gets one. Makes the batch's runs, and fails as batch_pass() does.
 */
bool window_fit(TiltedStratum *stratum, Batch *batch, Lesson lesson, Error *error);

#endif
