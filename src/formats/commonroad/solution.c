#include "formats/commonroad/solution.h"

#include "base/number.h"
#include "io/xml_escape.h"

static const char *element_prefix(const Setup *setup)
{
    return solution_model(&setup->config) == SOLUTION_ST ? "st" : "ks";
}

/* The id names the model and the vehicle, a cost function, the scenario and its format. Several
 * problems have a list of the first two. */
static void put_list(FILE *file, const char *item, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        fprintf(file, "%s%s", i > 0 ? "," : count > 1 ? "[" : "", item);
    }
    fputs(count > 1 ? "]:" : ":", file);
}

void solution_begin(FILE *file, const Setup *setup, size_t trajectories)
{
    const CommonRoadOrigin *origin = &setup->scenario.commonroad;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<CommonRoadSolution benchmark_id=\"", file);
    put_list(file, solution_model(&setup->config) == SOLUTION_ST ? "ST2" : "KS2", trajectories);
    put_list(file, "SM1", trajectories);
    put_xml(file, origin->benchmark[0] != '\0' ? origin->benchmark : setup->scenario.name);
    fputc(':', file);
    put_xml(file, origin->version);
    fputs("\">\n", file);
}

void solution_begin_trajectory(FILE *file, const Setup *setup)
{
    fprintf(file, "  <%sTrajectory planningProblem=\"", element_prefix(setup));
    put_xml(file, setup->scenario.commonroad.problem);
    fputs("\">\n", file);
}

static void put_value(FILE *file, const char *name, double value)
{
    char digits[NUMBER_TEXT_MAX];
    int length = (int)number_fixed(value, digits);
    fprintf(file, "<%s>%.*s</%s>", name, length, digits, name);
}

void solution_add(FILE *file, const Setup *setup, double time, const VehicleState *ego)
{
    double steps = time / setup->scenario.goal.full->time_step;
    if (fabs(steps - round(steps)) > 1e-6) {
        return;
    }
    const SolutionModel model = solution_model(&setup->config);
    const SolutionState state = solution_state(model, ego);
    fprintf(file, "    <%sState>", element_prefix(setup));
    put_value(file, "x", state.x);
    put_value(file, "y", state.y);
    put_value(file, "steeringAngle", state.steer);
    put_value(file, "velocity", state.speed);
    put_value(file, "orientation", state.heading);
    if (model == SOLUTION_ST) {
        put_value(file, "yawRate", state.yaw_rate);
        put_value(file, "slipAngle", state.slip);
    }
    fprintf(file, "<time>%lld</time></%sState>\n",
            llround(steps) + setup->scenario.commonroad.first_step, element_prefix(setup));
}

void solution_end_trajectory(FILE *file, const Setup *setup)
{
    fprintf(file, "  </%sTrajectory>\n", element_prefix(setup));
}

void solution_end(FILE *file)
{
    fputs("</CommonRoadSolution>\n", file);
}
