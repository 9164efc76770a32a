#include "output_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "alloc.h"
#include "paths.h"

bool output_file_check(const char *path, const char *input, struct error *error)
{
    if (input && path_same_file(path, input))
        return fail(error, ERROR_USAGE, "%s is also the input; writing it would destroy that",
                    path);
    char *folder = path_beside(path, ".");
    bool writable = strcmp(path, "-") == 0 || access(path, W_OK) == 0 ||
                    (errno == ENOENT && access(folder, W_OK) == 0) ||
                    fail(error, ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    free(folder);
    return writable;
}

FILE *output_file_open(const char *path, const char *input, struct error *error)
{
    if (!output_file_check(path, input, error))
        return NULL;
    FILE *file = strcmp(path, "-") == 0 ? stdout : fopen(path, "we");
    if (!file)
        error_set(error, ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    return file;
}

bool output_file_close(FILE *file, const char *path, bool ok, struct error *error)
{
    if (!file || file == stdout)
        return ok;
    bool failed = ferror(file);
    if ((fclose(file) != 0 || failed) && ok)
        return fail(error, ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    return ok;
}

static bool write_whole(const char *path, const char *text, bool sync, struct error *error)
{
    FILE *out = output_file_open(path, NULL, error);
    if (!out)
        return false;
    fputs(text, out);
    bool ok = !sync || (fflush(out) == 0 && fsync(fileno(out)) == 0) ||
              fail(error, ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    return output_file_close(out, path, ok, error);
}

bool output_file_replace(const char *path, const char *text, struct error *error)
{
    struct stat old;
    if (strcmp(path, "-") == 0 || lstat(path, &old) != 0 || !S_ISREG(old.st_mode))
        return write_whole(path, text, false, error);
    char *fresh = xasprintf("%s.%d.new", path, (int)getpid());
    mode_t usual = umask(~old.st_mode & 0777);
    bool ok = write_whole(fresh, text, true, error) &&
              (rename(fresh, path) == 0 ||
               fail(error, ERROR_SYSTEM, "cannot replace %s: %s", path, strerror(errno)));
    umask(usual);
    if (!ok)
        unlink(fresh);
    free(fresh);
    return ok;
}
