#include "formats/openscenario/resolve.h"

#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "formats/openscenario/catalog.h"
#include "formats/xml_fault.h"

typedef struct {
    XmlNode node;
    const char *source;
} ResolvedNode;

typedef struct {
    CatalogFolders folders;
    size_t elements;
    int depth, catalog_depth;
} Resolver;

const char *osc_source(const XmlNode *resolved)
{
    return ((const ResolvedNode *)resolved)->source;
}

bool osc_fault(Error *error, const XmlNode *resolved, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    xml_fault_list(error, osc_source(resolved), resolved, format, arguments);
    va_end(arguments);
    return false;
}

bool osc_check_version(const XmlNode *root, const char *source, Error *error)
{
    const XmlNode *header = xml_child(root, "FileHeader");
    const char *major_text = xml_attribute(header, "revMajor");
    const char *minor_text = xml_attribute(header, "revMinor");
    double major = 0;
    double minor = 0;
    if (!xml_is(root, "OpenSCENARIO")) {
        return xml_fault(error, source, root, "expected <OpenSCENARIO>");
    }
    if (major_text == NULL || minor_text == NULL || !number_parse(major_text, &major) ||
        !number_parse(minor_text, &minor)) {
        return xml_fault(error, source, header != NULL ? header : root,
                         "needs its version, as <FileHeader revMajor=\"1\" revMinor=\"3\">");
    }
    return (major == 1 && minor >= 0 && minor <= 3) ||
           xml_fault(error, source, header,
                     "OpenSCENARIO %g.%g is not supported; save it as one of 1.0 to 1.3", major,
                     minor);
}

bool override_is_parameter(const Override *override)
{
    return strncasecmp(override->key, PARAMETERS_PREFIX, strlen(PARAMETERS_PREFIX)) == 0;
}

static const char *attribute_value(OscScope *scope, const XmlNode *node, const char *const *pair)
{
    /* Nothing refers to a condition's name, so it may be any text. */
    if (xml_is(node, "FileHeader") || (xml_is(node, "Condition") && strcmp(pair[0], "name") == 0)) {
        return pair[1];
    }
    bool is_declaration = xml_is(node, "ParameterDeclaration");
    if (!is_declaration && strcmp(pair[0], "parameterRef") != 0) {
        return osc_scope_value(scope, node, pair[1]);
    }
    const char *name = is_declaration ? xml_attribute(node, "name") : pair[1];
    const OscParameter *parameter = osc_scope_find(scope, node, name != NULL ? name : "");
    return parameter == NULL                       ? NULL
           : strcmp(pair[0], "value") == 0         ? parameter->value
           : strcmp(pair[0], "parameterType") == 0 ? osc_type_names[parameter->type]
                                                   : parameter->name;
}

/* A copy without children. NULL on failure. */
static XmlNode *copy_element(OscScope *scope, const XmlNode *node)
{
    size_t count = 0;
    while (node->attributes != NULL && node->attributes[count] != NULL) {
        count += 2;
    }
    ResolvedNode *copy = arena_alloc(scope->arena, 1, sizeof *copy + (count + 5) * sizeof(char *));
    if (copy == NULL) {
        fail_memory(scope->error);
        return NULL;
    }
    const char **pairs = (const char **)(copy + 1);
    *copy = (ResolvedNode){
        {.name = node->name, .text = node->text, .attributes = pairs, .line = node->line},
        scope->source};
    for (size_t i = 0; i < count; i += 2) {
        pairs[i] = node->attributes[i];
        pairs[i + 1] = attribute_value(scope, node, &node->attributes[i]);
        if (pairs[i + 1] == NULL) {
            return NULL;
        }
    }
    const char *name = xml_attribute(node, "parameterRef");
    const OscParameter *parameter = name != NULL ? osc_scope_find(scope, node, name) : NULL;
    if (parameter != NULL) {
        pairs[count] = "parameterValue";
        pairs[count + 1] = parameter->value;
        pairs[count + 2] = "parameterType";
        pairs[count + 3] = osc_type_names[parameter->type];
    }
    return &copy->node;
}

static XmlNode *resolve_child(Resolver *resolver, OscScope *scope, const XmlNode *parent,
                              const XmlNode *node);

/* `scope` holds what the element itself declares. */
static XmlNode *resolve_element(Resolver *resolver, OscScope *scope, const XmlNode *node)
{
    if (++resolver->elements > OSC_MAX_ELEMENTS || resolver->depth == OSC_MAX_DEPTH) {
        xml_fault(scope->error, scope->source, node,
                  "with its catalogs' entries, the scenario is past the limit of %d elements, "
                  "nested %d deep",
                  OSC_MAX_ELEMENTS, OSC_MAX_DEPTH);
        return NULL;
    }
    XmlNode *copy = copy_element(scope, node);
    if (copy == NULL || xml_is(node, "ParameterDeclaration") || xml_is(node, "FileHeader")) {
        return copy;
    }
    resolver->depth++;
    const XmlNode **link = &copy->child;
    for (const XmlNode *child = node->child; child != NULL; child = child->next) {
        XmlNode *resolved = resolve_child(resolver, scope, node, child);
        if (resolved == NULL) {
            return NULL;
        }
        *link = resolved;
        link = &resolved->next;
    }
    resolver->depth--;
    return copy;
}

static OscScope scope_within(OscScope *outer, const char *source)
{
    return (OscScope){
        .outer = outer, .source = source, .arena = outer->arena, .error = outer->error};
}

static bool settle(OscScope *scope)
{
    bool excluded = false;
    return osc_scope_evaluate(scope) && osc_scope_check_constraints(scope, &excluded);
}

/* An assignment's value is worked out where the reference stands. */
static bool assign(OscScope *inner, const XmlNode *assignment)
{
    OscScope *outer = inner->outer;
    const char *name = xml_attribute(assignment, "parameterRef");
    const char *place = arena_printf(outer->arena, "%s: line %zu", outer->source, assignment->line);
    if (place == NULL) {
        return fail_memory(outer->error);
    }
    OscParameter *parameter = osc_scope_own(inner, name != NULL ? name : "", place);
    if (parameter == NULL) {
        return false;
    }
    parameter->given = osc_scope_attribute(outer, assignment, "value");
    parameter->given_by = place;
    return parameter->given != NULL;
}

static XmlNode *resolve_reference(Resolver *resolver, OscScope *scope, const XmlNode *parent,
                                  const XmlNode *reference)
{
    if (resolver->catalog_depth == OSC_MAX_CATALOG_DEPTH) {
        xml_fault(scope->error, scope->source, reference,
                  "past the limit of %d entries that each refer to the next; look for one that "
                  "refers to itself",
                  OSC_MAX_CATALOG_DEPTH);
        return NULL;
    }
    OscEntry entry;
    if (!catalog_find(&resolver->folders, scope, parent, reference, &entry)) {
        return NULL;
    }
    OscScope inner = scope_within(scope, entry.source);
    if (!osc_scope_declare(&inner, xml_child(entry.node, "ParameterDeclarations"))) {
        return NULL;
    }
    XML_EACH (assignment, xml_child(reference, "ParameterAssignments"), "ParameterAssignment") {
        if (!assign(&inner, assignment)) {
            return NULL;
        }
    }
    resolver->catalog_depth++;
    XmlNode *resolved = settle(&inner) ? resolve_element(resolver, &inner, entry.node) : NULL;
    resolver->catalog_depth--;
    return resolved;
}

static XmlNode *resolve_child(Resolver *resolver, OscScope *scope, const XmlNode *parent,
                              const XmlNode *node)
{
    if (xml_is(node, "CatalogReference")) {
        return resolve_reference(resolver, scope, parent, node);
    }
    const XmlNode *declarations = xml_child(node, "ParameterDeclarations");
    if (declarations == NULL) {
        return resolve_element(resolver, scope, node);
    }
    OscScope inner = scope_within(scope, scope->source);
    return osc_scope_declare(&inner, declarations) && settle(&inner)
               ? resolve_element(resolver, &inner, node)
               : NULL;
}

static bool give_override(OscScope *scope, const Override *override)
{
    size_t length = strlen(override->value);
    bool is_quoted = length >= 2 && override->value[0] == '"' && override->value[length - 1] == '"';
    const char *value =
        is_quoted ? arena_printf(scope->arena, "%.*s", (int)length - 2, override->value + 1)
                  : override->value;
    if (value == NULL) {
        return fail_memory(scope->error);
    }
    OscParameter *parameter =
        osc_scope_own(scope, override->key + strlen(PARAMETERS_PREFIX), override->option);
    if (parameter != NULL) {
        parameter->given = value;
        parameter->given_by = override->option;
    }
    return parameter != NULL;
}

bool osc_own_scope(const Reader *reader, const OscFile *file, OscScope *scope)
{
    *scope = (OscScope){.source = file->source, .arena = reader->arena, .error = reader->error};
    bool ready = osc_scope_declare(scope, xml_child(file->root, "ParameterDeclarations"));
    for (size_t i = 0; ready && i < reader->override_count; i++) {
        const Override *override = &reader->overrides[i];
        ready = !override_is_parameter(override) || give_override(scope, override);
    }
    return ready && osc_scope_evaluate(scope);
}

const XmlNode *osc_resolve(const Reader *reader, const OscFile *file)
{
    OscScope scope;
    Resolver resolver = {0};
    return osc_own_scope(reader, file, &scope) && settle(&scope) &&
                   catalog_folders(file, &scope, &resolver.folders)
               ? resolve_element(&resolver, &scope, file->root)
               : NULL;
}
