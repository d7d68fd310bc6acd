#include "study/writing/graphviz.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

/* Graphviz takes no quoted string much longer than this, but joins strings with '+'. */
enum { LONGEST_PART = 4000 };

void graphviz_write_string(FILE *out, const char *text) {
    size_t length = 0;
    fputc('"', out);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (++length > LONGEST_PART && (*at & 0xC0) != 0x80) {
            fputs("\" + \"", out);
            length = 0;
        }
        if (*at == '"' || *at == '\\')
            fprintf(out, "\\%c", *at);
        else if (*at == '&')
            fputs("&amp;", out);
        else if (*at == '\n')
            fputs("\\n", out);
        else
            fputc(*at < ' ' ? ' ' : *at, out);
    }
    fputc('"', out);
}

/* Returns 0, or an error number. */
static int start_dot(FILE *input, FILE *output, pid_t *child) {
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure)
        return failure;
    failure = posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
    if (!failure)
        failure = posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
    if (!failure)
        failure =
            posix_spawnp(child, "dot", &actions, NULL, (char *[]){"dot", "-Tsvg", NULL}, environ);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

static bool run_dot(FILE *input, FILE *output, Error *error) {
    pid_t child = 0;
    int failure = start_dot(input, output, &child), status = 0;
    if (failure == ENOENT)
        return error_set(
            error, NOWHERE,
            "SVG needs Graphviz's 'dot', which is not on the PATH; install graphviz, or "
            "ask for DOT instead");
    if (failure)
        return error_set(error, NOWHERE, "cannot start Graphviz's 'dot': %s", strerror(failure));
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return error_set(error, NOWHERE, "lost Graphviz's 'dot': %s", strerror(errno));
    if (!WIFEXITED(status) || WEXITSTATUS(status) != 0)
        return error_set(error, NOWHERE, "Graphviz's 'dot' failed to draw the graph");
    return true;
}

static void copy_from_start(FILE *from, FILE *to) {
    char buffer[BUFSIZ];
    rewind(from);
    for (size_t length; (length = fread(buffer, 1, sizeof buffer, from)) > 0;)
        fwrite(buffer, 1, length, to);
}

/* Nameless temporary files stand in for pipes, so neither side can block the other, and a `dot`
 * that ends early raises no SIGPIPE. */
bool graphviz_write_svg(const char *dot, size_t length, FILE *out, Error *error) {
    FILE *input = tmpfile(), *output = tmpfile();
    bool ready = input && output && fwrite(dot, 1, length, input) == length && fflush(input) == 0 &&
                 lseek(fileno(input), 0, SEEK_SET) == 0;
    bool drawn =
        ready ? run_dot(input, output, error)
              : error_set(error, NOWHERE, "cannot write a temporary file: %s", strerror(errno));
    if (ready && drawn)
        copy_from_start(output, out);
    if (input)
        fclose(input);
    if (output)
        fclose(output);
    return drawn;
}

void graphviz_write_wrapped(FILE *label, const char *text) {
    enum { LINE_WIDTH = 52, MOST_LINES = 6 };
    size_t width = 0, lines = 1;
    for (const char *at = text; *at; at++) {
        bool joint = strncmp(at, " or ", 4) == 0 || strncmp(at, " and ", 5) == 0;
        bool breaks =
            *at == '\n' || (++width > (joint ? LINE_WIDTH / 2 : LINE_WIDTH) && *at == ' ');
        if (breaks && ++lines > MOST_LINES) {
            fputs(" ...", label);
            break;
        }
        fputc(breaks ? '\n' : *at, label);
        width = breaks ? 0 : width;
    }
}
