/* What the parts of the service share. */
#pragma once

#include "service.h"

/* The parts of an import that have come so far. */
struct upload {
    uint64_t number;
    struct bytes text;
    struct event *deadline;
};

enum {
    BATCH_MAX_WORK = 10 * ENGINE_WORK_LIMIT
};

struct transaction {
    bool is_open;
    struct savepoint start;
    struct work work;
};

struct service {
    struct service_settings settings;
    struct control *control;
    struct committer *committer;
    struct replica *replica; /* or NULL */
    struct south *south;
    const char *database; /* its path, which is not to be asked for while the store is in use */
    struct event *next_slice, *quiet; /* timers of restoration */
    uint64_t quiet_since;             /* the last change before the second of them was set */
    struct event *expiry;
    int64_t planned_expiry_ms; /* what that timer is set for, or 0 */
    struct upload upload;
    struct transaction transaction;
    uint32_t lock_holder;
    struct arena event_memory; /* for one event at a time */
    struct service_statistics statistics;
    struct error reload_error,
        plugin_error; /* the last of each; their code is 0 if there is none */
};

/* ---- expiry.c. The first two check the end of a lease as a request gives it. */

bool expiry_from_duration(double seconds, int64_t now_ms, uint64_t *expires_ms,
                          struct error *error);
bool expiry_from_time(int64_t time_ms, int64_t now_ms, uint64_t *expires_ms, struct error *error);

/* Sets the timer for the first lease to end. */
void expiry_plan(struct service *service);

/* For that timer: ends a share of those that are due. */
void expiry_end_leases(struct service *service);

/* ---- service.c */

/* Whether the control may be given commands. */
static inline bool service_leads(const struct service *service)
{
    return !service->replica || replica_check_lead(service->replica, NULL);
}

/* Does a share of restoration, and sees to it that the rest follows, and that leases end. */
void service_restore(struct service *service);

void service_drop_upload(struct service *service);

/* ---- transactions.c */

bool service_check_lock(const struct service *service, const struct caller *caller,
                        struct error *error);

/* One request on its way. */
struct call {
    struct service *service;
    struct control *control;
    struct arena *arena;
    const Lightpath__Request *request;
    const struct caller *caller;
    Lightpath__Reply *reply;
    bool rehearses;          /* it is the dry run of a batch */
    bool restored;           /* service_restore has been called for it */
    Lightpath__Move **moves; /* that its setup needs */
    size_t move_count;
};

/* Makes `result`, which is of the type that goes with `kind`, the reply. Returns true. */
static inline bool call_reply(struct call *call, Lightpath__Reply__ResultCase kind, void *result)
{
    call->reply = describe_reply(call->arena, call->request->id, kind, result);
    return true;
}

static inline const struct network *call_network(const struct call *call)
{
    return engine_network(control_engine(call->control));
}

/* The operations. Each makes the reply, or fails having changed nothing. */
typedef bool answer(struct call *call, struct error *error);

/* lightpath_answers.c, list_answer.c and spectrum_answer.c */
answer answer_setup, answer_resize, answer_edit, answer_teardown, answer_batch, answer_defragment,
    answer_get, answer_list, answer_free_slots;

/* network_answers.c */
answer answer_network, answer_fault, answer_add_node, answer_remove_node, answer_add_link,
    answer_remove_link, answer_reserve, answer_unreserve;

/* daemon_answers.c */
answer answer_status, answer_algorithms, answer_history, answer_subscribe, answer_reload;

/* device_answers.c */
answer answer_devices;
void service_count_devices(const struct service *service, Lightpath__Status *status);

/* cluster_answers.c */
answer answer_cluster, answer_hand_over;
void service_describe_role(const struct service *service, struct arena *arena,
                           Lightpath__Status *status);

/* system_answers.c */
answer answer_reconfigure, answer_export, answer_import;
