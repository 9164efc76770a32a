add_library(plugin_api INTERFACE)
target_include_directories(plugin_api INTERFACE include)
install(DIRECTORY include/lightpath DESTINATION include)

add_library(plugin_common STATIC common/distances.c common/reachability.c common/row.c)
target_include_directories(plugin_common PUBLIC common)
target_link_libraries(plugin_common PUBLIC plugin_api PRIVATE strict)
set_target_properties(plugin_common PROPERTIES C_VISIBILITY_PRESET hidden)

# Builds lib/lightpath/FOLDER/NAME.so from the source files that follow, and LIBRARY. It sees nothing
# of the host but the public headers.
function(lightpath_module folder library name)
    add_library(plugin_${name} MODULE ${ARGN})
    target_link_libraries(plugin_${name} PRIVATE ${library} strict m)
    # Also if it calls nothing there, since Debian wants every shared object to name the C library.
    target_link_options(plugin_${name} PRIVATE LINKER:--push-state,--no-as-needed,-lc,--pop-state)
    set_target_properties(plugin_${name} PROPERTIES
        PREFIX "" OUTPUT_NAME ${name} C_VISIBILITY_PRESET hidden
        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/lightpath/${folder})
    install(TARGETS plugin_${name} DESTINATION lib/lightpath/${folder})
endfunction()

function(lightpath_plugin name)
    lightpath_module(plugins plugin_common ${name} ${ARGN})
endfunction()

lightpath_plugin(auto auto/auto.c auto/cheapest.c auto/capacity_loss.c auto/last_resort.c auto/prices.c
    auto/partial_route.c auto/signposts.c auto/watch.c)
lightpath_plugin(mscl auto/mscl.c auto/watch.c)
lightpath_plugin(sp shortest/sp.c)
lightpath_plugin(ksp shortest/ksp.c shortest/fit.c)
lightpath_plugin(kdp shortest/kdp.c)
lightpath_plugin(cala cala/cala.c)
lightpath_plugin(lb cala/lb.c)
lightpath_plugin(rsacs1 rsacs/rsacs1.c rsacs/candidates.c)
lightpath_plugin(rsacs2 rsacs/rsacs2.c rsacs/candidates.c)
lightpath_plugin(rsacs3 rsacs/rsacs3.c rsacs/candidates.c)
lightpath_plugin(a3g a3g/a3g.c a3g/fitness.c a3g/swarm.c)
lightpath_plugin(a3g-exact a3g/a3g_exact.c a3g/fitness.c)
lightpath_plugin(aco-r a3g/aco_r.c)

add_subdirectory(planning)
