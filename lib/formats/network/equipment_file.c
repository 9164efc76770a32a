#include "equipment_file.h"

#include <stdlib.h>
#include <unistd.h>

#include "alloc.h"
#include "gnpy_document.h"
#include "gnpy_unused.h"
#include "input.h"
#include "json_text.h"
#include "notice.h"
#include "paths.h"
#include "transceiver.h"

static json_t *read_json(const char *path, struct error *error)
{
    struct input *input = input_open(path, error);
    const char *text = input ? input_all(input, error) : NULL;
    json_t *json = text ? json_text_parse(text, input_name(input), error) : NULL;
    input_close(input);
    return json;
}

/* Takes over `file`, and returns its part `inner` if it has that. */
static json_t *unwrap(json_t *file, json_t *inner)
{
    if (!inner)
        return file;
    json_incref(inner);
    json_decref(file);
    return inner;
}

json_t *equipment_file_read(const char *path, struct error *error)
{
    json_t *file = read_json(path, error);
    return unwrap(file, gnpy_equipment(file));
}

/* A file that is not there is an error only once an amplifier needs it: GNPy's own equipment file
 * names two, which users seldom copy with it. */
static bool add_configuration(json_t *entry, const char *path, struct notice *missing,
                              struct error *error)
{
    const char *key, *name = amplifier_configuration_file(entry, &key);
    if (!name || json_object_get(entry, AMPLIFIER_CONFIGURATION))
        return true;
    char *beside = path_beside(path, name);
    bool exists = access(beside, F_OK) == 0;
    json_t *file = exists ? read_json(beside, error) : NULL;
    free(beside);
    if (file)
        json_object_set_new(entry, AMPLIFIER_CONFIGURATION,
                            unwrap(file, json_object_get(file, "gnpy-edfa-config:edfa-config")));
    if (!exists)
        notice_add(missing, "%s (%s)", gnpy_text(entry, "type_variety"), name);
    return file || !exists ||
           fail_in(error, "Edfa \"%.100s\": \"%s\"", gnpy_text(entry, "type_variety"), key);
}

static bool check(const char *document, struct error *error)
{
    struct equipment *equipment = equipment_parse(document, error);
    bool ok = equipment && transceiver_check_all(equipment, error);
    equipment_destroy(equipment);
    return ok;
}

char *equipment_file_settle(json_t *equipment, const char *path, struct error *error)
{
    struct notice missing = {0};
    const json_t *amplifiers = json_object_get(equipment, "Edfa");
    bool ok = true;
    for (size_t i = 0; ok && i < json_array_size(amplifiers); i++)
        ok = add_configuration(json_array_get(amplifiers, i), path, &missing, error);
    char *document = gnpy_to_text(equipment);
    if (!ok || !check(document, error)) {
        error_prefix(error, "%s", path);
        free(document);
        return NULL;
    }
    notice_log(&missing, path,
               "these amplifiers cannot be used, since their files are not beside this one");
    gnpy_notice_unused_equipment(equipment, path);
    return document;
}

char *equipment_file_load(const char *path, struct error *error)
{
    json_t *equipment = equipment_file_read(path, error);
    char *document = equipment ? equipment_file_settle(equipment, path, error) : NULL;
    json_decref(equipment);
    return document;
}
