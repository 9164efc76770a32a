lightpath_library(text_formats
    SOURCES builtin.c csv_header.c csv_row.c csv_search.c csv_table.c document.c fields_json.c
            file_kind.c input.c json_outline.c json_text.c notice.c quantity.c xml_tree.c
            yang_error.c
    PUBLIC model PkgConfig::yang PkgConfig::xml PkgConfig::jansson ${CSV_LIBRARY}
    PRIVATE workbook_formats)
