/* Excel's workbooks, in either format. */
#pragma once

#include "sheets.h"

/* Whether a file starts as a workbook does. So do other ZIP archives and Office documents. */
bool workbook_recognise(const void *bytes, size_t size);

/* Reads a whole file that was recognised into zeroed `sheets`, of which it must have some. Call
 * sheets_free whatever it returns. Errors lack the name of the file. */
bool workbook_read(const struct bytes *file, struct sheets *sheets, struct error *error);
