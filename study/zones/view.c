#include "model/analysis/horizon.h"
#include "study/writing/text_buffer.h"
#include "study/zones/notation.h"
#include "study/zones/output.h"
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

bool zone_view_admits(ZoneView view, const Tokens *marking, Error *error) {
    Cell invariants = view.listing->invariants;
    Tokens *listed = listing_marking(view.listing, marking);
    uint32_t met = 0;
    while (met < invariants.count && cell_holds((Cell){&invariants.constraints[met], 1}, listed))
        met++;
    memory_free(listed);
    if (met == invariants.count)
        return true;
    TextBuffer text;
    text_buffer_open(&text);
    notation_write_cell(text.stream, view.brief, (Cell){&invariants.constraints[met], 1}, "");
    return error_set(
        error, NOWHERE,
        "the marking (%s) cannot occur, and lies in no zone: it breaks the invariant %s "
        "(places that --at does not name are 0)",
        net_marking_name(view.net, marking).text, text_buffer_keep(&text, &view.brief->arena));
}
