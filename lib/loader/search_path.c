#include "search_path.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "alloc.h"
#include "text.h"

/* The length of the $ORIGIN that `text` begins with, or 0. */
static size_t origin_length(const char *text)
{
    if (text_starts_with(text, "${ORIGIN}"))
        return strlen("${ORIGIN}");
    size_t length = strlen("$ORIGIN");
    if (text_starts_with(text, "$ORIGIN") && !isalnum((unsigned char)text[length]) &&
        text[length] != '_')
        return length;
    return 0;
}

char *search_path_expand(const char *text, const char *file)
{
    if (!strchr(text, '$'))
        return xstrdup(text);
    const char *slash = strrchr(file, '/');
    char *expanded = NULL;
    size_t size;
    FILE *out = must(open_memstream(&expanded, &size));
    while (*text) {
        size_t length = origin_length(text);
        if (!length)
            fputc(*text++, out);
        else if (slash)
            fwrite(file, 1, (size_t)(slash - file), out);
        else
            fputc('.', out);
        text += length;
    }
    fclose(out);
    return must(expanded);
}

static char *find_in_folder(const char *folder, const char *file, const char *name)
{
    char *expanded = search_path_expand(*folder ? folder : ".", file);
    char *path = xasprintf("%s/%s", expanded, name);
    free(expanded);
    if (access(path, R_OK) == 0)
        return path;
    free(path);
    return NULL;
}

char *search_path_find(const char *folders, const char *file, const char *name)
{
    if (!folders || !*folders)
        return NULL;
    char *list = xstrdup(folders), *found = NULL;
    for (char *rest = list; rest && !found;)
        found = find_in_folder(strsep(&rest, ":"), file, name);
    free(list);
    return found;
}
