lightpath_library(loader
    SOURCES bundle.c elf_image.c loader.c object_copy.c search_path.c
    PUBLIC engine
    PRIVATE ${CMAKE_DL_LIBS})
