pkg_check_modules(cunit IMPORTED_TARGET cunit)
find_program(PROTOC protoc)
find_program(SYSTEM_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH) # it has Debian's modules
if(NOT cunit_FOUND OR NOT PROTOC OR NOT SYSTEM_PYTHON)
    message(STATUS "Not building the tests; scripts/setup test installs what they need")
    return()
endif()

# Unit tests: one program, with a CTest test for each file.
file(GLOB suites CONFIGURE_DEPENDS unit/test_*.c)
add_executable(unit_tests unit/main.c unit/fixtures.c unit/random_control.c unit/random_system.c
    ${suites})
target_link_libraries(unit_tests PRIVATE strict scenario service proto sim plugin_common
    PkgConfig::cunit PkgConfig::sqlite)
target_compile_definitions(unit_tests PRIVATE TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
foreach(file ${suites})
    cmake_path(GET file STEM name)
    string(REPLACE "test_" "" name ${name})
    add_test(NAME unit.${name} COMMAND unit_tests ${name})
    set_tests_properties(unit.${name} PROPERTIES TIMEOUT 300)
endforeach()

# Plugins that misbehave, each from plugins/SOURCE.c with the definitions that follow.
function(test_plugin name source)
    add_library(test_plugin_${name} MODULE plugins/${source}.c)
    target_link_libraries(test_plugin_${name} PRIVATE plugin_api strict)
    target_compile_definitions(test_plugin_${name} PRIVATE ${ARGN})
    set_target_properties(test_plugin_${name} PROPERTIES
        PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY plugins)
endfunction()
test_plugin(fickle fickle)
test_plugin(rogue rogue)
test_plugin(sluggard sluggard)
test_plugin(other-abi misfit ABI_VERSION=99)
test_plugin(newer-abi misfit ABI_REVISION=99)
test_plugin(short-struct misfit SIZE=24)
test_plugin(bad-default misfit DEFAULT=7)

add_library(faulty_disk MODULE faulty_disk.c)
target_link_libraries(faulty_disk PRIVATE strict PkgConfig::sqlite)

add_library(stepping_clock MODULE stepping_clock.c)
target_link_libraries(stepping_clock PRIVATE strict)

add_library(pausing_open MODULE pausing_open.c)
target_link_libraries(pausing_open PRIVATE strict)

add_subdirectory(fuzz)

# The tests build these again, against an installation or old headers. This copy is for the linters.
add_library(examples OBJECT ../examples/client.c ../examples/plugin.c ../examples/simulate.c
    compat/planner.c compat/plugin.c)
target_link_libraries(examples PRIVATE strict client library plugin_api)

# What scripts/bench runs beside the product.
foreach(name bare_loop bare_socket bare_sqlite callers)
    add_executable(${name} bench/${name}.c)
    target_link_libraries(${name} PRIVATE strict util client PkgConfig::sqlite m)
endforeach()

# System tests: the real programs, driven by pytest, with a CTest test for each file.
add_custom_command(OUTPUT lightpath_pb2.py
    COMMAND ${PROTOC} --proto_path=${PROJECT_SOURCE_DIR}/proto --python_out=. lightpath.proto
    DEPENDS ${PROJECT_SOURCE_DIR}/proto/lightpath.proto)
add_custom_target(python_messages ALL DEPENDS lightpath_pb2.py)

list(JOIN sanitizers " " sanitizer_flags)
set(environment
    LIGHTPATH_BUILD=${PROJECT_BINARY_DIR} "LIGHTPATH_CFLAGS=${sanitizer_flags}"
    PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR}:${PROJECT_BINARY_DIR}/lib/python3/dist-packages
    PYTHONDONTWRITEBYTECODE=1
    ASAN_OPTIONS=exitcode=70 UBSAN_OPTIONS=exitcode=70:print_stacktrace=1
    LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp:print_suppressions=0)
file(GLOB modules CONFIGURE_DEPENDS system/test_*.py)
foreach(file ${modules})
    cmake_path(GET file STEM name)
    string(REPLACE "test_" "" name ${name})
    add_test(NAME system.${name} COMMAND ${SYSTEM_PYTHON} -m pytest ${file})
    set_tests_properties(system.${name} PROPERTIES TIMEOUT 600 ENVIRONMENT "${environment}")
endforeach()

# In these, a program starts Python, whose ssl and hashlib leave memory in libcrypto. The stacks
# end there, so only the library's name can excuse it; the other tests still find leaks of our TLS.
file(READ leaks.supp suppressions)
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/crypto.supp "${suppressions}leak:libcrypto\n")
set_property(TEST system.docs system.limits system.model system.python_algorithms
    APPEND PROPERTY ENVIRONMENT
    LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_BINARY_DIR}/crypto.supp:print_suppressions=0)

# These load the library into Python, which must then begin with the sanitizer's own.
if(LIGHTPATH_SANITIZE)
    execute_process(COMMAND ${CMAKE_C_COMPILER} -print-file-name=libasan.so
        OUTPUT_VARIABLE asan OUTPUT_STRIP_TRAILING_WHITESPACE)
    set_property(TEST system.python system.python_env APPEND PROPERTY ENVIRONMENT
        "LD_PRELOAD=${asan} libstdc++.so.6" ASAN_OPTIONS=exitcode=70:detect_leaks=0)
endif()
