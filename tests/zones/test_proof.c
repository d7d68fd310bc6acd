#include "tests/support/check.h"
#include "tests/support/nets.h"
#include "zones/build/contents.h"
#include "zones/graph.h"
#include "zones/inspect/proof.h"

#include <string.h>

/* Once stuck, the net toggles for ever at no cost, and never reaches the goal. */
static const char *const TRAP = "param eps = 0.1 place a = 1 place stuck place b "
                                "transition grow: -> a when stuck == 0 rate eps "
                                "transition jam: -> stuck when stuck == 0 rate 1 "
                                "transition on: -> b when stuck > 0 and b == 0 rate 1 "
                                "transition off: b -> when stuck > 0 rate 1 "
                                "goal a >= 3 taboo a == 0";

typedef struct {
    Net *net;
    ZoneGraph *graph;
    Chart chart;
} Subject;

static ZoneOptions with_budget(double budget) {
    return (ZoneOptions){budget, .deadline = deadline_after(1e6)};
}

static Subject subject_of(Net *net, double budget) {
    ZoneGraph *graph = zone_graph_build(net, (Target){.goal = net->goal, .taboo = net->taboo},
                                        with_budget(budget));
    return (Subject){net, graph, chart_new(graph, with_budget(1))};
}

static void subject_free(Subject *subject) {
    chart_free(&subject->chart);
    zone_graph_free(subject->graph);
    net_free(subject->net);
}

static ProofOutcome outcome_of(Subject *subject, double budget) {
    Proof proof = proof_of_chart(subject->graph, &subject->chart, with_budget(budget));
    memory_free(proof.marking);
    return proof.outcome;
}

/* The proof fails with `spoilt` in place of zone `id`. If `phrase` is given, it is part of the
 * reason, and the marking lies in that zone. */
static void assert_caught(Subject *subject, size_t id, ChartZone spoilt, const char *phrase) {
    ChartZone sound = subject->chart.zones.items[id];
    subject->chart.zones.items[id] = spoilt;
    Proof proof = proof_of_chart(subject->graph, &subject->chart, with_budget(10));
    subject->chart.zones.items[id] = sound;
    assert_int_equal(proof.outcome, PROOF_REFUTED);
    if (phrase && !(strstr(proof.reason, phrase) && cell_holds(sound.cell, proof.marking)))
        fail_msg("zone %zu: %s", id, proof.reason);
    memory_free(proof.marking);
}

static void spoil_each_zone(Net *net) {
    Subject subject = subject_of(net, 1);
    assert_int_equal(outcome_of(&subject, 10), PROOF_HOLDS);
    for (size_t id = 0; id < subject.chart.zones.count; id++) {
        ChartZone zone = subject.chart.zones.items[id], spoilt = zone;
        for (spoilt.kind = ZONE_GOAL; spoilt.kind < ZONE_OPEN; spoilt.kind++)
            if (spoilt.kind != zone.kind)
                assert_caught(&subject, id, spoilt, NULL);
        if (zone.kind != ZONE_LIVE)
            continue;
        spoilt = zone;
        spoilt.distance.numerator.constant += zone.distance.denominator;
        assert_caught(&subject, id, spoilt, "distance above");
        spoilt.distance.numerator.constant -= 2 * zone.distance.denominator;
        assert_caught(&subject, id, spoilt, NULL);
        spoilt = zone;
        spoilt.cell = (Cell){0};
        assert_caught(&subject, id, spoilt, NULL);
    }
    subject.chart.zones.count--;
    assert_int_equal(outcome_of(&subject, 10), PROOF_REFUTED);
    subject_free(&subject);
}

static void a_spoilt_distance_kind_or_cell_is_caught(void **state) {
    (void)state;
    spoil_each_zone(net_from_file("nets/tandem.spn", NULL));
    spoil_each_zone(net_from_file("nets/shocks.spn", NULL));
    spoil_each_zone(net_from_file("nets/alternating.spn", NULL));
    spoil_each_zone(net_from_text(TRAP));
}

/* All dead zones at distance 1000 agree with every firing, so only the routes can tell. */
static void a_cycle_that_costs_nothing_does_not_pass_for_a_path(void **state) {
    (void)state;
    Subject subject = subject_of(net_from_text(TRAP), 1);
    for (size_t id = 0; id < subject.chart.zones.count; id++) {
        ChartZone *zone = &subject.chart.zones.items[id];
        if (zone->kind == ZONE_DEAD)
            *zone = (ChartZone){ZONE_LIVE, zone->cell, {affine_constant(1000), 1}, NULL};
    }
    Proof proof = proof_of_chart(subject.graph, &subject.chart, with_budget(10));
    assert_int_equal(proof.outcome, PROOF_REFUTED);
    assert_non_null(strstr(proof.reason, "no route"));
    assert_true(proof.marking[1] > 0);
    memory_free(proof.marking);
    subject_free(&subject);
}

static void a_spoilt_route_is_caught(void **state) {
    (void)state;
    Subject subject = subject_of(net_from_file("nets/alternating.spn", NULL), 1);
    for (size_t id = 0; id < subject.chart.zones.count; id++) {
        Zone *zone = &subject.graph->zones.items[id];
        const Route *sound = zone->route;
        if (zone->kind != ZONE_LIVE)
            continue;
        Route spoilt[] = {*sound, *sound, *sound};
        spoilt[0].times.numerator.constant -= 100 * sound->times.denominator;
        spoilt[1].cost.numerator.constant -= sound->cost.denominator;
        spoilt[2].next = &spoilt[2];
        for (size_t i = 0; i < LENGTH(spoilt); i++) {
            zone->route = &spoilt[i];
            assert_int_equal(outcome_of(&subject, 10), PROOF_REFUTED);
        }
        zone->route = sound;
    }
    subject_free(&subject);
}

static void open_zones_or_a_spent_budget_prove_nothing(void **state) {
    (void)state;
    for (int built = 0; built <= 1; built++) {
        Subject subject = subject_of(net_from_file("nets/tandem.spn", NULL), built);
        assert_int_equal(outcome_of(&subject, built ? 0 : 10), PROOF_UNFINISHED);
        subject_free(&subject);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_spoilt_distance_kind_or_cell_is_caught),
        cmocka_unit_test(a_cycle_that_costs_nothing_does_not_pass_for_a_path),
        cmocka_unit_test(a_spoilt_route_is_caught),
        cmocka_unit_test(open_zones_or_a_spent_budget_prove_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
