/* Lightpaths as rows of CSV on standard output. */
#pragma once

#include <lightpath/lightpath.pb-c.h>

void list_csv_print_header(void);
void list_csv_print_row(const Lightpath__Lightpath *lightpath);
