# The packages lightpath and lightpath_lab. The build tree has the shape of an installation.
add_subdirectory(bridge)

set(packages lib/python3/dist-packages)
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
    lightpath/*.py lightpath/py.typed lightpath_lab/*.py)
foreach(module ${modules})
    configure_file(${module} ${PROJECT_BINARY_DIR}/${packages}/${module} COPYONLY)
    cmake_path(GET module PARENT_PATH folder)
    install(FILES ${module} DESTINATION ${packages}/${folder})
endforeach()

find_program(PROTOC protoc REQUIRED)
set(package ${PROJECT_BINARY_DIR}/${packages}/lightpath)
set(messages ${package}/lightpath_pb2.py ${package}/lightpath_pb2.pyi)
add_custom_command(OUTPUT ${messages}
    COMMAND ${PROTOC} --proto_path=${PROJECT_SOURCE_DIR}/proto --python_out=${package}
            --pyi_out=${package} lightpath.proto
    DEPENDS ${PROJECT_SOURCE_DIR}/proto/lightpath.proto)
add_custom_target(package_messages ALL DEPENDS ${messages})
install(FILES ${messages} DESTINATION ${packages}/lightpath)

set(script ${PROJECT_BINARY_DIR}/bin/lightpath-lab)
configure_file(lightpath-lab.py ${script} @ONLY)
install(PROGRAMS ${script} DESTINATION bin)

# The manual page is made from this target.
add_executable(lightpath-lab IMPORTED GLOBAL)
set_target_properties(lightpath-lab PROPERTIES IMPORTED_LOCATION ${script})
