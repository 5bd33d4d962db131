#include "studies/benchmark/template.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "numeric/formula.h"

#define COUNT_KEY "$count"
#define INDEX_KEY "$index"

enum {
    MAX_FILLED_NODES = 200000
};

typedef struct {
    FormulaNames names;
    const TemplateValues *values;
} NameLookup;

typedef struct {
    const Reader *reader;
    TemplateValues values;
    size_t nodes;
} TemplateFiller;

static int slot_of(const TemplateValues *values, const char *name)
{
    for (size_t i = 0; i < values->count; i++) {
        if (strcmp(values->names[i], name) == 0) {
            return (int)i;
        }
    }
    return -1;
}

static int find_name(FormulaNames *names, const char *name)
{
    const TemplateValues *values = ((NameLookup *)names)->values;
    int slot = slot_of(values, name);
    if (slot < 0) {
        Suggestion suggestion = {.typed = name};
        for (size_t i = 0; i < values->count; i++) {
            suggestion_offer(&suggestion, values->names[i]);
        }
        text_append(names->fault, sizeof names->fault, "no parameter is called '%.60s'; %s", name,
                    values->count > 0 ? suggestion_advice(&suggestion)
                                      : "add it to the test's parameters");
    }
    return slot;
}

bool template_define(const Reader *reader, const KeyPath *path, TemplateValues *values,
                     const char *name, double number, const cJSON *node)
{
    if (!text_is_identifier(name)) {
        return read_fault(reader, path, "a name has letters, digits and _, and no digit first");
    }
    if (slot_of(values, name) >= 0) {
        return read_fault(reader, path, "the name '%.60s' is taken; choose another", name);
    }
    if (values->count == MAX_TEMPLATE_NAMES) {
        return read_fault(reader, path, "past the limit of %d names", MAX_TEMPLATE_NAMES);
    }
    values->names[values->count] = name;
    values->numbers[values->count] = number;
    values->nodes[values->count++] = node;
    return true;
}

double literal_number(const cJSON *node)
{
    if (!cJSON_IsString(node)) {
        return cJSON_IsBool(node) ? cJSON_IsTrue(node) : cJSON_GetNumberValue(node);
    }
    double number = 0;
    double in_si = 1;
    const char *symbol = number_scan(node->valuestring, &number);
    return symbol != NULL && unit_find(symbol, &(Unit){UNIT_NONE}, &in_si) ? number * in_si : NAN;
}

double template_number(const Reader *reader, const cJSON *node, const KeyPath *path,
                       const TemplateValues *values)
{
    double number = literal_number(node);
    if (isnan(number) && cJSON_IsString(node)) {
        NameLookup lookup = {{find_name, ""}, values};
        Formula formula;
        const char *text = node->valuestring + (node->valuestring[0] == '=');
        if (!formula_compile(text, &lookup.names, reader->arena, &formula)) {
            read_fault(reader, path, "%s", lookup.names.fault);
            return NAN;
        }
        number = formula_value(&formula, values->numbers);
    }
    if (isfinite(number)) {
        return number;
    }
    char given[400] = "";
    for (size_t i = 0; i < values->count; i++) {
        text_append(given, sizeof given, "%s%s = %g", i > 0 ? ", " : ", here with ",
                    values->names[i], values->numbers[i]);
    }
    read_fault(reader, path, "expected a finite number, or a formula that gives one%s", given);
    return NAN;
}

static cJSON *made(const TemplateFiller *filler, cJSON *node)
{
    if (node == NULL) {
        fail_memory(filler->reader->error);
    }
    return node;
}

static cJSON *fill_text(const TemplateFiller *filler, const cJSON *node, const KeyPath *path)
{
    const char *text = node->valuestring;
    if (text[0] != '=' || text[1] == '=') {
        return made(filler, cJSON_CreateString(text + (text[0] == '=')));
    }
    int slot = slot_of(&filler->values, text + 1);
    if (slot >= 0 && filler->values.nodes[slot] != NULL) {
        return made(filler, json_exact_copy(filler->values.nodes[slot]));
    }
    double number = template_number(filler->reader, node, path, &filler->values);
    return isnan(number) ? NULL : made(filler, json_number(number));
}

static cJSON *fill(TemplateFiller *filler, const cJSON *node, const KeyPath *path, bool is_item);

static bool add_items(TemplateFiller *filler, cJSON *list, const cJSON *item, const KeyPath *path)
{
    const Reader *reader = filler->reader;
    const cJSON *stated = json_member(item, COUNT_KEY);
    const char *index = stated != NULL ? read_text(reader, item, path, INDEX_KEY, NULL) : NULL;
    double count = stated != NULL
                       ? template_number(reader, stated, AT_KEY(path, COUNT_KEY), &filler->values)
                       : 1;
    size_t slot = filler->values.count;
    bool going =
        !isnan(count) && (index == NULL || template_define(reader, AT_KEY(path, INDEX_KEY),
                                                           &filler->values, index, 0, NULL));
    for (size_t i = 0; going && (double)i + 1 <= count + 1e-9; i++) {
        if (index != NULL) {
            filler->values.numbers[slot] = (double)i;
        }
        cJSON *filled = fill(filler, item, path, stated != NULL);
        going = filled != NULL && (json_push(list, filled) || fail_memory(reader->error));
    }
    filler->values.count = slot;
    return going;
}

static bool add_member(TemplateFiller *filler, cJSON *object, const cJSON *member,
                       const KeyPath *path)
{
    cJSON *filled = fill(filler, member, AT_KEY(path, member->string), false);
    if (filled != NULL && !cJSON_AddItemToObject(object, member->string, filled)) {
        cJSON_Delete(filled);
        return fail_memory(filler->reader->error);
    }
    return filled != NULL;
}

/* `is_item` marks a repeated item of a list, whose two keys for that are left out. */
static cJSON *fill(TemplateFiller *filler, const cJSON *node, const KeyPath *path, bool is_item)
{
    if (++filler->nodes > MAX_FILLED_NODES) {
        read_fault(filler->reader, path, "past the limit of %d values in a scene",
                   MAX_FILLED_NODES);
        return NULL;
    }
    bool is_list = cJSON_IsArray(node);
    if (!is_list && !cJSON_IsObject(node)) {
        return cJSON_IsString(node) ? fill_text(filler, node, path)
                                    : made(filler, json_exact_copy(node));
    }
    cJSON *copy = made(filler, is_list ? cJSON_CreateArray() : cJSON_CreateObject());
    size_t index = 0;
    for (const cJSON *child = node->child; copy != NULL && child != NULL; child = child->next) {
        bool is_skipped =
            is_item && (text_same(child->string, COUNT_KEY) || text_same(child->string, INDEX_KEY));
        if (!is_skipped && !(is_list ? add_items(filler, copy, child, AT_INDEX(path, index++))
                                     : add_member(filler, copy, child, path))) {
            cJSON_Delete(copy);
            copy = NULL;
        }
    }
    return copy;
}

cJSON *template_fill(const Reader *reader, const cJSON *node, const KeyPath *path,
                     const TemplateValues *values)
{
    TemplateFiller filler = {reader, *values, 0};
    cJSON *filled = fill(&filler, node, path, false);
    return filled != NULL ? made(&filler, json_own(filled, reader->arena)) : NULL;
}
