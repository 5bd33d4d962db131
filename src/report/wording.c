#include "report/wording.h"

#include <string.h>

#include "base/text.h"

/* The metrics whose names do not read as words with spaces for underscores. */
static const char *const words[METRIC_COUNT] = {
    [METRIC_MIN_CLEARANCE] = "least clearance",
    [METRIC_MIN_TTC] = "least time to collision",
    [METRIC_MAX_LAT_ACCEL] = "peak lateral acceleration",
    [METRIC_MEAN_LAT_ACCEL] = "mean lateral acceleration",
    [METRIC_MAX_HEADING] = "peak heading angle",
    [METRIC_MAX_LATERAL_ERROR] = "peak tracking error",
    [METRIC_MEAN_LATERAL_ERROR] = "mean tracking error",
    [METRIC_MIN_SPEED] = "lowest speed",
    [METRIC_MAX_SPEED] = "highest speed",
    [METRIC_MAX_ACCEL] = "peak longitudinal acceleration",
    [METRIC_MAX_STEER] = "peak steering angle",
    [METRIC_MAX_PLANNED_LAT_ACCEL] = "peak planned lateral acceleration",
    [METRIC_NUPLAN_COMFORTABLE] = "comfortable by nuPlan's filters",
    [METRIC_COMMONROAD_VALID] = "valid CommonRoad solution",
    [METRIC_COMMONROAD_FAULT] = "CommonRoad rule broken",
};

/* As "peak lateral acceleration". */
static Wording metric_words(Metric metric)
{
    Wording out = {""};
    const char *name = words[metric] != NULL ? words[metric] : metric_info[metric].name;
    bool is_peak = text_starts_with(name, "max_");
    text_append(out.text, sizeof out.text, "%s%s", is_peak ? "peak" : "",
                name + (is_peak ? strlen("max") : 0));
    for (char *c = strchr(out.text, '_'); c != NULL; c = strchr(c, '_')) {
        *c = ' ';
    }
    return out;
}

Wording metric_words_with_unit(Metric metric)
{
    Wording out = metric_words(metric);
    if (metric_info[metric].unit != UNIT_NONE) {
        text_append(out.text, sizeof out.text, " (%s)", unit_typeset(metric_info[metric].unit));
    }
    return out;
}

Wording metric_label(Metric metric, TableFormat format)
{
    Wording name = {""};
    text_append(name.text, sizeof name.text, "%s", metric_info[metric].name);
    return format == FORMAT_LATEX ? metric_words(metric) : name;
}

const char *outcome_label(Outcome outcome, TableFormat format)
{
    return format == FORMAT_LATEX && outcome == OUTCOME_OFF_ROAD ? "off road"
                                                                 : outcome_names[outcome];
}

const char *unit_typeset(Unit unit)
{
    return unit == UNIT_MPS2     ? "m/s²"
           : unit == UNIT_MPS3   ? "m/s³"
           : unit == UNIT_RADPS2 ? "rad/s²"
           : unit == UNIT_KGM2   ? "kg m²"
                                 : unit_symbol(unit);
}

ShownUnit shown_unit(Unit unit, TableFormat format)
{
    if (unit_symbol_in_degrees(unit) != NULL) {
        return (ShownUnit){unit_symbol_in_degrees(unit), DEGREE};
    }
    return (ShownUnit){format == FORMAT_LATEX ? unit_typeset(unit) : unit_symbol(unit), 1};
}
