/* The native twin of `immutable.py` and `loop.py`, which define what it does.
 *
 * It takes only the usual case: exact ints, floats and texts, in range. Whatever else it meets goes to the Python
 * definition, which accepts it or words the error. Any call may run a user's code, so nothing is borrowed across one.
 */

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdint.h>
#include <string.h>
#include <structmember.h>

/* Fields */

typedef struct {
    PyObject *name;
    Py_ssize_t offset; /* 0 if it is not in a slot */
} Field;

#define SLOT(record, field) (*(PyObject **)((char *)(record) + (field)->offset))

static int find_field(PyTypeObject *type, PyObject *name, Field *field) {
    field->name = name;
    field->offset = 0;
    PyObject *found = PyObject_GetAttr((PyObject *)type, name);
    if (found == NULL) {
        if (!PyErr_ExceptionMatches(PyExc_AttributeError)) return -1;
        PyErr_Clear();
        return 0;
    }
    if (Py_IS_TYPE(found, &PyMemberDescr_Type) && PyType_IsSubtype(type, PyDescr_TYPE(found)) &&
        type->tp_getattro == PyObject_GenericGetAttr) {
        PyMemberDef *member = ((PyMemberDescrObject *)found)->d_member;
        if (member->type == T_OBJECT_EX && member->flags == 0) field->offset = member->offset;
    }
    Py_DECREF(found);
    return 0;
}

static inline PyObject *get_field(PyObject *record, const Field *field) {
    PyObject *value = field->offset ? SLOT(record, field) : NULL;
    return value ? Py_NewRef(value) : PyObject_GetAttr(record, field->name);
}

/* Records: building, copying and freeing them */

#define MOST_FIELDS 64
#define RECENT 256 /* places in a cache by type, which saves a dict's lookup */
#define PLACE_OF(type) (((uint32_t)(uintptr_t)(type) * 2654435761u) >> 24)

typedef struct {
    PyTypeObject *type;
    PyObject *description; /* owns the defaults */
    int only_slots;
    Py_ssize_t count;      /* -1 for a class that only Python can build */
    Field fields[MOST_FIELDS];
    PyObject *defaults[MOST_FIELDS];
} Shape;

static PyObject *shapes, *describe, *plain_replace; /* A shape lasts as long as the process. */
static Shape *recent_shapes[RECENT];

static PyObject *build(PyObject *, PyObject *const *, size_t, PyObject *);

/* For a class whose objects hold nothing but fields. A subclass that holds more has cleared that by now. */
static void free_record(PyObject *record) {
    PyTypeObject *type = Py_TYPE(record), *own = type;
    while (own->tp_dealloc != free_record) own = own->tp_base;
    PyObject_GC_UnTrack(record);
    Py_TRASHCAN_BEGIN(record, free_record)
    for (PyObject **slot = (PyObject **)(record + 1); (char *)slot < (char *)record + own->tp_basicsize; slot++)
        Py_XDECREF(*slot);
    type->tp_free(record);
    Py_DECREF(type);
    Py_TRASHCAN_END
}

static int holds_only_fields(const Shape *shape) {
    PyTypeObject *type = shape->type;
    for (Py_ssize_t at = 0; at < shape->count; at++)
        if (!shape->fields[at].offset) return 0;
    return shape->count > 0 && PyType_IS_GC(type) && !type->tp_dictoffset && !type->tp_weaklistoffset &&
           !type->tp_finalize && !(type->tp_flags & Py_TPFLAGS_MANAGED_DICT) &&
           (size_t)type->tp_basicsize == sizeof(PyObject) + (size_t)shape->count * sizeof(PyObject *);
}

static int fill_shape(Shape *shape) {
    PyObject *names, *defaults;
    if (shape->description == Py_None) return 0;
    if (!PyArg_ParseTuple(shape->description, "O!O!", &PyTuple_Type, &names, &PyTuple_Type, &defaults)) return -1;
    Py_ssize_t count = PyTuple_GET_SIZE(names), required = count - PyTuple_GET_SIZE(defaults);
    if (count > MOST_FIELDS || shape->type->tp_new != PyBaseObject_Type.tp_new) return 0;
    for (Py_ssize_t at = 0; at < count; at++) {
        PyObject *name = Py_NewRef(PyTuple_GET_ITEM(names, at));
        if (PyUnicode_CheckExact(name)) PyUnicode_InternInPlace(&name); /* as keywords are */
        if (find_field(shape->type, name, &shape->fields[at]) < 0) return -1;
        shape->defaults[at] = at < required ? NULL : PyTuple_GET_ITEM(defaults, at - required);
    }
    shape->count = count;
    return 0;
}

static Shape *new_shape(PyTypeObject *type) {
    Shape *shape = PyMem_Calloc(1, sizeof(Shape));
    if (shape == NULL) return (Shape *)PyErr_NoMemory();
    shape->type = type;
    shape->count = -1;
    shape->description = PyObject_CallOneArg(describe, (PyObject *)type);
    PyObject *capsule = shape->description && fill_shape(shape) == 0 ? PyCapsule_New(shape, NULL, NULL) : NULL;
    int failed = capsule == NULL || PyDict_SetItem(shapes, (PyObject *)type, capsule) < 0;
    Py_XDECREF(capsule);
    if (failed) {
        Py_XDECREF(shape->description);
        PyMem_Free(shape);
        return NULL;
    }
    if (shape->count >= 0) type->tp_vectorcall = build;
    if ((shape->only_slots = holds_only_fields(shape))) type->tp_dealloc = free_record;
    return shape;
}

static inline Shape *shape_of(PyTypeObject *type) {
    static Shape only_python = {.count = -1};
    Shape **recent = &recent_shapes[PLACE_OF(type)];
    if (*recent && (*recent)->type == type) return *recent;
    if (!Py_IS_TYPE(type, &PyType_Type)) return &only_python; /* a metaclass may do anything */
    PyObject *known = PyDict_GetItem(shapes, (PyObject *)type);
    return *recent = known ? PyCapsule_GetPointer(known, NULL) : new_shape(type);
}

/* Puts each keyword's value in its field's place. False for one that is unknown, or already has a value. */
static inline int place_keywords(const Shape *shape, PyObject **values, Py_ssize_t at, PyObject *const *given,
                                 PyObject *keywords) {
    Py_ssize_t count = keywords ? PyTuple_GET_SIZE(keywords) : 0;
    for (Py_ssize_t each = 0; each < count; each++, at++) {
        PyObject *name = PyTuple_GET_ITEM(keywords, each);
        while (at < shape->count && shape->fields[at].name != name) at++; /* they mostly come in order */
        if (at == shape->count)
            for (at = 0; at < shape->count && shape->fields[at].name != name;) at++;
        if (at == shape->count || values[at]) return 0;
        values[at] = given[each];
    }
    return 1;
}

/* A new record with these values, and where one is NULL with the original's. */
static inline PyObject *filled(const Shape *shape, PyObject **values, PyObject *original) {
    PyObject *record = shape->type->tp_alloc(shape->type, 0);
    Py_ssize_t at = 0;
    for (; record && shape->only_slots && at < shape->count; at++) {
        PyObject *value = values[at] ? values[at] : SLOT(original, &shape->fields[at]);
        if (value == NULL) break;
        SLOT(record, &shape->fields[at]) = Py_NewRef(value);
    }
    for (; record && at < shape->count; at++) {
        PyObject *value = values[at] ? Py_NewRef(values[at]) : get_field(original, &shape->fields[at]);
        if (value == NULL || PyObject_GenericSetAttr(record, shape->fields[at].name, value) < 0) Py_CLEAR(record);
        Py_XDECREF(value);
    }
    return record;
}

static PyObject *build_in_python(PyObject *type, PyObject *const *args, Py_ssize_t count, PyObject *keywords) {
    PyObject *positional = PyTuple_New(count), *named = PyDict_New(), *record = NULL;
    int failed = !positional || !named;
    for (Py_ssize_t at = 0; !failed && at < count; at++) PyTuple_SET_ITEM(positional, at, Py_NewRef(args[at]));
    for (Py_ssize_t at = 0; !failed && keywords && at < PyTuple_GET_SIZE(keywords); at++)
        failed = PyDict_SetItem(named, PyTuple_GET_ITEM(keywords, at), args[count + at]) < 0;
    if (!failed) record = PyType_Type.tp_call(type, positional, named);
    Py_XDECREF(positional);
    Py_XDECREF(named);
    return record;
}

static PyObject *build(PyObject *type, PyObject *const *args, size_t flagged_count, PyObject *keywords) {
    Py_ssize_t count = PyVectorcall_NARGS(flagged_count), at;
    PyObject *values[MOST_FIELDS];
    Shape *shape = shape_of((PyTypeObject *)type);
    if (shape == NULL) return NULL;
    for (at = 0; at < shape->count; at++) values[at] = at < count ? args[at] : NULL;
    int usual = count <= shape->count && place_keywords(shape, values, count, args + count, keywords);
    for (at = count; usual && at < shape->count; at++) usual = values[at] || (values[at] = shape->defaults[at]);
    if (!usual) return build_in_python(type, args, count, keywords);
    return filled(shape, values, NULL);
}

static PyObject *replace(PyObject *self, PyObject *const *args, Py_ssize_t count, PyObject *keywords) {
    PyObject *changes[MOST_FIELDS], *copy;
    Shape *shape = shape_of(Py_TYPE(self));
    if (shape == NULL) return NULL;
    for (Py_ssize_t at = 0; at < shape->count; at++) changes[at] = NULL;
    if (count || shape->count < 0 || !place_keywords(shape, changes, 0, args, keywords)) {
        PyObject *method = PyMethod_New(plain_replace, self);
        copy = method ? PyObject_Vectorcall(method, args, (size_t)count, keywords) : NULL;
        Py_XDECREF(method);
        return copy;
    }
    return filled(shape, changes, self);
}

static PyObject *adopt(PyObject *module, PyObject *type) {
    (void)module;
    if (describe == NULL || !PyType_Check(type)) return PyErr_Format(PyExc_TypeError, "cannot adopt %R", type);
    return shape_of((PyTypeObject *)type) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *twin_of_replace(PyObject *module, PyObject *args) {
    static PyMethodDef method = {"replace", (PyCFunction)(void (*)(void))replace, METH_FASTCALL | METH_KEYWORDS,
                                 "replace($self, /, **changes)\n--\n\nA copy with some fields changed."};
    PyObject *replacing, *describing;
    (void)module;
    if (!PyArg_ParseTuple(args, "OO", &replacing, &describing)) return NULL;
    Py_XSETREF(plain_replace, Py_NewRef(replacing));
    Py_XSETREF(describe, Py_NewRef(describing));
    return PyDescr_NewMethod(&PyBaseObject_Type, &method);
}

/* Routes: what befalls one type of event, read from `routes.Route`, which owns every object here */

#define PHASES 5
#define NO_CAUSE (-1)
#define NOT_DEFERRED (-1)

typedef struct {
    PyObject *states, *start, *evolve, *decide, *due, *begun;
    Field entity;
    int for_every, keyless;
} Rule;

typedef struct {
    Field field;
    int format, optional;
} Column;

typedef struct {
    PyTypeObject *type;
    PyObject *source, *rows, *codes, *add_row; /* `rows` is NULL for a type that is not kept */
    Field day;
    Py_ssize_t row_size, column_count, evolving_count, deciding_count;
    Py_ssize_t inherited_count; /* the first of `deciding` only resume what earlier eras put off */
    Column *columns;
    Rule *evolving, *deciding;
} Route;

static PyObject *day_name, *phase_name;

static void free_route(PyObject *capsule) {
    Route *route = PyCapsule_GetPointer(capsule, NULL);
    Py_XDECREF(route->source);
    PyMem_Free(route->columns);
    PyMem_Free(route->evolving);
    PyMem_Free(route->deciding);
    PyMem_Free(route);
}

static int read_rules(PyTypeObject *type, PyObject *given, Rule **rules, Py_ssize_t *count) {
    *count = PyTuple_GET_SIZE(given);
    if (!(*rules = PyMem_Calloc((size_t)*count, sizeof(Rule)))) return PyErr_NoMemory(), -1;
    for (Py_ssize_t at = 0; at < *count; at++) {
        Rule *rule = &(*rules)[at];
        PyObject *name;
        if (!PyArg_ParseTuple(PyTuple_GET_ITEM(given, at), "O!OpOOOOO", &PyDict_Type, &rule->states, &name,
                              &rule->for_every, &rule->start, &rule->evolve, &rule->decide, &rule->due, &rule->begun))
            return -1;
        rule->keyless = name == Py_None;
        if (!rule->keyless && find_field(type, name, &rule->entity) < 0) return -1;
    }
    return 0;
}

static int read_columns(PyTypeObject *type, PyObject *packed, Route *route) {
    PyObject *given, *name;
    if (!PyArg_ParseTuple(packed, "YO!O!O", &route->rows, &PyDict_Type, &route->codes, &PyTuple_Type, &given,
                          &route->add_row))
        return -1;
    route->column_count = PyTuple_GET_SIZE(given);
    if (!(route->columns = PyMem_Calloc((size_t)route->column_count, sizeof(Column)))) return PyErr_NoMemory(), -1;
    route->row_size = 3 * 4;
    for (Py_ssize_t at = 0; at < route->column_count; at++) {
        Column *column = &route->columns[at];
        if (!PyArg_ParseTuple(PyTuple_GET_ITEM(given, at), "UCp", &name, &column->format, &column->optional) ||
            find_field(type, name, &column->field) < 0)
            return -1;
        route->row_size += column->optional + (column->format == '?' ? 1 : column->format == 'i' ? 4 : 8);
    }
    return 0;
}

/* From a tuple of routes, a dict of capsules by event type. */
static PyObject *read_routes(PyObject *given) {
    PyObject *routes = PyDict_New();
    for (Py_ssize_t at = 0; routes && at < PyTuple_GET_SIZE(given); at++) {
        PyObject *packed, *evolving, *deciding;
        PyTypeObject *type;
        Route *route = PyMem_Calloc(1, sizeof(Route));
        PyObject *capsule = route ? PyCapsule_New(route, NULL, free_route) : PyErr_NoMemory();
        if (capsule == NULL) PyMem_Free(route);
        if (capsule == NULL ||
            !PyArg_ParseTuple(route->source = Py_NewRef(PyTuple_GET_ITEM(given, at)), "O!OO!O!n", &PyType_Type, &type,
                              &packed, &PyTuple_Type, &evolving, &PyTuple_Type, &deciding, &route->inherited_count) ||
            route->inherited_count < 0 ||
            shape_of(route->type = type) == NULL || find_field(type, day_name, &route->day) < 0 ||
            (packed != Py_None && read_columns(type, packed, route) < 0) ||
            read_rules(type, evolving, &route->evolving, &route->evolving_count) < 0 ||
            read_rules(type, deciding, &route->deciding, &route->deciding_count) < 0 ||
            PyDict_SetItem(routes, (PyObject *)type, capsule) < 0)
            Py_CLEAR(routes);
        Py_XDECREF(capsule);
    }
    return routes;
}

/* Packing */

static inline int is_whole(PyObject *value, int64_t *whole) {
    int overflow = 1;
    if (PyLong_Check(value)) *whole = PyLong_AsLongLongAndOverflow(value, &overflow);
    return !overflow;
}

/* False for a value that is not the usual case. */
static inline int pack_value(const Route *route, const Column *column, PyObject *value, char **end) {
    int64_t whole = 0;
    double real = 0;
    int absent = column->optional && value == Py_None;
    if (column->optional) *(*end)++ = (char)absent;
    if (column->format == '?') {
        *(*end)++ = value == Py_True;
        return absent || PyBool_Check(value);
    }
    if (column->format == 'i') {
        PyObject *code = PyUnicode_CheckExact(value) ? PyDict_GetItem(route->codes, value) : NULL;
        if (!absent && !(code && is_whole(code, &whole))) return 0;
        int32_t narrow = (int32_t)whole;
        memcpy(*end, &narrow, 4);
        *end += 4;
        return 1;
    }
    if (column->format == 'd') {
        if (!absent && !PyFloat_CheckExact(value)) return 0;
        if (!absent) real = PyFloat_AS_DOUBLE(value);
        memcpy(*end, &real, 8);
    } else {
        if (!absent && !is_whole(value, &whole)) return 0;
        memcpy(*end, &whole, 8);
    }
    *end += 8;
    return 1;
}

static int pack(const Route *route, PyObject *event, int64_t seq, int64_t cause, int64_t day, int usual) {
    char row[3 * 4 + 9 * MOST_FIELDS], *end = row + 3 * 4;
    int32_t envelope[3] = {(int32_t)seq, (int32_t)cause, (int32_t)day};
    memcpy(row, envelope, sizeof envelope);
    usual = usual && seq <= INT32_MAX && day <= INT32_MAX && route->column_count <= MOST_FIELDS;
    for (Py_ssize_t at = 0; usual && at < route->column_count; at++) {
        PyObject *value = get_field(event, &route->columns[at].field);
        if (value == NULL) return -1;
        usual = pack_value(route, &route->columns[at], value, &end);
        Py_DECREF(value);
    }
    if (!usual) {
        PyObject *done = PyObject_CallFunction(route->add_row, "OLL", event, (long long)seq, (long long)cause);
        Py_XDECREF(done);
        return done ? 0 : -1;
    }
    Py_ssize_t size = PyByteArray_GET_SIZE(route->rows);
    if (PyByteArray_Resize(route->rows, size + route->row_size) < 0) return -1;
    memcpy(PyByteArray_AS_STRING(route->rows) + size, row, (size_t)route->row_size);
    return 0;
}

/* The loop */

typedef struct {
    PyObject *event;
    const Route *route; /* in the cascade */
    int64_t cause;
    Py_ssize_t deferred; /* in the calendar */
} Entry;

typedef struct {
    Entry *entries;
    Py_ssize_t count, room;
} Entries;

typedef struct {
    PyObject *simulation, *routes;
    PyObject *calendar, *moments; /* a capsule of entries by moment; and a heap of its keys */
    const Route *recent_routes[RECENT];
    Entries cascade;
    int64_t today, last_day, next_era, seq, cascade_limit;
} Loop;

static PyObject *heappush, *heappop;

static inline int append(Entries *list, Entry entry) {
    if (list->count == list->room) {
        Entry *larger = PyMem_Realloc(list->entries, (size_t)(2 * list->room + 4) * sizeof(Entry));
        if (larger == NULL) return PyErr_NoMemory(), -1;
        list->entries = larger;
        list->room = 2 * list->room + 4;
    }
    Py_INCREF(entry.event);
    list->entries[list->count++] = entry;
    return 0;
}

static void clear(Entries *list) {
    for (; list->count; list->count--) Py_CLEAR(list->entries[list->count - 1].event);
}

static void free_entries(PyObject *capsule) {
    Entries *list = PyCapsule_GetPointer(capsule, NULL);
    clear(list);
    PyMem_Free(list->entries);
    PyMem_Free(list);
}

static Entries *entries_at(Loop *loop, PyObject *moment) {
    PyObject *capsule = PyDict_GetItem(loop->calendar, moment);
    if (capsule) return PyCapsule_GetPointer(capsule, NULL);
    Entries *list = PyMem_Calloc(1, sizeof(Entries));
    if (!(capsule = list ? PyCapsule_New(list, NULL, free_entries) : PyErr_NoMemory())) return PyMem_Free(list), (Entries *)NULL;
    int failed = PyDict_SetItem(loop->calendar, moment, capsule) < 0;
    Py_DECREF(capsule);
    PyObject *pushed = failed ? NULL : PyObject_CallFunctionObjArgs(heappush, loop->moments, moment, NULL);
    Py_XDECREF(pushed);
    return pushed ? list : NULL;
}

static int schedule(Loop *loop, PyObject *day, PyObject *event, int64_t cause, Py_ssize_t deferred) {
    int64_t date, phase, moment = -1;
    PyObject *given = PyObject_GetAttr(event, phase_name);
    if (given == NULL) return -1;
    int usual = is_whole(day, &date) && date >= loop->today && is_whole(given, &phase) && 0 <= phase && phase < PHASES;
    Py_DECREF(given);
    if (!usual) {
        if (!(given = PyObject_CallMethod(loop->simulation, "moment_of", "OOL", day, event, (long long)loop->today)))
            return -1;
        is_whole(given, &moment);
        Py_DECREF(given);
    } else if (date <= loop->last_day) {
        moment = date * PHASES + phase;
    }
    if (moment < 0) return 0;
    PyObject *key = PyLong_FromLongLong(moment);
    Entries *list = key ? entries_at(loop, key) : NULL;
    Py_XDECREF(key);
    return list ? append(list, (Entry){event, NULL, cause, deferred}) : -1;
}

static const Route *route_of(Loop *loop, PyObject *event) {
    const Route **recent = &loop->recent_routes[PLACE_OF(Py_TYPE(event))];
    if (*recent && (*recent)->type == Py_TYPE(event)) return *recent;
    PyObject *capsule = PyDict_GetItemWithError(loop->routes, (PyObject *)Py_TYPE(event));
    const Route *route = capsule ? PyCapsule_GetPointer(capsule, NULL) : NULL;
    if (route && route->type == Py_TYPE(event)) return *recent = route;
    if (!PyErr_Occurred()) Py_XDECREF(PyObject_CallMethod(loop->simulation, "refuse_undeclared", "(O)", event));
    return NULL;
}

static int compare_with_today(Loop *loop, PyObject *day, int how) {
    int64_t date;
    if (PyLong_CheckExact(day) && is_whole(day, &date)) return how == Py_GT ? date > loop->today : date != loop->today;
    PyObject *today = PyLong_FromLongLong(loop->today), *answer = today ? PyObject_RichCompare(day, today, how) : NULL;
    int truth = answer ? PyObject_IsTrue(answer) : -1;
    Py_XDECREF(today);
    Py_XDECREF(answer);
    return truth;
}

static inline PyObject *with_state(const Rule *rule, PyObject *function, PyObject *entity, PyObject *event) {
    PyObject *state = Py_XNewRef(PyDict_GetItemWithError(rule->states, entity));
    if (state == NULL && (PyErr_Occurred() || !(state = PyObject_CallOneArg(rule->begun, entity)))) return NULL;
    PyObject *args[3] = {NULL, state, event};
    PyObject *result = PyObject_Vectorcall(function, args + 1, 2 | PY_VECTORCALL_ARGUMENTS_OFFSET, NULL);
    Py_DECREF(state);
    return result;
}

typedef int Action(Loop *, const Rule *, PyObject *entity, PyObject *event, int64_t seq);

static inline int for_entities(Action *action, Loop *loop, const Rule *rule, PyObject *event, int64_t seq) {
    PyObject *found = rule->for_every ? PyDict_Keys(rule->states)
                      : rule->keyless ? Py_NewRef(Py_None)
                                      : get_field(event, &rule->entity);
    if (found == NULL) return -1;
    int status = rule->for_every ? 0 : action(loop, rule, found, event, seq);
    for (Py_ssize_t at = 0; rule->for_every && status == 0 && at < PyList_GET_SIZE(found); at++)
        status = action(loop, rule, PyList_GET_ITEM(found, at), event, seq);
    Py_DECREF(found);
    return status;
}

static int evolve(Loop *loop, const Rule *rule, PyObject *entity, PyObject *event, int64_t seq) {
    (void)loop, (void)seq;
    PyObject *state = rule->start != Py_None ? PyObject_CallOneArg(rule->start, event)
                                             : with_state(rule, rule->evolve, entity, event);
    int status = state ? PyDict_SetItem(rule->states, entity, state) : -1;
    Py_XDECREF(state);
    return status;
}

static int record(Loop *loop, PyObject *event, int64_t cause) {
    const Route *route = route_of(loop, event);
    PyObject *day = route ? get_field(event, &route->day) : NULL;
    if (day == NULL) return -1;
    int is_later = compare_with_today(loop, day, Py_NE), is_exact = PyLong_CheckExact(day);
    int status = is_later > 0 ? schedule(loop, day, event, cause, NOT_DEFERRED) : is_later;
    Py_DECREF(day);
    if (is_later) return status;
    if (route->rows && pack(route, event, loop->seq, cause, loop->today, is_exact) < 0) return -1;
    if (append(&loop->cascade, (Entry){event, route, cause, NOT_DEFERRED}) < 0) return -1;
    loop->seq++;
    for (Py_ssize_t at = 0; status == 0 && at < route->evolving_count; at++)
        status = for_entities(evolve, loop, &route->evolving[at], event, 0);
    return status;
}

static int decide(Loop *loop, const Rule *rule, PyObject *entity, PyObject *event, int64_t seq) {
    PyObject *decided = with_state(rule, rule->decide, entity, event), *made;
    int status = 0, any = decided == NULL ? -1 : PyList_CheckExact(decided) ? 1 : PyObject_IsTrue(decided);
    if (any > 0 && PyList_CheckExact(decided)) {
        for (Py_ssize_t at = 0; status == 0 && at < PyList_GET_SIZE(decided); at++) {
            status = record(loop, made = Py_NewRef(PyList_GET_ITEM(decided, at)), seq);
            Py_DECREF(made);
        }
        any = status;
    }
    PyObject *each = any > 0 ? PyObject_GetIter(decided) : NULL;
    Py_XDECREF(decided);
    if (each == NULL) return any ? -1 : 0;
    while (status == 0 && (made = PyIter_Next(each))) {
        status = record(loop, made, seq);
        Py_DECREF(made);
    }
    Py_DECREF(each);
    return PyErr_Occurred() ? -1 : 0;
}

static int consult(Loop *loop, const Route *route, PyObject *event, int64_t seq) {
    for (Py_ssize_t at = route->inherited_count; at < route->deciding_count; at++) {
        const Rule *rule = &route->deciding[at];
        int is_later = 0, status = 0;
        if (rule->due != Py_None) {
            PyObject *day = PyObject_CallOneArg(rule->due, event);
            is_later = day ? compare_with_today(loop, day, Py_GT) : -1;
            status = is_later > 0 ? schedule(loop, day, event, seq, at) : is_later;
            Py_XDECREF(day);
        }
        if (status < 0 || (!is_later && for_entities(decide, loop, rule, event, seq) < 0)) return -1;
    }
    return 0;
}

static int refuse_endless(Loop *loop, int64_t first_seq) {
    PyObject *cascade = PyList_New(0);
    for (Entry *each = loop->cascade.entries; cascade && each < loop->cascade.entries + loop->cascade.count; each++) {
        PyObject *pair = Py_BuildValue("OL", each->event, (long long)each->cause);
        if (pair == NULL || PyList_Append(cascade, pair) < 0) Py_CLEAR(cascade);
        Py_XDECREF(pair);
    }
    if (cascade)
        Py_XDECREF(PyObject_CallMethod(loop->simulation, "refuse_endless", "NLL", cascade, (long long)first_seq,
                                       (long long)loop->today));
    return -1;
}

static int step(Loop *loop, Entry due) {
    int64_t first_seq = loop->seq;
    if (due.deferred == NOT_DEFERRED) {
        if (record(loop, due.event, due.cause) < 0) return -1;
    } else {
        const Route *route = route_of(loop, due.event);
        if (route == NULL) return -1;
        if (due.deferred >= route->deciding_count)
            return PyErr_SetString(PyExc_IndexError, "tuple index out of range"), -1;
        if (for_entities(decide, loop, &route->deciding[due.deferred], due.event, due.cause) < 0) return -1;
    }
    for (Py_ssize_t at = 0; at < loop->cascade.count; at++) { /* which grows meanwhile */
        Entry logged = loop->cascade.entries[at];
        if (at == loop->cascade_limit) return refuse_endless(loop, first_seq);
        if (consult(loop, logged.route, logged.event, first_seq + at) < 0) return -1;
    }
    clear(&loop->cascade);
    return 0;
}

static int enter_era(Loop *loop) {
    PyObject *routes, *era = PyObject_CallMethod(loop->simulation, "era_on", "L", (long long)loop->today);
    long long next_era;
    memset(loop->recent_routes, 0, sizeof loop->recent_routes);
    int is_read = era && PyArg_ParseTuple(era, "O!L", &PyTuple_Type, &routes, &next_era);
    Py_XSETREF(loop->routes, is_read ? read_routes(routes) : NULL);
    if (is_read) loop->next_era = next_era;
    Py_XDECREF(era);
    return loop->routes ? 0 : -1;
}

static int take_next_moment(Loop *loop) {
    PyObject *moment = PyObject_CallOneArg(heappop, loop->moments);
    PyObject *capsule = moment ? Py_XNewRef(PyDict_GetItem(loop->calendar, moment)) : NULL;
    if (capsule && PyDict_DelItem(loop->calendar, moment) < 0) Py_CLEAR(capsule);
    if (capsule) loop->today = PyLong_AsLongLong(moment) / PHASES;
    Py_XDECREF(moment);
    if (capsule == NULL) return -1;
    Entries *due = PyCapsule_GetPointer(capsule, NULL);
    int status = loop->today >= loop->next_era ? enter_era(loop) : 0;
    for (Py_ssize_t at = 0; status == 0 && at < due->count; at++) {
        status = step(loop, due->entries[at]) < 0 ? -1 : PyErr_CheckSignals();
        Py_CLEAR(due->entries[at].event);
    }
    Py_DECREF(capsule);
    return status;
}

static PyObject *run(PyObject *module, PyObject *args) {
    PyObject *simulation, *chance, *event;
    long long last_day, cascade_limit;
    (void)module;
    if (!PyArg_ParseTuple(args, "OOLL", &simulation, &chance, &last_day, &cascade_limit)) return NULL;
    if (describe == NULL || last_day > INT64_MAX / PHASES - 1) return PyErr_Format(PyExc_ValueError, "cannot run");
    Loop loop = {.simulation = simulation, .last_day = last_day, .cascade_limit = cascade_limit};
    loop.calendar = PyDict_New();
    loop.moments = PyList_New(0);
    PyObject *each = loop.calendar && loop.moments && enter_era(&loop) == 0 ? PyObject_GetIter(chance) : NULL;
    while (each && !PyErr_Occurred() && (event = PyIter_Next(each))) {
        const Route *route = route_of(&loop, event);
        PyObject *day = route ? get_field(event, &route->day) : NULL;
        if (day) schedule(&loop, day, event, NO_CAUSE, NOT_DEFERRED);
        Py_XDECREF(day);
        Py_DECREF(event);
    }
    Py_XDECREF(each);
    while (!PyErr_Occurred() && PyList_GET_SIZE(loop.moments)) take_next_moment(&loop);
    clear(&loop.cascade);
    Py_XDECREF(loop.calendar);
    Py_XDECREF(loop.moments);
    PyMem_Free(loop.cascade.entries);
    Py_XDECREF(loop.routes);
    return PyErr_Occurred() ? NULL : Py_NewRef(Py_None);
}

static PyMethodDef functions[] = {
    {"adopt", adopt, METH_O, "Builds this class's objects natively from now on, if it is plain."},
    {"twin_of_replace", twin_of_replace, METH_VARARGS, "The native `replace`, given the plain one and `describe`."},
    {"run", run, METH_VARARGS, "Runs a simulation on its chance events."},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {
    PyModuleDef_HEAD_INIT, .m_name = "eventsim.kernel._native", .m_size = -1, .m_methods = functions,
};

PyMODINIT_FUNC PyInit__native(void) {
    shapes = PyDict_New();
    day_name = PyUnicode_InternFromString("day");
    phase_name = PyUnicode_InternFromString("phase");
    PyObject *heapq = PyImport_ImportModule("heapq");
    heappush = heapq ? PyObject_GetAttrString(heapq, "heappush") : NULL;
    heappop = heappush ? PyObject_GetAttrString(heapq, "heappop") : NULL;
    Py_XDECREF(heapq);
    return shapes && day_name && phase_name && heappop ? PyModule_Create(&definition) : NULL;
}
