/* pinlife_plugins._laws: a capsule for each table. */
#include <Python.h>

#include "laws.h"

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "pinlife_plugins._laws", .m_size = -1};

static int add(PyObject *module, const char *name, pinlife_shaped_law *law)
{
    PyObject *capsule = PyCapsule_New(law, PINLIFE_LAW_CAPSULE, NULL);
    int failed = PyModule_AddObjectRef(module, name, capsule);
    Py_XDECREF(capsule);
    return failed;
}

PyMODINIT_FUNC PyInit__laws(void)
{
    PyObject *module = PyModule_Create(&definition);
    if (module && (add(module, "weibull3", &weibull3_law) || add(module, "gamma", &gamma_law) || add(module, "gev", &gev_law)))
        Py_CLEAR(module);
    return module;
}
