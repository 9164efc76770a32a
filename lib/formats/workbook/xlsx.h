/* Workbooks in Office Open XML (ECMA-376): .xlsx and .xlsm. */
#pragma once

#include "sheets.h"

/* See workbook_read. */
bool xlsx_read(const struct bytes *file, struct sheets *sheets, struct error *error);
