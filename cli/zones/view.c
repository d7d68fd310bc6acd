#include "cli/zones/output.h"
#include "model/analysis/horizon.h"
#include "zones/build/contents.h"

Target zone_view_target(const Net *net) {
    return (Target){net->goal, net->taboo,
                    .end = horizon_mission_end(net, measure_horizon(net->measures))};
}

ZoneView zone_view_new(const ZoneGraph *graph, const Chart *chart) {
    size_t count = chart ? chart->zones.count : 0;
    ZoneView view = {graph->net,
                     graph->summary,
                     chart,
                     listing_new(graph),
                     memory_allocate(1, sizeof(Brief)),
                     .zones = memory_allocate(count, sizeof(ListedZone))};
    *view.brief = brief_new(&view.listing->net);
    for (size_t i = 0; i < count; i++)
        view.zones[i] = listing_zone(view.listing, &chart->zones.items[i]);
    return view;
}

void zone_view_free(ZoneView *view) {
    brief_free(view->brief);
    listing_free(view->listing);
    memory_free(view->brief);
    memory_free(view->zones);
}
