#include "base/param.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "base/scalar.h"
#include "base/text.h"

static void add_table(const Param *table, size_t offset, ParamList *list)
{
    for (const Param *param = table; param != NULL && param->type != TYPE_END; param++) {
        if (param->type == TYPE_GROUP) {
            add_table(param->group, offset + param->offset, list);
        } else {
            assert(list->count < PARAM_MAX);
            list->items[list->count] = *param;
            list->items[list->count++].offset += offset;
        }
    }
}

void param_list(const Param *table, ParamList *list)
{
    list->count = 0;
    add_table(table, 0, list);
}

const Param *param_find(const ParamList *list, const char *name)
{
    for (size_t i = 0; i < list->count; i++) {
        if (text_same(list->items[i].name, name)) {
            return &list->items[i];
        }
    }
    return NULL;
}

Dimension param_dimension(const Param *param)
{
    if (param->scaling > SCALED) {
        return (Dimension){(int)(param->scaling >> 4 & 15) - 8, (int)(param->scaling >> 8) - 8};
    }
    return unit_dimension(param->scaling == SCALED ? param->unit : UNIT_NONE);
}

static double scaled_default(const Param *param, Scale scale)
{
    if (param->scaling == 0 || isnan(param->preset) || (scale.size == 1 && scale.time == 1)) {
        return param->preset;
    }
    return clamp(scale_quantity(scale, param_dimension(param), param->preset), param->min,
                 param->max);
}

void param_defaults(const Param *table, void *settings)
{
    param_scaled_defaults(table, UNSCALED, settings);
}

void param_scaled_defaults(const Param *table, Scale scale, void *settings)
{
    for (const Param *param = table; param != NULL && param->type != TYPE_END; param++) {
        if (param->type == TYPE_GROUP) {
            param_scaled_defaults(param->group, scale, (char *)settings + param->offset);
        } else {
            param_store(param, settings, scaled_default(param, scale));
        }
    }
}

double param_load(const Param *param, const void *settings)
{
    const void *field = (const char *)settings + param->offset;
    if (param->type == TYPE_REAL) {
        return *(const double *)field;
    }
    return param->type == TYPE_BOOL ? *(const bool *)field : *(const int *)field;
}

void param_store(const Param *param, void *settings, double value)
{
    void *field = (char *)settings + param->offset;
    if (param->type == TYPE_REAL) {
        *(double *)field = value;
    } else if (param->type == TYPE_BOOL) {
        *(bool *)field = value != 0;
    } else {
        *(int *)field = (int)value;
    }
}

bool param_parse(const Param *param, const char *text, double *value)
{
    static const char *const flags[] = {"false", "true", "0", "1", "no", "yes", "off", "on", NULL};
    if (param->type != TYPE_BOOL && param->type != TYPE_CHOICE) {
        return quantity_parse(text, param->unit, value);
    }
    ParamText word = {""};
    text_append(word.text, sizeof word.text, "%s", text + strspn(text, " "));
    for (size_t end = strlen(word.text); end > 0 && word.text[end - 1] == ' ';) {
        word.text[--end] = '\0';
    }
    int index = text_index(param->type == TYPE_BOOL ? flags : param->choices, word.text);
    *value = param->type == TYPE_BOOL ? index % 2 : index;
    return index >= 0;
}

bool param_allows(const Param *param, double value)
{
    if (param->type != TYPE_REAL && value != floor(value)) {
        return false;
    }
    return param->type == TYPE_CHOICE || (value >= param->min && value <= param->max);
}

ParamText param_expectation(const Param *param)
{
    ParamText out = {""};
    if (param->type == TYPE_BOOL) {
        text_append(out.text, sizeof out.text, "true or false");
    } else if (param->type == TYPE_CHOICE) {
        for (size_t i = 0; param->choices[i] != NULL; i++) {
            const char *joint = param->choices[i + 1] == NULL ? " or " : ", ";
            text_append(out.text, sizeof out.text, "%s%s", i > 0 ? joint : "", param->choices[i]);
        }
    } else {
        text_append(out.text, sizeof out.text, "a %snumber from %g to %g%s%s",
                    param->type == TYPE_INT ? "whole " : "", param->min, param->max,
                    param->unit != UNIT_NONE ? " " : "", unit_symbol(param->unit));
    }
    return out;
}

ParamText param_value_text(const Param *param, double value)
{
    ParamText out = {""};
    if (param->type == TYPE_BOOL) {
        text_append(out.text, sizeof out.text, "%s", value != 0 ? "true" : "false");
    } else if (param->type == TYPE_CHOICE) {
        text_append(out.text, sizeof out.text, "%s", param->choices[(size_t)value]);
    } else if (!isnan(value)) {
        text_append(out.text, sizeof out.text, "%g", value);
    }
    return out;
}

/* A round number was probably typed by hand, rather than computed. */
static bool is_multiple(double value, double of)
{
    return fabs(remainder(value, of)) < 1e-9;
}

ParamText param_unit_warning(const Param *param, double value)
{
    static const double unlikely_speed = 50; /* m/s */
    ParamText out;
    out.text[0] = '\0';
    if (param->unit == UNIT_RAD && fabs(value) > 6.3 && is_multiple(value, 0.1)) {
        text_append(out.text, sizeof out.text,
                    "%g rad is more than a full turn; for degrees, write \"%g deg\"", value, value);
    } else if (param->unit == UNIT_MPS && fabs(value) >= unlikely_speed && is_multiple(value, 1) &&
               (text_same(param->name, "speed") || text_same(param->name, "target_speed"))) {
        text_append(out.text, sizeof out.text,
                    "%g m/s is %.0f km/h; write \"%g km/h\", or \"%g m/s\" if meant", value,
                    value * 3.6, value, value);
    }
    return out;
}
