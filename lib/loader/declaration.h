/* What a plugin declares about itself, whichever language it is in. */
#pragma once

#include "catalog.h"

bool declaration_is_identifier(const char *name);

/* Checks the entry's plugin or planner, and copies its parameters into the entry. */
bool declaration_check(struct catalog_entry *entry, bool planner, struct error *error);

/* Sets the entry's refusal. */
void declaration_refuse(struct catalog_entry *entry, struct error *cause);
