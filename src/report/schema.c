#include "report/schema.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "formats/document.h"
#include "report/escape.h"
#include "sim/config.h"
#include "sim/own_parts.h"
#include "studies/benchmark/test_plan.h"

const char *const schema_names[] = {"scenario", "config", "suite", NULL};

/* The JSON in this file has ' for ", to be readable. */
#define REF(name) "{'$ref': '#/definitions/" name "'}"
#define LIST_OF(name) "{'type': 'array', 'items': " REF(name) "}"
#define TEXT "{'type': ['string', 'number']}"
#define FLAG "{'type': 'boolean'}"
#define DOCUMENT_KEYS                                                           \
    "'$schema': {'type': 'string'}, 'format': {'const': 1}, 'name': " TEXT ", " \
    "'description': " TEXT
#define VEHICLE_KEYS "'format': {'const': 1}, 'description': " TEXT ", 'preset': " REF("preset")

typedef struct {
    const char *name;
    const Param *params;
    const char *others; /* the keys that are in no table; may be NULL */
} Definition;

// clang-format off
static const Definition scenario_definitions[] = {
    {"scenario", scenario_params,
     DOCUMENT_KEYS ", 'road': " REF("road") ", 'ego': " REF("ego") ", 'goal': " REF("goal")
     ", 'obstacles': " LIST_OF("obstacle") ", 'commonroad': {'type': 'object'}"
     ", 'storyboard': {'type': 'object'}"},
    {"road", road_params, "'reference': " LIST_OF("point") ", 'lanelets': " LIST_OF("lanelet") ", 'opendrive': {'type': 'string'}"},
    {"lanelet", NULL,
     "'id': " TEXT ", 'bounds': {'type': 'array'}, 'successors': {'type': 'array', 'items': " TEXT
     "}, 'left': " TEXT ", 'right': " TEXT ", 'speed_limit': " REF("quantity") ", 'closed': " FLAG
     ", 'left_oncoming': " FLAG ", 'right_oncoming': " FLAG},
    {"ego", ego_params,
     "'vehicle': " REF("vehicle") ", 'route': " LIST_OF("point") ", 'path': " LIST_OF("point")},
    {"car", car_params, VEHICLE_KEYS},
    {"tracked", tracked_params, VEHICLE_KEYS},
    {"goal", goal_params, "'time_step': " REF("quantity") ", 'states': " LIST_OF("state")},
    {"state", NULL,
     "'time': " REF("interval") ", 'speed': " REF("interval") ", 'heading': " REF("interval")
     ", 'areas': " LIST_OF("area")},
    {"area", NULL,
     "'lanelet': " TEXT ", 'polygon': " LIST_OF("point") ", 'x': " REF("quantity")
     ", 'y': " REF("quantity") ", 'radius': " REF("quantity")},
    {"obstacle", obstacle_params,
     "'id': " TEXT ", 'description': " TEXT ", 'polygon': " LIST_OF("point")
     ", 'waypoints': " LIST_OF("sample") ", 'recording': " LIST_OF("sample")
     ", 'events': " LIST_OF("event") ", 'idm': " REF("idm")},
    {"waypoint", waypoint_params, NULL},
    {"event", event_params, NULL},
    {"idm", driver_params, NULL},
};

static const char scenario_shapes[] =
    "'quantity': " TEXT ","
    "'interval': {'description': '[low, high]', 'type': ['array', 'object']},"
    "'sample': {'if': {'type': 'array'}, 'then': {'minItems': 3, 'items': " REF("quantity") "},"
    "  'else': " REF("waypoint") "},"
    "'point': {'description': '[x, y]', 'type': ['array', 'object'],"
    "  'minItems': 2, 'maxItems': 2, 'items': " REF("quantity") ", 'required': ['x', 'y'],"
    "  'properties': {'x': " REF("quantity") ", 'y': " REF("quantity") "},"
    "  'additionalProperties': false},"
    "'vehicle': {'if': {'type': 'string'}, 'then': " REF("preset") ", 'else': {"
    "  'if': {'required': ['kind'], 'properties': {'kind': {'const': 'tracked'}}},"
    "  'then': " REF("tracked") ","
    "  'else': {'if': {'required': ['preset']},"
    "    'then': {'anyOf': [" REF("car") ", " REF("tracked") "]}, 'else': " REF("car") "}}},";

static const Definition config_definitions[] = {
    {"config", NULL,
     DOCUMENT_KEYS ", 'base': {'type': 'string', 'description': "
     "'a built-in configuration or a file, which this one overrides'}, 'planner': " REF("planner")
     ", 'tracker': " REF("tracker") ", 'model': " REF("model") ", 'sim': " REF("sim")},
    {"sim", sim_params, NULL},
};

/* What may hold placeholders is left to `validate`, which sees them filled in. */
#define OBJECT "{'type': 'object'}"
#define FORMULA "{'type': ['string', 'number', 'boolean']}"
#define NAMED(value) "{'type': 'object', 'additionalProperties': " value "}"

static const Definition suite_definitions[] = {
    {"suite", suite_params,
     DOCUMENT_KEYS ", 'sim': " OBJECT ", 'model': " OBJECT ", 'reference': {'type': ['string', 'object']}"
     ", 'constants': " NAMED(FORMULA) ", 'templates': " NAMED(OBJECT)
     ", 'tests': {'type': 'array', 'minItems': 1, 'items': {'required': ['name'], 'allOf': [" REF("test")
     "], 'oneOf': [{'required': ['scenario']}, {'required': ['family']}]}}"},
    {"test", test_params,
     "'name': " TEXT ", 'description': " TEXT ", 'scenario': {'type': ['object', 'string', 'array']}"
     ", 'family': {'type': 'string'}, 'case': " NAMED(FORMULA)
     ", 'parameters': " NAMED("{'type': ['array', 'string']}") ", 'derived': " NAMED(FORMULA)
     ", 'where': " FORMULA ", 'witness': " FORMULA ", 'unsolved': " TEXT ", 'set': " OBJECT
     ", 'sim': " OBJECT ", 'model': " OBJECT},
};
// clang-format on

static void emit(FILE *out, const char *format, ...) PRINTF_LIKE(2);
static void emit(FILE *out, const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (const char *c = text; *c != '\0'; c++) {
        fputc(*c == '\'' ? '"' : *c, out);
    }
}

/* A number in range, or text such as "60 km/h", whose range a schema cannot check. */
static void emit_quantity(FILE *out, const Param *param)
{
    emit(out, "'type': ['%s', 'string'], 'minimum': %s, 'maximum': %s,",
         param->type == TYPE_INT ? "integer" : "number", number_exact(param->min).text,
         number_exact(param->max).text);
    emit(out, "'pattern': '^ *[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)? *(");
    UnitSpellings units = unit_spellings(param->unit);
    for (const char *c = param->unit == UNIT_NONE ? "%" : units.text; *c != '\0'; c++) {
        fputc(*c == ',' ? '|' : *c, out);
        c += *c == ',';
    }
    emit(out, ")? *$'");
    if (!isnan(param->preset)) {
        emit(out, ", 'default': %s", number_exact(param->preset).text);
    }
}

static void emit_param(FILE *out, const Param *param)
{
    char description[512] = "";
    text_append(description, sizeof description, "%s (%s)", param->help,
                param_expectation(param).text);
    if (param->scaling != 0) {
        text_append(description, sizeof description, "; the default follows the vehicle, as %s",
                    dimension_text(param_dimension(param)).text);
    }
    emit(out, "'%s': {'description': ", param->name);
    put_json(out, description);
    fputc(',', out);
    if (param->type == TYPE_BOOL) {
        emit(out, "'type': 'boolean', 'default': %s", param_value_text(param, param->preset).text);
    } else if (param->type == TYPE_CHOICE) {
        for (size_t i = 0; param->choices[i] != NULL; i++) {
            emit(out, "%s'%s'", i == 0 ? "'enum': [" : ",", param->choices[i]);
        }
        emit(out, "], 'default': '%s'", param_value_text(param, param->preset).text);
    } else {
        emit_quantity(out, param);
    }
    fputc('}', out);
}

static void emit_definition(FILE *out, const Definition *definition)
{
    ParamList list;
    param_list(definition->params, &list);
    emit(out, "'%s': {'type': 'object', 'additionalProperties': false, 'properties': {%s",
         definition->name, definition->others != NULL ? definition->others : "");
    for (size_t i = 0; i < list.count; i++) {
        fputs(i > 0 || definition->others != NULL ? "," : "", out);
        emit_param(out, &list.items[i]);
    }
    fputs("}}", out);
}

static void emit_scenario_shapes(FILE *out)
{
    Builtin preset;
    emit(out, "%s 'preset': {'enum': [", scenario_shapes);
    for (size_t i = 0; builtin_at(BUILTIN_VEHICLES, i, &preset); i++) {
        emit(out, "%s'%s'", i > 0 ? "," : "", preset.name);
    }
    fputs("]},", out);
}

/* ROLE.NAME for each part, and ROLE-name for their names. */
static void emit_parts(FILE *out, Role role)
{
    const PartInfo *const *parts = roles[role].registry;
    for (size_t i = 0; parts[i] != NULL; i++) {
        char name[96] = "";
        text_append(name, sizeof name, "%s.%s", roles[role].key, parts[i]->name);
        emit_definition(out, &(Definition){name, parts[i]->params, "'name': {}, 'label': {}"});
        fputc(',', out);
    }
    emit(out, "'%s-name': {'type': 'string', 'anyOf': [", roles[role].key);
    for (size_t i = 0; parts[i] != NULL; i++) {
        emit(out, "%s{'const': '%s', 'description': ", i > 0 ? "," : "", parts[i]->name);
        put_json(out, parts[i]->summary);
        fputc('}', out);
    }
    emit(out, "%s]},",
         role != ROLE_MODEL ? ", {'pattern': '^" EXEC_PREFIX "|^" SERVE_PREFIX "|/|[.]so$|.=.'}"
                            : ", {'pattern': '.=.'}");
}

/* A name, or an object with the parameters of the part that it names. One without a name takes its
 * part from the base or the scenario, so it may have the parameters of any one part. */
static void emit_role(FILE *out, Role role)
{
    const char *key = roles[role].key;
    const PartInfo *const *parts = roles[role].registry;
    emit(out, "'%s': {'if': {'type': 'string'}, 'then': " REF("%s-name") ",", key, key);
    emit(out,
         "'else': {'type': 'object', 'properties': {'label': {'type': 'string'}, 'name': " REF(
             "%s-name") "},",
         key);
    emit(out, "'if': {'required': ['name']}, 'then': {'allOf': [");
    for (size_t i = 0; parts[i] != NULL; i++) {
        emit(out, "%s{'if': {'properties': {'name': {'const': '%s'}}}, 'then': " REF("%s.%s") "}",
             i > 0 ? "," : "", parts[i]->name, key, parts[i]->name);
    }
    emit(out, "]}, 'else': {'anyOf': [");
    for (size_t i = 0; parts[i] != NULL; i++) {
        emit(out, "%s" REF("%s.%s"), i > 0 ? "," : "", key, parts[i]->name);
    }
    fputs("]}}},", out);
}

static void emit_schema(FILE *out, SchemaKind kind)
{
    static const struct {
        const char *title, *required;
        const Definition *definitions;
        size_t count;
    } schemas[] = {
        {"scenario", "'required': ['ego'],", scenario_definitions, COUNT_OF(scenario_definitions)},
        {"configuration", "", config_definitions, COUNT_OF(config_definitions)},
        {"suite", "'required': ['tests'],", suite_definitions, COUNT_OF(suite_definitions)},
    };
    emit(out, "{'$schema': 'http://json-schema.org/draft-07/schema#', 'title': 'veer %s', %s",
         schemas[kind].title, schemas[kind].required);
    emit(out, "'allOf': [" REF("%s") "], 'definitions': {", schema_names[kind]);
    if (kind == SCHEMA_SCENARIO) {
        emit_scenario_shapes(out);
    }
    for (Role role = 0; kind == SCHEMA_CONFIG && role < ROLE_COUNT; role++) {
        emit_role(out, role);
        emit_parts(out, role);
    }
    for (size_t i = 0; i < schemas[kind].count; i++) {
        fputs(i > 0 ? "," : "", out);
        emit_definition(out, &schemas[kind].definitions[i]);
    }
    fputs("}}", out);
}

bool schema_print(SchemaKind kind, FILE *out, Arena *arena, Error *error)
{
    char *text = NULL;
    size_t size = 0;
    FILE *draft = open_memstream(&text, &size);
    if (draft == NULL) {
        return fail_memory(error);
    }
    emit_schema(draft, kind);
    bool drafted = fclose(draft) == 0;
    if (arena_adopt(arena, text, free) == NULL || !drafted) {
        return fail_memory(error);
    }
    const cJSON *tree = json_parse(text, schema_names[kind], arena, error);
    if (tree == NULL) {
        return false;
    }
    const cJSON *exact = json_own(json_exact_copy(tree), arena);
    const char *indented = exact != NULL ? json_print(exact, arena) : NULL;
    if (indented == NULL) {
        return fail_memory(error);
    }
    fputs(indented, out);
    return true;
}
