/* The event loop, with its front ends, its signals and its reports to systemd. */
#pragma once

#include "controller.h"
#include "ports.h"

/* Serves until SIGTERM or SIGINT. */
bool loop_run(struct controller *controller, struct ports *ports, const struct settings *settings,
              struct error *error);
