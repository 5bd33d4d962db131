#include "formats/commonroad/warnings.h"

#include "sim/commonroad_check.h"

/* NULL if nothing stands in the way of a valid solution. */
static const char *hindrance(const Scenario *scenario)
{
    if (scenario->commonroad.is_changed || !has_solution(scenario)) {
        return "is not as the file gives it: its map, obstacles, start, goal or vehicle has been "
               "changed";
    }
    const EgoStart *start = &scenario->ego;
    const Box ego = vehicle_footprint(&scenario->vehicle,
                                      (Pose){{start->x, start->y}, vec_from_angle(start->heading)});
    if (solution_starts_in_contact(scenario, &ego)) {
        return "starts in contact with an obstacle of the file";
    }
    return solution_is_on_road(scenario, &ego) ? NULL : "starts partly off the lanelets";
}

static void warn_of_problem(const Reader *reader, const Scenario *scenario)
{
    const char *cause = hindrance(scenario);
    if (cause != NULL) {
        read_warning(reader, NULL, "no solution can be valid, since problem %.40s %s",
                     scenario->commonroad.problem, cause);
    }
}

void commonroad_warn(const Reader *reader, const Setup *setup)
{
    const CommonRoadOrigin *origin = &setup->scenario.commonroad;
    if (reader->warnings == NULL || origin->checksum == NULL) {
        return;
    }
    warn_of_problem(reader, &setup->scenario);
    for (size_t i = 0; i < setup->other_problem_count; i++) {
        warn_of_problem(reader, &setup->other_problems[i].scenario);
    }
    if (!solution_has_every_problem(setup)) {
        read_warning(reader, NULL,
                     "a valid solution has all %d planning problems of the file; run that with "
                     "--problem all",
                     origin->problem_count);
    }
}
