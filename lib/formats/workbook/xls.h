/* Workbooks of Excel 97 to 2003 (BIFF8, as in Microsoft's MS-XLS): .xls. */
#pragma once

#include "sheets.h"

/* See workbook_read. */
bool xls_read(const struct bytes *file, struct sheets *sheets, struct error *error);
