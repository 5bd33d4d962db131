#include "planners/lu/route.h"

static const double min_speed = 0.1;        /* m/s; keeps the limits finite at a standstill */
static const double min_quintic_length = 1; /* m; on less, the checks could not resolve the curve */
static const double peak_allowance =
    1.02; /* the most by which a peak exceeds the checks beside it */

enum {
    CHECKS = 24 /* points at which a finished curve is checked */
};

const Param lu_route_params[] = {
    PARAM_BOOL(LuRouteSettings, sigmoids, true, PAPER,
               "join the key points by the shortest sigmoids; otherwise by plain quintics"),
    PARAM_BOOL(LuRouteSettings, curvature_limit, true, PAPER,
               "keep the curves within max_lat_accel and max_yaw_rate"),
    PARAM_BOOL(LuRouteSettings, smaller_shifts, true, CHOSEN,
               "when a key point is out of reach, shift only as far as clearance needs"),
    PARAM_REAL(LuRouteSettings, max_lat_accel, UNIT_MPS2, 2, 0.1, 20, PAPER,
               "limit on the lateral acceleration that a manoeuvre asks for"),
    PARAM_REAL(LuRouteSettings, max_yaw_rate, UNIT_RADPS, 25 * DEGREE, 0.01, 5, PAPER,
               "limit on the yaw rate that a manoeuvre asks for"),
    PARAM_REAL(LuRouteSettings, tail_share, UNIT_NONE, 0.02, 0.001, 0.2, CHOSEN,
               "share of a sigmoid's amplitude that may be missing at each end of its domain"),
    PARAM_REAL(LuRouteSettings, key_tolerance, UNIT_M, 0.3, 0.01, 2, CHOSEN,
               "how much nearer than the field's lowest point the path may be beside an obstacle"),
    PARAM_REAL(LuRouteSettings, max_shift_time, UNIT_S, 8, 2, 30, CHOSEN,
               "longest domain of one sigmoid; it makes 80% of its shift in about half of that"),
    PARAM_REAL(LuRouteSettings, short_shift_share, UNIT_NONE, 0.65, 0.1, 1, CHOSEN | ADVANCED,
               "share of max_shift_time tried second when a curve begins during a sideways move"),
    PARAM_REAL(LuRouteSettings, shortest_shift_share, UNIT_NONE, 0.4, 0.1, 1, CHOSEN | ADVANCED,
               "share of max_shift_time tried third"),
    PARAM_REAL(
        LuRouteSettings, shift_speed_floor, UNIT_PER_S, 0.5, 0.1, 5, CHOSEN | ADVANCED,
        "least speed, in vehicle lengths a second, at which a curve's time becomes its length"),
    PARAM_REAL(LuRouteSettings, max_overlap_time, UNIT_S, 1, 0, 10, CHOSEN | ADVANCED,
               "longest that a curve goes on after the vehicle has come beside the obstacle"),
    PARAM_REAL(LuRouteSettings, max_end_room_share, UNIT_NONE, 0.25, 0, 0.45, CHOSEN | ADVANCED,
               "most of a domain that eq. 21 may keep between a sigmoid's centre and either end"),
    PARAM_REAL(
        LuRouteSettings, return_gap_factor, UNIT_NONE, 2, 1, 10, CHOSEN | ADVANCED,
        "gap to the next obstacle, over max_shift_time, in which the vehicle returns to its lane"),
    PARAM_REAL(LuRouteSettings, shift_grip_share, UNIT_NONE, 0.8, 0.1, 1, CHOSEN | ADVANCED,
               "most of the tyres' grip that a sideways shift may take"),
    PARAM_REAL(LuRouteSettings, corner_edge_share, UNIT_NONE, 0.5, 0, 1, CHOSEN | ADVANCED,
               "share of edge_margin that the vehicle's corners may use in a curve"),
    PARAM_REAL(
        LuRouteSettings, steep_path_speed, UNIT_MPS, 3.5, 0.5, 10, CHOSEN | ADVANCED,
        "speed below which a curve counts as steep; also the least for which one is levelled out"),
    PARAM_REAL(LuRouteSettings, steep_clear_share, UNIT_NONE, 0.4, 0, 0.5, CHOSEN | ADVANCED,
               "how much later a steep curve may reach its offset, in vehicle lengths"),
    PARAM_INT(LuRouteSettings, max_level_seconds, 4, 1, 10, CHOSEN | ADVANCED,
              "longest quintic tried for ending a sideways move; they are tried a second apart"),
    PARAM_REAL(LuRouteSettings, forced_level_time, UNIT_S, 2, 0.5, 10, CHOSEN | ADVANCED,
               "time in which a sideways move is ended when no curve within the limits can"),
    PARAM_END,
};

/* A route being built, and the state in which its next curve has to begin. */
typedef struct {
    const LuRouteTask *task;
    LuRoute *route;
    double speed; /* that turns times into lengths */
    double s;
    Lateral lateral;
    const LuPassing *behind; /* the last one made, or NULL */
    bool minimal_shifts;     /* make no shift that clearance does not call for */
} LuRouteBuilder;

static bool is_level(Lateral lateral)
{
    return fabs(lateral.slope) < 1e-5 && fabs(lateral.bend) < 1e-6;
}

static double longest_shift(const LuRouteBuilder *builder)
{
    return builder->task->settings->max_shift_time * builder->speed;
}

/* How far a domain may run on beside an obstacle, in m. It would otherwise end where the centres
 * are level, and passing a slow or long obstacle takes far longer than steering does. */
static double overlap(const LuRouteBuilder *builder)
{
    return greater(builder->task->settings->max_overlap_time * builder->speed,
                   builder->task->field->mission->vehicle.length);
}

static double speed_at(const LuRouteTask *task, double s)
{
    return greater(schedule_arrival(task->schedule, s).speed, min_speed);
}

/* Eq. 18 at the speed scheduled for s, and no more than the vehicle can steer or the tyres hold. */
static double curvature_limit(const LuRouteTask *task, double s)
{
    const Mission *mission = task->field->mission;
    double speed = speed_at(task, s);
    const LuRouteSettings *settings = task->settings;
    double comfort = settings->curvature_limit ? lesser(settings->max_lat_accel / square(speed),
                                                        settings->max_yaw_rate / speed)
                                               : (double)INFINITY;
    double grip = settings->shift_grip_share * mission->friction * GRAVITY / square(speed);
    Vehicle steered = mission->vehicle;
    steered.car.max_steer = lesser(steered.car.max_steer, mission->limits.steer);
    return lesser(lesser(comfort, grip), vehicle_max_curvature(&steered));
}

/* What the vehicle's two ends cover across the road, its width aside. */
static Interval swept_offsets(const Vehicle *vehicle, Lateral at)
{
    double sine = at.slope / sqrt(1 + square(at.slope));
    double lagging = sine - heading_lag(vehicle, lu_curvature(at));
    return interval_around(at.d, 0.5 * vehicle->length * greater(fabs(sine), fabs(lagging)));
}

/* The most that the curvature may change, per metre at s, for the steering to keep up. */
static double curvature_rate_limit(const LuRouteTask *task, double s)
{
    const Mission *mission = task->field->mission;
    if (mission->vehicle.kind != VEHICLE_CAR) {
        return INFINITY;
    }
    return mission->limits.steer_rate / (vehicle_wheelbase(&mission->vehicle) * speed_at(task, s));
}

/* Whether the corrected curve, from `from` on, keeps within the limits, and the vehicle's corners
 * on the road or no further off than they are. */
static bool is_drivable(const LuRouteTask *task, const Sigmoid *curve, double from)
{
    const Vehicle *vehicle = &task->field->mission->vehicle;
    Lateral first = sigmoid_at(curve, from);
    Interval covered = swept_offsets(vehicle, first);
    Interval road = interval_with(interval_with(task->field->drivable, covered.low), covered.high);
    double allowance =
        task->settings->corner_edge_share * task->field->settings->edge_margin + 1e-6;
    double step = (curve->domain.high - from) / CHECKS;
    double before = lu_curvature(first);
    for (int i = 1; i <= CHECKS; i++) {
        double s = from + i * step;
        Lateral at = sigmoid_at(curve, s);
        double curvature = lu_curvature(at);

        if (peak_allowance * fabs(curvature) > curvature_limit(task, s) ||
            fabs(curvature - before) > step * curvature_rate_limit(task, s) + 1e-9 ||
            interval_inset(swept_offsets(vehicle, at), road) < -allowance) {
            return false;
        }
        before = curvature;
    }
    return true;
}

static void append(LuRouteBuilder *builder, const Sigmoid *curve)
{
    builder->route->curves[builder->route->count++] = *curve;
    builder->s = curve->domain.high;
    builder->lateral = (Lateral){.d = sigmoid_target(curve)};
}

static double slack_beside(const LuRouteBuilder *builder, const LuPassing *passing, double d,
                           double side)
{
    return clamp(lu_passing_slack(passing, d, side), 0, builder->task->settings->key_tolerance);
}

static double safe_length(const LuRouteBuilder *builder, const LuPassing *passing)
{
    const LuRouteTask *task = builder->task;
    return passing == NULL
               ? 0
               : lu_field_safe_distances(task->field, task->seen, passing->encounters->obstacle).s;
}

/* Where the offset must have been reached. At low speed the path is steep, the nose is well out
 * ahead of the centre, and it is the centre that has to be clear by the obstacle's near end. */
static double clear_by(const LuRouteTask *task, const LuPassing *passing)
{
    bool steep = speed_at(task, passing->beside.low) < task->settings->steep_path_speed;
    return passing->beside.low +
           (steep ? task->settings->steep_clear_share * task->field->mission->vehicle.length : 0);
}

/* What stands in for sigmoid_shortest when the sigmoids are off. */
static bool quintic_instead(const SigmoidTask *task, Sigmoid *curve)
{
    if (!(task->domain.high - task->domain.low > min_quintic_length)) {
        return false;
    }
    *curve = sigmoid_quintic_only(task->domain, task->from, task->to);
    return true;
}

/* Adds the shortest sigmoid over a domain. `ahead` is the passing that it leads into, or NULL. */
static bool try_curve(LuRouteBuilder *builder, Interval domain, double to, const LuPassing *ahead)
{
    const LuPassing *behind = builder->behind;
    double side = to - builder->lateral.d;
    double end_room = greater(safe_length(builder, behind), safe_length(builder, ahead));
    SigmoidTask task = {
        .domain = domain,
        .from = builder->lateral,
        .to = to,
        .tail = builder->task->settings->tail_share,
        .end_room = lesser(end_room, builder->task->settings->max_end_room_share *
                                         (domain.high - domain.low)),
        .max_curvature = curvature_limit(builder->task, interval_middle(domain)),
        .leave = behind != NULL ? behind->beside.high : -INFINITY,
        .leave_slack = behind != NULL ? slack_beside(builder, behind, builder->lateral.d, side) : 0,
        .enter = ahead != NULL ? clear_by(builder->task, ahead) : INFINITY,
        .enter_slack = ahead != NULL ? slack_beside(builder, ahead, to, -side) : 0,
    };
    Sigmoid curve;
    bool found = builder->task->settings->sigmoids ? sigmoid_shortest(&task, &curve)
                                                   : quintic_instead(&task, &curve);
    if (!found || !is_drivable(builder->task, &curve, domain.low)) {
        return false;
    }
    append(builder, &curve);
    return true;
}

/* Moves to an offset by station `latest`: away from the target lane as late as may be, and toward
 * it as early. */
static bool shift_to(LuRouteBuilder *builder, double to, double latest, const LuPassing *ahead)
{
    double lane_d = builder->task->field->mission->home_d;
    double from = builder->lateral.d;
    bool level = is_level(builder->lateral);
    if (level && fabs(to - from) < 1e-6) {
        return true;
    }
    const LuRouteSettings *settings = builder->task->settings;
    const double shares[] = {1, settings->short_shift_share, settings->shortest_shift_share};
    for (size_t i = 0; i < (level ? 1 : COUNT_OF(shares)); i++) {
        double length = shares[i] * longest_shift(builder);
        Interval domain = {builder->s, lesser(builder->s + length, latest)};
        if (level && ahead != NULL && fabs(to - lane_d) > fabs(from - lane_d)) {
            domain = (Interval){greater(builder->s, latest - length), latest};
        }
        if (try_curve(builder, domain, to, ahead)) {
            return true;
        }
    }
    return false;
}

/* Settles at an offset as soon as the limits allow, which leaves the most room for what follows. */
static bool level_out(LuRouteBuilder *builder, double to)
{
    const LuRouteSettings *settings = builder->task->settings;
    double speed = greater(builder->task->start->speed, settings->steep_path_speed);
    for (int seconds = 1; seconds <= settings->max_level_seconds; seconds++) {
        Interval domain = {builder->s, builder->s + seconds * speed};
        Sigmoid curve = sigmoid_quintic_only(domain, builder->lateral, to);
        if (is_drivable(builder->task, &curve, domain.low)) {
            append(builder, &curve);
            return true;
        }
    }
    return false;
}

/* The last resort: a bare quintic, which for the same shift bends a fifth less than a corrected
 * sigmoid, but cannot be shaped to keep clear. */
static bool try_quintic(LuRouteBuilder *builder, double to, double latest, const LuPassing *ahead)
{
    if (builder->behind != NULL || latest < builder->s + min_quintic_length) {
        return false;
    }
    Sigmoid curve = sigmoid_quintic_only((Interval){builder->s, latest}, builder->lateral, to);
    double enter = lesser(clear_by(builder->task, ahead), latest);
    if (lu_passing_slack(ahead, sigmoid_at(&curve, enter).d, 1) < 0 ||
        !is_drivable(builder->task, &curve, builder->s)) {
        return false;
    }
    append(builder, &curve);
    return true;
}

/* Steers for the key point or, if that is out of reach, only as far as it takes to be clear. */
static bool steer_for_passing(LuRouteBuilder *builder, const LuPassing *passing)
{
    const LuRouteTask *task = builder->task;
    double room = task->settings->key_tolerance;
    double here = builder->lateral.d;
    bool is_clear = lu_passing_slack(passing, here, 1) >= 0;
    if (passing->beside.low <= builder->s + 1e-6) {
        /* Already beside it, so there is no domain: stay, or level out where there is room. */
        double nearest = lu_passing_nearest(passing, task->field, here, room);
        return (is_clear && is_level(builder->lateral)) ||
               (builder->route->count == 0 && level_out(builder, nearest));
    }
    double latest = lesser(passing->level.low, passing->beside.low + overlap(builder));
    if (latest - builder->s > task->settings->return_gap_factor * longest_shift(builder)) {
        (void)shift_to(builder, task->field->mission->home_d, INFINITY, NULL);
        here = builder->lateral.d;
        is_clear = lu_passing_slack(passing, here, 1) >= 0;
    }
    bool can_stay = is_clear && is_level(builder->lateral);
    double nearest = lu_passing_nearest(passing, task->field, here, room);
    double key = builder->minimal_shifts && nearest == here
                     ? here
                     : lu_passing_key_offset(passing, task->field, room);
    if ((can_stay && fabs(key - here) < room) || shift_to(builder, key, latest, passing)) {
        return true;
    }
    if (!task->settings->smaller_shifts) {
        return can_stay;
    }
    return shift_to(builder, interval_middle((Interval){nearest, key}), latest, passing) ||
           shift_to(builder, nearest, latest, passing) || can_stay ||
           try_quintic(builder, nearest, latest, passing);
}

/* Back to the target lane, if possible before the passing that could not be made. */
static void return_to_lane(LuRouteBuilder *builder, const LuPassing *blocked)
{
    double lane_d = builder->task->field->mission->home_d;
    if ((blocked != NULL && shift_to(builder, lane_d, blocked->beside.low, NULL)) ||
        shift_to(builder, lane_d, INFINITY, NULL) || is_level(builder->lateral)) {
        return;
    }
    /* Moving sideways too fast for any sigmoid: level out where the vehicle is going, and return
     * from there. If even that breaks the limits, the path must still join on. */
    Interval road = builder->task->field->drivable;
    const LuRouteSettings *settings = builder->task->settings;
    double length = settings->forced_level_time *
                    greater(builder->task->start->speed, settings->steep_path_speed);
    double to =
        clamp(builder->lateral.d + 0.5 * length * builder->lateral.slope, road.low, road.high);
    if (!level_out(builder, to)) {
        Sigmoid curve =
            sigmoid_quintic_only((Interval){builder->s, builder->s + length}, builder->lateral, to);
        append(builder, &curve);
        builder->route->breaks_limits = true;
    }
    (void)shift_to(builder, lane_d, INFINITY, NULL);
}

static void chain_curves(LuRoute *route, const LuRouteTask *task, const Sigmoid *under_way,
                         size_t max_passed, bool minimal_shifts)
{
    const Mission *mission = task->field->mission;
    const PathStart *start = task->start;
    LuRouteBuilder builder = {
        .task = task,
        .route = route,
        .speed = greater(greater(mission->target_speed, start->speed),
                         task->settings->shift_speed_floor * mission->vehicle.length),
        .s = start->s,
        .lateral = start->lateral,
        .minimal_shifts = minimal_shifts,
    };
    route->count = 0;
    route->breaks_limits = false;
    route->end = LU_ROUTE_COMPLETE;
    if (under_way != NULL) {
        append(&builder, under_way);
    }
    const LuPassing *blocked = NULL;
    for (route->passed = 0; route->passed < task->passings->count; route->passed++) {
        const LuPassing *passing = &task->passings->items[route->passed];
        if (passing->beside.high < builder.s && passing->gap_count > 0) {
            continue;
        }
        bool open = passing->gap_count > 0 && route->passed < max_passed;
        if (!open || !steer_for_passing(&builder, passing)) {
            route->end = open ? LU_ROUTE_TOO_SHARP : LU_ROUTE_NO_GAP;
            blocked = passing;
            break;
        }
        builder.s = greater(builder.s,
                            greater(passing->level.high, passing->beside.high - overlap(&builder)));
        builder.behind = passing;
    }
    return_to_lane(&builder, blocked);
    route->last_d = builder.lateral.d;
}

bool lu_route_build(LuRoute *route, const LuRouteTask *task, const Sigmoid *under_way,
                    size_t max_passed)
{
    if (under_way != NULL && !is_drivable(task, under_way, task->start->s)) {
        return false;
    }
    chain_curves(route, task, under_way, max_passed, false);

    /* Passing one obstacle widely may be what puts the next one out of reach. */
    if (task->settings->smaller_shifts && route->end != LU_ROUTE_COMPLETE && route->passed > 0) {
        chain_curves(route, task, under_way, max_passed, true);
    }
    return true;
}

/* The first curve that has not ended by s. */
static const Sigmoid *next_curve(const LuRoute *route, double s)
{
    for (size_t i = 0; i < route->count; i++) {
        if (s < route->curves[i].domain.high) {
            return &route->curves[i];
        }
    }
    return NULL;
}

const Sigmoid *lu_route_curve_at(const LuRoute *route, double s)
{
    const Sigmoid *curve = next_curve(route, s);
    return curve != NULL && s >= curve->domain.low ? curve : NULL;
}

static Lateral route_at(const void *shape, double s)
{
    const LuRoute *route = shape;
    const Sigmoid *curve = next_curve(route, s);
    if (curve == NULL || s < curve->domain.low) {
        return (Lateral){.d = curve == NULL ? route->last_d : curve->base};
    }
    return sigmoid_at(curve, s);
}

RoadPath lu_route_path(const LuRoute *route)
{
    return (RoadPath){route_at, route};
}
