#include "planners/wevj/family.h"

/* With this share of its length as L1, a curve advances evenly and is the minimum-jerk quintic.
 * That has a peak bend of even_bend W / X^2 and a peak slope of even_slope W / X. */
static const double even_share = 0.4;
static const double even_bend = 5.7735;
static const double even_slope = 1.875;

static const double rounding = 1e-9;         /* m */
static const double min_divisor_speed = 0.1; /* m/s */

/* The collision test takes a step a metre between samples, and at most this many. */
enum {
    MAX_SUBSTEPS = 32
};

const Param family_params[] = {
    PARAM_INT(CurveFamilySettings, curve_lengths, 16, 1, WEVJ_MAX_LENGTHS, PAPER,
              "number of lengths in a family of curves"),
    PARAM_INT(CurveFamilySettings, curve_shapes, 3, 1, WEVJ_MAX_SHAPES, CHOSEN,
              "number of values of L1 for each length"),
    PARAM_REAL(CurveFamilySettings, min_straight_share, UNIT_NONE, 0.3, 0.05, 0.4, CHOSEN,
               "least L1 as a share of the curve's length; the greatest is 0.4"),
    PARAM_REAL(CurveFamilySettings, max_change_time, UNIT_S, 6, 1, 20, CHOSEN,
               "longest lane change, and how long before closing up to a leader one begins"),
    PARAM_REAL(CurveFamilySettings, max_lat_accel, UNIT_MPS2, 4, 0.1, 20, CHOSEN,
               "limit on the lateral acceleration that a manoeuvre asks for"),
    PARAM_REAL(CurveFamilySettings, passing_clearance, UNIT_M, 0.5, 0, 3, CHOSEN,
               "gap that a lane change keeps from obstacles, where the lanes leave that much"),
    PARAM_BOOL(CurveFamilySettings, collision_points, true, PAPER,
               "keep a curve's middle between the potential collision points"),
    PARAM_BOOL(CurveFamilySettings, keep_safe_distance, true, PAPER,
               "end L1 while the leader is still at a safe distance, if any curve can"),
    PARAM_BOOL(CurveFamilySettings, risk_filter, true, PAPER,
               "drop the risky curves before the costs"),
    PARAM_BOOL(CurveFamilySettings, style_costs, true, PAPER,
               "choose by comfort and efficiency (eq. 19); otherwise take the least risky curve"),
    PARAM_REAL(CurveFamilySettings, risk_threshold, UNIT_NONE, 0.6, 0, 10, PAPER,
               "mean potential above which a curve is too risky"),
    PARAM_REAL(CurveFamilySettings, risk_share, UNIT_NONE, 0.5, 0, 1, CHOSEN,
               "share of the way from a family's least risk to its greatest above which a curve "
               "is too risky"),
    PARAM_REAL(CurveFamilySettings, change_length, UNIT_M, NAN, 1, 1000, CHOSEN | ADVANCED,
               "if set, every curve has this chord, and only its shape is chosen"),
    PARAM_REAL(CurveFamilySettings, steering_use, UNIT_NONE, 0.85, 0.1, 1, CHOSEN | ADVANCED,
               "share of the steering angle and rate that a curve may use"),
    PARAM_REAL(CurveFamilySettings, bend_accel_share, UNIT_NONE, 0.25, 0, 1, CHOSEN | ADVANCED,
               "share of max_lat_accel that a lane change may always add to a bend's"),
    PARAM_REAL(CurveFamilySettings, min_length_ratio, UNIT_NONE, 1.5, 1, 5, CHOSEN | ADVANCED,
               "least ratio of a family's longest curve to its shortest, where there is room"),
    PARAM_REAL(CurveFamilySettings, clearance_gap_share, UNIT_NONE, 0.8, 0.1, 1, CHOSEN | ADVANCED,
               "where the lanes leave less than passing_clearance, the share of it that is kept"),
    PARAM_END,
};

const char *const wevj_candidate_status_names[WEVJ_STATUSES] = {
    "ok", "too_risky", "too_close", "too_sharp", "off_road", "collides", "unsafe_after",
};

/* An obstacle that a curve of the family may touch. */
struct Neighbour {
    const ObservedObstacle *obstacle;
    const Forecast *forecast;
    double clearance;
};

typedef struct {
    Frenet place;
    ScheduleArrival arrival;
    Vec2 tangent;
    double curvature;
    double turn; /* the sine of the body's angle to the road, with or without heading_lag */
} CurveSample;

bool family_init(CurveFamily *family, const CurveFamilySettings *settings, const Mission *mission,
                 Arena *arena)
{
    size_t most = (size_t)settings->curve_lengths * (size_t)settings->curve_shapes;
    *family = (CurveFamily){
        .settings = settings,
        .candidates = ARENA_NEW(arena, WevjCandidate, most),
        .neighbours = ARENA_NEW(arena, struct Neighbour, mission->max_obstacles + 1),
    };
    return family->candidates != NULL && family->neighbours != NULL;
}

Bezier family_curve(const CurveFamily *family, const WevjCandidate *candidate)
{
    return wevj_curve(family->start.s, family->start.lateral, family->to, candidate->l1,
                      candidate->l2);
}

double wevj_min_change_time(double width, double lat_accel)
{
    return sqrt(even_bend * fabs(width) / lat_accel);
}

/* The lengths that are neither too sharp nor too slow. */
static Interval drivable_lengths(const CurveFamily *family, const WevjChange *change,
                                 double lat_accel)
{
    const Vehicle *vehicle = &change->scene.mission->vehicle;
    size_t last = (size_t)(family->settings->max_change_time / SPEED_STEP + 0.5);
    const Progress *end = &change->schedule->points[last];
    double speed = greater(lesser(change->start->speed, end->speed), min_divisor_speed);
    double bend = lesser(lat_accel / square(speed), vehicle_max_curvature(vehicle));
    double width = fabs(change->to - change->start->lateral.d);
    double shortest = greater(sqrt(even_bend * width / bend), vehicle->length);
    return (Interval){shortest, greater(end->s - change->start->s,
                                        family->settings->min_length_ratio * shortest)};
}

/* L1 as a share of the length, falling from the first shape to the last. */
static double straight_share(const CurveFamilySettings *settings, int shape)
{
    return lerp(even_share, settings->min_straight_share,
                shape / greater(settings->curve_shapes - 1, 1));
}

static void add_shapes(CurveFamily *family, double length, double max_l1)
{
    for (int shape = 0; shape < family->settings->curve_shapes; shape++) {
        double l1 = straight_share(family->settings, shape) * length;
        if (l1 <= max_l1 + rounding) {
            l1 = lesser(l1, max_l1);
            family->candidates[family->count++] =
                (WevjCandidate){.l1 = l1, .l2 = 0.5 * length - l1};
        }
    }
}

void family_generate(CurveFamily *family, const WevjChange *change, double lat_accel, double max_l1)
{
    const CurveFamilySettings *settings = family->settings;
    Interval lengths = drivable_lengths(family, change, lat_accel);
    int length_count = settings->curve_lengths;
    if (!isnan(settings->change_length)) {
        double width = change->to - change->start->lateral.d;
        double along = sqrt(greater(square(settings->change_length) - square(width), 1));
        lengths = (Interval){along, along};
        length_count = 1;
    }
    double heading = atan(even_slope * (change->to - change->start->lateral.d) / lengths.low);
    family->start = *change->start;
    family->to = change->to;
    family->count = 0;
    family->window = settings->collision_points ? wevj_collision_window(change, heading)
                                                : (Interval){0, INFINITY};
    lengths.low = greater(lengths.low, 2 * family->window.low);
    lengths.high = lesser(lengths.high, 2 * family->window.high);
    family->trimmed = lengths.low <= lengths.high && even_share * lengths.high > max_l1;
    lengths.high =
        lesser(lengths.high, max_l1 / straight_share(settings, settings->curve_shapes - 1));
    for (int i = 0; i < length_count && lengths.low <= lengths.high; i++) {
        double place = length_count > 1 ? i / (length_count - 1.0) : 0.5;
        add_shapes(family, lerp(lengths.low, lengths.high, place), max_l1);
    }
}

static void find_neighbours(CurveFamily *family, const WevjChange *change)
{
    const WevjScene *scene = &change->scene;
    const Vehicle *vehicle = &scene->mission->vehicle;
    Frenet start = {change->start->s, change->start->lateral.d};
    const double ends[] = {start.d, change->to};
    family->neighbour_count = 0;
    for (size_t i = 0; i < scene->seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &scene->seen->obstacles[i];
        bool left_behind = obstacle->s.high < start.s - vehicle->length && obstacle->rate.s <= 0;
        if (left_behind || is_follower(obstacle, start, vehicle)) {
            continue;
        }
        double clearance =
            greater(family->settings->passing_clearance, scene->profiler->min_clearance);
        for (size_t j = 0; j < COUNT_OF(ends); j++) {
            double gap = interval_gap(interval_around(ends[j], 0.5 * vehicle->width), obstacle->d);
            if (gap > scene->profiler->min_clearance) {
                clearance = lesser(clearance, family->settings->clearance_gap_share * gap);
            }
        }
        family->neighbours[family->neighbour_count++] =
            (struct Neighbour){obstacle, obstacle->forecast, clearance};
    }
}

static void sample_curve(const Bezier *curve, const WevjChange *change, CurveSample *samples)
{
    for (size_t i = 0; i < WEVJ_CURVE_SAMPLES; i++) {
        BezierPoint point = bezier_at(curve, (double)i / (WEVJ_CURVE_SAMPLES - 1));
        Vec2 tangent = vec_unit(point.first, (Vec2){1, 0});
        double curvature = bezier_curvature(&point);
        double lag = heading_lag(&change->scene.mission->vehicle, curvature);
        samples[i] = (CurveSample){{point.position.x, point.position.y},
                                   schedule_arrival(change->schedule, point.position.x),
                                   tangent,
                                   curvature,
                                   lesser(greater(fabs(tangent.y), fabs(tangent.y - lag)), 1)};
    }
}

/* Eqs. 18, 20 and 21. The means are over the path's length. */
static void measure(WevjCandidate *candidate, const CurveSample *samples, const RiskField *field)
{
    const CurveSample *last = &samples[WEVJ_CURVE_SAMPLES - 1];
    double total = 0;
    double steepest = 0;
    for (const CurveSample *at = samples; at <= last; at++) {
        double span = at[at < last].place.s - at[-(at > samples)].place.s;
        double weight = span / at->tangent.x;
        total += weight;
        RiskParts risk = risk_parts_at(field, at->place, at->arrival.time);
        candidate->risk += weight * (risk.obstacles + risk.road);
        candidate->obstacle_risk += weight * risk.obstacles;
        candidate->curvature += weight * fabs(at->curvature);
        candidate->peak_lat_accel =
            greater(candidate->peak_lat_accel, square(at->arrival.speed) * fabs(at->curvature));
        steepest = greater(steepest, fabs(at->tangent.y));
    }
    candidate->risk /= total;
    candidate->obstacle_risk /= total;
    candidate->curvature /= total;
    candidate->peak_heading = asin(lesser(steepest, 1));
    candidate->duration = last->arrival.time;
    candidate->length =
        vec_length((Vec2){last->place.s - samples->place.s, last->place.d - samples->place.d});
}

static bool is_too_sharp(const CurveFamilySettings *settings, const CurveSample *samples,
                         const Mission *mission, double lat_accel)
{
    const Vehicle *vehicle = &mission->vehicle;
    double tightest = settings->steering_use * vehicle_max_curvature(vehicle);
    double quickest =
        settings->steering_use * vehicle->car.max_steer_rate / vehicle_wheelbase(vehicle);
    for (const CurveSample *at = samples + 1; at < samples + WEVJ_CURVE_SAMPLES; at++) {
        double road = frame_at(&mission->frame, at->place.s).curvature;
        double speed2 = square(at->arrival.speed);
        double limit =
            greater(lat_accel, speed2 * fabs(road) + settings->bend_accel_share * lat_accel);
        double curvature = fabs(at->curvature + road);
        double time = at->arrival.time - at[-1].arrival.time;
        if (speed2 * curvature > limit || curvature > tightest ||
            fabs(at->curvature - at[-1].curvature) > quickest * time) {
            return true;
        }
    }
    return false;
}

static bool leaves_road(const CurveSample *samples, const Mission *mission)
{
    const Vehicle *vehicle = &mission->vehicle;
    double allowed = 0;
    for (const CurveSample *at = samples; at < samples + WEVJ_CURVE_SAMPLES; at++) {
        double reach = 0.5 * (vehicle->width * at->tangent.x + vehicle->length * at->turn);
        double inset =
            interval_inset(interval_around(at->place.d, reach), road_edges(mission->road));
        if (at == samples) {
            allowed = lesser(inset, 0);
        } else if (inset < allowed) {
            return true;
        }
    }
    return false;
}

/* Whether the footprint, at `center` and facing `axis`, comes within `clearance` of a box that is
 * aligned with the road. By separating axes. */
static bool touches(const Vehicle *vehicle, Vec2 center, Vec2 axis, Vec2 half, double clearance)
{
    Vec2 own = {0.5 * vehicle->length + clearance, 0.5 * vehicle->width + clearance};
    Vec2 local = vec_to_frame(center, axis);
    double c = axis.x;
    double s = fabs(axis.y);
    return fabs(center.y) < half.y + own.x * s + own.y * c &&
           fabs(center.x) < half.x + own.x * c + own.y * s &&
           fabs(local.y) < own.y + half.x * s + half.y * c &&
           fabs(local.x) < own.x + half.x * c + half.y * s;
}

static Vec2 relative_position(const struct Neighbour *neighbour, const CurveSample *sample)
{
    Frenet shift = forecast_shift(neighbour->forecast, sample->arrival.time);
    return (Vec2){sample->place.s - shift.s - interval_middle(neighbour->obstacle->s),
                  sample->place.d - shift.d - interval_middle(neighbour->obstacle->d)};
}

/* A quick test in the road's frame. The curve that is picked is checked again, with true shapes. */
static bool collides_with(const CurveSample *samples, const struct Neighbour *neighbour,
                          const Vehicle *vehicle)
{
    const ObservedObstacle *obstacle = neighbour->obstacle;
    Vec2 half = {0.5 * (obstacle->s.high - obstacle->s.low),
                 0.5 * (obstacle->d.high - obstacle->d.low)};
    Interval near = interval_around(0, half.x + vehicle->length + neighbour->clearance);
    Vec2 to = relative_position(neighbour, samples);
    for (const CurveSample *at = samples + 1; at < samples + WEVJ_CURVE_SAMPLES; at++) {
        Vec2 from = to;
        to = relative_position(neighbour, at);
        if (interval_gap(interval_with((Interval){from.x, from.x}, to.x), near) > 0) {
            continue;
        }
        int steps = 1 + (int)lesser(vec_distance(from, to), MAX_SUBSTEPS);
        for (int i = 1; i <= steps; i++) {
            double share = (double)i / steps;
            if (touches(vehicle, vec_lerp(from, to, share),
                        vec_lerp(at[-1].tangent, at->tangent, share), half, neighbour->clearance)) {
                return true;
            }
        }
    }
    return false;
}

static WevjCandidateStatus check_curve(const CurveFamily *family, const CurveSample *samples,
                                       const Mission *mission, double lat_accel)
{
    if (is_too_sharp(family->settings, samples, mission, lat_accel)) {
        return WEVJ_TOO_SHARP;
    }
    if (leaves_road(samples, mission)) {
        return WEVJ_OFF_ROAD;
    }
    for (size_t i = 0; i < family->neighbour_count; i++) {
        if (collides_with(samples, &family->neighbours[i], &mission->vehicle)) {
            return WEVJ_COLLIDES;
        }
    }
    return WEVJ_OK;
}

void family_assess(CurveFamily *family, const WevjChange *change, const RiskField *field,
                   double lat_accel)
{
    find_neighbours(family, change);
    for (size_t i = 0; i < family->count; i++) {
        WevjCandidate *candidate = &family->candidates[i];
        Bezier curve = family_curve(family, candidate);
        CurveSample samples[WEVJ_CURVE_SAMPLES];
        sample_curve(&curve, change, samples);
        measure(candidate, samples, field);
        candidate->status = check_curve(family, samples, change->scene.mission, lat_accel);
        if (candidate->status == WEVJ_OK && candidate->l1 > change->safe_l1) {
            candidate->status = WEVJ_TOO_CLOSE;
        }
    }
}
