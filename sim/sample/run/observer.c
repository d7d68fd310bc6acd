#include "sim/sample/run/observer.h"

static const Observer *const OBSERVERS[] = {&OBSERVE_SCORES};

_Static_assert(LENGTH(OBSERVERS) <= MAX_OBSERVERS, "a run has room for them all");

unsigned observers_width(const Problem *problem) {
    unsigned width = 0;
    for (size_t i = 0; i < LENGTH(OBSERVERS); i++)
        width += OBSERVERS[i]->width(problem);
    return width;
}

Observers observers_open(const Problem *problem) {
    Observers observers = {0};
    unsigned notes = 0;
    for (size_t i = 0; i < LENGTH(OBSERVERS); i++) {
        unsigned width = OBSERVERS[i]->width(problem);
        if (!width)
            continue;
        observers.items[observers.count].observer = OBSERVERS[i];
        observers.items[observers.count].self = OBSERVERS[i]->open(problem);
        observers.items[observers.count].first_note = notes;
        observers.items[observers.count++].first_figure = observers.width;
        observers.width += width;
        notes += width * OBSERVERS[i]->notes;
    }
    observers.notes = notes ? memory_allocate(notes, sizeof(double)) : NULL;
    observers.note_bytes = notes * sizeof(double);
    return observers;
}

void observers_close(Observers *observers) {
    for (unsigned i = 0; i < observers->count; i++)
        observers->items[i].observer->close(observers->items[i].self);
    memory_free(observers->notes);
}

bool observers_before(Observers *observers, Run *run) {
    for (unsigned i = 0; i < observers->count; i++)
        if (!observers->items[i].observer->before(observers->items[i].self, run))
            return false;
    return true;
}

void observers_after(Observers *observers, const Run *run) {
    for (unsigned i = 0; i < observers->count; i++)
        observers->items[i].observer->after(observers->items[i].self, run,
                                            observers->notes + observers->items[i].first_note);
}

void observers_read(const Observers *observers, bool in_stay, double *figures) {
    for (unsigned i = 0; i < observers->count; i++)
        observers->items[i].observer->read(observers->items[i].self,
                                           observers->notes + observers->items[i].first_note,
                                           in_stay, figures + observers->items[i].first_figure);
}

void observers_report(const Experiment *experiment, const Tally *tallies, Result *result) {
    unsigned first = 0;
    for (size_t i = 0; i < LENGTH(OBSERVERS); i++) {
        unsigned width = OBSERVERS[i]->width(experiment->problem);
        if (width)
            OBSERVERS[i]->report(experiment, tallies, first, result);
        first += width;
    }
}
