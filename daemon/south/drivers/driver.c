#include "driver.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

void driver_wrap(struct bytes *part, const char *opening, const char *closing)
{
    if (!part->size)
        return;
    struct bytes whole = {0};
    xml_put(&whole, opening);
    bytes_put(&whole, part->data, part->size);
    xml_put(&whole, closing);
    free(part->data);
    *part = whole;
}

uint32_t driver_mhz(double mhz)
{
    return mhz > 0 && mhz < UINT32_MAX ? (uint32_t)llround(mhz) : 0;
}

int driver_centi_dbm(double dbm)
{
    return fabs(dbm) < 1000 ? (int)lround(100 * dbm) : INT_MIN;
}
