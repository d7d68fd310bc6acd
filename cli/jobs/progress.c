#include "cli/jobs/progress.h"

#include "study/writing/figures.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

static const double PAUSE_SECONDS = 0.25, ACTIVITY_SECONDS = 0.05;

/* A line that wraps cannot be erased. */
enum { LINE_LENGTH = 80 };

static void show(void *listener, const Result *so_far) {
    Progress *progress = listener;
    if (seconds_now() < progress->next_at)
        return;
    progress->next_at = seconds_now() + PAUSE_SECONDS;
    progress->shown = true;
    char line[LINE_LENGTH];
    snprintf(line, sizeof line, "%s by %s: %s +-%s, %s runs, %.0f s",
             measure_name(&so_far->measure).text, so_far->method, figure_estimate(so_far).text,
             figure_percent(result_precision(so_far)).text, figure_count(so_far->runs).text,
             so_far->simulate_seconds);
    fprintf(stderr, "\r%s\033[K", line);
}

/* A phrase may be followed by long work, so it is shown sooner than a result would be. */
static void show_activity(void *listener, const char *phrase) {
    Progress *progress = listener;
    if (!progress->shown && seconds_now() < progress->next_at - PAUSE_SECONDS + ACTIVITY_SECONDS)
        return;
    progress->shown = true;
    int length = 0;
    while (length < LINE_LENGTH - 1 && phrase[length] >= ' ' && phrase[length] < 0x7F)
        length++;
    fprintf(stderr, "\r%.*s\033[K", length, phrase);
}

void progress_attach(Progress *progress, Settings *settings) {
    *progress = (Progress){.next_at = seconds_now() + PAUSE_SECONDS};
    const char *terminal = getenv("TERM");
    if (!isatty(STDERR_FILENO) || (terminal && strcmp(terminal, "dumb") == 0))
        return;
    settings->progress = show;
    settings->activity = show_activity;
    settings->progress_owner = settings->activity_owner = progress;
}

static void trace(const char *line) {
    fprintf(stderr, "spnrare: [%.3f s] %s\n", (double)clock() / CLOCKS_PER_SEC, line);
}

void progress_attach_trace(Settings *settings) {
    settings->trace = trace;
}

void progress_erase(Progress *progress) {
    if (progress->shown)
        fputs("\r\033[K", stderr);
    *progress = (Progress){.next_at = seconds_now() + PAUSE_SECONDS};
}
