/* Orders for a net whose rates are plain numbers: 1/6000 beside 1 is rare. */
#ifndef MODEL_ANALYSIS_SIZES_H
#define MODEL_ANALYSIS_SIZES_H

#include "model/net/net.h"

/* Gives an order to each rate and weight that no clause gave one, and sets `net->eps` so that
 * eps^order is about the ratio of a rate to the fastest ones. The net is borrowed. */
void net_orders_from_sizes(Net *net);

/* Makes a trial marking for the transition: `fill` sets each place that it reads, and its inputs
 * are then supplied. No other place is set, so the cost does not grow with the net. */
void transition_fill_trial(const Transition *transition,
                           void (*fill)(void *context, uint32_t place), void *context,
                           Tokens *marking);

/* The mean logarithm of its pace in a few trial markings. False if that is 0 in all. `scratch` has
 * room for a marking. */
bool transition_typical_size(const Net *net, const Transition *transition, Tokens *scratch,
                             double *log_size);

#endif
