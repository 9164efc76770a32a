lightpath_library(planning
    SOURCES bottlenecks.c crossings.c ejection.c exact.c formulation.c model.c pricing.c problem.c
            relaxation.c search.c
    PUBLIC plugin_api
    PRIVATE PkgConfig::cbc Threads::Threads)
set_target_properties(planning PROPERTIES C_VISIBILITY_PRESET hidden)

foreach(name spsr blsa bsr psp-milp npsp-milp best)
    string(REPLACE "-" "_" stem ${name})
    lightpath_module(planners planning ${name} ${stem}.c)
    # The solver's libraries keep memory for good, and cannot be unloaded.
    target_link_options(plugin_${name} PRIVATE -Wl,-z,nodelete)
endforeach()
