/* Pure pursuit: steer onto the circle that takes the centre of mass through a point of the plan
 * some way ahead.
 *
 * The circle's centre lies abreast of the car's pivot, the point that has no sideways velocity.
 * That is the rear axle while the tyres do not slip, as in the classic method. Where they slip, the
 * pivot moves forward with the square of the speed, and the car understeers. */
#include "trackers/handling.h"
#include "trackers/speed_control.h"

typedef struct {
    double look_ahead_time, min_look_ahead;
    HandlingSettings handling;
    SpeedControl speed;
} PurePursuitSettings;

static const Param params[] = {
    PARAM_REAL(PurePursuitSettings, look_ahead_time, UNIT_S, 0.5, 0.1, 5, CHOSEN | SCALED,
               "look-ahead distance per unit of speed"),
    PARAM_REAL(PurePursuitSettings, min_look_ahead, UNIT_M, 2.5, 0.1, 50, CHOSEN | SCALED,
               "shortest look-ahead distance"),
    PARAM_GROUP(PurePursuitSettings, handling, handling_params),
    PARAM_GROUP(PurePursuitSettings, speed, speed_control_params),
    PARAM_END,
};

typedef struct {
    const PurePursuitSettings *settings;
    const Mission *mission;
    Handling handling;
} PurePursuit;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    PurePursuit *tracker = ARENA_NEW(arena, PurePursuit, 1);
    if (tracker != NULL) {
        *tracker = (PurePursuit){.settings = settings, .mission = mission};
    }
    return tracker;
}

/* The curvature at the pivot, `pivot` m behind the centre of mass, of the circle through `target`
 * in the body frame. A target behind the car is steered for as if it were abreast. */
static double pursuit_curvature(Vec2 target, double pivot)
{
    const double min_divisor = 0.05; /* of range^2; a pivot far ahead would make it zero */
    double range = greater(vec_length(target), 1e-3);
    if (target.x < 0) {
        return copysign(2 / range, target.y);
    }
    return 2 * target.y /
           greater(square(range) + 2 * pivot * target.x, min_divisor * square(range));
}

static const char *track(void *self, const Tracking *now, Command *command)
{
    PurePursuit *tracker = self;
    const CarChassis *car = &tracker->mission->vehicle.car;
    const Pose *pose = &now->state->pose;
    double speed = state_speed(now->state);
    handling_detect_slip(&tracker->handling, &tracker->mission->vehicle, now);

    /* The look-ahead is lengthened by what a pivot ahead of the centre takes from the circle. */
    double pivot = handling_pivot(&tracker->handling, car, speed);
    double ahead = handling_return_distance(&tracker->settings->handling, tracker->mission, now,
                                            tracker->settings->look_ahead_time,
                                            tracker->settings->min_look_ahead) +
                   2 * greater(-pivot, 0);
    Vec2 target = trajectory_at_distance(now->plan, now->fix.foot.distance + ahead).position;
    target = vec_to_frame(vec_sub(target, pose->position), pose->facing);

    double steer =
        handling_steer(&tracker->handling, tracker->mission, now->state,
                       tracker->settings->handling.yaw_response, pursuit_curvature(target, pivot));
    command->steer = clamp(steer, -car->max_steer, car->max_steer);
    command->accel = speed_control_accel(&tracker->settings->speed, tracker->mission, now);
    return NULL;
}

const TrackerType pure_pursuit_tracker = {
    .info = {.name = "pure-pursuit",
             .summary = "steers along a circle to a point ahead on the plan",
             .traits = FITS_CAR,
             .params = params,
             .settings_size = sizeof(PurePursuitSettings)},
    .create = create,
    .track = track,
};
