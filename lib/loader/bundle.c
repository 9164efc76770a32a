/* The dynamic linker reuses what it has loaded if a name, a soname or a unique symbol matches. So a
 * copy has a name of its own, which is also its soname, and by which the other copies ask for it;
 * and its unique symbols are made weak. */
#include "bundle.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "log.h"
#include "object_copy.h"
#include "search_path.h"
#include "text.h"

struct member {
    struct object_copy copy;
    char *wanted_as;                /* the name by which it was first asked for */
    const struct member *wanted_by; /* NULL for the plugin */
};

struct bundle {
    struct member **members; /* the plugin first */
    size_t count, capacity;
    unsigned users;
    struct bundle *next;
};

static struct bundle *bundles;

static void destroy(struct bundle *bundle)
{
    for (size_t i = 0; i < bundle->count; i++) {
        object_copy_close(&bundle->members[i]->copy);
        free(bundle->members[i]->wanted_as);
        free(bundle->members[i]);
    }
    free(bundle->members);
    free(bundle);
}

static const char *plugin_file(const struct bundle *bundle)
{
    return bundle->members[0]->copy.file;
}

static bool add_member(struct bundle *bundle, const char *file, const char *wanted_as,
                       const struct member *wanted_by, struct error *error)
{
    struct member *member = xmalloc(sizeof *member);
    *member = (struct member){.wanted_as = xstrdup(wanted_as), .wanted_by = wanted_by};
    RESERVE(bundle->members, bundle->capacity, bundle->count + 1);
    bundle->members[bundle->count++] = member;
    return object_copy_open(&member->copy, file, error);
}

static const struct member *find_member(const struct bundle *bundle, const char *name)
{
    for (size_t i = 0; i < bundle->count; i++) {
        const struct member *member = bundle->members[i];
        const char *soname = elf_tag_string(&member->copy.image, DT_SONAME);
        if (strcmp(member->wanted_as, name) == 0 || (soname && strcmp(soname, name) == 0))
            return member;
    }
    return NULL;
}

/* The string of a dynamic entry, with $ORIGIN filled in. The caller frees it. */
static char *entry_text(const struct object_copy *copy, const elf_entry *entry)
{
    return search_path_expand(elf_string(&copy->image, entry->d_un.d_val), copy->file);
}

/* Searches in the dynamic linker's order, and stops before the system's folders. */
static char *find_library(const struct member *member, const char *name)
{
    if (strchr(name, '/'))
        return strchr(name, '$') ? NULL : xstrdup(name);
    const char *runpath = elf_tag_string(&member->copy.image, DT_RUNPATH),
               *file = member->copy.file;
    char *found = NULL;
    for (const struct member *each = member; each && !runpath && !found; each = each->wanted_by) {
        const struct object_copy *copy = &each->copy;
        if (!elf_tag_string(&copy->image, DT_RUNPATH))
            found = search_path_find(elf_tag_string(&copy->image, DT_RPATH), copy->file, name);
    }
    if (!found)
        found = search_path_find(secure_getenv("LD_LIBRARY_PATH"), program_invocation_name, name);
    if (!found)
        found = search_path_find(runpath, file, name);
    return found;
}

static bool process_has_library(const char *name)
{
    void *handle = dlopen(name, RTLD_LAZY | RTLD_NOLOAD);
    if (handle)
        dlclose(handle);
    return handle != NULL;
}

static bool add_library(struct bundle *bundle, const struct member *wanted_by, const char *name,
                        struct error *error)
{
    if (find_member(bundle, name))
        return true;
    char *file = find_library(wanted_by, name);
    bool ok =
        !file || process_has_library(name) || add_member(bundle, file, name, wanted_by, error);
    free(file);
    return ok;
}

/* Only the dynamic linker knows what $LIB and $PLATFORM stand for. */
static void warn_of_other_variables(const struct object_copy *copy, const char *text)
{
    static const char *const variables[] = {"$LIB", "${LIB}", "$PLATFORM", "${PLATFORM}"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        if (strstr(text, variables[i]))
            log_warning("the libraries that %s finds through %s are not copied; replace them only "
                        "while the daemon is stopped",
                        copy->file, variables[i]);
    }
}

static bool names_libraries(const elf_entry *entry)
{
    return entry->d_tag == DT_NEEDED || entry->d_tag == DT_RPATH || entry->d_tag == DT_RUNPATH;
}

static bool add_libraries_of(struct bundle *bundle, const struct member *member,
                             struct error *error)
{
    const struct elf_image *image = &member->copy.image;
    bool ok = true;
    for (size_t i = 0; ok && i < image->entry_count; i++) {
        if (!names_libraries(&image->entries[i]))
            continue;
        char *text = entry_text(&member->copy, &image->entries[i]);
        warn_of_other_variables(&member->copy, text);
        if (image->entries[i].d_tag == DT_NEEDED)
            ok = add_library(bundle, member, text, error);
        free(text);
    }
    return ok;
}

/* Points a dynamic entry at the copy that it means, or else at the original's folder. */
static void redirect(const struct bundle *bundle, const struct object_copy *copy, size_t index,
                     struct elf_edit *edit)
{
    const elf_entry *entry = &copy->image.entries[index];
    char *text = entry_text(copy, entry);
    const struct member *library = find_member(bundle, text);
    if (entry->d_tag == DT_NEEDED && library)
        elf_set_string(edit, index, library->copy.name);
    else if (strcmp(text, elf_string(&copy->image, entry->d_un.d_val)) != 0)
        elf_set_string(edit, index, text);
    free(text);
}

/* The library stays loaded, as one with unique symbols does anyway. If it cannot be loaded, loading
 * the plugin will say so. */
static bool library_defines(const char *library, const char *symbol)
{
    void *handle = dlopen(library, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    if (!handle)
        return false;
    bool defined = dlsym(handle, symbol) != NULL;
    dlclose(handle);
    return defined;
}

/* Whether a library that `copy` needs, and that is not copied, defines `symbol` too. */
static bool shares_symbol(const struct bundle *bundle, const struct object_copy *copy,
                          const char *symbol)
{
    bool shared = false;
    for (size_t i = 0; !shared && i < copy->image.entry_count; i++) {
        if (copy->image.entries[i].d_tag != DT_NEEDED)
            continue;
        char *library = entry_text(copy, &copy->image.entries[i]);
        shared = !find_member(bundle, library) && library_defines(library, symbol);
        free(library);
    }
    return shared;
}

static bool is_shared_symbol(const struct bundle *bundle, const char *symbol)
{
    for (size_t i = 0; i < bundle->count; i++) {
        if (shares_symbol(bundle, &bundle->members[i]->copy, symbol))
            return true;
    }
    return false;
}

/* C++ makes a unique symbol of each static variable in an inline function or a template. A new
 * version would get the old one's variable, and the old one could never be unloaded. */
static void weaken_unique_symbols(const struct bundle *bundle, const struct object_copy *copy,
                                  struct elf_edit *edit)
{
    for (size_t i = 0; i < copy->image.symbol_count; i++) {
        const elf_symbol *symbol = &copy->image.symbols[i];
        if (ELF64_ST_BIND(symbol->st_info) == STB_GNU_UNIQUE &&
            !is_shared_symbol(bundle, elf_string(&copy->image, symbol->st_name)))
            elf_weaken_symbol(edit, i);
    }
}

static bool isolate(const struct bundle *bundle, struct object_copy *copy, struct error *error)
{
    struct elf_edit edit = {.image = &copy->image};
    for (size_t i = 0; i < copy->image.entry_count; i++) {
        if (copy->image.entries[i].d_tag == DT_SONAME)
            elf_set_string(&edit, i, copy->name);
        else if (names_libraries(&copy->image.entries[i]))
            redirect(bundle, copy, i, &edit);
    }
    weaken_unique_symbols(bundle, copy, &edit);
    elf_finish(&edit);
    bool ok = !edit.bytes || object_copy_replace(copy, edit.bytes, edit.size, error);
    free(edit.bytes);
    return ok;
}

static bool are_equal(const struct bundle *one, const struct bundle *other)
{
    if (one->count != other->count)
        return false;
    for (size_t i = 0; i < one->count; i++) {
        const struct object_copy *a = &one->members[i]->copy, *b = &other->members[i]->copy;
        if (strcmp(a->file, b->file) != 0 || a->image.size != b->image.size ||
            memcmp(a->image.bytes, b->image.bytes, a->image.size) != 0)
            return false;
    }
    return true;
}

/* Returns the listed bundle that equals `fresh`, or else lists `fresh`. */
static struct bundle *enlist(struct bundle *fresh, struct error *error)
{
    for (struct bundle *known = bundles; known; known = known->next) {
        if (are_equal(known, fresh))
            return known;
    }
    for (size_t i = 0; i < fresh->count; i++) {
        if (!isolate(fresh, &fresh->members[i]->copy, error))
            return NULL;
    }
    fresh->next = bundles;
    bundles = fresh;
    return fresh;
}

struct bundle *bundle_take(const char *file, struct error *error)
{
    struct bundle *fresh = xcalloc(1, sizeof *fresh);
    bool ok = add_member(fresh, file, file, NULL, error);
    for (size_t i = 0; ok && i < fresh->count; i++)
        ok = add_libraries_of(fresh, fresh->members[i], error);
    struct bundle *taken = ok ? enlist(fresh, error) : NULL;
    if (taken)
        taken->users++;
    if (taken != fresh)
        destroy(fresh);
    return taken;
}

/* The member whose name `text` begins with, or NULL. */
static const struct object_copy *copy_named_at(const struct bundle *bundle, const char *text)
{
    for (size_t i = 0; i < bundle->count; i++) {
        const struct object_copy *copy = &bundle->members[i]->copy;
        if (text_starts_with(text, copy->name) && !strspn(text + strlen(copy->name), "0123456789"))
            return copy;
    }
    return NULL;
}

void *bundle_load(const struct bundle *bundle, struct error *error)
{
    void *handle = dlopen(bundle->members[0]->copy.name, RTLD_NOW | RTLD_LOCAL);
    if (handle)
        return handle;
    char message[sizeof error->message] = "";
    for (const char *at = dlerror(); *at;) {
        const struct object_copy *copy = copy_named_at(bundle, at);
        if (copy) {
            text_append(message, sizeof message, "%s", copy->file);
            at += strlen(copy->name);
        } else {
            text_append(message, sizeof message, "%c", *at++);
        }
    }
    if (object_copy_check_runnable(&bundle->members[0]->copy, error))
        error_set(error, ERROR_PLUGIN, "%s", message);
    return NULL;
}

static bool is_loaded(const struct bundle *bundle)
{
    for (size_t i = 0; i < bundle->count; i++) {
        if (object_copy_is_loaded(&bundle->members[i]->copy))
            return true;
    }
    return false;
}

static bool is_in_use(const char *file)
{
    for (const struct bundle *each = bundles; each; each = each->next) {
        if (each->users && strcmp(plugin_file(each), file) == 0)
            return true;
    }
    return false;
}

static void destroy_unloaded(void)
{
    for (struct bundle **link = &bundles; *link;) {
        struct bundle *bundle = *link;
        if (bundle->users || is_loaded(bundle)) {
            link = &bundle->next;
        } else {
            *link = bundle->next;
            destroy(bundle);
        }
    }
}

void bundle_release(struct bundle *bundle)
{
    if (!bundle || --bundle->users)
        return;
    if (is_in_use(plugin_file(bundle)) && is_loaded(bundle))
        log_warning("a version of plugin %s that is no longer used cannot be unloaded, and keeps "
                    "its memory until a restart",
                    plugin_file(bundle));
    destroy_unloaded();
}
