/* The API's requests, translated to calls of the service. Replies are built in `arena`, and
 * must be packed before the service is called again. */
#pragma once

#include "service.h"

/* Carries out `request`, unless it would change something and the client may not write. For a
 * subscription it only makes the reply. */
Lightpath__Reply *api_answer(struct arena *arena, struct service *service,
                             const Lightpath__Request *request, bool may_write);

Lightpath__Reply *api_error(struct arena *arena, uint64_t id, const struct error *error);

/* The event for the change at `index`, for the subscription `id`. */
Lightpath__Reply *api_event(struct arena *arena, const struct service *service, uint64_t id,
                            const struct announcement *announcement, size_t index);
