lightpath_library(text_formats
    SOURCES builtin.c csv_row.c csv_table.c document.c fields_json.c input.c json_outline.c
            json_text.c quantity.c
    PUBLIC model PkgConfig::yang PkgConfig::jansson ${CSV_LIBRARY})
