#include "calls.h"

#include <endian.h>

#include "alloc.h"

#define CAPSULE_NAME "lightpath.calls"

enum {
    MOST_OPTIONS = 16
};

static struct calls *calls_of(PyObject *capsule)
{
    struct calls *calls = PyCapsule_GetPointer(capsule, CAPSULE_NAME);
    if (calls && calls->host && pthread_equal(calls->thread, pthread_self()))
        return calls;
    PyErr_SetString(PyExc_RuntimeError, "the host can be used only in place(), and by its thread");
    return NULL;
}

/* A converter for PyArg_ParseTuple, whose own would let a number wrap round. */
static int read_index(PyObject *object, void *index)
{
    Py_ssize_t number = PyNumber_AsSsize_t(object, PyExc_OverflowError);
    if (number == -1 && PyErr_Occurred())
        return 0;
    if (number < 0 || number > INT32_MAX) {
        PyErr_Format(PyExc_ValueError, "%zd is no index of a fibre, format, core or slot", number);
        return 0;
    }
    *(uint32_t *)index = (uint32_t)number;
    return 1;
}

static bool read_route(struct calls *calls, PyObject *sequence, struct lp_route *route)
{
    PyObject *fibres = PySequence_Tuple(sequence);
    if (!fibres)
        return false;
    Py_ssize_t hops = PyTuple_GET_SIZE(fibres);
    bool ok = hops <= calls->most_hops;
    if (!ok)
        PyErr_SetString(PyExc_ValueError, "the route has more hops than the network has nodes");
    for (Py_ssize_t hop = 0; ok && hop < hops; hop++)
        ok = read_index(PyTuple_GET_ITEM(fibres, hop), &calls->fibres[hop]);
    Py_DECREF(fibres);
    *route = (struct lp_route){calls->fibres, (uint32_t)hops};
    return ok;
}

bool calls_read_placement(struct calls *calls, PyObject *tuple, struct lp_placement *placement)
{
    PyObject *route;
    return PyArg_ParseTuple(tuple, "OO&O&O&", &route, read_index, &placement->format, read_index,
                            &placement->core, read_index, &placement->first_slot) &&
           read_route(calls, route, &placement->route);
}

static PyObject *write_route(const struct lp_route *route)
{
    if (!route)
        Py_RETURN_NONE;
    PyObject *fibres = PyTuple_New(route->hops);
    for (uint32_t hop = 0; fibres && hop < route->hops; hop++) {
        PyObject *fibre = PyLong_FromUnsignedLong(route->fibres[hop]);
        if (fibre)
            PyTuple_SET_ITEM(fibres, hop, fibre);
        else
            Py_CLEAR(fibres);
    }
    return fibres;
}

static PyObject *write_placement(bool is_found, const struct lp_placement *placement)
{
    if (!is_found)
        Py_RETURN_NONE;
    return Py_BuildValue("NIII", write_route(&placement->route), placement->format, placement->core,
                         placement->first_slot);
}

static PyObject *nth_route(PyObject *capsule, PyObject *arguments)
{
    struct calls *calls = calls_of(capsule);
    uint32_t order, index;
    if (!calls || !PyArg_ParseTuple(arguments, "O&O&", read_index, &order, read_index, &index))
        return NULL;
    return write_route(calls->host->nth_route(calls->host, calls->request->source,
                                              calls->request->destination, order, index));
}

static PyObject *cheapest_route(PyObject *capsule, PyObject *arguments)
{
    struct calls *calls = calls_of(capsule);
    const char *bytes;
    Py_ssize_t size;
    if (!calls || !PyArg_ParseTuple(arguments, "y#", &bytes, &size))
        return NULL;
    struct lp_host *host = calls->host;
    if ((size_t)size != host->network->fibre_count * sizeof(uint64_t))
        return PyErr_Format(PyExc_ValueError, "give one cost for each of the %u fibres",
                            host->network->fibre_count);
    uint64_t *costs = xmemdup(bytes, (size_t)size); /* for its alignment */
    const struct lp_route *route = host->cheapest_route(
        host, calls->request->source, calls->request->destination, costs, NULL, 0);
    free(costs);
    return write_route(route);
}

static PyObject *first_fit(PyObject *capsule, PyObject *fibres)
{
    struct calls *calls = calls_of(capsule);
    struct lp_route route;
    struct lp_placement placement;
    if (!calls || !read_route(calls, fibres, &route))
        return NULL;
    return write_placement(calls->host->first_fit(calls->host, &route, &placement), &placement);
}

static PyObject *fit_at(PyObject *capsule, PyObject *arguments)
{
    struct calls *calls = calls_of(capsule);
    PyObject *fibres;
    uint32_t core, slot;
    struct lp_route route;
    struct lp_placement placement;
    if (!calls ||
        !PyArg_ParseTuple(arguments, "OO&O&", &fibres, read_index, &core, read_index, &slot) ||
        !read_route(calls, fibres, &route))
        return NULL;
    return write_placement(calls->host->fit_at(calls->host, &route, core, slot, &placement),
                           &placement);
}

static PyObject *check(PyObject *capsule, PyObject *arguments)
{
    struct calls *calls = calls_of(capsule);
    struct lp_placement placement;
    if (!calls || !calls_read_placement(calls, arguments, &placement))
        return NULL;
    return PyBool_FromLong(calls->host->check(calls->host, &placement));
}

/* Masks go to Python as bytes with the lowest slot in the lowest bit, one row after another. */
static PyObject *make_rows(const struct lp_network *network, size_t rows)
{
    return PyBytes_FromStringAndSize(NULL,
                                     (Py_ssize_t)(rows * network->mask_words * sizeof(uint64_t)));
}

static void put_row(PyObject *rows, size_t row, const uint64_t *mask, uint32_t words)
{
    for (uint32_t word = 0; word < words; word++) {
        uint64_t bits = htole64(mask[word]);
        memcpy(PyBytes_AS_STRING(rows) + (row * words + word) * sizeof bits, &bits, sizeof bits);
    }
}

static PyObject *free_slots(PyObject *capsule, PyObject *Py_UNUSED(nothing))
{
    struct calls *calls = calls_of(capsule);
    if (!calls)
        return NULL;
    const struct lp_network *network = calls->host->network;
    PyObject *rows = make_rows(network, (size_t)network->fibre_count * network->cores);
    for (uint32_t fibre = 0; rows && fibre < network->fibre_count; fibre++) {
        for (uint32_t core = 0; core < network->cores; core++) {
            uint64_t mask[LP_MAX_MASK_WORDS];
            calls->host->free_slots(calls->host, fibre, core, mask);
            put_row(rows, (size_t)fibre * network->cores + core, mask, network->mask_words);
        }
    }
    return rows;
}

/* The free slots along a route, or only those at which the request can begin. */
static PyObject *route_slots(PyObject *capsule, PyObject *arguments)
{
    struct calls *calls = calls_of(capsule);
    PyObject *fibres;
    int only_first;
    struct lp_route route;
    if (!calls || !PyArg_ParseTuple(arguments, "Op", &fibres, &only_first) ||
        !read_route(calls, fibres, &route))
        return NULL;
    struct lp_host *host = calls->host;
    PyObject *rows = make_rows(host->network, host->network->cores);
    for (uint32_t core = 0; rows && core < host->network->cores; core++) {
        uint64_t mask[LP_MAX_MASK_WORDS];
        if (only_first)
            host->first_slots(host, &route, core, mask);
        else
            host->route_slots(host, &route, core, mask);
        put_row(rows, core, mask, host->network->mask_words);
    }
    return rows;
}

static PyObject *widths(PyObject *capsule, PyObject *Py_UNUSED(nothing))
{
    struct calls *calls = calls_of(capsule);
    if (!calls)
        return NULL;
    size_t size = calls->host->network->format_count * sizeof *calls->request->width;
    return PyBytes_FromStringAndSize((const char *)calls->request->width, (Py_ssize_t)size);
}

static PyObject *draw_random(PyObject *capsule, PyObject *Py_UNUSED(nothing))
{
    struct calls *calls = calls_of(capsule);
    return calls ? PyFloat_FromDouble(calls->host->random(calls->host)) : NULL;
}

/* The arguments are the options of the agent, as words. */
static PyObject *configure_agent(PyObject *capsule, PyObject *arguments)
{
    struct calls *calls = calls_of(capsule);
    if (!calls)
        return NULL;
    const char *words[MOST_OPTIONS + 1] = {0};
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(arguments) && i < MOST_OPTIONS; i++) {
        words[i] = PyUnicode_AsUTF8(PyTuple_GET_ITEM(arguments, i));
        if (!words[i])
            return NULL;
    }
    struct agent_options typed = {0};
    const struct option_spec options[] = {AGENT_OPTIONS(typed), {0}};
    struct agent agent;
    struct error error;
    if (!options_read(options, words, &error) ||
        !agent_init(&agent, &typed, calls->host->network, &error))
        return PyErr_Format(PyExc_ValueError, "%s", error.message);
    calls->agent = agent;
    Py_RETURN_NONE;
}

static struct calls *calls_with_agent(PyObject *capsule)
{
    struct calls *calls = calls_of(capsule);
    if (!calls || calls->agent.action_count)
        return calls;
    PyErr_SetString(PyExc_RuntimeError, "no agent is configured");
    return NULL;
}

static PyObject *observe(PyObject *capsule, PyObject *Py_UNUSED(nothing))
{
    struct calls *calls = calls_with_agent(capsule);
    if (!calls)
        return NULL;
    const struct agent agent = calls->agent;
    PyObject *numbers =
        PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)(agent.observation_size * sizeof(float)));
    PyObject *mask = PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)agent.action_count);
    if (numbers && mask)
        agent_observe(&agent, calls->host, calls->request, (void *)PyByteArray_AS_STRING(numbers),
                      (bool *)PyByteArray_AS_STRING(mask));
    return Py_BuildValue("NN", numbers, mask);
}

static PyObject *act(PyObject *capsule, PyObject *number)
{
    struct calls *calls = calls_with_agent(capsule);
    Py_ssize_t action = calls ? PyNumber_AsSsize_t(number, NULL) : -1;
    if (PyErr_Occurred() || !calls)
        return NULL;
    if (action < 0 || (size_t)action >= calls->agent.action_count)
        return PyErr_Format(PyExc_ValueError, "there is no action %zd; they go from 0 to %zu",
                            action, calls->agent.action_count - 1);
    struct lp_placement placement;
    bool is_found =
        agent_act(&calls->agent, calls->host, calls->request, (size_t)action, &placement);
    return write_placement(is_found, &placement);
}

static PyMethodDef functions[] = {
    {"nth_route", nth_route, METH_VARARGS, NULL},
    {"cheapest_route", cheapest_route, METH_VARARGS, NULL},
    {"first_fit", first_fit, METH_O, NULL},
    {"fit_at", fit_at, METH_VARARGS, NULL},
    {"check", check, METH_VARARGS, NULL},
    {"free_slots", free_slots, METH_NOARGS, NULL},
    {"route_slots", route_slots, METH_VARARGS, NULL},
    {"widths", widths, METH_NOARGS, NULL},
    {"random", draw_random, METH_NOARGS, NULL},
    {"configure_agent", configure_agent, METH_VARARGS, NULL},
    {"observe", observe, METH_NOARGS, NULL},
    {"act", act, METH_O, NULL},
};

static void free_capsule(PyObject *capsule)
{
    PyMem_Free(PyCapsule_GetPointer(capsule, CAPSULE_NAME));
}

PyObject *calls_create(const struct lp_network *network, struct calls **calls)
{
    *calls = must(PyMem_Calloc(1, sizeof **calls + network->node_count * sizeof(uint32_t)));
    (*calls)->most_hops = network->node_count;
    PyObject *capsule = must(PyCapsule_New(*calls, CAPSULE_NAME, free_capsule));
    PyObject *module = PyModule_New(CAPSULE_NAME);
    for (size_t i = 0; module && i < COUNT_OF(functions); i++) {
        PyObject *function = PyCFunction_New(&functions[i], capsule);
        if (PyModule_AddObjectRef(module, functions[i].ml_name, function) != 0)
            Py_CLEAR(module);
        Py_XDECREF(function);
    }
    return Py_BuildValue("NN", module, capsule);
}
