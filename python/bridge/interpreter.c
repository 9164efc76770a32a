#include "interpreter.h"

/* The program that the interpreter takes itself for. That of a virtual environment brings its
 * packages. */
static const char *program_name(void)
{
    const char *chosen = getenv("LIGHTPATH_PYTHON");
    return chosen && *chosen ? chosen : PYTHON_PROGRAM;
}

/* The locale and the signals stay those of the program. */
static PyStatus initialise(void)
{
    PyPreConfig early;
    PyPreConfig_InitPythonConfig(&early);
    early.configure_locale = 0;
    early.utf8_mode = 1;
    PyStatus status = Py_PreInitialize(&early);
    if (PyStatus_Exception(status))
        return status;

    PyConfig config;
    PyConfig_InitPythonConfig(&config);
    config.install_signal_handlers = 0;
    config.configure_c_stdio = 0;
    config.buffered_stdio = 0;
    config.write_bytecode = 0;
    status = PyConfig_SetBytesString(&config, &config.program_name, program_name());
    if (!PyStatus_Exception(status))
        status = Py_InitializeFromConfig(&config);
    PyConfig_Clear(&config);
    return status;
}

/* Standard output is the program's, for its results. */
static void adjust_system(const char *packages)
{
    PyObject *folder = PyUnicode_DecodeFSDefault(packages);
    if (!folder || PyList_Insert(PySys_GetObject("path"), 0, folder) != 0 ||
        PySys_SetObject("stdout", PySys_GetObject("stderr")) != 0)
        PyErr_Clear(); /* importing the package will say what is wrong */
    Py_XDECREF(folder);
}

bool interpreter_start(const char *packages, struct error *error)
{
    static const char *failure; /* Python cannot be started a second time */
    if (Py_Version >> 16 != PY_VERSION_HEX >> 16)
        return fail(error, ERROR_PLUGIN,
                    "this is Python %lu.%lu, and lightpath was built for %d.%d; install it for "
                    "this Python with pip",
                    Py_Version >> 24, Py_Version >> 16 & 0xff, PY_MAJOR_VERSION, PY_MINOR_VERSION);
    if (!failure && !Py_IsInitialized()) {
        if (access(program_name(), X_OK) != 0)
            return fail(error, ERROR_PLUGIN,
                        "there is no program %s; set LIGHTPATH_PYTHON to the path of a Python",
                        program_name());
        PyStatus status = initialise();
        if (PyStatus_Exception(status)) {
            failure = status.err_msg ? status.err_msg : "it has exited";
        } else {
            adjust_system(packages);
            PyEval_SaveThread();
        }
    }
    return !failure || fail(error, ERROR_PLUGIN, "Python cannot start: %s", failure);
}

bool interpreter_take_error(struct error *error)
{
    PyObject *type, *value, *traceback;
    PyErr_Fetch(&type, &value, &traceback);
    PyErr_NormalizeException(&type, &value, &traceback);
    PyObject *text = value ? PyObject_Str(value) : NULL;
    const char *message = text ? PyUnicode_AsUTF8(text) : NULL;
    error_set(error, ERROR_PLUGIN, "%s", message ? message : "an exception that cannot be shown");
    PyErr_Clear();
    Py_XDECREF(text);
    Py_XDECREF(type);
    Py_XDECREF(value);
    Py_XDECREF(traceback);
    return false;
}
