#include "workbook.h"

#include "xls.h"
#include "xlsx.h"

bool workbook_recognise(const void *bytes, size_t size)
{
    return size >= 4 &&
           (memcmp(bytes, "PK\3\4", 4) == 0 || memcmp(bytes, "\xd0\xcf\x11\xe0", 4) == 0);
}

bool workbook_read(const struct bytes *file, struct sheets *sheets, struct error *error)
{
    bool ok = file->data[0] == 'P' ? xlsx_read(file, sheets, error) : xls_read(file, sheets, error);
    return ok && (sheets->count || fail(error, ERROR_INVALID, "the workbook has no sheets"));
}
