#include "formats/openscenario/distribution.h"

#include <string.h>

#include "base/text.h"
#include "formats/openscenario/draws.h"
#include "formats/results.h"
#include "formats/xml_fault.h"

typedef struct {
    OscScope own;      /* of the distribution's file, which declares nothing */
    OscScope declared; /* of the scenario */
    cJSON *factors;
    size_t keys;
    double values;
} DistributionReading;

#define FAULT(reading, node, ...) \
    xml_fault((reading)->own.error, (reading)->own.source, (node), __VA_ARGS__)

static bool count_values(DistributionReading *reading, const XmlNode *node, double more)
{
    reading->values += more;
    if (more < 1) {
        return FAULT(reading, node, "has no values; add one");
    }
    return reading->values <= DISTRIBUTION_MAX_VALUES ||
           FAULT(reading, node, "past the limit of %d values in a distribution; use fewer",
                 DISTRIBUTION_MAX_VALUES);
}

/* The parameter that an attribute names. NULL on failure. */
static const OscParameter *named_parameter(DistributionReading *reading, const XmlNode *node,
                                           const char *attribute)
{
    const char *name = xml_attribute(node, attribute);
    char place[600] = "";
    text_append(place, sizeof place, "%s: line %zu", reading->own.source, node->line);
    if (name == NULL) {
        FAULT(reading, node, "needs the attribute %s", attribute);
        return NULL;
    }
    return osc_scope_own(&reading->declared, name, place);
}

static cJSON *list_of(const cJSON *factor, const OscParameter *parameter)
{
    cJSON *list = factor->child;
    while (list != NULL && strcmp(list->string + strlen(PARAMETERS_PREFIX), parameter->name) != 0) {
        list = list->next;
    }
    return list;
}

/* An empty list for a parameter. NULL on failure. */
static cJSON *add_list(DistributionReading *reading, const XmlNode *node, cJSON *factor,
                       const OscParameter *parameter)
{
    for (const cJSON *other = reading->factors->child; other != NULL; other = other->next) {
        if (list_of(other, parameter) != NULL) {
            FAULT(reading, node, "%.60s has a distribution already; give all its values at once",
                  parameter->name);
            return NULL;
        }
    }
    if (++reading->keys > MAX_VARIED_KEYS) {
        FAULT(reading, node, "past the limit of %d parameters in a distribution", MAX_VARIED_KEYS);
        return NULL;
    }
    const char *key = arena_printf(reading->own.arena, PARAMETERS_PREFIX "%s", parameter->name);
    cJSON *list = key != NULL ? cJSON_AddArrayToObject(factor, key) : NULL;
    if (list == NULL) {
        fail_memory(reading->own.error);
    }
    return list;
}

static bool push_value(DistributionReading *reading, const XmlNode *node, cJSON *list)
{
    const char *value = xml_attribute(node, "value");
    return value != NULL
               ? json_push(list, cJSON_CreateString(value)) || fail_memory(reading->own.error)
               : FAULT(reading, node, "needs the attribute value");
}

static bool read_range(DistributionReading *reading, const XmlNode *node, cJSON *list)
{
    double step = 0;
    Interval range = {0, 0};
    if (!distribution_number(&reading->own, node, "stepWidth", &step) ||
        !distribution_range(&reading->own, node, &range)) {
        return false;
    }
    if (!(step > 0) && range.high > range.low) {
        return FAULT(reading, node, "stepWidth must be above 0");
    }
    const double count = step > 0 ? 1 + floor((range.high - range.low) / step + 1e-9) : 1;
    bool whole = count_values(reading, node, count);
    for (size_t i = 0; whole && i < (size_t)count; i++) {
        const double value = range.low + (double)i * step;
        whole = distribution_push(list, i > 0 && fabs(value) < 1e-9 * step ? 0 : value) ||
                fail_memory(reading->own.error);
    }
    return whole;
}

/* The only child of a distribution. NULL on failure. */
static const XmlNode *kind_of(DistributionReading *reading, const XmlNode *node)
{
    if (node->child == NULL || node->child->next != NULL) {
        FAULT(reading, node, "needs exactly one child, which gives its values");
        return NULL;
    }
    return node->child;
}

static bool has_only(DistributionReading *reading, const XmlNode *node, const char *name)
{
    for (const XmlNode *child = node->child; child != NULL; child = child->next) {
        if (!xml_is(child, name)) {
            return FAULT(reading, child, "is not supported here; expected <%s>", name);
        }
    }
    return true;
}

static bool read_single(DistributionReading *reading, const XmlNode *node, cJSON *factor)
{
    const OscParameter *parameter = named_parameter(reading, node, "parameterName");
    const XmlNode *kind = parameter != NULL ? kind_of(reading, node) : NULL;
    cJSON *list = kind != NULL ? add_list(reading, node, factor, parameter) : NULL;
    if (list == NULL) {
        return false;
    }
    if (xml_is(kind, "DistributionRange")) {
        return read_range(reading, kind, list);
    }
    if (!xml_is(kind, "DistributionSet")) {
        return FAULT(reading, kind,
                     "is not supported; use <DistributionSet> or <DistributionRange>");
    }
    bool whole = has_only(reading, kind, "Element") &&
                 count_values(reading, kind, (double)xml_count(kind, "Element"));
    XML_EACH (element, kind, "Element") {
        whole = whole && push_value(reading, element, list);
    }
    return whole;
}

/* A set that leaves a parameter out gives it the declared value. */
static bool read_column(DistributionReading *reading, const XmlNode *sets,
                        const OscParameter *parameter, cJSON *list)
{
    XML_EACH (set, sets, "ParameterValueSet") {
        const XmlNode *giver = parameter->declaration;
        XML_EACH (assignment, set, "ParameterAssignment") {
            const OscParameter *named = named_parameter(reading, assignment, "parameterRef");
            if (named == NULL || (named == parameter && giver != parameter->declaration)) {
                return named != NULL && FAULT(reading, assignment,
                                              "the set has %.60s twice; remove one", named->name);
            }
            giver = named == parameter ? assignment : giver;
        }
        if (!push_value(reading, giver, list)) {
            return false;
        }
    }
    return true;
}

static bool read_value_sets(DistributionReading *reading, const XmlNode *node, cJSON *factor)
{
    const XmlNode *sets =
        has_only(reading, node, "ValueSetDistribution") ? kind_of(reading, node) : NULL;
    if (sets == NULL || !has_only(reading, sets, "ParameterValueSet")) {
        return false;
    }
    XML_EACH (set, sets, "ParameterValueSet") {
        if (!has_only(reading, set, "ParameterAssignment")) {
            return false;
        }
        XML_EACH (assignment, set, "ParameterAssignment") {
            const OscParameter *parameter = named_parameter(reading, assignment, "parameterRef");
            if (parameter != NULL && list_of(factor, parameter) != NULL) {
                continue;
            }
            cJSON *list =
                parameter != NULL ? add_list(reading, assignment, factor, parameter) : NULL;
            if (list == NULL ||
                !count_values(reading, sets, (double)xml_count(sets, "ParameterValueSet")) ||
                !read_column(reading, sets, parameter, list)) {
                return false;
            }
        }
    }
    return factor->child != NULL || FAULT(reading, sets, "has no values; add one");
}

/* Each parameter has a stream of its own, so adding one changes no other's values. */
static bool read_stochastic(DistributionReading *reading, const XmlNode *node, cJSON *factor)
{
    double runs = 0;
    double seed = 0;
    if (!has_only(reading, node, "StochasticDistribution") ||
        !distribution_number(&reading->own, node, "numberOfTestRuns", &runs) ||
        (xml_attribute(node, "randomSeed") != NULL &&
         !distribution_number(&reading->own, node, "randomSeed", &seed))) {
        return false;
    }
    if (runs < 1 || runs != floor(runs) || node->child == NULL) {
        return FAULT(reading, node,
                     "needs a whole numberOfTestRuns from 1, and a <StochasticDistribution>");
    }
    uint64_t seed_bits = 0;
    memcpy(&seed_bits, &seed, sizeof seed_bits);
    XML_EACH (child, node, "StochasticDistribution") {
        const OscParameter *parameter = named_parameter(reading, child, "parameterName");
        const XmlNode *kind = parameter != NULL ? kind_of(reading, child) : NULL;
        cJSON *list = kind != NULL ? add_list(reading, child, factor, parameter) : NULL;
        if (list == NULL || !count_values(reading, child, runs) ||
            !draw_values(&reading->own, kind, parameter->type,
                         random_stream(hash_combine(0, seed_bits), list->string), (size_t)runs,
                         list)) {
            return false;
        }
    }
    return true;
}

static bool read_factor(DistributionReading *reading, const XmlNode *node)
{
    cJSON *factor = cJSON_CreateObject();
    if (!json_push(reading->factors, factor)) {
        return fail_memory(reading->own.error);
    }
    return xml_is(node, "DeterministicSingleParameterDistribution")
               ? read_single(reading, node, factor)
           : xml_is(node, "DeterministicMultiParameterDistribution")
               ? read_value_sets(reading, node, factor)
           : xml_is(node, "Stochastic")
               ? read_stochastic(reading, node, factor)
               : FAULT(reading, node, "is no kind of distribution; check its spelling");
}

const cJSON *distribution_read(const Reader *reader, const XmlNode *node, const OscFile *scenario)
{
    DistributionReading reading = {
        .own = {.source = reader->source, .arena = reader->arena, .error = reader->error},
        .declared = {.source = scenario->source, .arena = reader->arena, .error = reader->error},
        .factors = json_own(cJSON_CreateArray(), reader->arena)};
    const XmlNode *deterministic = xml_child(node, "Deterministic");
    const XmlNode *stochastic = xml_child(node, "Stochastic");
    bool whole =
        (reading.factors != NULL || fail_memory(reader->error)) &&
        (xml_count(node, "Deterministic") + xml_count(node, "Stochastic") == 1 ||
         FAULT(&reading, node, "needs one <Deterministic> or one <Stochastic>")) &&
        osc_scope_declare(&reading.declared, xml_child(scenario->root, "ParameterDeclarations")) &&
        (stochastic == NULL || read_factor(&reading, stochastic));
    for (const XmlNode *child = deterministic != NULL ? deterministic->child : NULL;
         whole && child != NULL; child = child->next) {
        whole = read_factor(&reading, child);
    }
    return whole ? reading.factors : NULL;
}

double distribution_cases(const cJSON *factors)
{
    double cases = 1;
    for (const cJSON *factor = factors->child; factor != NULL; factor = factor->next) {
        cases *= cJSON_GetArraySize(factor->child);
    }
    return cases;
}
