/* Lightpaths in the database. Each field of their intent has the column of its own name. */
#include "store_paths.h"

#include <inttypes.h>
#include <stdlib.h>

#include "fields_json.h"

/* In the order of list_columns. Parameters count from 1, so a column's is its number + 1. */
enum column {
    ID,
    CREATED_MS,
    FAILED,
    WORKING,
    BACKUP = WORKING + PATH_COLUMNS,
    INTENT = BACKUP + PATH_COLUMNS,
};

struct column_list {
    char names[1024], marks[256];
};

static struct column_list list_columns(void)
{
    struct column_list list = {.names = "id, created_ms, failed, " PATH_COLUMN_NAMES(
                                   "") ", " PATH_COLUMN_NAMES("backup_")};
    for (size_t i = 0; i < intent_table.count; i++)
        text_append_item(list.names, sizeof list.names, intent_table.fields[i].name);
    for (size_t i = 0; i < INTENT + intent_table.count; i++)
        text_append_item(list.marks, sizeof list.marks, "?");
    return list;
}

struct reading {
    struct control *control;
    struct arena arena; /* for one row */
};

static bool read_part(const struct field *field, const char *text, void **part, struct arena *arena,
                      struct error *error)
{
    if (!text)
        return true;
    json_t *json = json_loads(text, 0, NULL);
    *part = fields_from_json(field->part, json, arena, error);
    json_decref(json);
    return *part || fail_in(error, "its %s", field->name);
}

static bool read_field(const struct field *field, sqlite3_stmt *row, int column, void *value,
                       struct arena *arena, struct error *error)
{
    switch (field->type) {
    case FIELD_FLAG:
        *(bool *)value = sqlite3_column_int(row, column);
        return true;
    case FIELD_COUNT:
        *(uint32_t *)value = sql_index(row, column);
        return true;
    case FIELD_SIGNED:
        *(int32_t *)value = sqlite3_column_int(row, column);
        return true;
    case FIELD_ID:
        *(uint64_t *)value = (uint64_t)sqlite3_column_int64(row, column);
        return true;
    case FIELD_REAL:
        *(double *)value = sqlite3_column_double(row, column);
        return true;
    case FIELD_TEXT:
        *(const unsigned char **)value = sqlite3_column_text(row, column);
        return true;
    case FIELD_PART:
        return read_part(field, (const char *)sqlite3_column_text(row, column), value, arena,
                         error);
    default:
        abort(); /* lists and optional indexes belong in a part */
    }
}

static bool read_row(struct reading *reading, sqlite3_stmt *row, struct lightpath *lightpath,
                     struct error *error)
{
    for (size_t i = 0; i < intent_table.count; i++) {
        const struct field *field = &intent_table.fields[i];
        if (!read_field(field, row, INTENT + (int)i, field_of(&lightpath->intent, field),
                        &reading->arena, error))
            return false;
    }
    const struct profile *profile = engine_profile(control_engine(reading->control));
    return store_read_path(row, WORKING, profile, &reading->arena, &lightpath->working, error) &&
           store_read_path(row, BACKUP, profile, &reading->arena, &lightpath->backup, error);
}

static bool load_lightpath(sqlite3_stmt *row, void *context, struct error *error)
{
    struct reading *reading = context;
    struct lightpath lightpath = {
        .id = (uint64_t)sqlite3_column_int64(row, ID),
        .created_ms = sqlite3_column_int64(row, CREATED_MS),
        .state = sqlite3_column_int(row, FAILED) ? LIGHTPATH_FAILED : LIGHTPATH_ACTIVE,
    };
    arena_reset(&reading->arena);
    if (!read_row(reading, row, &lightpath, error))
        return fail_in(error, "lightpath %" PRIu64, lightpath.id);
    return control_load(reading->control, &(struct change){CHANGE_CREATED, .after = &lightpath},
                        error);
}

bool store_load_lightpaths(struct store *store, struct control *control, struct error *error)
{
    struct reading reading = {.control = control};
    struct column_list columns = list_columns();
    char *query = xasprintf("SELECT %s FROM lightpath ORDER BY id", columns.names);
    bool ok = sql_query(store, query, load_lightpath, &reading, error);
    free(query);
    arena_free(&reading.arena);
    return ok;
}

static void bind_part(sqlite3_stmt *row, int parameter, const struct field *field, const void *part)
{
    if (!part)
        return;
    json_t *json = fields_to_json(field->part, part);
    sqlite3_bind_text(row, parameter, must(json_dumps(json, JSON_COMPACT)), -1, free);
    json_decref(json);
}

static void bind_field(sqlite3_stmt *row, int parameter, const struct field *field,
                       const void *value)
{
    switch (field->type) {
    case FIELD_FLAG:
        sqlite3_bind_int(row, parameter, *(const bool *)value);
        break;
    case FIELD_COUNT:
        sqlite3_bind_int64(row, parameter, *(const uint32_t *)value);
        break;
    case FIELD_SIGNED:
        sqlite3_bind_int(row, parameter, *(const int32_t *)value);
        break;
    case FIELD_ID:
        sqlite3_bind_int64(row, parameter, (int64_t) * (const uint64_t *)value);
        break;
    case FIELD_REAL:
        sqlite3_bind_double(row, parameter, *(const double *)value);
        break;
    case FIELD_TEXT:
        sql_bind_text(row, parameter, *(char *const *)value);
        break;
    case FIELD_PART:
        bind_part(row, parameter, field, *(void *const *)value);
        break;
    default:
        abort(); /* lists and optional indexes belong in a part */
    }
}

static sqlite3_stmt *replace_statement(struct store *store, struct error *error)
{
    if (store->statements[STATEMENT_WRITE_LIGHTPATH])
        return store->statements[STATEMENT_WRITE_LIGHTPATH];
    struct column_list columns = list_columns();
    char *sql = xasprintf("REPLACE INTO lightpath (%s) VALUES (%s)", columns.names, columns.marks);
    sqlite3_stmt *statement = sql_cached(store, STATEMENT_WRITE_LIGHTPATH, sql, error);
    free(sql);
    return statement;
}

static bool replace(struct store *store, const struct profile *profile,
                    const struct lightpath *lightpath, struct error *error)
{
    sqlite3_stmt *row = replace_statement(store, error);
    if (!row)
        return false;
    sqlite3_clear_bindings(row);
    sqlite3_bind_int64(row, ID + 1, (int64_t)lightpath->id);
    sqlite3_bind_int64(row, CREATED_MS + 1, lightpath->created_ms);
    sqlite3_bind_int(row, FAILED + 1, lightpath->state == LIGHTPATH_FAILED);
    store_bind_path(row, WORKING + 1, profile, lightpath->working, &store->routes[0]);
    store_bind_path(row, BACKUP + 1, profile, lightpath->backup, &store->routes[1]);
    for (size_t i = 0; i < intent_table.count; i++) {
        const struct field *field = &intent_table.fields[i];
        bind_field(row, INTENT + 1 + (int)i, field, field_of(&lightpath->intent, field));
    }
    return sql_step(store, row, error);
}

bool store_write_lightpath(struct store *store, const struct profile *profile,
                           const struct change *change, struct error *error)
{
    if (change->after)
        return replace(store, profile, change->after, error);
    sqlite3_stmt *statement =
        sql_cached(store, STATEMENT_DELETE_LIGHTPATH, "DELETE FROM lightpath WHERE id = ?", error);
    if (statement)
        sqlite3_bind_int64(statement, 1, (int64_t)change->before->id);
    return sql_step(store, statement, error);
}
