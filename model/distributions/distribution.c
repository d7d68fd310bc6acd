#include "model/distributions/distribution.h"

#include <stdio.h>
#include <string.h>

#define DISTRIBUTION_ADDRESS(kind, distribution) &(distribution),
const Distribution *const DISTRIBUTIONS[DELAY_KINDS] = {DISTRIBUTION_ROWS(DISTRIBUTION_ADDRESS)};

DistributionNames distribution_names(void) {
    DistributionNames names = {""};
    for (DelayKind kind = 0; kind < DELAY_KINDS; kind++) {
        size_t used = strlen(names.text);
        snprintf(names.text + used, sizeof names.text - used, "%s%s",
                 !kind                    ? ""
                 : kind + 1 < DELAY_KINDS ? ", "
                                          : " and ",
                 DISTRIBUTIONS[kind]->name);
    }
    return names;
}
