/* What came of a handle's latest run. */
#include "library/handle.h"

static bool has_run(const Veer *veer)
{
    return veer != NULL && veer->run.setup != NULL;
}

const char *veer_scene_name(const Veer *veer)
{
    return has_run(veer) ? veer->run.setup->scenario.name : NULL;
}

const char *veer_outcome(const Veer *veer)
{
    const RunResult *result = veer != NULL ? veer->run.result : NULL;
    return result != NULL ? outcome_names[result->outcome] : NULL;
}

double veer_metric(const Veer *veer, const char *name)
{
    if (veer_outcome(veer) == NULL || name == NULL) {
        return NAN;
    }
    locale_t host_locale = uselocale(veer->c_locale);
    Metric metric = metric_find(name);
    uselocale(host_locale);
    return metric < METRIC_COUNT ? veer->run.result->metrics[metric] : NAN;
}

const VeerField *veer_field(const Veer *veer, size_t index)
{
    return veer != NULL && index < veer->run.field_count ? &veer->run.fields[index] : NULL;
}

const VeerTable *veer_trajectory(const Veer *veer)
{
    return has_run(veer) ? &veer->run.tables.trajectory.view : NULL;
}

const VeerTable *veer_obstacles(const Veer *veer)
{
    return has_run(veer) ? &veer->run.tables.obstacles.view : NULL;
}
