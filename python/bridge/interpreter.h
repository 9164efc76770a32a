/* The process's one interpreter, which is never ended. */
#pragma once

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "error.h"

/* See python_bridge.start. The caller does not hold Python's lock, before or after. */
bool interpreter_start(const char *packages, struct error *error);

/* Moves the pending exception into `error`. Returns false. */
bool interpreter_take_error(struct error *error);
