# The Python that runs algorithms. Sets python_include and python_library.
find_program(LIGHTPATH_PYTHON python3 HINTS /usr/bin REQUIRED NO_CMAKE_FIND_ROOT_PATH
    DOC "The Python whose library runs algorithms in Python files")

function(ask_python variable expression)
    execute_process(COMMAND ${LIGHTPATH_PYTHON} -c "import sysconfig; print(sysconfig.${expression})"
        OUTPUT_VARIABLE answer OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
    set(${variable} ${answer} PARENT_SCOPE)
endfunction()

ask_python(python_include "get_path('include')")
ask_python(python_library "get_config_var('INSTSONAME')")
if(NOT EXISTS ${python_include}/Python.h)
    message(FATAL_ERROR "There is no Python.h in ${python_include}; install libpython3-dev")
endif()

# The dynamic linker finds the library of the system's Python, but not that of pyenv or conda.
ask_python(python_libraries "get_config_var('LIBDIR')")
if(NOT python_libraries MATCHES "^/usr/lib")
    set(python_library ${python_libraries}/${python_library})
endif()
