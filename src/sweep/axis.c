#include "sweep/axis.h"

#include <stdio.h>
#include <string.h>

#include "base/scalar.h"
#include "base/text.h"
#include "base/units.h"
#include "formats/override.h"

static const double max_values = 1e8;

/* NULL when out of memory. */
static const char **split(const char *text, char separator, Arena *arena, uint64_t *count)
{
    const char **pieces = ARENA_NEW(arena, const char *, strlen(text) + 1);
    for (*count = 0; pieces != NULL; text++) {
        text += strspn(text, " ");
        size_t length = text_field_length(text, separator);
        size_t trimmed = length;
        while (trimmed > 0 && text[trimmed - 1] == ' ') {
            trimmed--;
        }
        pieces[*count] = arena_printf(arena, "%.*s", (int)trimmed, text);
        if (pieces[(*count)++] == NULL) {
            return NULL;
        }
        text += length;
        if (*text == '\0') {
            break;
        }
    }
    return pieces;
}

/* The numbers share one unit, which any of them may name. */
static bool parse_range(const char *const *pieces, size_t count, Axis *axis)
{
    double *const numbers[] = {&axis->low, &axis->high, &axis->step};
    axis->unit = "";
    for (size_t i = 0; i < count; i++) {
        const char *unit = number_scan(pieces[i], numbers[i]);
        if (unit == NULL) {
            return false;
        }
        unit += strspn(unit, " ");
        if (unit[0] != '\0' && axis->unit[0] != '\0' && strcmp(unit, axis->unit) != 0) {
            return false;
        }
        axis->unit = unit[0] != '\0' ? unit : axis->unit;
    }
    Unit unit = UNIT_NONE;
    double in_si = 1;
    return unit_find(axis->unit, &unit, &in_si) && strlen(axis->unit) < 16;
}

/* False when out of memory. */
static bool mark_copies(Axis *axis, Arena *arena)
{
    for (size_t i = 1; i < axis->count; i++) {
        size_t first = 0;
        while (strcmp(axis->listed[first], axis->listed[i]) != 0) {
            first++;
        }
        if (first == i) {
            continue;
        }
        if (axis->is_copy == NULL &&
            (axis->is_copy = ARENA_NEW(arena, bool, axis->count)) == NULL) {
            return false;
        }
        axis->is_copy[i] = true;
    }
    return true;
}

static bool take_list(const char *values, Arena *arena, Axis *axis, Error *error)
{
    axis->listed = split(values, ',', arena, &axis->count);
    if (axis->listed == NULL || !mark_copies(axis, arena)) {
        return fail_memory(error);
    }
    for (size_t i = 0; i < axis->count; i++) {
        if (axis->listed[i][0] == '\0') {
            return fail(error, "--vary %s: a value is missing; expected KEY=1,2,3", axis->spec);
        }
    }
    return true;
}

bool axis_parse(const char *spec, bool sampled, Arena *arena, Axis *axis, Error *error)
{
    const char *option = sampled ? "--sample" : "--vary";
    Override pair;
    if (!override_parse(spec, option, arena, &pair, error)) {
        return false;
    }
    bool is_seed = text_same(pair.key, "seed");
    if (is_seed || text_same(pair.key, "config")) {
        return fail(error, "%s %s: that is no key; use %s", option, spec,
                    is_seed ? "--seeds N" : "--config once for each");
    }
    const char *key = strchr(pair.key, '.') != NULL ? pair.key
                      : override_is_config(&pair)   ? arena_printf(arena, "%s.name", pair.key)
                                                    : arena_printf(arena, "scenario.%s", pair.key);
    *axis = (Axis){.spec = spec, .key = key, .sampled = sampled};
    uint64_t count = 0;
    const char **pieces = split(pair.value, ':', arena, &count);
    if (pieces == NULL || key == NULL) {
        return fail_memory(error);
    }
    if (!sampled && (count == 1 || number_scan(pieces[0], &axis->low) == NULL)) {
        return take_list(pair.value, arena, axis, error);
    }
    if (!(count == 3 || (sampled && count == 2)) || !parse_range(pieces, count, axis)) {
        return fail(error, "%s %s: expected %s, in one unit, as ego.speed=30:90%s km/h", option,
                    spec, sampled ? "KEY=LO:HI" : "KEY=A,B,C or KEY=LO:HI:STEP",
                    sampled ? "" : ":10");
    }
    if (count == 2) {
        return axis->low <= axis->high ||
               fail(error, "--sample %s: LO is above HI; swap them", spec);
    }
    double steps = (axis->high - axis->low) / axis->step;
    if (axis->step == 0 || steps < 0) {
        return fail(error, "%s %s: that step never leads from LO to HI", option, spec);
    }
    if (!(steps < max_values)) {
        return fail(error, "%s %s: past the limit of %.0f runs; take a larger step", option, spec,
                    max_values);
    }
    axis->count = 1 + (uint64_t)(steps * (1 + 1e-12) + 1e-9);
    return true;
}

const char *axis_grid_value(const Axis *axis, uint64_t index, AxisValue *buffer)
{
    if (axis->listed != NULL) {
        return axis->listed[index];
    }
    /* Twelve figures make 0.1 + 2 * 0.1 the 0.3 that was meant. */
    double value = axis->low + (double)index * axis->step;
    snprintf(buffer->text, sizeof buffer->text, "%.12g%s",
             index > 0 && fabs(value) < 1e-9 * fabs(axis->step) ? 0 : value, axis->unit);
    return buffer->text;
}

const char *axis_sample_value(const Axis *axis, double share, AxisValue *buffer)
{
    if (axis->count > 0) {
        return axis_grid_value(axis, (uint64_t)(share * (double)axis->count), buffer);
    }
    snprintf(buffer->text, sizeof buffer->text, "%.12g%s", lerp(axis->low, axis->high, share),
             axis->unit);
    return buffer->text;
}

const char *axis_unshared_unit(const Axis *axis)
{
    const char *unit = NULL;
    for (size_t i = 0; axis->listed != NULL && i < axis->count; i++) {
        double number = 0;
        unit = number_scan(axis->listed[i], &number);
        if (unit == NULL || (unit[0] != '\0') != (i > 0 && i + 1 == axis->count)) {
            return NULL;
        }
    }
    Unit kind = UNIT_NONE;
    double in_si = 1;
    return unit != NULL && unit_find(unit, &kind, &in_si) && in_si != 1 ? unit + strspn(unit, " ")
                                                                        : NULL;
}

Cell axis_cell(const char *value, NumberText *buffer)
{
    double number = 0;
    const char *symbol = number_scan(value, &number);
    Unit unit = UNIT_NONE;
    double in_si = 1;
    if (symbol == NULL || !unit_find(symbol, &unit, &in_si) || !isfinite(number * in_si)) {
        return cell_text(value);
    }
    *buffer = number_exact(number * in_si);
    return cell_digits(buffer->text);
}
