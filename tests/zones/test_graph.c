/* Holds zone graphs against Dijkstra's algorithm on the markings themselves. */
#include "model/analysis/order.h"
#include "model/net/firing.h"
#include "model/net/markings.h"
#include "tests/support/check.h"
#include "tests/support/nets.h"
#include "zones/build/contents.h"
#include "zones/graph.h"
#include "zones/inspect/chart.h"
#include "zones/query/navigator.h"

#include <stdio.h>
#include <string.h>

enum { MOST_PLACES = 24, MOST_TRANSITIONS = 32 };

typedef struct {
    uint32_t from, to;
    int64_t cost;
} Edge;

/* The markings within reach that have at most `cut` tokens in each place. */
typedef struct {
    const Net *net;
    MarkingSet markings;
    ARRAY(Edge) edges;
    int64_t *distances;
} Reference;

static ZoneGraph *build(const Net *net, double budget) {
    return zone_graph_build(net, (Target){.goal = net->goal, .taboo = net->taboo},
                            (ZoneOptions){budget, .deadline = NO_DEADLINE});
}

static bool within(const Net *net, const Tokens *marking, Tokens cut) {
    for (uint32_t p = 0; p < net->place_count; p++)
        if (marking[p] > cut)
            return false;
    return true;
}

/* -1 if the transition cannot fire. */
static int64_t firing_cost(const Net *net, const Tokens *marking, uint32_t transition) {
    Firing firings[MOST_TRANSITIONS];
    uint32_t count = 0;
    Error error;
    assert_true(net_firings(net, marking, firings, &count, &error));
    int32_t lowest = INT32_MAX;
    bool enabled = false;
    for (uint32_t i = 0; i < count; i++) {
        int32_t order = transition_order_at(net, &net->transitions[firings[i].transition], marking);
        lowest = order < lowest ? order : lowest;
        enabled |= firings[i].transition == transition;
    }
    return enabled ? transition_order_at(net, &net->transitions[transition], marking) - lowest : -1;
}

static void explore(Reference *reference, Tokens cut) {
    const Net *net = reference->net;
    markings_add(&reference->markings, net->initial);
    for (uint32_t from = 0; from < reference->markings.count; from++)
        for (uint32_t t = 0; t < net->transition_count; t++) {
            Tokens next[MOST_PLACES];
            Error error;
            memcpy(next, markings_get(&reference->markings, from), net->place_count * sizeof *next);
            int64_t cost = firing_cost(net, next, t);
            if (cost >= 0 && net_fire(net, t, next, &error) && within(net, next, cut))
                ARRAY_PUSH(reference->edges,
                           (Edge){from, markings_add(&reference->markings, next), cost});
        }
}

/* Settles markings by rising distance, all those of one distance together. */
static void dijkstra(Reference *reference) {
    uint32_t count = reference->markings.count;
    int64_t *distances = reference->distances = memory_allocate(count, sizeof *distances);
    bool *taboo = memory_allocate(count, sizeof *taboo);
    for (uint32_t i = 0; i < count; i++) {
        const Tokens *marking = markings_get(&reference->markings, i);
        distances[i] = expr_holds(reference->net->goal, marking) ? 0 : INFINITE_DISTANCE;
        taboo[i] = expr_holds(reference->net->taboo, marking);
    }
    for (int64_t level = 0; level != INFINITE_DISTANCE;) {
        int64_t next = INFINITE_DISTANCE;
        for (size_t i = 0; i < reference->edges.count; i++) {
            Edge edge = reference->edges.items[i];
            if (distances[edge.to] != level || taboo[edge.from] ||
                level + edge.cost >= distances[edge.from])
                continue;
            distances[edge.from] = level + edge.cost;
            next = edge.cost == 0 ? level : next;
        }
        for (uint32_t i = 0; i < count; i++)
            next = distances[i] > level && distances[i] < next ? distances[i] : next;
        level = next;
    }
    memory_free(taboo);
}

static const ChartZone *only_zone(const Chart *chart, const Tokens *marking) {
    const ChartZone *found = NULL;
    for (size_t i = 0; i < chart->zones.count; i++)
        if (cell_holds(chart->zones.items[i].cell, marking)) {
            assert_null(found);
            found = &chart->zones.items[i];
        }
    if (!found)
        fail_msg("a marking lies in no zone");
    return found;
}

/* Fires the itinerary up to the goal, and returns what that cost. */
static int64_t follow(const Net *net, const Tokens *start, Itinerary itinerary) {
    Tokens marking[MOST_PLACES];
    memcpy(marking, start, net->place_count * sizeof *marking);
    int64_t total = 0;
    for (uint32_t i = 0; i < itinerary.count; i++) {
        Leg leg = itinerary.legs[i];
        assert_true(leg.times >= 1);
        for (int64_t n = 0; n < leg.times * leg.length && !expr_holds(net->goal, marking); n++) {
            Error error;
            int64_t cost = firing_cost(net, marking, leg.transitions[n % leg.length]);
            assert_true(cost >= 0 && !expr_holds(net->taboo, marking));
            assert_true(net_fire(net, leg.transitions[n % leg.length], marking, &error));
            total += cost;
        }
    }
    assert_true(expr_holds(net->goal, marking));
    return total;
}

static bool same_firings(Itinerary left, Itinerary right) {
    bool same = left.count == right.count;
    for (uint32_t i = 0; same && i < left.count; i++)
        same = left.legs[i].length == right.legs[i].length &&
               !memcmp(left.legs[i].transitions, right.legs[i].transitions,
                       left.legs[i].length * sizeof(uint32_t)) &&
               left.legs[i].times == right.legs[i].times;
    return same;
}

static void check_itineraries(const Net *net, Navigator *navigator, const Tokens *marking,
                              int64_t distance) {
    size_t count = 0;
    const Itinerary *itineraries = navigator_itineraries(navigator, marking, &count);
    int64_t least = INFINITE_DISTANCE;
    for (size_t i = 0; i < count; i++) {
        assert_in_range(follow(net, marking, itineraries[i]), distance, itineraries[i].cost);
        least = itineraries[i].cost < least ? itineraries[i].cost : least;
        for (size_t j = 0; j < i; j++)
            assert_false(same_firings(itineraries[i], itineraries[j]));
    }
    assert_int_equal(least, distance);
}

static void check_marking(const Net *net, const Chart *chart, uint32_t width, Navigator *navigator,
                          const Tokens *marking, int64_t distance) {
    Tokens position[MOST_PLACES];
    memcpy(position, navigator_position(navigator, marking), width * sizeof *position);
    const ChartZone *zone = only_zone(chart, position);
    ZoneKind kind = expr_holds(net->goal, marking)    ? ZONE_GOAL
                    : expr_holds(net->taboo, marking) ? ZONE_TABOO
                    : distance == INFINITE_DISTANCE   ? ZONE_DEAD
                                                      : ZONE_LIVE;
    if (zone->kind == ZONE_OPEN) {
        assert_true(distance == INFINITE_DISTANCE ||
                    navigator_distance(navigator, marking) != INFINITE_DISTANCE);
        return;
    }
    assert_int_equal(zone->kind, kind);
    assert_int_equal(navigator_distance(navigator, marking), distance);
    if (kind == ZONE_LIVE)
        assert_int_equal(quotient_value(zone->distance, position), distance);
    if (kind == ZONE_LIVE || kind == ZONE_DEAD)
        check_itineraries(net, navigator, marking, distance);
}

/* Checks the markings with at most `cut` tokens in a place; paths may use twice as many. Frees the
 * net, and says whether its graph was complete. */
static bool check_net(Net *net, Tokens cut, double budget) {
    assert_true(net->place_count <= MOST_PLACES && net->transition_count <= MOST_TRANSITIONS);
    Reference reference = {.net = net, .markings = markings_new(net->place_count)};
    explore(&reference, 2 * cut);
    dijkstra(&reference);
    ZoneGraph *graph = build(net, budget);
    Chart chart = chart_new(graph, (ZoneOptions){budget, .deadline = NO_DEADLINE});
    Navigator *navigator = navigator_new(graph);
    for (uint32_t i = 0; i < reference.markings.count; i++) {
        const Tokens *marking = markings_get(&reference.markings, i);
        assert_true(cell_holds(graph->linear.domain, navigator_position(navigator, marking)));
        if (within(net, marking, cut))
            check_marking(net, &chart, graph->space.place_count, navigator, marking,
                          reference.distances[i]);
    }
    bool complete = zone_graph_summary(graph).complete;
    navigator_free(navigator);
    chart_free(&chart);
    zone_graph_free(graph);
    markings_free(&reference.markings);
    memory_free(reference.edges.items);
    memory_free(reference.distances);
    net_free(net);
    return complete;
}

static void every_marking_lies_in_one_zone_with_the_distance_of_dijkstra(void **state) {
    (void)state;
    assert_true(check_net(net_from_file("nets/tandem.spn", NULL), 12, 1));
    assert_true(check_net(net_from_file("nets/tandem.spn", "n=10", NULL), 25, 1));
    assert_true(check_net(net_from_file("nets/multicomponent.spn", NULL), 10, 1));
    assert_true(check_net(net_from_file("nets/database.spn", NULL), 4, 1));
    assert_true(check_net(net_from_file("nets/database.spn", "clusters=3", "n=3", NULL), 6, 1));
    assert_true(check_net(net_from_file("nets/unbalanced.spn", NULL), 2, 1));
}

static void remainders_and_alternation_are_exact(void **state) {
    (void)state;
    assert_true(check_net(net_from_file("nets/shocks.spn", "n=60", NULL), 70, 1));
    assert_true(check_net(net_from_file("nets/alternating.spn", NULL), 12, 1));
    assert_true(check_net(net_from_file("nets/group_repair.spn", NULL), 5, 1));
}

static Net *two_counters(const char *guard, const char *rate, const char *goal) {
    char text[1024];
    snprintf(text, sizeof text,
             "param eps = 0.01 place a place b\n"
             "transition up_a: -> a when a < 7 and (%s) rate (%s) * eps\n"
             "transition up_b: -> b when b < 7 rate eps^2 order 2\n"
             "transition down_a: a -> rate 1 transition down_b: b -> rate 1\n"
             "goal %s",
             guard, rate, goal);
    return net_from_text(text);
}

static void piecewise_linear_conditions_are_exact(void **state) {
    (void)state;
    const char *const conditions[] = {
        "a != 2 or b > 1",         "(a + b) % 3 != 1",        "min(a, 3) <= max(b, 1)",
        "abs(a - b) < 2",          "0.1 * a <= 0.3",          "a / 2 + b * 0.25 < 2.1",
        "(a > 1) + (b > 2) != 1",  "not (a == 3 and b == 0)", "floor(a / 3) != 1",
        "floor((a + b) / 3) != 1", "ceil((a - b) / 5) < b",   "(if b > 2 then a else 2 * a) < 6"};
    for (size_t i = 0; i < LENGTH(conditions); i++) {
        char goal[128];
        snprintf(goal, sizeof goal, "not (%s)", conditions[i]);
        assert_true(check_net(two_counters(conditions[i], "1", "a >= 6"), 7, 1));
        assert_true(check_net(two_counters("true", "1", goal), 7, 1));
    }
}

static void a_rate_of_zero_disables_its_transition(void **state) {
    (void)state;
    const char *const rates[] = {"b",           "b / (a + b + 1)",   "(a - 3) * (a - 3)",
                                 "(a - b)^2",   "0.3 * a + 0.7 * b", "max(0, 1 - a / 3)",
                                 "min(b, 2.1)", "sqrt(b) * exp(-a)", "if b > 1 then 0.1 else 0"};
    for (size_t i = 0; i < LENGTH(rates); i++)
        assert_true(check_net(two_counters("true", rates[i], "a >= 6"), 7, 1));
}

static void what_is_not_linear_stays_open_and_finite(void **state) {
    (void)state;
    assert_false(check_net(two_counters("a * b != 4", "1", "a >= 6"), 7, 1));
    assert_false(check_net(two_counters("true", "1", "a * b >= 6"), 7, 1));
    assert_false(check_net(two_counters("true", "abs(a * b - 2)", "a >= 6"), 7, 1));
    assert_false(check_net(
        net_from_text("param eps = 0.1 place a\n"
                      "transition t: -> a rate eps^(1 + a) transition u: a -> rate 1 goal a >= 3"),
        7, 1));
}

static void immediate_transitions_come_first_by_priority(void **state) {
    (void)state;
    assert_true(check_net(net_from_file("nets/coverage.spn", NULL), 3, 1));
    assert_true(check_net(
        net_from_text("param eps = 0.1 place a place b place c\n"
                      "transition come: -> a when a < 4 rate eps transition go: a -> rate 1\n"
                      "transition low: 2*a -> b when b < 5 weight eps\n"
                      "transition rival: 2*a -> weight b\n"
                      "transition high: 3*b -> c when c < 4 weight eps^2 priority 2 goal c >= 2"),
        5, 1));
}

static void orders_that_vary_by_linear_cases_are_exact(void **state) {
    (void)state;
    const char *const rates[] = {"if a > 2 then eps else eps^2", "a * eps + b * eps^2",
                                 "eps^(1 + a)", "min(1, b * eps + eps^2)", "(a + eps) / (b + eps)"};
    for (size_t i = 0; i < LENGTH(rates); i++)
        assert_true(check_net(two_counters("true", rates[i], "a >= 6"), 7, 1));
}

static void complementary_places_and_batches_are_exact(void **state) {
    (void)state;
    assert_true(check_net(net_from_file("nets/k_out_of_m.spn", "m=8", NULL), 1, 1));
    assert_true(check_net(net_from_file("nets/batch_queues.spn", NULL), 20, 1));
}

static void any_budget_gives_a_sound_graph(void **state) {
    (void)state;
    assert_false(check_net(net_from_file("nets/tandem.spn", NULL), 8, 0));
    for (int exponent = -20; exponent < -6; exponent++)
        check_net(net_from_file("nets/shocks.spn", NULL), 15, ldexp(1, exponent));
}

static unsigned draw(uint64_t *seed, unsigned limit) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(*seed >> 33) % limit;
}

static void write_random_condition(FILE *out, uint64_t *seed, unsigned places) {
    static const char *const RELATIONS[] = {">=", ">=", "<=", "==", "!="};
    fprintf(out, "p[%u]", 1 + draw(seed, places));
    if (draw(seed, 3) == 0)
        fprintf(out, " + p[%u]", 1 + draw(seed, places));
    fprintf(out, " %s", RELATIONS[draw(seed, LENGTH(RELATIONS))]);
    fprintf(out, " %u\n", 1 + draw(seed, 4));
}

/* Up to three places of at most 7 tokens, with arc weights up to 2 and orders up to 3. Some
 * transitions are immediate, and some orders vary. */
static Net *random_net(uint64_t seed) {
    char text[2048];
    FILE *out = fmemopen(text, sizeof text, "w");
    unsigned places = 1 + draw(&seed, 3), transitions = 2 + draw(&seed, 3);
    fprintf(out, "param eps = 0.1 place p[i in 1..%u] = (i - 1) * %u\n", places, draw(&seed, 3));
    for (unsigned t = 0; t < transitions; t++) {
        unsigned from = 1 + draw(&seed, places), to = 1 + draw(&seed, places);
        unsigned taken = t == 0 ? 0 : draw(&seed, 3), given = draw(&seed, 3) + (taken == 0);
        fprintf(out, "transition t%u:", t);
        if (taken)
            fprintf(out, " %u*p[%u]", taken, from);
        fputs(" ->", out);
        if (given)
            fprintf(out, " %u*p[%u] when p[%u] <= 5", given > 2 ? 1 : given, to, to);
        bool immediate = taken > 0 && draw(&seed, 5) == 0;
        if (immediate)
            fprintf(out, " priority %u", 1 + draw(&seed, 2));
        fprintf(out, " %s eps^%u", immediate ? "weight" : "rate", draw(&seed, 3));
        if (draw(&seed, 6) == 0)
            fprintf(out, " * (p[%u] + eps)", from);
        fputs("\n", out);
        if (draw(&seed, 3) == 0) {
            fputs("when ", out);
            write_random_condition(out, &seed, places);
        }
    }
    fputs("goal p[1] >= 3 and ", out);
    write_random_condition(out, &seed, places);
    fclose(out);
    return net_from_text(text);
}

static void random_nets_agree_with_dijkstra(void **state) {
    (void)state;
    enum { NETS = 300 };
    unsigned complete = 0;
    for (uint64_t seed = 0; seed < NETS; seed++)
        complete += check_net(random_net(seed), 7, 0.01);
    assert_true(complete > NETS / 2);
}

static ZoneSummary summary_of(Net *net, double budget) {
    ZoneGraph *graph = build(net, budget);
    ZoneSummary summary = zone_graph_summary(graph);
    summary.why_open = NULL;
    zone_graph_free(graph);
    net_free(net);
    return summary;
}

static void the_number_of_zones_does_not_grow_with_the_sizes(void **state) {
    (void)state;
    ZoneSummary small = summary_of(net_from_file("nets/multicomponent.spn", "n=5", NULL), 1);
    ZoneSummary large = summary_of(net_from_file("nets/multicomponent.spn", "n=1000", NULL), 1);
    assert_true(small.complete && large.complete);
    assert_in_range(small.live_zones, 6, 30);
    assert_true(large.zones <= small.zones);
    assert_int_equal(large.order, 999);
}

static void a_cycle_of_transitions_is_one_stutter_step(void **state) {
    (void)state;
    ZoneSummary summary = summary_of(net_from_file("nets/alternating.spn", "n=200", NULL), 0.01);
    assert_true(summary.complete);
    assert_in_range(summary.zones, 3, 30);
    assert_int_equal(summary.order, 199);
}

static void a_budget_of_zero_gives_no_routes(void **state) {
    (void)state;
    assert_int_equal(summary_of(net_from_file("nets/coverage.spn", NULL), 0).routes, 0);
}

static void fifty_clusters_take_a_small_part_of_the_budget(void **state) {
    (void)state;
    ZoneSummary summary =
        summary_of(net_from_file("nets/database.spn", "n=3", "clusters=50", NULL), 0.1);
    assert_true(summary.complete && summary.order_exact);
    assert_int_equal(summary.order, 2);
}

static void the_budget_ends_work_that_would_explode(void **state) {
    (void)state;
    const char *const nets[] = {
        "place a[1..60] place b[1..60] transition t[i in 1..60]: -> a[i] rate 1\n"
        "goal all(i in 1..59: a[i] > 1 or b[i] + a[i + 1] > 1)",
        "place a[1..40] transition t[i in 1..40]: -> a[i] rate 1\n"
        "goal count(i in 1..39: a[i] + a[i + 1] > 1) >= 20",
        "place a transition t: -> 999983*a rate 1 goal a >= 900000000",
        "place a[1..5000] transition t[i in 1..5000]: -> a[i] rate 1\n"
        "goal any(i in 1..5000: a[i] > 1)"};
    for (size_t i = 0; i < LENGTH(nets); i++) {
        ZoneSummary summary = summary_of(net_from_text(nets[i]), 0.02);
        assert_false(summary.complete);
        assert_true(summary.order != INFINITE_DISTANCE);
    }
}

static void a_deadline_that_has_passed_leaves_the_graph_open(void **state) {
    (void)state;
    Net *net = net_from_file("nets/tandem.spn", NULL);
    ZoneGraph *graph = zone_graph_build(net, (Target){.goal = net->goal, .taboo = net->taboo},
                                        (ZoneOptions){1, .deadline = deadline_after(-1)});
    assert_false(zone_graph_summary(graph).complete);
    assert_string_equal(zone_graph_summary(graph).why_open, "the time ran out");
    zone_graph_free(graph);
    net_free(net);
}

static void routes_that_tie_are_all_offered(void **state) {
    (void)state;
    Net *net = net_from_file("nets/database.spn", "mu=0", NULL);
    ZoneGraph *graph = build(net, 1);
    Navigator *navigator = navigator_new(graph);
    const Tokens marking[9] = {0, 1};
    size_t count = 0;
    navigator_itineraries(navigator, marking, &count);
    assert_int_equal(count, 9);
    check_itineraries(net, navigator, marking, 0);
    navigator_free(navigator);
    zone_graph_free(graph);
    net_free(net);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_marking_lies_in_one_zone_with_the_distance_of_dijkstra),
        cmocka_unit_test(remainders_and_alternation_are_exact),
        cmocka_unit_test(piecewise_linear_conditions_are_exact),
        cmocka_unit_test(a_rate_of_zero_disables_its_transition),
        cmocka_unit_test(what_is_not_linear_stays_open_and_finite),
        cmocka_unit_test(immediate_transitions_come_first_by_priority),
        cmocka_unit_test(orders_that_vary_by_linear_cases_are_exact),
        cmocka_unit_test(complementary_places_and_batches_are_exact),
        cmocka_unit_test(a_cycle_of_transitions_is_one_stutter_step),
        cmocka_unit_test(a_budget_of_zero_gives_no_routes),
        cmocka_unit_test(any_budget_gives_a_sound_graph),
        cmocka_unit_test(random_nets_agree_with_dijkstra),
        cmocka_unit_test(the_number_of_zones_does_not_grow_with_the_sizes),
        cmocka_unit_test(fifty_clusters_take_a_small_part_of_the_budget),
        cmocka_unit_test(the_budget_ends_work_that_would_explode),
        cmocka_unit_test(a_deadline_that_has_passed_leaves_the_graph_open),
        cmocka_unit_test(routes_that_tie_are_all_offered),
    };
    return cmocka_run_group_tests_name("zone graph", tests, NULL, NULL);
}
