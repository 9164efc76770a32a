/* The stream of records inside an .xls file, which is an OLE compound file; on libolecf. */
#pragma once

#include "bytes.h"
#include "error.h"

/* Fills an empty `stream`, which the caller frees. The error says what else the file is. */
bool xls_stream_read(const struct bytes *file, struct bytes *stream, struct error *error);
