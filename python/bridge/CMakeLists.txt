# Runs algorithms in Python files. It is not linked with Python's library: the loader opens that
# first, unless the process is Python itself.
add_library(python_bridge MODULE bridge.c calls.c interpreter.c)
target_include_directories(python_bridge SYSTEM PRIVATE ${python_include})
target_link_libraries(python_bridge PRIVATE strict agent loader)
target_link_options(python_bridge PRIVATE -Wl,--exclude-libs,ALL)
target_compile_definitions(python_bridge PRIVATE PYTHON_PROGRAM="${LIGHTPATH_PYTHON}")
set_target_properties(python_bridge PROPERTIES
    PREFIX "" OUTPUT_NAME python C_VISIBILITY_PRESET hidden
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/lightpath)
install(TARGETS python_bridge DESTINATION lib/lightpath)
