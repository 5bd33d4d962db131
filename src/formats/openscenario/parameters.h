/* The parameters that one element declares: their types, values and constraints, and their use in
 * the attributes below it (ASAM OpenSCENARIO XML 1.3, section 9.1). */
#pragma once

#include "formats/reader.h"
#include "io/xml.h"

enum {
    OSC_MAX_PARAMETERS = 1000, /* declared in one place */
    OSC_MAX_CHAIN = 32,        /* parameters that each wait for one declared later */
};

typedef enum {
    OSC_DOUBLE,
    OSC_INT,
    OSC_UNSIGNED_INT,
    OSC_UNSIGNED_SHORT,
    OSC_BOOLEAN,
    OSC_STRING,
    OSC_DATE_TIME,
} OscType;

extern const char *const osc_type_names[];

typedef struct {
    const XmlNode *declaration;
    const char *name;
    OscType type;
    const char *given;    /* in place of the declared value; may be NULL */
    const char *given_by; /* where, for messages */
    const char *value;    /* NULL until it is worked out */
    bool is_pending;
} OscParameter;

typedef struct OscScope {
    struct OscScope *outer;
    const char *source; /* the file whose attributes are read in it */
    Arena *arena;
    Error *error;
    OscParameter *parameters;
    size_t count;
    int chain;
} OscScope;

/* Takes the parameters of a <ParameterDeclarations>, which may be NULL. */
bool osc_scope_declare(OscScope *scope, const XmlNode *declarations);

/* One of the scope's own parameters, whatever the letter case if that leaves no doubt. Otherwise
 * NULL, and a fault that opens with `asker` and lists the names. */
OscParameter *osc_scope_own(const OscScope *scope, const char *name, const char *asker);

/* Works out every value, once all are `given`. */
bool osc_scope_evaluate(OscScope *scope);

/* On failure, `excluded` tells whether a constraint is broken, rather than faulty. */
bool osc_scope_check_constraints(OscScope *scope, bool *excluded);

/* The parameter that a name means here, with or without its $. NULL and a fault if there is none.
 */
const OscParameter *osc_scope_find(OscScope *scope, const XmlNode *node, const char *name);

/* The value of an attribute of `node` that is written as `text`. NULL on failure. */
const char *osc_scope_value(OscScope *scope, const XmlNode *node, const char *text);

/* An attribute that must be there, with its value worked out. NULL on failure. */
const char *osc_scope_attribute(OscScope *scope, const XmlNode *node, const char *name);
