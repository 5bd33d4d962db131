#include "planners/baselines/window.h"

#include "base/simd.h"

enum {
    RAMP_PIECES = 4,
    ARC_PIECES = 20,
    POSE_PIECES = 8,
};

static const double least_divisor = 0.1; /* m and m/s, for the standard vehicle */

const Param window_params[] = {
    PARAM_REAL(WindowSettings, window_time, UNIT_S, 0.5, 0.2, 3, CHOSEN | SCALED,
               "time within which a candidate's speed and curvature must be reached"),
    PARAM_REAL(
        WindowSettings, drive_share, UNIT_NONE, 0.6, 0.1, 1, CHOSEN,
        "share of the limits on acceleration, braking and jerk that plans use while they can"),
    PARAM_REAL(WindowSettings, max_lat_accel, UNIT_MPS2, 4, 0.1, 20, CHOSEN | SCALED,
               "limit on the lateral acceleration that a manoeuvre asks for"),
    PARAM_INT(WindowSettings, window_speeds, 9, 2, 33, CHOSEN | ADVANCED,
              "speeds sampled in the window"),
    PARAM_INT(WindowSettings, window_arcs, 27, 3, 101, CHOSEN | ADVANCED,
              "curvatures sampled in the window; an odd number includes the present one"),
    PARAM_REAL(WindowSettings, window_speed_bias, UNIT_NONE, 0.5, 0, 1, CHOSEN | ADVANCED,
               "how closely the speeds crowd toward the highest: 0 is even, 1 quadratic"),
    PARAM_REAL(WindowSettings, window_lat_jerk, UNIT_MPS3, 6, 0.1, 100, CHOSEN | ADVANCED | SCALED,
               "lateral jerk that bounds the window's curvatures at speed, as tyres lag"),
    PARAM_REAL(WindowSettings, window_ramp_lengths, UNIT_NONE, 0.25, 0.05, 2, CHOSEN | ADVANCED,
               "least distance over which an arc changes its curvature, in vehicle lengths"),
    PARAM_REAL(WindowSettings, window_max_turn, UNIT_RAD, 0.75 * PI, 0.1, PI, CHOSEN | ADVANCED,
               "change of heading after which an arc ends"),
    PARAM_GROUP(WindowSettings, turning, turning_params),
    PARAM_GROUP(WindowSettings, brake, brake_params),
    PARAM_GROUP(WindowSettings, start, path_start_params),
    PARAM_END,
};

void window_init(DynamicWindow *window, const WindowSettings *settings, const Mission *mission)
{
    Scale scale = mission_scale(mission);
    *window = (DynamicWindow){.settings = settings,
                              .mission = mission,
                              .least_speed = least_divisor * scale.size / scale.time,
                              .least_distance = least_divisor * scale.size,
                              .speed_count = (size_t)settings->window_speeds,
                              .arc_count = (size_t)settings->window_arcs,
                              .wide = simd_is_wide()};
    window->law.hardest = speed_hardest_limits(&settings->brake, mission);
}

static void sample_speeds(DynamicWindow *window, double top_speed, double share)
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
    double max_curvature = turning_max_curvature(&settings->turning, mission, high);
    double bias = settings->window_speed_bias;
    size_t slowest = window->speed_count - 1;
    for (size_t i = 0; i <= slowest; i++) {
        double down = (double)i / (double)slowest;
        double speed = lerp(high, low, down * (1 - bias + bias * down));
        window->speeds[i] = speed;
        window->max_curvature[i] =
            lesser(max_curvature, settings->max_lat_accel / (square(speed) + 1e-9));
    }
    window->max_curvature[slowest] = lesser(turning_max_curvature(&settings->turning, mission, low),
                                            settings->max_lat_accel / (square(low) + 1e-9));
}

/* The arcs lie closest round the present curvature, where most corrections are made. */
static void sample_curvatures(DynamicWindow *window)
{
    const Mission *mission = window->mission;
    const WindowSettings *settings = window->settings;
    double speed = greater(greater(window->speeds[0], window->start.speed), window->least_speed);
    window->ramp = greater(speed * settings->window_time,
                           settings->window_ramp_lengths * mission->vehicle.length);
    double rate = lesser(turning_max_curvature_rate(&settings->turning, mission, speed),
                         settings->window_lat_jerk / square(speed));
    double change = rate * window->ramp / speed;
    double max_curvature = window->max_curvature[window->speed_count - 1];
    double middle = clamp(window->start.curvature, -max_curvature, max_curvature);
    double right = lesser(change, max_curvature + middle);
    double left = lesser(change, max_curvature - middle);
    int last = settings->window_arcs - 1;
    for (int i = 0; i <= last; i++) {
        double share = (2.0 * i - last) / last;
        double curvature = middle + share * fabs(share) * (share < 0 ? right : left);
        window->curvatures[i] = clamp(curvature, -max_curvature, max_curvature);
    }
}

void window_update(DynamicWindow *window, const TrajectoryPoint *start, double top_speed,
                   double share)
{
    window->start = *start;
    sample_speeds(window, top_speed, share);
    sample_curvatures(window);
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

static inline double arc_length(double curvature, double wanted, double max_turn)
{
    return lesser(wanted, max_turn / (fabs(curvature) + 1e-12));
}

SIMD_BODY void advance_arcs(const DynamicWindow *window, double distance, ArcPoses *restrict poses)
{
    const TrajectoryPoint start = window->start;
    const double *restrict curvatures = window->curvatures;
    const size_t count = window->arc_count;
    const double max_turn = window->settings->window_max_turn;
    double lengths[WINDOW_MAX_ARCS];
    double ramp = lesser(window->ramp, distance);
    double reached = ramp / window->ramp;
    for (size_t i = 0; i < count; i++) {
        Pose pose = advance((Pose){start.position, start.tangent}, start.curvature,
                            lerp(start.curvature, curvatures[i], reached), ramp);
        poses->x[i] = pose.position.x;
        poses->y[i] = pose.position.y;
        poses->along_x[i] = pose.facing.x;
        poses->along_y[i] = pose.facing.y;
        lengths[i] = arc_length(curvatures[i], distance - ramp, max_turn) * (1.0 / POSE_PIECES);
    }
    for (size_t piece = 0; piece < POSE_PIECES; piece++) {
        for (size_t i = 0; i < count; i++) {
            Pose pose = {{poses->x[i], poses->y[i]}, {poses->along_x[i], poses->along_y[i]}};
            pose = advance(pose, curvatures[i], curvatures[i], lengths[i]);
            poses->x[i] = pose.position.x;
            poses->y[i] = pose.position.y;
            poses->along_x[i] = pose.facing.x;
            poses->along_y[i] = pose.facing.y;
        }
    }
}

SIMD_WIDE static void advance_arcs_wide(const DynamicWindow *window, double distance,
                                        ArcPoses *poses)
{
    advance_arcs(window, distance, poses);
}

void window_poses_at(const DynamicWindow *window, double distance, ArcPoses *poses)
{
    if (window->wide) {
        advance_arcs_wide(window, distance, poses);
    } else {
        advance_arcs(window, distance, poses);
    }
}

void window_trace(const DynamicWindow *window, size_t arc, double length, SampledPath *path)
{
    const TrajectoryPoint *start = &window->start;
    double held = window->curvatures[arc];
    double rest = arc_length(held, greater(length - window->ramp, window->ramp),
                             window->settings->window_max_turn);
    Pose pose = {start->position, start->tangent};
    double curvature = start->curvature;
    double distance = 0;
    path->count = 0;
    sampled_path_add(path, pose, curvature, distance);
    for (int i = 1; i <= RAMP_PIECES + ARC_PIECES; i++) {
        bool ramping = i <= RAMP_PIECES;
        double piece = ramping ? window->ramp / RAMP_PIECES : rest / ARC_PIECES;
        double next = ramping ? lerp(start->curvature, held, (double)i / RAMP_PIECES) : held;
        pose = advance(pose, curvature, next, piece);
        curvature = next;
        distance += piece;
        sampled_path_add(path, pose, curvature, distance);
    }
}

/* The acceleration that closes a difference in speed, eased so that the jerk limit can end it. */
static double closing_accel(const DynamicWindow *window, double difference)
{
    double size = fabs(difference);
    return copysign(
        lesser(size / window->settings->window_time, sqrt(window->law.comfort.jerk * size)),
        difference);
}

void window_time(const DynamicWindow *window, Progress now, double speed, double brake_time,
                 size_t least_points, PathTiming *timing)
{
    const SpeedLaw *law = &window->law;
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
