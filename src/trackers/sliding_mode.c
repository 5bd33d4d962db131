/* Sliding-mode steering. The surface is the offset seen a preview distance ahead,
 * offset + preview * heading error; on it, the offset dies away over that distance. */
#include "trackers/handling.h"
#include "trackers/speed_control.h"

typedef struct {
    double preview, min_preview, boundary_layer;
    HandlingSettings handling;
    SpeedControl speed;
} SlidingModeSettings;

static const Param params[] = {
    PARAM_REAL(SlidingModeSettings, preview, UNIT_S, 0.6, 0.1, 5, PAPER,
               "preview distance per unit of speed"),
    PARAM_REAL(SlidingModeSettings, min_preview, UNIT_M, 2.5, 0.1, 50, CHOSEN,
               "shortest preview distance"),
    PARAM_REAL(SlidingModeSettings, boundary_layer, UNIT_M, 0.5, 0.01, 10, CHOSEN,
               "previewed offset within which the switching term is linear"),
    PARAM_GROUP(SlidingModeSettings, handling, handling_params),
    PARAM_GROUP(SlidingModeSettings, speed, speed_control_params),
    PARAM_END,
};

typedef struct {
    const SlidingModeSettings *settings;
    const Mission *mission;
    Handling handling;
} SlidingMode;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    SlidingMode *tracker = ARENA_NEW(arena, SlidingMode, 1);
    if (tracker != NULL) {
        *tracker = (SlidingMode){.settings = settings, .mission = mission};
    }
    return tracker;
}

/* The plan's mean bend over `length`, about a place `ahead` of the car. A kink is thus spread out,
 * and begun before it is reached. */
static double curvature_about(const Tracking *now, double ahead, double length)
{
    double middle = now->fix.foot.distance + ahead;
    double distances[] = {middle - 0.5 * length, middle + 0.5 * length};
    TrajectoryPoint ends[2];
    trajectory_at_distances(now->plan, distances, 2, ends);
    return mean_curvature_between(&ends[0], &ends[1], length);
}

static const char *track(void *self, const Tracking *now, Command *command)
{
    SlidingMode *tracker = self;
    const SlidingModeSettings *settings = tracker->settings;
    const Mission *mission = tracker->mission;
    const CarChassis *car = &mission->vehicle.car;
    handling_detect_slip(&tracker->handling, &mission->vehicle, now);
    double speed = state_speed(now->state);
    double pivot = handling_pivot(&tracker->handling, car, speed);
    double preview = handling_return_distance(&settings->handling, mission, now, settings->preview,
                                              settings->min_preview) +
                     greater(-pivot, 0);

    /* The body turns after the path, by the rear axle's distance. Steering must also act early. */
    double window = greater(speed * settings->preview, settings->min_preview);
    ResponseDelays delays =
        handling_delays(&tracker->handling, mission, speed, settings->handling.yaw_response);
    double bend = curvature_about(now, speed * (mission->step + delays.yaw) - pivot, window);
    double heading =
        handling_heading_error(now, pivot, curvature_about(now, -greater(pivot, 0), window));
    double surface = now->fix.offset + preview * heading;
    /* The arc that closes an offset e within a distance p has the curvature 2 e / p^2. */
    double reaching =
        2 * clamp(surface, -settings->boundary_layer, settings->boundary_layer) / preview;
    double curvature =
        handling_pivot_curvature(bend, pivot) - (heading + reaching) / (preview + pivot);

    double steer = handling_steer(&tracker->handling, mission, now->state,
                                  settings->handling.yaw_response, curvature);
    command->steer = clamp(steer, -car->max_steer, car->max_steer);
    command->accel = speed_control_accel(&settings->speed, mission, now);
    return NULL;
}

const TrackerType sliding_mode_tracker = {
    .info = {.name = "sliding-mode",
             .summary = "slides the previewed offset to zero, with a boundary layer",
             .traits = FITS_CAR,
             .params = params,
             .settings_size = sizeof(SlidingModeSettings)},
    .create = create,
    .track = track,
};
