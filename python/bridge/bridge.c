/* A Python file as a plugin. lightpath/_hosting.py is the other half. */
#include "calls.h"

#include "alloc.h"
#include "arena.h"
#include "python_bridge.h"

struct hosted_algorithm {
    PyObject *object; /* a _hosting.Algorithm */
    struct arena texts;
    struct lp_parameter parameters[LP_MAX_PARAMETERS + 2]; /* one too many, and the end */
};

struct instance {
    PyObject *decide, *functions;
    struct calls *calls;

    /* For a thread that Python does not know, each taking of its lock would make a new thread
     * state, which costs more than a decision. So an instance keeps that of its own thread alive,
     * by one taking more than it releases. Python counts them. */
    pthread_t thread;
};

static const char *keep_text(struct hosted_algorithm *hosted, const char *text)
{
    return arena_printf(&hosted->texts, "%s", text);
}

static bool read_parameter(struct hosted_algorithm *hosted, PyObject *tuple,
                           struct lp_parameter *parameter)
{
    const char *name, *help;
    int type;
    PyObject *choices;
    if (!PyArg_ParseTuple(tuple, "ssidddO!", &name, &help, &type, &parameter->initial,
                          &parameter->minimum, &parameter->maximum, &PyTuple_Type, &choices))
        return false;
    Py_ssize_t count = PyTuple_GET_SIZE(choices);
    const char **words = arena_alloc(&hosted->texts, ((size_t)count + 1) * sizeof *words);
    for (Py_ssize_t i = 0; i < count; i++) {
        const char *word = PyUnicode_AsUTF8(PyTuple_GET_ITEM(choices, i));
        if (!word)
            return false;
        words[i] = keep_text(hosted, word);
    }
    words[count] = NULL;
    parameter->name = keep_text(hosted, name);
    parameter->help = keep_text(hosted, help);
    parameter->type = (enum lp_parameter_type)type;
    parameter->choices = words;
    return true;
}

static bool read_declaration(struct hosted_algorithm *hosted, struct lp_plugin *plugin)
{
    const char *summary;
    PyObject *parameters, *declared = PyObject_CallMethod(hosted->object, "declare", NULL);
    bool ok = declared && PyArg_ParseTuple(declared, "sO!", &summary, &PyTuple_Type, &parameters);
    for (Py_ssize_t i = 0; ok && i < PyTuple_GET_SIZE(parameters) && i <= LP_MAX_PARAMETERS; i++)
        ok = read_parameter(hosted, PyTuple_GET_ITEM(parameters, i), &hosted->parameters[i]);
    if (ok)
        plugin->summary = keep_text(hosted, summary);
    plugin->parameters = hosted->parameters;
    Py_XDECREF(declared);
    return ok;
}

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    struct instance *instance = host->state;
    struct calls *calls = instance->calls;
    PyGILState_STATE lock = PyGILState_Ensure();
    calls->host = host;
    calls->request = request;
    calls->thread = pthread_self();
    PyObject *result = PyObject_CallFunction(
        instance->decide, "IIdNNK", request->source, request->destination, request->gbps,
        PyBool_FromLong(request->bidirectional), PyBool_FromLong(request->dry_run),
        (unsigned long long)request->number);
    calls->host = NULL;
    bool is_proposed =
        result && result != Py_None && calls_read_placement(calls, result, placement);
    if (PyErr_Occurred()) {
        struct error error;
        interpreter_take_error(&error);
        host->fail_request(host, error.message);
    }
    Py_XDECREF(result);
    PyGILState_Release(lock);
    return is_proposed;
}

static void destroy(void *state)
{
    struct instance *instance = state;
    PyGILState_STATE lock = PyGILState_Ensure();
    Py_XDECREF(instance->decide);
    Py_XDECREF(instance->functions);
    if (pthread_equal(instance->thread, pthread_self()))
        PyGILState_Release(PyGILState_LOCKED); /* the one that it has kept */
    PyGILState_Release(lock);
    free(instance);
}

static PyObject *make_decide(const struct catalog_entry *entry, const struct lp_network *network,
                             const double *parameters, PyObject *functions)
{
    const struct script *script = entry->context;
    return PyObject_CallMethod(
        script->hosted->object, "start", "OIIIy#y#", PyTuple_GET_ITEM(functions, 0),
        network->node_count, network->cores, network->slots, (const char *)network->fibres,
        (Py_ssize_t)(network->fibre_count * sizeof *network->fibres), (const char *)parameters,
        (Py_ssize_t)(entry->parameter_count * sizeof *parameters));
}

static void *start(const struct catalog_entry *entry, const struct lp_network *network,
                   const double *parameters, struct error *error)
{
    struct instance *instance = xcalloc(1, sizeof *instance);
    PyGILState_STATE lock = PyGILState_Ensure();
    PyGILState_Ensure(); /* for the instance to keep */
    instance->thread = pthread_self();
    instance->functions = calls_create(network, &instance->calls);
    if (instance->functions)
        instance->decide = make_decide(entry, network, parameters, instance->functions);
    if (!instance->decide) {
        interpreter_take_error(error);
        error_prefix(error, "plugin %s could not start", entry->name);
        destroy(instance);
        instance = NULL;
    }
    PyGILState_Release(lock);
    return instance;
}

static void release(struct hosted_algorithm *hosted)
{
    PyGILState_STATE lock = PyGILState_Ensure();
    Py_XDECREF(hosted->object);
    PyGILState_Release(lock);
    arena_free(&hosted->texts);
    free(hosted);
}

static bool open_file(struct catalog_entry *entry, struct error *error)
{
    struct script *script = entry->context;
    struct hosted_algorithm *hosted = xcalloc(1, sizeof *hosted);
    script->hosted = hosted;
    script->release = release;
    entry->start = start;
    entry->plugin =
        (struct lp_plugin){LP_PLUGIN_HEADER, entry->name, .place = place, .destroy = destroy};

    PyGILState_STATE lock = PyGILState_Ensure();
    PyObject *hosting = PyImport_ImportModule("lightpath._hosting");
    if (hosting)
        hosted->object = PyObject_CallMethod(hosting, "Algorithm", "yy#", entry->file,
                                             script->source, (Py_ssize_t)script->size);
    bool ok = (hosted->object && read_declaration(hosted, &entry->plugin)) ||
              interpreter_take_error(error);
    if (!hosting)
        error_prefix(error, "the Python package lightpath, or NumPy, cannot be imported");
    Py_XDECREF(hosting);
    PyGILState_Release(lock);
    return ok;
}

__attribute__((visibility("default"))) extern const struct python_bridge lightpath_python_bridge;
const struct python_bridge lightpath_python_bridge = {LIGHTPATH_VERSION, interpreter_start,
                                                      open_file};
