# The kinds of target. The build tree has the shape of an installation (bin/, lib/, share/), so
# the programs find their files in the same way in both.

# A layer: a static library whose folder holds its headers.
function(lightpath_library name)
    cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
    add_library(${name} STATIC ${ARG_SOURCES})
    target_include_directories(${name} PUBLIC .)
    target_link_libraries(${name} PUBLIC ${ARG_PUBLIC} PRIVATE strict ${ARG_PRIVATE})
endfunction()

function(lightpath_program name)
    cmake_parse_arguments(ARG "" "" "SOURCES;PRIVATE" ${ARGN})
    add_executable(${name} ${ARG_SOURCES})
    target_link_libraries(${name} PRIVATE strict ${ARG_PRIVATE})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endfunction()

# Makes the files that match a pattern available in share/lightpath/NAME.
function(lightpath_share pattern name)
    file(GLOB files CONFIGURE_DEPENDS ${pattern})
    foreach(file ${files})
        cmake_path(GET file FILENAME base)
        configure_file(${file} ${PROJECT_BINARY_DIR}/share/lightpath/${name}/${base} COPYONLY)
    endforeach()
    install(FILES ${files} DESTINATION share/lightpath/${name})
endfunction()

# Writes the C file OUTPUT, with `const char *const SYMBOL[]`: the text of each file, then NULL.
function(lightpath_embed output symbol)
    set(texts "")
    foreach(file ${ARGN})
        file(READ ${file} bytes HEX)
        string(REGEX REPLACE "(..)" "'\\\\x\\1'," bytes "${bytes}")
        string(APPEND texts "    (const char[]){${bytes}0},\n")
    endforeach()
    file(CONFIGURE OUTPUT ${output} CONTENT "const char *const ${symbol}[] = {\n@texts@    0};\n" @ONLY)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
endfunction()
