#include "formats/commonroad/solution.h"

#include "base/number.h"
#include "io/xml_escape.h"

/* The id names the model and the vehicle (KS2), a cost function, the scenario and its format. */
void solution_begin(FILE *file, const Scenario *scenario)
{
    const CommonRoadOrigin *origin = &scenario->commonroad;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<CommonRoadSolution benchmark_id=\"KS2:SM1:",
          file);
    put_xml(file, origin->benchmark[0] != '\0' ? origin->benchmark : scenario->name);
    fputc(':', file);
    put_xml(file, origin->version);
    fputs("\">\n  <ksTrajectory planningProblem=\"", file);
    put_xml(file, origin->problem);
    fputs("\">\n", file);
}

static void put_value(FILE *file, const char *name, double value)
{
    char digits[NUMBER_TEXT_MAX];
    int length = (int)number_fixed(value, digits);
    fprintf(file, "<%s>%.*s</%s>", name, length, digits, name);
}

void solution_add(FILE *file, const Scenario *scenario, double time, const VehicleState *ego)
{
    double steps = time / scenario->goal.full->time_step;
    if (fabs(steps - round(steps)) > 1e-6) {
        return;
    }
    fputs("    <ksState>", file);
    put_value(file, "x", ego->pose.position.x);
    put_value(file, "y", ego->pose.position.y);
    put_value(file, "steeringAngle", ego->steer);
    put_value(file, "velocity", state_speed(ego));
    put_value(file, "orientation", ego->heading);
    fprintf(file, "<time>%lld</time></ksState>\n",
            llround(steps) + scenario->commonroad.first_step);
}

void solution_end(FILE *file)
{
    fputs("  </ksTrajectory>\n</CommonRoadSolution>\n", file);
}
