#include "studies/benchmark/parameter_grid.h"

#include <string.h>

#include "io/json_compact.h"

enum {
    MAX_POINTS = 1000000,
    MAX_LISTED = 1000
};

static uint64_t level_count(const TestParameter *parameter)
{
    return parameter->list != NULL    ? (uint64_t)cJSON_GetArraySize(parameter->list)
           : parameter->range.sampled ? 1
                                      : parameter->range.count;
}

static bool read_parameter(const Reader *reader, const cJSON *node, const KeyPath *path,
                           TestParameter *parameter)
{
    *parameter = (TestParameter){.name = node->string};
    if (cJSON_IsArray(node) && node->child != NULL) {
        parameter->list = node;
        return read_list(reader, node, path, MAX_LISTED) > 0;
    }
    const char *text = json_text(node);
    const char *spec = arena_printf(reader->arena, "value=%s", text);
    if (spec == NULL) {
        return fail_memory(reader->error);
    }
    bool is_sampled = strchr(text, ':') == strrchr(text, ':');
    return (axis_parse(spec, is_sampled, reader->arena, &parameter->range, &(Error){0}) &&
            parameter->range.listed == NULL) ||
           read_fault(reader, path,
                      "expected a list of values, \"LO:HI:STEP\" as \"10:60:5 km/h\", or "
                      "\"LO:HI\" to sample");
}

bool parameter_grid_read(const Reader *reader, const cJSON *object, const KeyPath *path,
                         uint64_t samples, ParameterGrid *grid)
{
    int faults = reader->error->count;
    *grid = (ParameterGrid){.count = read_members(reader, object, path, MAX_TEST_PARAMETERS),
                            .samples = samples > 0 ? samples : 1};
    double points = (double)grid->samples;
    size_t sampled = 0;
    const cJSON *member = grid->count > 0 ? object->child : NULL;
    for (TestParameter *parameter = grid->parameters; member != NULL; member = member->next) {
        if (read_parameter(reader, member, AT_KEY(path, member->string), parameter)) {
            points *= (double)level_count(parameter);
            sampled += parameter->range.sampled;
        }
        parameter++;
    }
    if (reader->error->count > faults) {
        return false;
    }
    if ((sampled > 0) != (samples > 0)) {
        return read_fault(reader, path,
                          "a range \"LO:HI\" and the test's `samples` go together; %s",
                          sampled > 0 ? "add `samples`, or a step" : "drop `samples`");
    }
    if (points > MAX_POINTS) {
        return read_fault(reader, path,
                          "%.4g combinations are past the limit of %d; sample instead", points,
                          MAX_POINTS);
    }
    grid->points = (uint64_t)points;
    return sampled == 0 || sobol_init(&grid->sobol, sampled, samples) || fail_memory(reader->error);
}

bool parameter_grid_point(const Reader *reader, const KeyPath *path, const ParameterGrid *grid,
                          uint64_t point, TemplateValues *values, const char **texts)
{
    uint64_t stride = grid->points;
    size_t dimension = 0;
    for (size_t i = 0; i < grid->count; i++) {
        const TestParameter *parameter = &grid->parameters[i];
        stride /= level_count(parameter);
        uint64_t level = point / stride % level_count(parameter);
        AxisValue buffer;
        cJSON in_range = {.type = cJSON_String, .valuestring = buffer.text};
        const cJSON *node = &in_range;
        if (parameter->list != NULL) {
            node = cJSON_GetArrayItem(parameter->list, (int)level);
        } else if (parameter->range.sampled) {
            double share = sobol_at(&grid->sobol, point % grid->samples, dimension++);
            axis_sample_value(&parameter->range, share, &buffer);
        } else {
            axis_grid_value(&parameter->range, level, &buffer);
        }
        texts[i] = cJSON_IsString(node) ? arena_text(reader->arena, node->valuestring)
                                        : json_print_line(node, reader->arena);
        if (texts[i] == NULL) {
            return fail_memory(reader->error);
        }
        if (!template_define(reader, AT_KEY(path, parameter->name), values, parameter->name,
                             literal_number(node), parameter->list != NULL ? node : NULL)) {
            return false;
        }
    }
    return true;
}
