#include "cli/output/output.h"

#include "model/base/memory.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool cannot_write(const char *path, Error *error) {
    return error_set(error, NOWHERE, "cannot write '%s': %s", path, strerror(errno));
}

/* Opens a new file beside `path`. The caller frees `*name`. */
static int open_beside(const char *path, char **name) {
    size_t size = strlen(path) + sizeof ".XXXXXX";
    *name = memory_allocate(size, 1);
    snprintf(*name, size, "%s.XXXXXX", path);
    return mkstemp(*name);
}

static mode_t mode_for(const char *path) {
    struct stat old;
    if (stat(path, &old) == 0)
        return old.st_mode & 0777;
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

static bool write_all(int file, const char *bytes, size_t length) {
    while (length) {
        ssize_t written = write(file, bytes, length);
        if (written < 0 && errno != EINTR)
            return false;
        if (written > 0) {
            bytes += written;
            length -= (size_t)written;
        }
    }
    return true;
}

bool output_replace_file(const char *path, const char *bytes, size_t length, Error *error) {
    char *name = NULL;
    int file = open_beside(path, &name);
    bool done = file >= 0 && write_all(file, bytes, length) && fsync(file) == 0;
    if (done)
        (void)fchmod(file, mode_for(path)); /* some file systems have no modes */
    done = file >= 0 && close(file) == 0 && done && rename(name, path) == 0;
    if (!done)
        cannot_write(path, error);
    if (!done && file >= 0)
        unlink(name);
    memory_free(name);
    return done;
}

static bool can_replace(const char *path, Error *error) {
    char *name = NULL;
    int file = open_beside(path, &name);
    if (file < 0) {
        cannot_write(path, error);
    } else {
        close(file);
        unlink(name);
    }
    memory_free(name);
    return file >= 0;
}

static bool is_standard_output(const char *path) {
    return !path || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

bool output_is_file(const char *path) {
    struct stat old;
    return !is_standard_output(path) && (stat(path, &old) != 0 || S_ISREG(old.st_mode));
}

bool output_open(Output *output, const char *path, Error *error) {
    *output = (Output){.stream = stdout};
    if (is_standard_output(path))
        return true;
    if (!output_is_file(path)) {
        output->stream = fopen(path, "w"); /* a device or a pipe must not be renamed over */
        return output->stream || cannot_write(path, error);
    }
    char resolved[PATH_MAX]; /* a link keeps pointing at the result */
    path = realpath(path, resolved) ? resolved : path;
    char *real = memory_duplicate(path, strlen(path) + 1, 1);
    if (!can_replace(real, error)) {
        memory_free(real);
        return false;
    }
    output->path = real;
    output->stream = open_memstream(&output->held, &output->held_length);
    if (!output->stream)
        out_of_memory();
    return true;
}

bool output_close(Output *output, Error *error) {
    bool done = fflush(output->stream) == 0 && !ferror(output->stream);
    if (!done)
        error_set(error, NOWHERE, "cannot write the result: %s", strerror(errno));
    if (output->stream != stdout)
        fclose(output->stream);
    if (done && output->path && output->held_length)
        done = output_replace_file(output->path, output->held, output->held_length, error);
    memory_free(output->path);
    free(output->held);
    return done;
}

bool output_is_same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}
