add_library(plugin_api INTERFACE)
target_include_directories(plugin_api INTERFACE include)
install(DIRECTORY include/lightpath DESTINATION include)

# Builds the algorithm NAME from the source files that follow. It sees the plugin header alone.
function(lightpath_plugin name)
    add_library(plugin_${name} MODULE ${ARGN})
    target_link_libraries(plugin_${name} PRIVATE plugin_api strict m)
    set_target_properties(plugin_${name} PROPERTIES
        PREFIX "" OUTPUT_NAME ${name} C_VISIBILITY_PRESET hidden
        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/lightpath/plugins)
    install(TARGETS plugin_${name} DESTINATION lib/lightpath/plugins)
endfunction()

lightpath_plugin(sp shortest/sp.c)
lightpath_plugin(ksp shortest/ksp.c)
lightpath_plugin(cala cala/cala.c)
