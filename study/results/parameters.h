/* A net's parameters as JSON, for results and for `check`. All pointers are borrowed. */
#ifndef STUDY_RESULTS_PARAMETERS_H
#define STUDY_RESULTS_PARAMETERS_H

#include "model/net/net.h"
#include "study/writing/json.h"

/* The member "parameters": an object with a number for each parameter and an array for each list. A
 * whole number below 2^53 is an integer, and one that is not finite is null. */
void parameters_write_json(JsonWriter *json, const Net *net);

#endif
