/* The reference drivers of UN R157's tests. They keep their lane, and differ only in when and how
 * hard they brake; see safety.h. */
#include "planners/reference/encounter.h"

/* In s. A plan on which it does not brake is kept, and so is longer. */
static const double point_spacing = 0.1;
static const double braking_plan_time = 3;
static const double kept_plan_time = 8, keep_time = 4;

typedef double (*BrakingModel)(const SafetySettings *settings, const Encounter *encounter);

typedef enum {
    DRIVING_FREELY,
    DRIVING_UNSAFE,
    DRIVING_HOLDING, /* safe again after a reaction */
} DrivingState;

typedef struct {
    const SafetySettings *settings;
    const Mission *mission;
    BrakingModel model;
    SpeedLaw law;
    Blend centering; /* the offset from the lane's centre */

    DrivingState state;
    double braking;       /* m/s2 that the model asks for */
    double reaction_left; /* s */
    double clear_since, keep_until;
} ReferenceDriver;

static void *create(const SafetySettings *settings, BrakingModel model, const Mission *mission,
                    Arena *arena)
{
    ReferenceDriver *driver = ARENA_NEW(arena, ReferenceDriver, 1);
    if (driver == NULL) {
        return NULL;
    }
    *driver = (ReferenceDriver){settings, mission, model, .reaction_left = settings->reaction_time};
    const RoadDrivingSettings *driving = &settings->driving;
    const SpeedSettings speeds = {.comfort_accel = driving->free_accel,
                                  .comfort_decel = driving->free_decel,
                                  .comfort_jerk = driving->free_jerk,
                                  .bend_accel = driving->free_bend_accel,
                                  .response = driving->response,
                                  .bend_decel_share = driving->bend_decel_share,
                                  .bend_preview_lags = driving->bend_preview_lags};
    speed_law_init(&driver->law, &speeds, mission);
    return driver;
}

/* The most that any obstacle asks for. */
static double braking_needed(const ReferenceDriver *driver, const Observation *seen, LaneEgo ego)
{
    const SafetySettings *settings = driver->settings;
    double braking = 0;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        Encounter encounter;
        if (encounter_with(settings, driver->mission, ego, &seen->obstacles[i], &encounter)) {
            encounter.stop_gap = standstill_gap_for(seen, settings->stop_gap);
            braking = greater(braking, driver->model(settings, &encounter));
        }
    }
    return lesser(braking, driver->law.hardest.decel);
}

/* The reaction time runs down only in unsafe states, and starts anew once it drives on. */
static void update_state(ReferenceDriver *driver, const Observation *seen, double accel)
{
    const RoadDrivingSettings *driving = &driver->settings->driving;
    if (driver->state == DRIVING_UNSAFE) {
        driver->reaction_left = greater(driver->reaction_left - driver->mission->plan_period, 0);
    }
    driver->braking =
        braking_needed(driver, seen, (LaneEgo){seen->place, state_speed(&seen->ego), accel});
    if (driver->braking > 0) {
        driver->state = DRIVING_UNSAFE;
        driver->clear_since = seen->time;
    } else if (driver->state != DRIVING_FREELY) {
        const LaneEgo unhindered = {seen->place, driver->mission->target_speed, 0};
        driver->state = DRIVING_HOLDING;
        if (!driving->resumes || braking_needed(driver, seen, unhindered) > 0) {
            driver->clear_since = seen->time;
        } else if (seen->time - driver->clear_since >= driving->resume_time - 1e-9) {
            driver->state = DRIVING_FREELY;
            driver->reaction_left = driver->settings->reaction_time;
        }
    }
}

typedef struct {
    double accel, jerk; /* the jerk may be INFINITY */
} AccelDemand;

/* Exact, so that the braking does not depend on the spacing of the points. Here `s` is a distance.
 * The brake is let go at once, and so is the accelerator when it is time to brake. */
static Progress move_on(Progress now, AccelDemand demand, double time)
{
    if (time <= 0) {
        return now;
    }
    const double from = clamp(now.accel, lesser(demand.accel, 0), demand.accel < 0 ? 0 : INFINITY);
    const double ramp = lesser(fabs(demand.accel - from) / demand.jerk, time);
    const double to =
        ramp < time ? demand.accel : from + copysign(demand.jerk * time, demand.accel - from);
    const double rest = time - ramp;
    const double midway_speed = now.speed + 0.5 * (from + to) * ramp;
    const double speed = midway_speed + to * rest;
    if (speed <= 0) {
        double stopping = now.speed > 0 ? time * now.speed / (now.speed - speed) : 0;
        return (Progress){now.s + 0.5 * now.speed * stopping, 0, 0};
    }
    return (Progress){now.s + now.speed * ramp + (2 * from + to) * square(ramp) / 6 +
                          0.5 * (midway_speed + speed) * rest,
                      speed, to};
}

/* One point on, from `elapsed` s into a plan on which the present state lasts. */
static Progress next_point(const ReferenceDriver *driver, Progress now, double elapsed,
                           double stretch)
{
    const SafetySettings *settings = driver->settings;
    const double cruising = speed_law_cruise(&driver->law, now, driver->mission->target_speed);
    const double slowing = lesser(cruising, 0); /* bends count in every state */
    Progress moved = {0, now.speed, now.accel};
    if (driver->state == DRIVING_UNSAFE) {
        const double reacting = clamp(driver->reaction_left - elapsed, 0, point_spacing);
        const double jerk = settings->build_up_jerk > 0 ? settings->build_up_jerk : INFINITY;
        moved = move_on(moved, (AccelDemand){lesser(slowing, -settings->reaction_decel), INFINITY},
                        reacting);
        moved = move_on(moved, (AccelDemand){lesser(slowing, -driver->braking), jerk},
                        point_spacing - reacting);
    } else {
        const double accel = driver->state == DRIVING_FREELY ? cruising : slowing;
        moved.accel = accel > 0 ? moved.accel : lesser(moved.accel, 0);
        moved = move_on(moved, (AccelDemand){accel, driver->law.comfort.jerk}, point_spacing);
    }
    moved.s = now.s + moved.s / stretch;
    return moved;
}

static void follow_lane(const ReferenceDriver *driver, const PathStart *start,
                        Trajectory *trajectory)
{
    const Mission *mission = driver->mission;
    const double span =
        driver->state == DRIVING_UNSAFE ? mission->plan_period + braking_plan_time : kept_plan_time;
    Progress now = {start->s, start->speed, start->accel};
    for (int i = 0; i * point_spacing <= span; i++) {
        Lateral lateral = blend_at(&driver->centering, now.s);
        lateral.d += mission->home_d;
        const PathPoint at = frame_path_point(&mission->frame, now.s, lateral);
        trajectory_append(trajectory,
                          (TrajectoryPoint){start->time + i * point_spacing, at.position,
                                            at.tangent, at.curvature, now.speed, now.accel, 0});
        now = next_point(driver, now, i * point_spacing, at.stretch);
    }
}

static const char *mode_of(const ReferenceDriver *driver)
{
    if (driver->state == DRIVING_UNSAFE) {
        return driver->reaction_left > 0 ? "react" : "brake";
    }
    return driver->state == DRIVING_FREELY ? "cruise" : "hold";
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    ReferenceDriver *driver = self;
    const Mission *mission = driver->mission;
    const RoadDrivingSettings *driving = &driver->settings->driving;
    const DrivingState before = driver->state;
    const PathStart start = path_start(&driving->start, mission, &mission->frame, seen, out);
    update_state(driver, seen, start.accel);
    out->mode = mode_of(driver);
    if (driver->state == before && before != DRIVING_UNSAFE && start.on_plan &&
        seen->time < driver->keep_until) {
        return PLAN_KEPT;
    }
    if (!start.on_plan) {
        double length = driving->centering_time * greater(start.speed, mission->vehicle.length);
        driver->centering = blend_from_start(&start, (Lateral){.d = mission->home_d}, length);
    }
    speed_law_survey(&driver->law, &mission->frame, &start,
                     greater(start.speed, mission->target_speed));
    follow_lane(driver, &start, out->trajectory);
    driver->keep_until = seen->time + keep_time;
    return PLAN_NEW;
}

#define REFERENCE_DRIVER(model, planner_name, what)                                         \
    static void *create_##model(const void *settings, const Mission *mission, Arena *arena) \
    {                                                                                       \
        return create(settings, model##_braking, mission, arena);                           \
    }                                                                                       \
    const PlannerType model##_planner = {                                                   \
        .info = {.name = (planner_name),                                                    \
                 .summary = (what),                                                         \
                 .traits = FITS_CAR | NEEDS_ROAD | ONLY_BRAKES,                             \
                 .params = model##_params,                                                  \
                 .settings_size = sizeof(SafetySettings)},                                  \
        .create = create_##model,                                                           \
        .plan = plan,                                                                       \
    }

REFERENCE_DRIVER(careful_driver, "careful-driver",
                 "only brakes, as the careful and competent human of UN R157");
REFERENCE_DRIVER(r157_rule, "r157-rule",
                 "only brakes, at the time to collision of UN R157's rule for cut-ins");
REFERENCE_DRIVER(rss, "rss", "only brakes, when both safe distances of RSS are broken");
REFERENCE_DRIVER(fsm, "fsm", "only brakes, by the fuzzy safety model of Mattas et al.");
