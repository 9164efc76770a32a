/* Founding a cluster or joining it, before the daemon serves anyone. These calls block. */
#pragma once

#include "replica.h"

/* If the cluster exists, gives `control` the state of its snapshot and fills in the membership.
 * This is for a daemon that has no database yet. */
bool join_adopt(struct enrolment *enrolment, struct control *control, struct error *error);

/* Makes sure that the database, whose state is in `control`, is a copy of the cluster's, and fills
 * in the membership. It founds the cluster if there is none. If the database does not belong there,
 * it changes nothing. */
bool join_enrol(struct enrolment *enrolment, struct control *control, struct store *store,
                struct error *error);
