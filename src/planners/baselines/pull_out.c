#include "planners/baselines/pull_out.h"

const Param pull_out_params[] = {
    PARAM_BOOL(PullOutSettings, pull_out, true, CHOSEN,
               "from rest close behind a standing obstacle, crawl round it on an S-bend"),
    PARAM_REAL(PullOutSettings, pull_out_speed, UNIT_PER_S, 0.2, 0.05, 1,
               CHOSEN | ADVANCED | SCALED, "speed on the S-bend, in vehicle lengths per second"),
    PARAM_REAL(PullOutSettings, pull_out_lengths, UNIT_NONE, 4, 2, 8, CHOSEN | ADVANCED,
               "vehicle lengths for which the S-bend and the way after it must be free"),
    PARAM_REAL(PullOutSettings, pull_out_widths, UNIT_NONE, 3, 1, 10, CHOSEN | ADVANCED,
               "largest offset at which it ends, in vehicle widths"),
    PARAM_INT(PullOutSettings, pull_out_offsets, 15, 1, 50, CHOSEN | ADVANCED,
              "offsets tried on each side"),
    PARAM_REAL(PullOutSettings, pull_out_aim_lengths, UNIT_NONE, 0.8, 0.3, 3, CHOSEN | ADVANCED,
               "it steers for a point at that offset this many vehicle lengths ahead"),
    PARAM_REAL(PullOutSettings, pull_out_rest_speed, UNIT_MPS, 0.1, 0, 1,
               CHOSEN | ADVANCED | SCALED,
               "a vehicle whose plan stays below this speed is at rest"),
    PARAM_REAL(PullOutSettings, pull_out_period, UNIT_S, 0.5, 0, 5, CHOSEN | ADVANCED | SCALED,
               "time between searches for an S-bend"),
    PARAM_END,
};

enum {
    PIECES = 40,
    SUBSTEPS = 4,
};

/* The heading closes on the aim within this share of the distance to it: critical damping. */
static const double heading_share = 0.25;

/* The S-bend is over this near to its offset, in vehicle widths, and to the guide's direction, as a
 * sine. */
static const double end_tolerance = 0.1;

static const Mission *mission_of(const PullOut *pull_out)
{
    return pull_out->checker->mission;
}

static double reach_of(const PullOut *pull_out)
{
    return pull_out->settings->pull_out_lengths * mission_of(pull_out)->vehicle.length;
}

static double crawl_speed(const PullOut *pull_out)
{
    const Mission *mission = mission_of(pull_out);
    return lesser(pull_out->settings->pull_out_speed * mission->vehicle.length,
                  lesser(mission->target_speed, mission->vehicle.max_speed));
}

/* Steers for `offset` within the limits of turning. The law depends on the state alone, so a path
 * that is traced again from further on is the same path. */
static void trace(const PullOut *pull_out, const TrajectoryPoint *start, double s, double offset,
                  SampledPath *path)
{
    const Mission *mission = mission_of(pull_out);
    double speed = crawl_speed(pull_out);
    double step = reach_of(pull_out) / (PIECES * SUBSTEPS);
    double look = pull_out->settings->pull_out_aim_lengths * mission->vehicle.length;
    double tightest = turning_max_curvature(pull_out->turning, mission, speed);
    double change = turning_max_curvature_rate(pull_out->turning, mission, speed) * step / speed;
    TrajectoryPoint at = *start;
    path->count = 0;
    sampled_path_add(path, (Pose){at.position, at.tangent}, at.curvature, 0);
    for (int i = 1; i <= PIECES * SUBSTEPS; i++) {
        Frenet place = frame_locate(&pull_out->guide, at.position, s);
        FramePoint guide = frame_at(&pull_out->guide, s = place.s);
        Vec2 way = vec_from_frame((Vec2){look, offset - place.d}, guide.tangent);
        double wanted = guide.curvature + vec_turn(at.tangent, way) / (heading_share * look);
        steer_along(&at, clamp(wanted, -tightest, tightest), change, step);
        if (i % SUBSTEPS == 0) {
            sampled_path_add(path, (Pose){at.position, at.tangent}, at.curvature, i * step);
        }
    }
}

/* Times the crawl, and takes in the obstacles for as long as it lasts. */
static void prepare(PullOut *pull_out, const Observation *seen, const TrajectoryPoint *start,
                    PathTiming *timing)
{
    const SpeedLaw *law = pull_out->law;
    double speed = crawl_speed(pull_out);
    double reach = reach_of(pull_out);
    double settling_time = 1 / pull_out->settings->pull_out_speed * heading_share;
    Progress now = {0, start->speed, start->accel};
    timing->count = 0;
    do {
        timing->points[timing->count++] = now;
        now = speed_law_step(law, &law->comfort, now, (speed - now.speed) / settling_time, 1);
    } while (timing->count < SAMPLED_PATH_POINTS && now.s < reach);
    collision_checker_update(pull_out->checker, seen, start, reach,
                             pull_out->predicts ? (double)(timing->count - 1) * SPEED_STEP : 0);
}

static bool has_room(const PullOut *pull_out, const SampledPath *path)
{
    return isinf(collision_with_standing(pull_out->checker, path)) &&
           isinf(collision_with_edges(pull_out->checker, path));
}

static bool meets_traffic(const PullOut *pull_out, const SampledPath *path,
                          const PathTiming *timing)
{
    return isfinite(collision_with_moving(pull_out->checker, path, timing, false).time);
}

static void write_plan(PullOut *pull_out, const SampledPath *path, const PathTiming *timing,
                       double time, Plan *out)
{
    sampled_path_write(path, timing, time, pull_out->scratch, out->trajectory);
    out->mode = "pull-out";
    pull_out->active = true;
}

/* Stands at the start of `path`, unless traffic would meet the vehicle there too: the planner's own
 * plan is then the better one. */
static void write_wait(PullOut *pull_out, const SampledPath *path, PathTiming *timing, double time,
                       Plan *out)
{
    for (size_t i = 0; i < timing->count; i++) {
        timing->points[i] = (Progress){0};
    }
    if (!meets_traffic(pull_out, path, timing)) {
        sampled_path_write(path, timing, time, pull_out->scratch, out->trajectory);
        out->mode = "stop";
        pull_out->next_search = time;
    }
}

static bool stays_at_rest(const PullOut *pull_out, const Trajectory *plan)
{
    for (size_t i = 0; i < plan->count; i++) {
        if (plan->points[i].speed > pull_out->settings->pull_out_rest_speed) {
            return false;
        }
    }
    return true;
}

void pull_out_if_stalled(PullOut *pull_out, const Observation *seen, const TrajectoryPoint *start,
                         Plan *out)
{
    const PullOutSettings *settings = pull_out->settings;
    const Mission *mission = mission_of(pull_out);
    if (!settings->pull_out || seen->time < pull_out->next_search ||
        crawl_speed(pull_out) <= settings->pull_out_rest_speed ||
        start->speed > settings->pull_out_rest_speed) {
        return;
    }
    pull_out->next_search = seen->time + settings->pull_out_period - 1e-9;
    Aim aim = aim_for(pull_out->destination, start->position, seen->place.s, reach_of(pull_out));
    Vec2 way = vec_unit(vec_sub(aim.point, start->position), start->tangent);
    pull_out->guide = mission->road != NULL ? mission->frame : frame_straight(start->position, way);
    Frenet place = frame_locate(&pull_out->guide, start->position, seen->place.s);

    PathTiming timing;
    SampledPath path;
    prepare(pull_out, seen, start, &timing);
    trace(pull_out, start, place.s, place.d, &path);
    double room = collision_with_standing(pull_out->checker, &path);
    if (room >= aim.to_go ||
        (room > pull_out->too_close && !stays_at_rest(pull_out, out->trajectory))) {
        return;
    }
    /* The least offset first, and of two alike the left one. */
    double spacing =
        settings->pull_out_widths * mission->vehicle.width / settings->pull_out_offsets;
    for (int i = 2; i < 2 * settings->pull_out_offsets + 2; i++) {
        int rank = i / 2;
        pull_out->offset = place.d + (i % 2 == 0 ? rank : -rank) * spacing;
        trace(pull_out, start, place.s, pull_out->offset, &path);
        if (!has_room(pull_out, &path)) {
            continue;
        }
        if (meets_traffic(pull_out, &path, &timing)) {
            write_wait(pull_out, &path, &timing, seen->time, out);
        } else {
            write_plan(pull_out, &path, &timing, seen->time, out);
        }
        return;
    }
}

bool pull_out_continue(PullOut *pull_out, const Observation *seen, const TrajectoryPoint *start,
                       Plan *out)
{
    if (!pull_out->active) {
        return false;
    }
    pull_out->active = false;
    Frenet place = frame_locate(&pull_out->guide, start->position, seen->place.s);
    double sine = vec_cross(frame_at(&pull_out->guide, place.s).tangent, start->tangent);
    if (fabs(place.d - pull_out->offset) < end_tolerance * mission_of(pull_out)->vehicle.width &&
        fabs(sine) < end_tolerance) {
        return false;
    }
    PathTiming timing;
    SampledPath path;
    prepare(pull_out, seen, start, &timing);
    pull_out->checker->far_margin = pull_out->checker->settings->min_clearance;
    trace(pull_out, start, place.s, pull_out->offset, &path);
    if (has_room(pull_out, &path) && !meets_traffic(pull_out, &path, &timing)) {
        write_plan(pull_out, &path, &timing, seen->time, out);
    }
    return pull_out->active;
}
