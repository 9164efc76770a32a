find_program(PROTOC_C protoc-c REQUIRED)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/include/lightpath)
add_custom_command(
    OUTPUT ${generated}/lightpath.pb-c.c ${generated}/lightpath.pb-c.h
    COMMAND ${CMAKE_COMMAND} -E make_directory ${generated}
    COMMAND ${PROTOC_C} --c_out=${generated} -I ${CMAKE_CURRENT_SOURCE_DIR} lightpath.proto
    DEPENDS lightpath.proto)
add_library(messages OBJECT ${generated}/lightpath.pb-c.c)
target_link_libraries(messages PRIVATE PkgConfig::protobuf)

# What users link. It depends on nothing else of the project.
add_library(client STATIC client.c failover.c $<TARGET_OBJECTS:messages>)
target_include_directories(client PUBLIC include)
target_include_directories(client SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR}/include)
target_link_libraries(client PUBLIC PkgConfig::protobuf PRIVATE strict)
add_dependencies(client messages)
set_target_properties(client PROPERTIES OUTPUT_NAME lightpath-client)
set_target_properties(client messages PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF) # for any compiler

lightpath_library(proto
    SOURCES describe.c describe_path.c message.c message_fields.c request_parse.c
    PUBLIC client control PkgConfig::jansson)

install(TARGETS client DESTINATION lib)
install(FILES include/lightpath/client.h ${generated}/lightpath.pb-c.h DESTINATION include/lightpath)
install(FILES lightpath.proto DESTINATION share/lightpath)
