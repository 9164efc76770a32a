# What an installation has beside the programs.
foreach(name lightpath lightpath-client lightpath-plugin)
    configure_file(${name}.pc.in ${name}.pc @ONLY)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.pc DESTINATION lib/pkgconfig)
endforeach()

# The manual pages are made from --help, so the two cannot disagree. Further arguments are
# files that --help depends on.
function(lightpath_manual program section)
    set(tail ${CMAKE_CURRENT_SOURCE_DIR}/${program}.${section}.tail)
    add_custom_command(OUTPUT ${program}.${section}
        COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/make-manual $<TARGET_FILE:${program}> ${section} ${tail}
        DEPENDS ${program} make-manual ${tail} ${ARGN})
    add_custom_target(${program}_manual ALL DEPENDS ${program}.${section})
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${program}.${section}
        DESTINATION share/man/man${section})
    install(FILES completion.bash DESTINATION share/bash-completion/completions RENAME ${program})
endfunction()
if(NOT CMAKE_CROSSCOMPILING)
    lightpath_manual(lightpath 1)
    lightpath_manual(lightpathd 8)
    lightpath_manual(lightpath-lab 1 ../python/lightpath_lab/options.py)
endif()

install(FILES ../systemd/lightpathd.service ../systemd/lightpathd.socket
    DESTINATION lib/systemd/system)
install(FILES ../systemd/lightpathd.sysusers DESTINATION lib/sysusers.d RENAME lightpathd.conf)
install(FILES ../systemd/lightpathd.json DESTINATION share/lightpath)

# The manual, with its links led to where things are installed. Links into the source become text.
file(GLOB_RECURSE pages CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ../docs/*.md)
set(source "\\(\\.\\./\\.\\.") # how a link from a page into the source begins
set(share "(../../../..")
foreach(page ${pages})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ../${page})
    file(READ ../${page} text)
    string(REGEX REPLACE "${source}/(library|plugins|proto)/include/" "${share}/../include/" text "${text}")
    string(REGEX REPLACE "${source}/data/" "${share}/lightpath/" text "${text}")
    string(REGEX REPLACE "${source}/proto/lightpath" "${share}/lightpath/lightpath" text "${text}")
    string(REGEX REPLACE "${source}/yang" "${share}/lightpath/yang" text "${text}")
    string(REGEX REPLACE "\\[([^]]*)\\]${source}/(daemon|db|lib|plugins|proto|tests)/[^)]*\\)" "\\1"
        text "${text}")
    file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/${page} "${text}")
    cmake_path(GET page PARENT_PATH folder)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${page} DESTINATION share/doc/lightpathd/${folder})
endforeach()
install(DIRECTORY ../docker ../docs ../examples DESTINATION share/doc/lightpathd
    USE_SOURCE_PERMISSIONS PATTERN *.md EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES ../NEWS.md ../README.md DESTINATION share/doc/lightpathd)
