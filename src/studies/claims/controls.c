#include "studies/claims/controls.h"

static const double slalom_curvature = 0.2; /* 1/m: about a car's full lock */
static const double slalom_turn_time = 2;   /* s to each side */
static const double point_spacing = 0.05;   /* s */

enum {
    PLAN_POINTS = 60
};

typedef struct {
    double curvature, speed;
} ControlPlanner;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    ControlPlanner *planner = ARENA_NEW(arena, ControlPlanner, 1);
    if (planner != NULL) {
        Control control = *(const Control *)settings;
        planner->curvature = control == CONTROL_SLALOM ? slalom_curvature : 0;
        planner->speed = control == CONTROL_STOP ? 0 : mission->target_speed;
    }
    return planner;
}

/* An arc that goes on from the last one. Begun at the vehicle, it would hide any tracking error. */
static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    const ControlPlanner *planner = self;
    bool turns_left = fmod(seen->time, 2 * slalom_turn_time) < slalom_turn_time;
    double curvature = turns_left ? planner->curvature : -planner->curvature;
    double step = planner->speed * point_spacing;
    const Vec2 half_turn = vec_from_angle(0.5 * curvature * step);
    Pose pose = seen->ego.pose;
    if (out->current != NULL) {
        const TrajectoryPoint due = trajectory_at_time(out->current, seen->time);
        pose.position = due.position;
        pose.facing = due.tangent;
    }
    for (int i = 0; i < PLAN_POINTS; i++) {
        trajectory_append(out->trajectory,
                          (TrajectoryPoint){seen->time + i * point_spacing, pose.position,
                                            pose.facing, curvature, planner->speed, 0, 0});
        Vec2 chord = vec_from_frame(half_turn, pose.facing);
        pose.position = vec_step(pose.position, chord, step);
        pose.facing = vec_from_frame(half_turn, chord);
    }
    return PLAN_NEW;
}

static const PlannerType control_type = {
    .info = {.name = "control",
             .traits = FITS_CAR | FITS_TRACKED,
             .settings_size = sizeof(Control)},
    .create = create,
    .plan = plan,
};

bool control_planner(Control control, Arena *arena, Part *planner)
{
    Control *settings = ARENA_NEW(arena, Control, 1);
    if (settings == NULL) {
        return false;
    }
    *settings = control;
    *planner = (Part){&control_type.info, settings, NULL};
    return true;
}
