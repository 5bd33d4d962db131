#include "formats/openscenario/parameters.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "formats/openscenario/expression.h"
#include "formats/xml_fault.h"

const char *const osc_type_names[] = {"double",  "int",    "unsignedInt", "unsignedShort",
                                      "boolean", "string", "dateTime",    NULL};

static const struct {
    const char *expected;
    double least, most;
} type_ranges[] = {
    [OSC_DOUBLE] = {"a number, without a unit", -INFINITY, INFINITY},
    [OSC_INT] = {"a whole number", -2147483648.0, 2147483647.0},
    [OSC_UNSIGNED_INT] = {"a whole number from 0", 0, 4294967295.0},
    [OSC_UNSIGNED_SHORT] = {"a whole number from 0 to 65535", 0, 65535},
    [OSC_BOOLEAN] = {"true or false", 0, 1},
};

/* Files of version 1.0 often write the $ in a declaration too. */
static const char *bare(const char *name)
{
    return name + (name[0] == '$');
}

static OscParameter *declared_in(const OscScope *scope, const char *name, size_t length)
{
    for (size_t i = 0; i < scope->count; i++) {
        const char *other = scope->parameters[i].name;
        if (strncmp(other, name, length) == 0 && other[length] == '\0') {
            return &scope->parameters[i];
        }
    }
    return NULL;
}

static bool declare(OscScope *scope, const XmlNode *node)
{
    const char *name = xml_attribute(node, "name");
    const char *type = xml_attribute(node, "parameterType");
    if (name == NULL || type == NULL || xml_attribute(node, "value") == NULL) {
        return xml_fault(scope->error, scope->source, node,
                         "needs a name, a parameterType and a value");
    }
    name = bare(name);
    int index = text_same(type, "integer") ? OSC_INT : text_index(osc_type_names, type);
    if (index < 0) {
        return xml_fault(scope->error, scope->source, node,
                         "'%.60s' is no parameterType; use double, int, unsignedInt, "
                         "unsignedShort, boolean, string or dateTime",
                         type);
    }
    const OscParameter *earlier = declared_in(scope, name, strlen(name));
    /* Catalogs in wide use have a line twice, which can mean only one thing. */
    if (earlier != NULL && earlier->type == (OscType)index && node->child == NULL &&
        strcmp(xml_attribute(earlier->declaration, "value"), xml_attribute(node, "value")) == 0) {
        return true;
    }
    if (earlier != NULL) {
        return xml_fault(scope->error, scope->source, node,
                         "'%.60s' is declared on line %zu already; remove one of the two", name,
                         earlier->declaration->line);
    }
    scope->parameters[scope->count++] =
        (OscParameter){.declaration = node, .name = name, .type = (OscType)index};
    return true;
}

bool osc_scope_declare(OscScope *scope, const XmlNode *declarations)
{
    size_t count = xml_count(declarations, "ParameterDeclaration");
    if (count > OSC_MAX_PARAMETERS) {
        return xml_fault(scope->error, scope->source, declarations,
                         "past the limit of %d parameters", OSC_MAX_PARAMETERS);
    }
    scope->parameters = ARENA_NEW(scope->arena, OscParameter, count);
    if (scope->parameters == NULL) {
        return fail_memory(scope->error);
    }
    XML_EACH (node, declarations, "ParameterDeclaration") {
        if (!declare(scope, node)) {
            return false;
        }
    }
    return true;
}

OscParameter *osc_scope_own(const OscScope *scope, const char *name, const char *asker)
{
    name = bare(name);
    OscParameter *found = declared_in(scope, name, strlen(name));
    if (found != NULL) {
        return found;
    }
    size_t matches = 0;
    Suggestion suggestion = {.typed = name};
    char names[800] = "";
    for (size_t i = 0; i < scope->count; i++) {
        if (text_same(scope->parameters[i].name, name)) {
            found = &scope->parameters[i];
            matches++;
        }
        suggestion_offer(&suggestion, scope->parameters[i].name);
        text_append(names, sizeof names, "%s%s", i > 0 ? ", " : "", scope->parameters[i].name);
    }
    if (matches == 1) {
        return found;
    }
    const char *advice = suggestion_advice(&suggestion);
    bool is_near = text_starts_with(advice, "did");
    fail(scope->error, "%s: no parameter is called '%.60s'%s%s", asker, name, is_near ? "; " : "",
         is_near ? advice : "");
    fail(scope->error, "%s declares %s%s", scope->source, scope->count > 0 ? names : "none there",
         strlen(names) + 1 == sizeof names ? "..." : "");
    return NULL;
}

static bool parse_boolean(const char *text, double *value)
{
    *value = text_same(text, "true") || strcmp(text, "1") == 0;
    return *value == 1 || text_same(text, "false") || strcmp(text, "0") == 0;
}

/* The text as the rest of the reader expects a value of that type. NULL if it is not one. */
static const char *as_type(OscScope *scope, OscType type, const char *text)
{
    double value = 0;
    if (type >= OSC_STRING) {
        return text;
    }
    if (type == OSC_BOOLEAN) {
        return !parse_boolean(text, &value) ? NULL : value == 1 ? "true" : "false";
    }
    if (!number_parse(text, &value) || value < type_ranges[type].least ||
        value > type_ranges[type].most || (type != OSC_DOUBLE && value != floor(value))) {
        return NULL;
    }
    return type == OSC_DOUBLE ? text : arena_printf(scope->arena, "%lld", (long long)value);
}

static bool work_out(OscScope *scope, OscParameter *parameter)
{
    const XmlNode *node = parameter->declaration;
    if (parameter->value != NULL) {
        return true;
    }
    if (scope->chain == OSC_MAX_CHAIN) {
        return xml_fault(scope->error, scope->source, node,
                         "past the limit of %d parameters that each use a later one; declare each "
                         "before it is used",
                         OSC_MAX_CHAIN);
    }
    scope->chain++;
    parameter->is_pending = true;
    const char *text = osc_scope_value(
        scope, node, parameter->given != NULL ? parameter->given : xml_attribute(node, "value"));
    parameter->is_pending = false;
    scope->chain--;
    if (text == NULL) {
        return false;
    }
    parameter->value = as_type(scope, parameter->type, text);
    return parameter->value != NULL ||
           xml_fault(scope->error, scope->source, node, "%.60s takes %s, but %s gives '%.60s'",
                     parameter->name, type_ranges[parameter->type].expected,
                     parameter->given != NULL ? parameter->given_by : "its value", text);
}

bool osc_scope_evaluate(OscScope *scope)
{
    for (size_t i = 0; i < scope->count; i++) {
        if (!work_out(scope, &scope->parameters[i])) {
            return false;
        }
    }
    return true;
}

static void offer_names(const OscScope *scope, Suggestion *suggestion)
{
    for (size_t i = 0; i < scope->count; i++) {
        suggestion_offer(suggestion, scope->parameters[i].name);
    }
    if (scope->outer != NULL) {
        offer_names(scope->outer, suggestion);
    }
}

/* A declaration that uses its own name means the parameter further out. */
static const OscParameter *look_up(OscScope *scope, const XmlNode *node, const char *name,
                                   size_t length)
{
    bool is_circular = false;
    OscScope *searched = scope;
    do {
        OscParameter *found = declared_in(searched, name, length);
        if (found != NULL && !found->is_pending) {
            return work_out(searched, found) ? found : NULL;
        }
        is_circular = is_circular || found != NULL;
        searched = found == NULL || found->declaration == node ? searched->outer : NULL;
    } while (searched != NULL);
    char typed[128];
    snprintf(typed, sizeof typed, "%.*s", (int)length, name);
    Suggestion suggestion = {.typed = typed};
    offer_names(scope, &suggestion);
    xml_fault(scope->error, scope->source, node, "$%s %s; %s", typed,
              is_circular ? "depends on itself" : "is not declared here",
              is_circular || suggestion.all[0] == '\0' ? "declare it with a value of its own"
                                                       : suggestion_advice(&suggestion));
    return NULL;
}

const OscParameter *osc_scope_find(OscScope *scope, const XmlNode *node, const char *name)
{
    return look_up(scope, node, bare(name), strlen(bare(name)));
}

typedef struct {
    ExpressionNames names;
    OscScope *scope;
    const XmlNode *node;
} ScopeNames;

/* Lane and road ids are strings, so a string that holds a number counts as that. */
static bool find_number(ExpressionNames *self, const char *name, size_t length,
                        ExpressionValue *value)
{
    const ScopeNames *names = (const ScopeNames *)self;
    const OscParameter *parameter = look_up(names->scope, names->node, name, length);
    if (parameter == NULL) {
        return false;
    }
    value->is_boolean = parameter->type == OSC_BOOLEAN;
    if (value->is_boolean ? parse_boolean(parameter->value, &value->number)
                          : number_parse(parameter->value, &value->number)) {
        return true;
    }
    snprintf(self->fault, sizeof self->fault, "$%.60s is the text '%.60s', and no number",
             parameter->name, parameter->value);
    return false;
}

const char *osc_scope_value(OscScope *scope, const XmlNode *node, const char *text)
{
    const char *start = text + strspn(text, " ");
    if (start[0] != '$') {
        return text;
    }
    if (start[1] != '{') {
        size_t length = strlen(++start);
        while (length > 0 && start[length - 1] == ' ') {
            length--;
        }
        const OscParameter *parameter = look_up(scope, node, start, length);
        return parameter != NULL ? parameter->value : NULL;
    }
    ScopeNames names = {{find_number, ""}, scope, node};
    ExpressionValue value;
    if (!expression_evaluate(start, &names.names, &value)) {
        if (names.names.fault[0] != '\0') {
            xml_fault(scope->error, scope->source, node, "in %.100s: %s", start, names.names.fault);
        }
        return NULL;
    }
    if (value.is_boolean) {
        return value.number == 1 ? "true" : "false";
    }
    const char *digits = arena_text(scope->arena, number_exact(value.number).text);
    if (digits == NULL) {
        fail_memory(scope->error);
    }
    return digits;
}

const char *osc_scope_attribute(OscScope *scope, const XmlNode *node, const char *name)
{
    const char *text = xml_attribute(node, name);
    if (text == NULL) {
        xml_fault(scope->error, scope->source, node, "needs the attribute %s", name);
        return NULL;
    }
    return osc_scope_value(scope, node, text);
}

static const char *const rule_names[] = {"equalTo",     "notEqualTo",     "lessThan", "lessOrEqual",
                                         "greaterThan", "greaterOrEqual", NULL};

/* Adds the rule to `broken` if the parameter breaks it. False on a fault. */
static bool check_constraint(OscScope *scope, const OscParameter *parameter, const XmlNode *node,
                             char broken[static 200])
{
    const char *name = osc_scope_attribute(scope, node, "rule");
    const char *bound = name != NULL ? osc_scope_attribute(scope, node, "value") : NULL;
    if (bound == NULL) {
        return false;
    }
    const int rule = text_index(rule_names, name);
    bool (*parse)(const char *, double *) =
        parameter->type == OSC_BOOLEAN ? parse_boolean : number_parse;
    double a = 0;
    double b = 0;
    bool are_numbers = parse(parameter->value, &a) && parse(bound, &b);
    if (rule < 0 || (!are_numbers && parameter->type < OSC_STRING)) {
        return xml_fault(scope->error, scope->source, node,
                         "%.60s cannot be compared by '%.30s' with '%.60s'; check rule and value",
                         parameter->name, name, bound);
    }
    int order = are_numbers ? (a > b) - (a < b) : strcmp(parameter->value, bound);
    bool is_ordered = are_numbers || parameter->type == OSC_DATE_TIME;
    const bool holds[] = {order == 0, order != 0, (order < 0), order <= 0, (order > 0), order >= 0};
    if (!holds[rule] || (rule > 1 && !is_ordered)) {
        snprintf(broken, 200, "%s %.60s (line %zu)", rule_names[rule], bound, node->line);
    }
    return true;
}

/* A value must meet all constraints of any one group. */
static bool check_groups(OscScope *scope, const OscParameter *parameter, bool *excluded)
{
    char unmet[600] = "";
    bool is_met = xml_child(parameter->declaration, "ConstraintGroup") == NULL;
    XML_EACH (group, parameter->declaration, "ConstraintGroup") {
        char broken[200] = "";
        XML_EACH (constraint, group, "ValueConstraint") {
            if (!check_constraint(scope, parameter, constraint, broken)) {
                return false;
            }
        }
        is_met = is_met || broken[0] == '\0';
        if (!is_met) {
            text_append(unmet, sizeof unmet, "%s%s", unmet[0] != '\0' ? ", or " : "", broken);
        }
    }
    *excluded = !is_met;
    return is_met || xml_fault(scope->error, scope->source, parameter->declaration,
                               "%.60s = %.60s breaks its constraints; it must be %s",
                               parameter->name, parameter->value, unmet);
}

bool osc_scope_check_constraints(OscScope *scope, bool *excluded)
{
    *excluded = false;
    for (size_t i = 0; i < scope->count; i++) {
        if (!check_groups(scope, &scope->parameters[i], excluded)) {
            return false;
        }
    }
    return true;
}
