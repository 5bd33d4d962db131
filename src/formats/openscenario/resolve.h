/* From an OpenSCENARIO file as it is written to one tree in which nothing is left to look up:
 *
 * - every `$name` and `${...}` is replaced by its value, with booleans as `true` or `false`;
 * - every <CatalogReference> is replaced by the entry that it names, such as a <Vehicle>;
 * - a <ParameterDeclaration> has its final `value`, and no children;
 * - an element with a `parameterRef` has the further attributes `parameterValue` and
 *   `parameterType`, of the parameter that the name means at that place;
 * - the <FileHeader> is as written. */
#pragma once

#include "formats/linked_files.h"
#include "formats/openscenario/parameters.h"

/* Setting this and a name gives a value to one of the scenario's own parameters. */
#define PARAMETERS_PREFIX "parameters."

enum {
    OSC_MAX_DEPTH = 64,        /* of the resolved tree */
    OSC_MAX_ELEMENTS = 500000, /* of the resolved tree */
    OSC_MAX_CATALOG_DEPTH = 8, /* entries that refer to entries */
};

/* Read-only, so threads may share it. */
typedef struct {
    const char *source; /* names it in messages */
    const char *path;   /* the files that it names are counted from here */
    const XmlNode *root;
    LinkedFiles *files;
} OscFile;

/* Checks that `root` is of OpenSCENARIO 1.0 to 1.3. */
bool osc_check_version(const XmlNode *root, const char *source, Error *error);

bool override_is_parameter(const Override *override);

/* The scenario's own parameters, with the `parameters.NAME` among the reader's overrides. Their
 * constraints are yet to be checked. */
bool osc_own_scope(const Reader *reader, const OscFile *file, OscScope *scope);

/* Takes the `parameters.NAME` among the reader's overrides. The tree lives in the reader's arena
 * and borrows from the file. NULL on failure. */
const XmlNode *osc_resolve(const Reader *reader, const OscFile *file);

/* The file that an element of a resolved tree comes from. */
const char *osc_source(const XmlNode *resolved);

/* Adds "FILE: line N: <Element>: message" for an element of a resolved tree, and returns false. */
bool osc_fault(Error *error, const XmlNode *resolved, const char *format, ...) PRINTF_LIKE(3);
