lightpath_library(workbook_formats
    SOURCES memory_file.c sheets.c workbook.c xls.c xls_stream.c xlsx.c xlsx_part.c
    PUBLIC util
    PRIVATE PkgConfig::olecf PkgConfig::xml PkgConfig::zip m)
