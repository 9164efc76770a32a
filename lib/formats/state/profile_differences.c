#include "profile_differences.h"

#include <stdlib.h>

#include "alloc.h"
#include "json_text.h"
#include "text.h"

static void append_value(char *out, size_t size, const json_t *value)
{
    char *text = json_is_string(value) ? xstrdup(json_string_value(value))
                                       : must(json_dumps(value, JSON_ENCODE_ANY | JSON_EMBED));
    text_append(out, size, "%s", text);
    free(text);
}

/* Returns a list whose entries all have names as an object by name, and anything else as it is. */
static json_t *by_name(json_t *value)
{
    json_t *named = json_object(), *entry;
    size_t index;
    json_array_foreach (value, index, entry) {
        const char *name = json_string_value(json_object_get(entry, "name"));
        if (name)
            json_object_set(named, name, entry);
    }
    if (json_is_array(value) && json_object_size(named) == json_array_size(value))
        return named;
    json_decref(named);
    return json_incref(value);
}

static void add_setting(struct differences *differences, const char *path, const json_t *old,
                        const json_t *new)
{
    char detail[1024] = "";
    const char *change = old ? "removed" : "added";
    if (old && new) {
        change = "changed";
        text_append(detail, sizeof detail, "from ");
        append_value(detail, sizeof detail / 2, old);
        text_append(detail, sizeof detail, " to ");
    }
    append_value(detail, sizeof detail, new ? new : old);
    differences_add(differences, (struct difference){"profile", path, change, detail});
}

static void compare(struct differences *differences, const char *path, json_t *old, json_t *new)
{
    old = by_name(old);
    new = by_name(new);
    if (json_is_object(old) && json_is_object(new)) {
        json_t *all = json_copy(old), *value;
        json_object_update_missing(all, new);
        const char *key;
        json_object_foreach (all, key, value) {
            char *below = xasprintf("%s%s%s", path, *path ? "/" : "", key);
            compare(differences, below, json_object_get(old, key), json_object_get(new, key));
            free(below);
        }
        json_decref(all);
    } else if (!json_equal(old, new)) {
        add_setting(differences, path, old, new);
    }
    json_decref(old);
    json_decref(new);
}

void profile_differences(const char *running, const char *wanted, struct differences *differences)
{
    static const char top[] = "lightpath-profile:profile";
    json_t *old = must(json_loads(running, 0, NULL)), *new = must(json_loads(wanted, 0, NULL));
    compare(differences, "", json_object_get(old, top), json_object_get(new, top));
    json_decref(old);
    json_decref(new);
}
