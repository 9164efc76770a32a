# liblightpath. It finds the plugins and the data from where it lies, as the programs do.
add_library(library SHARED call.c env.c qot.c simulate.c)
target_include_directories(library PUBLIC include)
target_link_libraries(library PRIVATE strict cli_simulate cli_tools environment network_formats)
target_link_options(library PRIVATE
    -Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(library PROPERTIES OUTPUT_NAME lightpath SOVERSION 0
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
install(TARGETS library DESTINATION lib)
install(DIRECTORY include/lightpath DESTINATION include)
