# Each target has a folder of inputs in corpus/. Without LIGHTPATH_FUZZ it only replays them.
add_library(fuzz_support STATIC fuzz.c testbed.c)
target_link_libraries(fuzz_support PUBLIC strict cli_tools cluster http netconf_server settings)

foreach(name changes demands equipment etcd_values export frames http line netconf netconf_server
        network profile settings trace)
    add_executable(fuzz_${name} ${name}.c)
    target_link_libraries(fuzz_${name} PRIVATE fuzz_support)
    set_target_properties(fuzz_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ..)
    if(LIGHTPATH_FUZZ)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    else()
        target_sources(fuzz_${name} PRIVATE replay.c)
    endif()
    if(LIGHTPATH_SANITIZE)
        file(GLOB inputs CONFIGURE_DEPENDS corpus/${name}/*)
        add_test(NAME fuzz.${name} COMMAND fuzz_${name} ${inputs})
    else() # they would show little, and each takes long to link
        set_target_properties(fuzz_${name} PROPERTIES EXCLUDE_FROM_ALL ON)
    endif()
endforeach()
