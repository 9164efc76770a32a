/* Who may change the state, and changes of several operations at once. */
#include "service_private.h"

bool service_check_lock(const struct service *service, const struct caller *caller,
                        struct error *error)
{
    return !service->lock_holder || service->lock_holder == caller->session ||
           fail(error, ERROR_LOCKED, "the configuration is locked by NETCONF session %u",
                service->lock_holder);
}

bool service_check_writer(const struct service *service, const struct caller *caller,
                          struct error *error)
{
    if (!caller->may_write)
        return fail(error, ERROR_DENIED, "this user may only read");
    return replica_check_lead(service->replica, error) &&
           service_check_lock(service, caller, error);
}

void service_begin(struct service *service)
{
    service->transaction = (struct transaction){true, control_save(service->control),
                                                .work = {.limit = BATCH_MAX_WORK}};
}

void service_end(struct service *service, bool keep)
{
    service->transaction.is_open = false;
    if (!keep)
        control_abandon(service->control, &service->transaction.start);
    service_restore(service);
}

uint32_t service_lock_holder(const struct service *service)
{
    return service->lock_holder;
}

void service_set_lock_holder(struct service *service, uint32_t session)
{
    service->lock_holder = session;
}
