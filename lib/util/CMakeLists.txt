lightpath_library(util
    SOURCES alloc.c arena.c bytes.c error.c histogram.c log.c map.c number.c options.c paths.c text.c
            utf8.c
    PUBLIC m)
target_compile_definitions(util PRIVATE INSTALL_PREFIX="${CMAKE_INSTALL_PREFIX}")
