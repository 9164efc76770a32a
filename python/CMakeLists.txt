# lightpath-lab. As with the other programs, the build tree has the shape of an installation.
set(packages lib/python3/dist-packages)
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} lightpath_lab/*.py)
foreach(module ${modules})
    configure_file(${module} ${PROJECT_BINARY_DIR}/${packages}/${module} COPYONLY)
    cmake_path(GET module PARENT_PATH folder)
    install(FILES ${module} DESTINATION ${packages}/${folder})
endforeach()

set(script ${PROJECT_BINARY_DIR}/bin/lightpath-lab)
configure_file(lightpath-lab.py ${script} @ONLY)
install(PROGRAMS ${script} DESTINATION bin)

# The manual page is made from this target.
add_executable(lightpath-lab IMPORTED GLOBAL)
set_target_properties(lightpath-lab PROPERTIES IMPORTED_LOCATION ${script})
