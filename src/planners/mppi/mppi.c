#include "planners/mppi/mppi.h"

#include "planners/mppi/guide.h"

/* How far the start of a plan may be from the vehicle, as shares of the cruise speed and of the
 * turn's limit, and in rad. */
static const double speed_tolerance = 0.05;
static const double turn_tolerance = 0.25;
static const double heading_tolerance = 0.05;

/* Below this share of the cruise speed those shrink for tracks, to nothing at rest. A tracker that
 * turns on the spot would else chase a start that stays just ahead of it. */
static const double slow_share = 0.2;

enum {
    PARTS_OF_A_STEP = 4
};

/* Where a plan starts, in the world. */
typedef struct {
    Pose pose; /* faces the way that the centre moves */
    double speed, accel, turn;
} MppiStart;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    Mppi *mppi = ARENA_NEW(arena, Mppi, 1);
    if (mppi == NULL) {
        return NULL;
    }
    mppi->context = (MppiContext){settings, mission, mppi_scales(settings, mission)};
    mppi->problem.context = &mppi->context;
    mppi->goal = mission_goal_place(mission);
    if (mission->road == NULL) {
        mppi->path = ARENA_NEW(arena, MppiGridPath, 1);
        if (mppi->path == NULL || !mppi_grid_path_init(mppi->path, &mppi->context, arena)) {
            return NULL;
        }
    }
    bool ready = mppi_sampler_init(&mppi->sampler, &mppi->problem, arena) &&
                 mppi_obstacles_init(&mppi->obstacles, &mppi->problem, arena);
    return ready ? mppi : NULL;
}

static bool is_car(const Mppi *mppi)
{
    return mppi->context.mission->vehicle.kind == VEHICLE_CAR;
}

static MppiStart start_as_sensed(const Mppi *mppi, const VehicleState *ego)
{
    const Vehicle *vehicle = &mppi->context.mission->vehicle;
    MppiStart start = {ego->pose, state_speed(ego), ego->accel, ego->yaw_rate};
    if (is_car(mppi)) {
        double slip = atan(vehicle->car.rear_axle * tan(ego->steer) / vehicle_wheelbase(vehicle));
        bool rolls = start.speed > speed_tolerance * mppi->context.scales.cruise_speed;
        start.turn = rolls ? ego->yaw_rate / start.speed : sin(slip) / vehicle->car.rear_axle;
        start.pose.facing =
            vec_from_frame(vec_from_angle(rolls ? state_slip_angle(ego) : slip), ego->pose.facing);
    }
    return start;
}

static double within_of(double value, double middle, double tolerance)
{
    return clamp(value, middle - tolerance, middle + tolerance);
}

/* Joins on to the last plan, so that the tracker goes on closing its error, but never from so far
 * off that the margin would not cover it. */
static MppiStart start_of(const Mppi *mppi, const Observation *seen, const Plan *plan)
{
    const MppiScales *scales = &mppi->context.scales;
    MppiStart start = start_as_sensed(mppi, &seen->ego);
    if (plan->current == NULL || plan->braking) {
        return start;
    }
    const TrajectoryPoint due = trajectory_at_time(plan->current, seen->time);
    const double place = lesser((seen->time - mppi->planned_at) / scales->step,
                                mppi->context.settings->rollout_steps - 1);
    const MppiState *before = &mppi->sampler.trace.states[(size_t)place];
    const double turn = lerp(before[0].turn, before[1].turn, place - floor(place));

    const double leeway =
        is_car(mppi) ? 1 : lesser(start.speed / (slow_share * scales->cruise_speed), 1);
    const double slack = leeway * 0.5 * scales->margin;
    Vec2 error = mppi_local((Pose){due.position, due.tangent}, start.pose.position);
    Vec2 excess = {error.x - within_of(error.x, 0, slack), error.y - within_of(error.y, 0, slack)};
    double angle = vec_turn(due.tangent, start.pose.facing);
    angle -= within_of(angle, 0, leeway * heading_tolerance);
    return (MppiStart){
        .pose = {vec_add(due.position, vec_from_frame(excess, due.tangent)),
                 vec_from_frame(vec_from_angle(angle), due.tangent)},
        .speed = within_of(due.speed, start.speed, leeway * speed_tolerance * scales->cruise_speed),
        .accel = lerp(before[0].accel, before[1].accel, lesser(place - floor(place) + 0.5, 1)),
        .turn = within_of(turn, start.turn, turn_tolerance * scales->max_turn),
    };
}

static MppiStretch stretch_to_follow(Mppi *mppi, const Observation *seen, const MppiStart *start)
{
    MppiGridPath *path = mppi->path;
    if (path == NULL) {
        return mppi_road_stretch(&mppi->context, mppi->goal, seen, start->pose.position);
    }
    mppi_grid_path_update(path, &mppi->obstacles, start->pose, start->speed, seen->time);
    return (MppiStretch){&path->line, {path->place.s, 0}, path->stop_s};
}

static void pose_problem(Mppi *mppi, const Observation *seen, const MppiStart *start)
{
    MppiProblem *problem = &mppi->problem;
    problem->start = (MppiState){.tangent_x = 1,
                                 .speed = mppi_rounded(start->speed),
                                 .accel = mppi_rounded(start->accel),
                                 .turn = mppi_rounded(start->turn)};
    problem->start_slip =
        is_car(mppi) ? mppi_rounded(vec_cross(seen->ego.pose.facing, start->pose.facing)) : 0;
    problem->standstill_gap =
        mppi_rounded(standstill_gap_for(seen, mppi->context.scales.standstill_gap));
    mppi_obstacles_observe(&mppi->obstacles, seen);
    mppi_obstacles_place(&mppi->obstacles, seen, start->pose, problem);
    mppi_guide_lay(&problem->guide, &mppi->context, stretch_to_follow(mppi, seen, start),
                   start->pose, problem->start.speed);
    mppi_shift_mean(problem, seen->time - mppi->planned_at);
    mppi->planned_at = seen->time;
}

static TrajectoryPoint point_at(const Mppi *mppi, Pose origin, int step)
{
    const MppiState *state = &mppi->sampler.trace.states[step];
    const MppiState *next = step < mppi->context.settings->rollout_steps ? state + 1 : state;
    const Vec2 tangent = vec_unit((Vec2){state->tangent_x, state->tangent_y}, (Vec2){1, 0});
    return (TrajectoryPoint){
        .time = mppi->planned_at + step * mppi->context.scales.step,
        .position =
            vec_add(origin.position, vec_from_frame((Vec2){state->x, state->y}, origin.facing)),
        .tangent = vec_from_frame(tangent, origin.facing),
        .curvature = state->turn,
        .speed = state->speed,
        .accel = step > 0 ? 0.5 * (state->accel + next->accel) : next->accel,
    };
}

/* Turns the yaw rates of a plan for tracks into curvatures. Those change fast as the vehicle sets
 * out or stops, so points are added to the part that will be driven. */
static void write_for_tracks(const Trajectory *coarse, double refined_until, Trajectory *fine)
{
    for (size_t i = 0; i < coarse->count; i++) {
        const TrajectoryPoint *from = &coarse->points[i];
        const TrajectoryPoint *to = i + 1 < coarse->count ? from + 1 : from;
        const int parts = from->time < refined_until && to != from ? PARTS_OF_A_STEP : 1;
        for (int part = 0; part < parts; part++) {
            double share = (double)part / parts;
            TrajectoryPoint point =
                part > 0 ? trajectory_at_time(coarse, lerp(from->time, to->time, share)) : *from;
            double pace = point.speed > 0 ? point.speed : to->speed / parts;
            point.curvature = pace > 0 ? lerp(from->curvature, to->curvature, share) / pace : 0;
            trajectory_append(fine, point);
        }
    }
}

static void write_plan(Mppi *mppi, Pose origin, Trajectory *trajectory)
{
    Trajectory *steps = is_car(mppi) ? trajectory : &mppi->steps;
    steps->count = 0;
    for (int step = 0; step <= mppi->context.settings->rollout_steps; step++) {
        trajectory_append(steps, point_at(mppi, origin, step));
    }
    if (!is_car(mppi)) {
        write_for_tracks(steps, mppi->planned_at + mppi->context.mission->plan_period, trajectory);
    }
}

static PlanStatus plan(void *self, const Observation *seen, Plan *plan)
{
    Mppi *mppi = self;
    const MppiScales *scales = &mppi->context.scales;
    const MppiStart start = start_of(mppi, seen, plan);
    pose_problem(mppi, seen, &start);
    mppi_sampler_update(&mppi->sampler, &mppi->problem);

    /* A contact that is further off than a stop may yet be avoided, or not come true. */
    const int clear_steps = mppi->sampler.trace.clear_steps;
    const double contact = (clear_steps + 1) * scales->step;
    if (clear_steps < mppi->context.settings->rollout_steps &&
        contact <= start.speed / scales->decel + 2 * scales->step) {
        return plan_fail(plan, "the best of %zu roll-outs touches an obstacle within %.2g s",
                         mppi->sampler.rollouts, contact);
    }
    write_plan(mppi, start.pose, plan->trajectory);
    return PLAN_NEW;
}

static const char *const update_columns[] = {
    "t", "cost", "least_sampled_cost", "effective_rollouts", "horizon", "margin", NULL};

static void write_update(const void *self, const Observation *seen, RowSink *rows)
{
    const Mppi *mppi = self;
    const Cell cells[] = {cell_number(seen->time),
                          cell_number(mppi->sampler.cost),
                          cell_number(mppi->sampler.least_sampled_cost),
                          cell_number(mppi->sampler.effective_rollouts),
                          cell_number(mppi->context.scales.horizon),
                          cell_number(mppi->context.scales.margin)};
    rows->add(rows, cells, COUNT_OF(cells));
}

static const PlannerDetail details[] = {{"rollouts.csv", update_columns, write_update}, {0}};

const PlannerType mppi_planner = {
    .info = {.name = "mppi",
             .summary = "averages sampled roll-outs along a grid path or a lane (Williams et al. "
                        "2017)",
             .traits = FITS_CAR | FITS_TRACKED,
             .params = mppi_params,
             .settings_size = sizeof(MppiSettings)},
    .create = create,
    .plan = plan,
    .details = details,
};
