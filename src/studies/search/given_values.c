#include "studies/search/given_values.h"

#include <string.h>

#include "formats/config_json.h"
#include "formats/override.h"
#include "formats/scenario_json.h"

/* A key's two values, and what the numbers that moved say about the third. */
typedef struct {
    double values[2];
    double in_si;
    double copied;  /* by the first number that is just the key's value */
    double derived; /* by the first other, taken as linear in it */
    bool disagree;  /* the others do */
} KeyProbe;

static bool is_near(double a, double b)
{
    return fabs(a - b) <= 1e-9 * greater(1, fabs(a));
}

/* In SI. NAN unless the text is a number, with or without a unit. */
static double quantity_of(const char *text)
{
    const char *symbol = text + strspn(text, "+-.0123456789eE ");
    Unit unit = UNIT_NONE;
    double value = NAN;
    unit_find(symbol, &unit, &(double){1});
    return quantity_parse(text, unit, &value) ? value : NAN;
}

/* json_number keeps a number as its exact text, and a storyboard is recorded as it was given. */
static double number_of(const cJSON *node)
{
    if (cJSON_IsString(node)) {
        return quantity_of(node->valuestring);
    }
    double value = cJSON_GetNumberValue(node);
    return !cJSON_IsRaw(node) || number_parse(node->valuestring, &value) ? value : NAN;
}

static void compare_numbers(KeyProbe *probe, double given, double one, double other)
{
    if (!isfinite(given + one + other) || one == other) {
        return;
    }
    if (is_near(one, probe->values[0] * probe->in_si) &&
        is_near(other, probe->values[1] * probe->in_si)) {
        probe->copied = given_or(probe->copied, given / probe->in_si);
        return;
    }
    double value = lerp(probe->values[0], probe->values[1], (given - one) / (other - one));
    probe->derived = given_or(probe->derived, value);
    probe->disagree = probe->disagree || !is_near(probe->derived, value);
}

static void compare_trees(KeyProbe *probe, const cJSON *given, const cJSON *one, const cJSON *other)
{
    compare_numbers(probe, number_of(given), number_of(one), number_of(other));
    if (cJSON_IsObject(given)) {
        for (const cJSON *member = given->child; member != NULL; member = member->next) {
            compare_trees(probe, member, json_member(one, member->string),
                          json_member(other, member->string));
        }
    } else if (cJSON_IsArray(given) && cJSON_IsArray(one) && cJSON_IsArray(other)) {
        for (given = given->child, one = one->child, other = other->child;
             given != NULL && one != NULL && other != NULL;
             given = given->next, one = one->next, other = other->next) {
            compare_trees(probe, given, one, other);
        }
    }
}

/* The part of the run's record into which a key leads. NULL if it cannot be set up. */
static const cJSON *written(const Sweep *sweep, const SearchPoint *point, const Axis *axis,
                            Arena *arena)
{
    Setup setup;
    if (!search_point_prepare(sweep, point, arena, &setup, &(Error){0})) {
        return NULL;
    }
    bool is_config = override_is_config(&(Override){.key = axis->key});
    return json_own(is_config ? config_write(&setup.config) : scenario_write(&setup.scenario),
                    arena);
}

static double given_value(const Sweep *sweep, SearchPoint point, size_t key)
{
    static const double shares[] = {0.25, 0.75, 0.5, 0, 1}; /* part of a range may be refused */
    const Axis *axis = &sweep->axes[key];
    KeyProbe probe = {.in_si = 1, .copied = NAN, .derived = NAN};
    unit_find(axis->unit, &(Unit){UNIT_NONE}, &probe.in_si);
    Arena arena = {0};
    const cJSON *given = written(sweep, &point, axis, &arena);
    const cJSON *changed[2] = {NULL};
    size_t count = 0;
    for (size_t i = 0; given != NULL && i < COUNT_OF(shares) && count < 2; i++) {
        point.values[key] = probe.values[count] = axis_value_at(axis, shares[i]);
        changed[count] = written(sweep, &point, axis, &arena);
        count += changed[count] != NULL && (count == 0 || probe.values[0] != probe.values[1]);
    }
    if (count == 2) {
        compare_trees(&probe, given, changed[0], changed[1]);
    }
    arena_free(&arena);
    return given_or(probe.copied, probe.disagree ? NAN : probe.derived);
}

void find_given_values(const Sweep *sweep, SearchPoint *point)
{
    const SearchPoint untouched = search_point(point->scene, point->stack, point->stage);
    for (size_t i = 0; i < sweep->axis_count; i++) {
        point->values[i] = given_value(sweep, untouched, i);
    }
}
