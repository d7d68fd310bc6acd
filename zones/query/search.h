/* The distance of one marking by a bounded search from it, for where zones are open. A Search
 * borrows the net and the target, and owns the path that it returns.
 *
 * A greedy best-first search, ordered by the gap in the goal's condition, first finds some path.
 * The algorithm of Dijkstra (1959) then looks for a cheaper one. Nothing is kept from one search to
 * the next, so the answer is a function of the marking and the effort alone. */
#ifndef ZONES_QUERY_SEARCH_H
#define ZONES_QUERY_SEARCH_H

#include "zones/build/summary.h"

/* A stutter step: fire `transitions` in turn, `times` times over. */
typedef struct {
    const uint32_t *transitions;
    uint32_t length;
    int64_t times;
} Leg;

/* A route as it runs from one marking. It ends in the goal; it may meet the goal sooner. Its
 * firings cost at most `cost`, and exactly that if it is the marking's distance. */
typedef struct {
    const Leg *legs;
    uint32_t count;
    int64_t cost;
    /* The logarithm of how many times likelier it is with any of alike parts in place of each of
     * those that it names. */
    double log_ways;
} Itinerary;

/* The most firings that each stage may try. */
typedef struct {
    uint64_t greedy, dijkstra;
} SearchEffort;

typedef struct {
    int64_t distance; /* infinite only if every marking in reach was seen */
    bool exact;
    /* The best path found, if it beats `known`; borrowed until the next search. It has no legs if
     * there is none. */
    Itinerary itinerary;
    bool greedy_sufficed; /* Dijkstra's algorithm found nothing better */
    uint64_t firings;     /* that it tried */
} SearchResult;

typedef struct Search Search;

/* Borrows the net and the target. */
Search *search_new(const Net *net, Target target);
void search_free(Search *search);

/* The most firings that `work` units buy on this net; a unit takes about 3 ns. */
uint64_t search_firings_for(const Search *search, uint64_t work);

/* What a search took, in the units of a Deadline. */
double search_work(const Search *search, SearchResult result);

/* `marking` is not in the goal. It may be in the taboo set, which counts from the first firing on.
 * `known` is the cost of a path from it that the caller has, or INFINITE_DISTANCE. */
SearchResult search_from(Search *search, const Tokens *marking, int64_t known, SearchEffort effort);

#endif
