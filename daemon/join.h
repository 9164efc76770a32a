/* Founding a cluster or joining it, before the daemon serves anyone. These calls block. */
#pragma once

#include "replica.h"

/* Sets `*copy` to the state of the cluster's snapshot, as control_build_copy gives it, and fills in
 * the membership; or to NULL if there is no cluster yet. */
bool join_look(struct enrolment *enrolment, struct control *control, struct control **copy,
               struct error *error);

/* Makes sure that the database, whose state is in `control`, is a copy of the cluster's, and fills
 * in the membership. It founds the cluster if there is none. If the database does not belong there,
 * it changes nothing. */
bool join_enrol(struct enrolment *enrolment, struct control *control, struct store *store,
                struct error *error);
