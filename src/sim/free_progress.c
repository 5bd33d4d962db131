#include "sim/free_progress.h"

#include "geometry/frenet_bounds.h"

static const double side_margin =
    0.5; /* m beside the vehicle, within which something is in its way */
static const double crossing_time = 2; /* s before it gets there, from which on it counts too */
static const double standing_gap = 5;  /* m that it leaves to that, */
static const double time_gap = 2;      /* and s at the other's speed */
static const double least_way = 0.1;   /* m; a scenario that allows less asks for none */

FreeProgress free_progress_start(const Mission *mission, const Snapshot *now)
{
    const double s = now->place.s;
    return (FreeProgress){now->time, s, s,
                          lesser(state_speed(&mission->start), mission->target_speed), s};
}

/* The s that an obstacle lets the vehicle's centre reach, and its own speed along the road. */
typedef struct {
    double s, speed;
} Hindrance;

static Hindrance hindrance_of(const Mission *mission, const Snapshot *now, size_t obstacle)
{
    const ObstacleState *state = &now->traffic->states[obstacle];
    const Frame *frame = &mission->frame;
    const double near_s =
        now->place.s +
        vec_dot(vec_sub(state->pose.position, now->ego.pose.position), now->ego.pose.facing);
    const double s = frame_locate(frame, state->pose.position, near_s).s;
    const FrenetBounds cover =
        frenet_bounds_of_shape(frame, &now->traffic->obstacles[obstacle].shape, state->pose, s);
    const Vec2 velocity = vec_to_frame(state->velocity, frame_at(frame, s).tangent);
    const double drift = velocity.y * crossing_time;
    const Interval swept = {cover.d.low + lesser(drift, 0), cover.d.high + greater(drift, 0)};
    const Interval lane =
        interval_around(mission->home_d, 0.5 * mission->vehicle.width + side_margin);
    if (s <= now->place.s || interval_gap(swept, lane) >= 0) {
        return (Hindrance){INFINITY, 0};
    }
    const double speed = greater(velocity.x, 0);
    return (Hindrance){
        cover.s.low - 0.5 * mission->vehicle.length - standing_gap - time_gap * speed, speed};
}

void free_progress_add(FreeProgress *progress, const Mission *mission, const Snapshot *now)
{
    const double step = greater(now->time - progress->time, 0);
    const double accel = lesser(REFERENCE_ACCEL, mission->vehicle.max_accel);
    double speed = lesser(progress->speed + accel * step, mission->target_speed);
    double s = progress->s + 0.5 * (progress->speed + speed) * step;
    if (mission->road != NULL) {
        s = lesser(s, road_extent(mission->road).high - mission->vehicle.length);
    }
    for (size_t i = 0; i < now->traffic->count; i++) {
        const Hindrance other = now->traffic->states[i].absent ? (Hindrance){INFINITY, 0}
                                                               : hindrance_of(mission, now, i);
        if (other.s < s) {
            s = other.s;
            speed = lesser(speed, other.speed);
        }
    }
    /* It never falls behind the ego, so that haste earns no credit for a later halt. */
    if (now->place.s > greater(s, progress->s)) {
        speed = greater(speed, lesser(state_speed(&now->ego), mission->target_speed));
    }
    *progress = (FreeProgress){now->time, progress->start_s,
                               greater(greater(s, progress->s), now->place.s), speed, now->place.s};
}

double free_progress_share(const FreeProgress *progress)
{
    const double way = progress->s - progress->start_s;
    return way < least_way ? 1 : clamp((progress->ego_s - progress->start_s) / way, 0, 1);
}
