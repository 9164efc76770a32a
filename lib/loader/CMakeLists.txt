lightpath_library(loader
    SOURCES bundle.c declaration.c elf_image.c loader.c object_copy.c script.c search_path.c
    PUBLIC engine
    PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(loader PRIVATE PYTHON_LIBRARY="${python_library}")
