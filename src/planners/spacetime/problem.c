#include "planners/spacetime/problem.h"

#include "prediction/forecast.h"

static const double shortest_step = 0.05; /* s, from now to the next knot */
static const double longest_piece = 8;    /* m; a longer box is not straight in a bend's frame */
static const double reach_margin = 15;    /* m round the ego's reach in which obstacles count */
static const double reach_accel = 4;      /* m/s2 by which that reach is taken to grow */
static const double road_margin = 4;      /* m beside the road in which obstacles count */

enum {
    SPARE_OCCUPANTS = 256, /* for the pieces of long and polygonal obstacles */
    MOST_PIECES = 256
};

bool spacetime_problem_init(SpacetimeProblem *problem, const SpacetimeSettings *settings,
                            const Mission *mission, Arena *arena)
{
    const DriveLimits *drive = &mission->limits;
    const CarChassis *car = &mission->vehicle.car;
    problem->settings = settings;
    problem->mission = mission;
    problem->is_wide = simd_is_wide();
    problem->limits = (PlanLimits){
        .grip = greater(settings->grip_share * mission->friction * GRAVITY, 0.01),
        .accel = drive->accel,
        .decel = settings->grip_share * drive->decel,
        .jerk = drive->jerk,
        .steer = settings->steer_share * lesser(drive->steer, car->max_steer),
        .steer_rate = settings->steer_share * lesser(drive->steer_rate, car->max_steer_rate),
    };
    problem->shortfall_scale =
        greater(settings->slow_speed / greater(mission->target_speed, 0.1), 1);
    goal_region_init(&problem->goal, settings, mission);
    problem->capacity =
        (size_t)lesser(2 * (double)mission->max_obstacles + SPARE_OCCUPANTS, MOST_OCCUPANTS);
    Occupant *occupants = ARENA_NEW(arena, Occupant, MAX_KNOTS * problem->capacity);
    for (size_t k = 0; occupants != NULL && k < MAX_KNOTS; k++) {
        problem->knots[k].occupants = occupants + k * problem->capacity;
    }
    return occupants != NULL && corridor_init(&problem->corridor, mission, arena);
}

/* One knot falls on the close of the goal's window, so that a window of one instant is met. */
static void place_knots(SpacetimeProblem *problem, double now, double speed)
{
    const SpacetimeSettings *settings = problem->settings;
    Interval window = problem->goal.time;
    double stop_time = speed / lesser(settings->comfort_decel, 0.7 * problem->limits.grip);
    double to_close = window.high - now;
    double wanted = greater(stop_time, settings->horizon * problem->shortfall_scale);
    double horizon = greater(lesser(wanted, settings->max_horizon), settings->horizon);
    horizon = to_close < settings->max_horizon + 1e-6 ? greater(horizon, to_close) : horizon;

    double anchor = isfinite(window.high) ? window.high : 0;
    double first = ceil((now + shortest_step - anchor) / KNOT_STEP - 1e-6);
    problem->knots[0].time = now;
    problem->knots[0].count = 0;
    problem->count = 1;
    while (problem->count < MAX_KNOTS &&
           problem->knots[problem->count - 1].time < now + horizon - 1e-6) {
        Knot *knot = &problem->knots[problem->count];
        knot->time = anchor + (first + (double)problem->count - 1) * KNOT_STEP;
        knot->count = 0;
        knot->is_in_window = knot->time > window.low - 1e-6 && knot->time < window.high + 1e-6;
        problem->count++;
    }
}

/* What is the same for every obstacle at a knot. */
typedef struct {
    double ahead;                 /* s from now */
    double reach;                 /* m round the ego in which obstacles count */
    double trust, follower_trust; /* in a guessed forecast */
} KnotOutlook;

/* One future of one obstacle. */
typedef struct {
    const Observation *seen;
    const KnotOutlook *outlooks; /* one for each knot */
    const ObservedObstacle *obstacle;
    const Forecast *forecast;
    double share; /* of the cost, by how likely it is */
    bool follows;
    double rear_s; /* that the ego stays ahead of; -INFINITY if that is not sure */
} ObstacleFuture;

static KnotOutlook outlook_at(const SpacetimeSettings *settings, double speed, double ahead)
{
    return (KnotOutlook){
        .ahead = ahead,
        .reach = (speed + 0.5 * reach_accel * ahead) * ahead + reach_margin,
        .trust = lerp(settings->least_trust, 1, exp(-ahead / settings->trust_time)),
        .follower_trust = exp(-square(ahead / settings->follower_trust_time)),
    };
}

static inline bool is_within_reach(const ObstacleFuture *future, const Box *box, size_t k)
{
    return box_point_gap_squared(box, future->seen->ego.pose.position) <
           square(future->outlooks[k].reach);
}

/* Where the obstacle is in the frame at a knot, for one that is forecast along the road. */
static Frenet place_along_road(const ObstacleFuture *future, size_t k)
{
    Frenet shift = forecast_shift(future->forecast, future->outlooks[k].ahead);
    return (Frenet){future->forecast->place.s + shift.s, future->forecast->place.d + shift.d};
}

/* Too far behind where the ego is now to touch it or to be cut off. */
static bool is_left_behind(const SpacetimeSettings *settings, const ObstacleFuture *future,
                           Frenet place, size_t k)
{
    double behind = future->rear_s - place.s - 4 * future->obstacle->shape->radius;
    return behind > 0 &&
           behind > (settings->rear_time_gap + KNOT_STEP) *
                        fabs(forecast_speed(future->forecast, future->outlooks[k].ahead));
}

/* On a straight road, s alone can show that it is out of reach. */
static bool is_plainly_out_of_reach(const ObstacleFuture *future, Frenet place, size_t k)
{
    const Shape *shape = future->obstacle->shape;
    return frame_is_straight(future->forecast->frame) &&
           fabs(place.s - future->seen->place.s) >
               future->outlooks[k].reach + 0.5 * (shape->length + shape->width);
}

/* Fills in how an occupant lies in the frame at its place. False if it is well clear of the road.
 */
static inline bool project_occupant(const SpacetimeProblem *problem, Occupant *occupant)
{
    FramePoint at = frame_at(&problem->mission->frame, occupant->place.s);
    Vec2 velocity = vec_to_frame(occupant->velocity, at.tangent);
    occupant->rate = (Frenet){velocity.x, velocity.y};

    occupant->extent = (Frenet){box_half_extent(&occupant->box, at.tangent),
                                box_half_extent(&occupant->box, vec_left(at.tangent))};
    Interval covered = interval_around(occupant->place.d, occupant->extent.d);
    return interval_gap(covered, corridor_edges(&problem->corridor, occupant->place.s).d) <
           road_margin;
}

/* The same, with `place.s` as only a guess. */
static bool locate_occupant(const SpacetimeProblem *problem, Occupant *occupant)
{
    occupant->place =
        frame_locate(&problem->mission->frame, occupant->box.center, occupant->place.s);
    return project_occupant(problem, occupant);
}

/* A full knot gives up the occupant that is furthest from the ego, which is at `s`. */
static inline void add_occupant(const SpacetimeProblem *problem, Knot *knot, Occupant *occupant,
                                double s)
{
    double clearance = greater(occupant->wanted_clearance, problem->settings->min_clearance);
    double speed = fabs(occupant->velocity.x) + fabs(occupant->velocity.y);
    double size = occupant->box.half_length + occupant->box.half_width;
    /* It is tested along the ego's two axes, and so counts over a square. */
    occupant->reach = 1.5 * (size + clearance + 0.5 * KNOT_STEP * speed);
    if (knot->count < problem->capacity) {
        knot->occupants[knot->count++] = *occupant;
        return;
    }
    Occupant *furthest = knot->occupants;
    for (Occupant *other = furthest; other < knot->occupants + knot->count; other++) {
        furthest = fabs(other->place.s - s) > fabs(furthest->place.s - s) ? other : furthest;
    }
    if (fabs(occupant->place.s - s) < fabs(furthest->place.s - s)) {
        *furthest = *occupant;
    }
}

static void add_standing_box(SpacetimeProblem *problem, const ObstacleFuture *future, Box whole)
{
    const Observation *seen = future->seen;
    int pieces = (int)clamp(ceil(2 * whole.half_length / longest_piece), 1, MOST_PIECES);
    for (int i = 0; i < pieces; i++) {
        Occupant piece = {.box = whole,
                          .place = future->obstacle->place,
                          .trust = 1,
                          .wanted_clearance = problem->settings->wanted_clearance};
        piece.box.half_length /= pieces;
        piece.box.center =
            vec_step(whole.center, whole.axis, (2 * i + 1 - pieces) * piece.box.half_length);
        if (!is_within_reach(future, &piece.box, problem->count - 1) ||
            !locate_occupant(problem, &piece)) {
            continue;
        }
        for (size_t k = 1; k < problem->count; k++) {
            if (is_within_reach(future, &piece.box, k) &&
                forecast_is_present(future->forecast, future->outlooks[k].ahead)) {
                add_occupant(problem, &problem->knots[k], &piece, seen->place.s);
            }
        }
    }
}

/* A polygon counts by its edges, since it may be concave. A disc counts as a square. */
static void add_standing(SpacetimeProblem *problem, const ObstacleFuture *future)
{
    const Shape *shape = future->obstacle->shape;
    Pose pose = forecast_in_world(future->forecast, 0).pose;
    if (shape->kind == SHAPE_CIRCLE) {
        pose.facing = frame_at(&problem->mission->frame, future->obstacle->place.s).tangent;
    }
    if (shape->kind != SHAPE_POLYGON) {
        add_standing_box(problem, future, shape_bounds(shape, pose));
        return;
    }
    for (size_t i = 0; i < shape->vertex_count; i++) {
        add_standing_box(problem, future, polygon_edge(shape, pose, i));
    }
}

static double trust_in(const ObstacleFuture *future, const KnotOutlook *outlook)
{
    if (future->forecast->is_known) {
        return 1;
    }
    return future->share * (future->follows ? outlook->follower_trust : outlook->trust);
}

/* A recorded vehicle may swing between two knots. This grows its box to hold that, beyond the even
 * motion that is allowed for anyway. */
static void cover_swing(const Forecast *forecast, double ahead, Occupant *occupant)
{
    Box *box = &occupant->box;
    Vec2 half = {box->half_length, box->half_width};
    Interval along = interval_around(0, half.x);
    Interval across = interval_around(0, half.y);
    for (int side = -1; side <= 1; side += 2) {
        double shift = 0.5 * side * KNOT_STEP;
        if (ahead + shift < 0 || !forecast_is_present(forecast, ahead + shift)) {
            continue;
        }
        Pose pose = forecast_in_world(forecast, ahead + shift).pose;
        Box then = {vec_step(pose.position, occupant->velocity, -shift), pose.facing, half.x,
                    half.y};
        Vec2 center = vec_to_frame(vec_sub(then.center, box->center), box->axis);
        Vec2 extent = {box_half_extent(&then, box->axis),
                       box_half_extent(&then, vec_left(box->axis))};
        along = interval_with(interval_with(along, center.x - extent.x), center.x + extent.x);
        across = interval_with(interval_with(across, center.y - extent.y), center.y + extent.y);
    }
    Vec2 middle = {interval_middle(along), interval_middle(across)};
    *box = (Box){vec_add(box->center, vec_from_frame(middle, box->axis)), box->axis,
                 along.high - middle.x, across.high - middle.y};
}

static void add_moving(SpacetimeProblem *problem, const ObstacleFuture *future)
{
    const SpacetimeSettings *settings = problem->settings;
    double growth = future->forecast->is_known ? 0 : settings->clearance_growth;
    bool is_along_road = future->forecast->path == FORECAST_ROAD;
    Occupant occupant = {.place = future->obstacle->place, .follows = future->follows};
    for (size_t k = 1; k < problem->count; k++) {
        double ahead = future->outlooks[k].ahead;
        if (!forecast_is_present(future->forecast, ahead)) {
            continue;
        }
        if (is_along_road) {
            occupant.place = place_along_road(future, k);
            if (is_plainly_out_of_reach(future, occupant.place, k) ||
                is_left_behind(settings, future, occupant.place, k)) {
                continue;
            }
        }
        ForecastInWorld then = forecast_in_world(future->forecast, ahead);
        occupant.box = shape_bounds(future->obstacle->shape, then.pose);
        occupant.velocity = then.velocity;
        if (is_within_reach(future, &occupant.box, k) &&
            (is_along_road ? project_occupant(problem, &occupant)
                           : locate_occupant(problem, &occupant))) {
            if (future->forecast->is_known) {
                cover_swing(future->forecast, ahead, &occupant);
            }
            occupant.trust = trust_in(future, &future->outlooks[k]);
            occupant.wanted_clearance =
                settings->wanted_clearance + growth * lesser(ahead, settings->trust_time);
            add_occupant(problem, &problem->knots[k], &occupant, future->seen->place.s);
        }
    }
}

static void add_obstacle(SpacetimeProblem *problem, const Observation *seen,
                         const KnotOutlook *outlooks, double rear_s,
                         const ObservedObstacle *obstacle)
{
    ObstacleFuture future = {.seen = seen,
                             .outlooks = outlooks,
                             .obstacle = obstacle,
                             .forecast = obstacle->forecast,
                             .share = 1,
                             .follows =
                                 is_follower(obstacle, seen->place, &problem->mission->vehicle),
                             .rear_s = rear_s};
    if (obstacle->forecast->path == FORECAST_STILL) {
        add_standing(problem, &future);
        return;
    }
    for (; future.forecast != NULL; future.forecast = future.forecast->alternative) {
        add_moving(problem, &future);
        future.share = problem->settings->other_branch_share;
    }
}

/* A plan never reverses, so one that faces along a road that does not come back stays ahead of
 * this. */
static double rearmost_station(const Mission *mission, const Observation *seen)
{
    Vec2 tangent = frame_at(&mission->frame, seen->place.s).tangent;
    bool goes_on = !mission->road->revisits && vec_dot(tangent, seen->ego.pose.facing) > 0.5;
    return goes_on ? seen->place.s - mission->vehicle.length - reach_margin : -INFINITY;
}

void spacetime_problem_update(SpacetimeProblem *problem, const Observation *seen)
{
    const SpacetimeSettings *settings = problem->settings;
    double speed = state_speed(&seen->ego);
    place_knots(problem, seen->time, speed);
    problem->standstill_gap = standstill_gap_for(seen, settings->standstill_gap);

    /* A bend past the horizon counts too, as far as braking for it reaches back. */
    double fastest = greater(speed, problem->mission->target_speed);
    double decel = lesser(settings->bend_decel, 0.5 * problem->limits.grip);
    double reach = fastest * (settings->max_horizon + 0.5 * fastest / decel) + reach_margin;
    wanted_speed_update(&problem->wanted, settings, problem->mission, &problem->goal,
                        (WantedSpeedRequest){seen->time, seen->place.s, speed, reach});

    KnotOutlook outlooks[MAX_KNOTS];
    for (size_t k = 0; k < problem->count; k++) {
        outlooks[k] = outlook_at(settings, speed, problem->knots[k].time - seen->time);
    }
    double rear_s = rearmost_station(problem->mission, seen);
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        add_obstacle(problem, seen, outlooks, rear_s, &seen->obstacles[i]);
    }
}
