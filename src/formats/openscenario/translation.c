#include "formats/openscenario/translation.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"

static const double largest_number = 1e6;

void osc_warn(Translation *translation, const XmlNode *node, const char *message)
{
    if (translation->warnings != NULL) {
        fail(translation->warnings, "%s: warning: line %zu: <%s>: %s", osc_source(node), node->line,
             node->name, message);
    }
}

void osc_pass_over(Translation *translation, const char *what)
{
    char *note = translation->passed_over;
    if (strstr(note, what) == NULL) {
        text_append(note, sizeof translation->passed_over, "%s%s", note[0] ? ", " : "", what);
    }
}

cJSON *osc_road_json(Translation *translation)
{
    cJSON *road = json_member(translation->document, "road");
    return road != NULL ? road
                        : osc_put(translation, translation->document, "road", cJSON_CreateObject());
}

const XmlNode *osc_child(Translation *translation, const XmlNode *node, const char *name)
{
    const XmlNode *child = xml_child(node, name);
    if (child == NULL && node != NULL) {
        OSC_REFUSE(translation, node, "has no <%s>; add one", name);
    }
    return child;
}

static const char *required(Translation *translation, const XmlNode *node, const char *name)
{
    const char *text = xml_attribute(node, name);
    if (text == NULL && node != NULL) {
        OSC_REFUSE(translation, node, "has no attribute %s; add it", name);
    }
    return text;
}

const char *osc_text(Translation *translation, const XmlNode *node, const char *name)
{
    const char *text = required(translation, node, name);
    return text != NULL ? text : "";
}

/* Some editors write the largest double, or INF, for "no limit". */
static bool is_limit(const char *name)
{
    return text_starts_with(name, "max");
}

double osc_number_or(Translation *translation, const XmlNode *node, const char *name,
                     double fallback)
{
    const char *text = xml_attribute(node, name);
    double value = fallback;
    if (text == NULL) {
        return fallback;
    }
    if (is_limit(name) &&
        (text_same(text, "INF") || (number_parse(text, &value) && value > largest_number))) {
        return largest_number;
    }
    /* Only a place in the world may be as far out as map coordinates are. */
    const double most = xml_is(node, "WorldPosition") ? 10 * largest_number : largest_number;
    if (!number_parse(text, &value) || fabs(value) > most) {
        OSC_REFUSE(translation, node, "%s=\"%.60s\": expected a number from %g to %g", name, text,
                   -most, most);
        return 1;
    }
    return value;
}

double osc_number(Translation *translation, const XmlNode *node, const char *name)
{
    required(translation, node, name);
    return osc_number_or(translation, node, name, 1);
}

double osc_size(Translation *translation, const XmlNode *node, const char *name)
{
    const double value = osc_number(translation, node, name);
    if (value < 0) {
        OSC_REFUSE(translation, node, "%s is %g; expected 0 or more", name, value);
    }
    return fabs(value);
}

int osc_integer(Translation *translation, const XmlNode *node, const char *name)
{
    const double value = osc_number(translation, node, name);
    if (value != floor(value)) {
        OSC_REFUSE(translation, node, "%s is %g; expected a whole number", name, value);
    }
    return (int)value;
}

bool osc_flag_or(Translation *translation, const XmlNode *node, const char *name, bool fallback)
{
    static const char *const words[] = {"true", "1", "false", "0", "1", "1", "0", "0", NULL};
    return osc_word(translation, node, name, words, fallback ? "1" : "0")[0] == '1';
}

bool osc_flag(Translation *translation, const XmlNode *node, const char *name)
{
    required(translation, node, name);
    return osc_flag_or(translation, node, name, false);
}

const char *osc_word(Translation *translation, const XmlNode *node, const char *name,
                     const char *const *words, const char *fallback)
{
    const char *text =
        fallback == NULL ? required(translation, node, name) : xml_attribute(node, name);
    if (text == NULL) {
        return fallback != NULL ? fallback : words[1];
    }
    for (const char *const *word = words; *word != NULL; word += 2) {
        if (text_same(*word, text)) {
            return word[1];
        }
    }
    char listed[300] = "";
    for (const char *const *word = words; *word != NULL; word += 2) {
        text_append(listed, sizeof listed, "%s%s", word == words ? "" : ", ", *word);
    }
    OSC_REFUSE(translation, node, "%s=\"%.60s\" is not supported; expected one of: %s", name, text,
               listed);
    return words[1];
}

OscEntity *osc_entity(Translation *translation, const XmlNode *node, const char *name)
{
    const char *wanted = required(translation, node, name);
    if (wanted == NULL) {
        return translation->ego;
    }
    for (size_t i = 0; i < translation->entity_count; i++) {
        if (strcmp(translation->entities[i].name, wanted) == 0) {
            return &translation->entities[i];
        }
    }
    Suggestion suggestion = {.typed = wanted};
    for (size_t i = 0; i < translation->entity_count; i++) {
        suggestion_offer(&suggestion, translation->entities[i].name);
    }
    OSC_REFUSE(translation, node, "no entity is called '%.60s'; %s", wanted,
               suggestion_advice(&suggestion));
    return translation->ego;
}

cJSON *osc_put(Translation *translation, cJSON *parent, const char *key, cJSON *value)
{
    if (key != NULL ? json_put(parent, key, value) : json_push(parent, value)) {
        return value;
    }
    if (translation->error->status != STATUS_SYSTEM) {
        fail_memory(translation->error);
    }
    return NULL;
}

void osc_put_text(Translation *translation, cJSON *parent, const char *key, const char *text)
{
    osc_put(translation, parent, key, cJSON_CreateString(text));
}

void osc_put_number(Translation *translation, cJSON *parent, const char *key, double value)
{
    if (!isnan(value)) {
        osc_put(translation, parent, key, cJSON_CreateNumber(value));
    }
}

void osc_put_flag(Translation *translation, cJSON *parent, const char *key, bool value)
{
    osc_put(translation, parent, key, cJSON_CreateBool(value));
}

cJSON *osc_put_point(Translation *translation, cJSON *parent, const char *key, Vec2 point)
{
    return osc_put(translation, parent, key,
                   cJSON_CreateDoubleArray((const double[]){point.x, point.y}, 2));
}

void *osc_grow(Translation *translation, void *items, size_t count, size_t *room, size_t size)
{
    void *grown = arena_grow(translation->arena, items, count, room, size);
    if (grown == NULL) {
        fail_memory(translation->error);
    }
    return grown;
}
