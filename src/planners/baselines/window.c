#include "planners/baselines/window.h"

#include "base/simd.h"

static const double max_lat_jerk = 6;     /* m/s3; it narrows the window at speed, as tyres lag */
static const double max_turn = 0.75 * PI; /* rad after which an arc counts as ended */

enum {
    RAMP_PIECES = 4,
    ARC_PIECES = 20,
    FAN_PIECES = 8,
};

const Param window_params[] = {
    PARAM_REAL(WindowSettings, window_time, UNIT_S, 0.5, 0.2, 3, CHOSEN,
               "time within which a candidate's speed and curvature must be reached"),
    PARAM_REAL(
        WindowSettings, drive_share, UNIT_NONE, 0.6, 0.1, 1, CHOSEN,
        "share of the limits on acceleration, braking and jerk that plans use while they can"),
    PARAM_REAL(WindowSettings, max_lat_accel, UNIT_MPS2, 4, 0.1, 20, CHOSEN,
               "limit on the lateral acceleration that a manoeuvre asks for"),
    PARAM_GROUP(WindowSettings, brake, brake_params),
    PARAM_GROUP(WindowSettings, start, path_start_params),
    PARAM_END,
};

void window_init(Window *window, const WindowSettings *settings, const Mission *mission)
{
    *window = (Window){.settings = settings, .mission = mission, .wide = simd_is_wide()};
    window->law.hardest = speed_hardest_limits(&settings->brake, mission);
}

static void spread_speeds(Window *window, double top_speed, double share)
{
    const Mission *mission = window->mission;
    const WindowSettings *settings = window->settings;
    DriveLimits hardest = window->law.hardest;
    DriveLimits *limits = &window->law.comfort;
    double now = window->start.speed;
    *limits = (DriveLimits){
        .accel = lesser(share * hardest.accel,
                        vehicle_accel_limit(&mission->vehicle, mission->friction, now)),
        .decel = share * hardest.decel,
        .jerk = share * hardest.jerk};
    double low = greater(now - limits->decel * settings->window_time, 0);
    double high = clamp(top_speed, low, now + limits->accel * settings->window_time);

    /* A vehicle's limit tightens with speed, so the highest one's holds for all. */
    double tightest = bend_limit(mission, high);
    for (size_t i = 0; i < WINDOW_SPEEDS; i++) {
        double down = (double)i / (WINDOW_SPEEDS - 1);
        double speed = lerp(high, low, 0.5 * down * (1 + down));
        window->speeds[i] = speed;
        window->tightest[i] = lesser(tightest, settings->max_lat_accel / (square(speed) + 1e-9));
    }
    window->tightest[WINDOW_SPEEDS - 1] =
        lesser(bend_limit(mission, low), settings->max_lat_accel / (square(low) + 1e-9));
}

/* The arcs lie closest round the present curvature, where most corrections are made. */
static void spread_curvatures(Window *window)
{
    const Mission *mission = window->mission;
    double speed = greater(greater(window->speeds[0], window->start.speed), 0.1);
    window->ramp = greater(speed * window->settings->window_time, 0.25 * mission->vehicle.length);
    double rate = lesser(bend_rate_limit(mission, speed), max_lat_jerk / square(speed));
    double change = rate * window->ramp / speed;
    double tightest = window->tightest[WINDOW_SPEEDS - 1];
    double middle = clamp(window->start.curvature, -tightest, tightest);
    double right = lesser(change, tightest + middle);
    double left = lesser(change, tightest - middle);
    for (int i = 0; i < WINDOW_ARCS; i++) {
        double share = (2.0 * i - (WINDOW_ARCS - 1)) / (WINDOW_ARCS - 1);
        double curvature = middle + share * fabs(share) * (share < 0 ? right : left);
        window->curvatures[i] = clamp(curvature, -tightest, tightest);
    }
}

void window_open(Window *window, const TrajectoryPoint *start, double top_speed, double share)
{
    window->start = *start;
    spread_speeds(window, top_speed, share);
    spread_curvatures(window);
}

/* One piece of an arc, whose curvature changes evenly. Series stand in for the sine and cosine of
 * half its turn, which is small; they have no branches, and give the same bits everywhere. */
SIMD_BODY Pose advance(Pose pose, double from, double to, double length)
{
    double half = 0.25 * (from + to) * length;
    double half2 = half * half;
    double chord = 1 - half2 * (1.0 / 6) * (1 - half2 * (1.0 / 20));
    Vec2 turn = {1 - half2 * 0.5 * (1 - half2 * (1.0 / 12) * (1 - half2 * (1.0 / 30))),
                 half * chord};
    Vec2 midway = vec_from_frame(turn, pose.facing);
    Vec2 step = {chord * length, (from - to) * square(length) * (1.0 / 12)};
    return (Pose){vec_add(pose.position, vec_from_frame(step, midway)),
                  vec_from_frame(turn, midway)};
}

static inline double arc_length(double curvature, double wanted)
{
    return lesser(wanted, max_turn / (fabs(curvature) + 1e-12));
}

SIMD_BODY void spread_fan(const Window *window, double distance, Fan *restrict fan)
{
    const TrajectoryPoint start = window->start;
    const double *restrict curvatures = window->curvatures;
    double lengths[WINDOW_ARCS];
    double ramp = lesser(window->ramp, distance);
    double reached = ramp / window->ramp;
    for (size_t i = 0; i < WINDOW_ARCS; i++) {
        Pose pose = advance((Pose){start.position, start.tangent}, start.curvature,
                            lerp(start.curvature, curvatures[i], reached), ramp);
        fan->x[i] = pose.position.x;
        fan->y[i] = pose.position.y;
        fan->along_x[i] = pose.facing.x;
        fan->along_y[i] = pose.facing.y;
        lengths[i] = arc_length(curvatures[i], distance - ramp) * (1.0 / FAN_PIECES);
    }
    for (size_t piece = 0; piece < FAN_PIECES; piece++) {
        for (size_t i = 0; i < WINDOW_ARCS; i++) {
            Pose pose = {{fan->x[i], fan->y[i]}, {fan->along_x[i], fan->along_y[i]}};
            pose = advance(pose, curvatures[i], curvatures[i], lengths[i]);
            fan->x[i] = pose.position.x;
            fan->y[i] = pose.position.y;
            fan->along_x[i] = pose.facing.x;
            fan->along_y[i] = pose.facing.y;
        }
    }
}

SIMD_WIDE static void spread_fan_wide(const Window *window, double distance, Fan *fan)
{
    spread_fan(window, distance, fan);
}

void window_fan(const Window *window, double distance, Fan *fan)
{
    if (window->wide) {
        spread_fan_wide(window, distance, fan);
    } else {
        spread_fan(window, distance, fan);
    }
}

void window_trace(const Window *window, size_t arc, double length, Trail *trail)
{
    const TrajectoryPoint *start = &window->start;
    double held = window->curvatures[arc];
    double rest = arc_length(held, greater(length - window->ramp, window->ramp));
    Pose pose = {start->position, start->tangent};
    double curvature = start->curvature;
    double distance = 0;
    trail->count = 0;
    trail_add(trail, pose, curvature, distance);
    for (int i = 1; i <= RAMP_PIECES + ARC_PIECES; i++) {
        bool ramping = i <= RAMP_PIECES;
        double piece = ramping ? window->ramp / RAMP_PIECES : rest / ARC_PIECES;
        double next = ramping ? lerp(start->curvature, held, (double)i / RAMP_PIECES) : held;
        pose = advance(pose, curvature, next, piece);
        curvature = next;
        distance += piece;
        trail_add(trail, pose, curvature, distance);
    }
}

/* The acceleration that closes a difference in speed, eased so that the jerk limit can end it. */
static double closing_accel(const Window *window, double difference)
{
    double size = fabs(difference);
    return copysign(
        lesser(size / window->settings->window_time, sqrt(window->law.comfort.jerk * size)),
        difference);
}

void window_time(const Window *window, double speed, double brake_time, size_t least_points,
                 TrailTiming *timing)
{
    const SpeedLaw *law = &window->law;
    Progress now = {0, window->start.speed, window->start.accel};
    timing->points[0] = now;
    for (timing->count = 1; timing->count < SPEED_POINTS; timing->count++) {
        if (timing->count >= least_points && (now.speed == 0 || !isfinite(brake_time))) {
            break;
        }
        bool brakes = (double)(timing->count - 1) * SPEED_STEP >= brake_time - 1e-9;
        double wanted = brakes ? -law->comfort.decel : closing_accel(window, speed - now.speed);
        now = speed_law_step(law, &law->comfort, now, wanted, 1);
        timing->points[timing->count] = now;
    }
}
