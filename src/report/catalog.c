#include "report/catalog.h"

#include "formats/document.h"
#include "sim/config.h"
#include "sim/metrics.h"
#include "studies/benchmark/family_case.h"
#include "studies/benchmark/test_plan.h"
#include "studies/generate/clutter.h"

/* The first topics are the roles, in their order. */
enum {
    TOPIC_METRICS = ROLE_COUNT,
    TOPIC_BUILTINS
};
const char *const catalog_topics[] = {"planners", "trackers", "models", "metrics", "scenarios",
                                      "configs",  "vehicles", "papers", "suites",  NULL};
static const char *const folders[] = {BUILTIN_SCENARIOS, BUILTIN_CONFIGS, BUILTIN_VEHICLES,
                                      BUILTIN_CLAIMS, BUILTIN_SUITES};

static const struct {
    const char *name, *summary;
    const Param *params;
} sections[] = {
    {"scenario", "top-level keys of a scenario", scenario_params},
    {"road", "a scenario's road", road_params},
    {"ego", "the ego vehicle's start", ego_params},
    {"car", "ego.vehicle, of kind car", car_params},
    {"tracked", "ego.vehicle, of kind tracked", tracked_params},
    {"goal", "a scenario's goal", goal_params},
    {"obstacle", "an item of a scenario's obstacles", obstacle_params},
    {"waypoint", "an item of an obstacle's waypoints", waypoint_params},
    {"event", "an item of an obstacle's events", event_params},
    {"idm", "an obstacle's idm", driver_params},
    {"sim", "a configuration's loop and judge", sim_params},
    {"suite", "top-level numbers of a suite", suite_params},
    {"test", "numbers of an item of a suite's tests", test_params},
    {"case", "a test's case, in a family of R157", r157_case_params},
    {"clutter-case", "a test's case, in the family clutter", clutter_case_params},
};

static CatalogEntry list_params(const char *summary, const Param *params, bool all, Table *table)
{
    table_header(table, (const char *const[]){"parameter", "default", "unit", "range", "source",
                                              "meaning", "scales", all ? "advanced" : NULL, NULL});
    CatalogEntry entry = {.summary = summary};
    ParamList list;
    param_list(params, &list);
    for (const Param *param = list.items; param < list.items + list.count; param++) {
        if (param->advanced && !all) {
            entry.hidden++;
            continue;
        }
        entry.scales = entry.scales || param->scaling != 0;
        bool is_number = param->type == TYPE_REAL || param->type == TYPE_INT;
        table_add(table, cell_text(param->name));
        table_add(table, is_number ? cell_number(param->preset)
                                   : cell_text(param_value_text(param, param->preset).text));
        table_add(table, cell_text(unit_symbol(param->unit)));
        if (is_number) {
            table_printf(table, "%g to %g", param->min, param->max);
        } else {
            table_add(table, cell_text(param_expectation(param).text));
        }
        table_add(table, cell_text(param->source == PAPER ? "paper" : "chosen"));
        table_add(table, cell_text(param->help));
        table_printf(table, "%s", dimension_text(param_dimension(param)).text);
        if (all) {
            table_add(table, cell_text(param->advanced ? "yes" : ""));
        }
    }
    return entry;
}

static void list_parts(Role role, Table *table)
{
    table_header(table, (const char *const[]){"name", "fits", "description", NULL});
    for (const PartInfo *const *part = roles[role].registry; *part != NULL; part++) {
        unsigned traits = (*part)->traits;
        table_add(table, cell_text((*part)->name));
        table_printf(table, "%s%s",
                     !(traits & FITS_TRACKED) ? "car"
                     : traits & FITS_CAR      ? "car, tracked"
                                              : "tracked",
                     traits & NEEDS_ROAD ? " on a road" : "");
        table_row(table, (Cell[]){cell_text((*part)->summary)}, 1);
    }
}

static void list_metrics(Table *table)
{
    static const char *const better[] = {"lower", "higher", ""};
    table_header(table, (const char *const[]){"name", "unit", "better", "description", NULL});
    for (const MetricInfo *info = metric_info; info < metric_info + METRIC_COUNT; info++) {
        const Cell cells[] = {cell_text(info->name), cell_text(unit_symbol(info->unit)),
                              cell_text(better[info->better]), cell_text(info->help)};
        table_row(table, cells, COUNT_OF(cells));
    }
}

static void list_builtins(const char *folder, Table *table)
{
    table_header(table, (const char *const[]){"name", "description", NULL});
    Builtin builtin;
    for (size_t i = 0; builtin_at(folder, i, &builtin); i++) {
        Error error = {0};
        const cJSON *root = json_parse(builtin.text, builtin.name, table->arena, &error);
        const char *description = cJSON_GetStringValue(json_member(root, "description"));
        table_row(table,
                  (Cell[]){cell_text(builtin.name), cell_text(description ? description : "")}, 2);
    }
}

static void list_topic(int topic, Table *table)
{
    if (topic < ROLE_COUNT) {
        list_parts((Role)topic, table);
    } else if (topic == TOPIC_METRICS) {
        list_metrics(table);
    } else {
        list_builtins(folders[topic - TOPIC_BUILTINS], table);
    }
}

void catalog_overview(Table *table)
{
    table_header(table, (const char *const[]){"topic", "name", "description", NULL});
    for (int topic = 0; catalog_topics[topic] != NULL; topic++) {
        Table members = {.arena = table->arena};
        list_topic(topic, &members);
        table->broken = table->broken || members.broken;
        for (size_t i = members.width; !table->broken && i < members.count; i += members.width) {
            const Cell *row = &members.cells[i];
            table_row(table,
                      (Cell[]){cell_text(catalog_topics[topic]), row[0], row[members.width - 1]},
                      3);
        }
    }
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        table_row(table,
                  (Cell[]){cell_text("keys"), cell_text(sections[i].name),
                           cell_text(sections[i].summary)},
                  3);
    }
}

bool catalog_lookup(const char *name, bool all, Table *table, CatalogEntry *entry)
{
    *entry = (CatalogEntry){0};
    if (text_index(catalog_topics, name) >= 0) {
        list_topic(text_index(catalog_topics, name), table);
        return true;
    }
    for (Role role = 0; role < ROLE_COUNT; role++) {
        const PartInfo *part = role_find(role, name);
        if (part != NULL) {
            *entry = list_params(part->summary, part->params, all, table);
            return true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        if (text_same(sections[i].name, name)) {
            *entry = list_params(sections[i].summary, sections[i].params, all, table);
            return true;
        }
    }
    if (metric_find(name) < METRIC_COUNT) {
        const MetricInfo *info = &metric_info[metric_find(name)];
        table_header(table, (const char *const[]){"name", "unit", "description", NULL});
        table_row(table,
                  (Cell[]){cell_text(info->name), cell_text(unit_symbol(info->unit)),
                           cell_text(info->help)},
                  3);
    }
    return table->count > 0;
}

void catalog_suggest(Suggestion *suggestion, Arena *arena)
{
    for (const char *const *topic = catalog_topics; *topic != NULL; topic++) {
        suggestion_offer(suggestion, *topic);
    }
    Table all = {.arena = arena};
    catalog_overview(&all);
    for (size_t i = all.width + 1; !all.broken && i < all.count; i += all.width) {
        suggestion_offer(suggestion, all.cells[i].text);
    }
}
