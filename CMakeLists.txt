cmake_minimum_required(VERSION 3.25)
project(lightpath VERSION 0.1.0 LANGUAGES C
    DESCRIPTION "An SDN controller for elastic optical networks")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "The kind of build" FORCE)
endif()
option(LIGHTPATH_WERROR "Treat compiler warnings as errors" OFF)
option(LIGHTPATH_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(BUILD_TESTING "Build the tests, if CUnit is installed" ON)

include(cmake/Compiler.cmake)
include(cmake/Targets.cmake)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(event REQUIRED IMPORTED_TARGET libevent_core>=2.1)
pkg_check_modules(jansson REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(protobuf REQUIRED IMPORTED_TARGET libprotobuf-c)
pkg_check_modules(sqlite REQUIRED IMPORTED_TARGET sqlite3>=3.38)
pkg_check_modules(xml REQUIRED IMPORTED_TARGET libxml-2.0)
pkg_check_modules(yang REQUIRED IMPORTED_TARGET libyang>=2.1)
find_library(CSV_LIBRARY csv REQUIRED)

# Each layer is one target, and sees the headers of only those that it links.
add_subdirectory(plugins)
add_subdirectory(lib/util)
add_subdirectory(lib/engine)
add_subdirectory(lib/formats)
add_subdirectory(lib/sim)
add_subdirectory(db)
add_subdirectory(proto)
add_subdirectory(daemon)
add_subdirectory(cli)

lightpath_share(yang yang)
lightpath_share(data/networks networks)
lightpath_share(data/profiles profiles)

if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(tests)
endif()
