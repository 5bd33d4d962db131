#include "planners/frenet/search.h"

#include "planners/frenet/traffic_cost.h"

typedef struct {
    size_t profile;
    double cost;
    double arrival_time;
} RankedProfile;

/* Missing the goal costs more than a contact that is predicted far ahead, and less than a near one.
 * Half of the cost comes with any miss, and the rest keeps growing, to lead to a distant goal. */
static double cost_of_miss(const FrenetGoalSettings *settings, double miss)
{
    return 0.5 * settings->goal_miss_cost *
           (miss / (miss + settings->goal_near_miss) + miss / (miss + settings->goal_far_miss));
}

static bool is_drivable(const ProfileArrays *profiles, size_t i)
{
    return profiles->slowest[i] >= 0 && profiles->excess[i] == 0;
}

static RankedProfile rank_profile(const FrenetSearch *search, const FrenetCycle *cycle, size_t i)
{
    const FrenetSettings *settings = cycle->settings;
    const ProfileArrays *profiles = &search->profiles.arrays;
    RankedProfile entry = {i, profiles->cost[i] + (i > 0 ? settings->checks.new_profile_cost : 0),
                           INFINITY};
    if (!is_drivable(profiles, i)) {
        entry.cost += settings->checks.drive_excess_cost *
                      (1 + profiles->excess[i] + greater(-profiles->slowest[i], 0));
        return entry;
    }
    for (int k = 1; cycle->speed_limit.speeds != NULL && k < FRENET_POINTS; k++) {
        double over =
            greater(profiles->speed[k][i] - frenet_speed_limit(cycle, profiles->s[k][i]), 0);
        entry.cost += settings->bends.bend_speeding_weight * frenet_lateness_factor(cycle) *
                      cycle->params.step * (over + square(over));
    }
    if (cycle->goal.is_set) {
        GoalMiss approach = goal_box_miss(&settings->goal, &cycle->goal, &search->profiles.items[i],
                                          settings->horizon);
        entry.cost += cost_of_miss(&settings->goal, approach.miss);
        entry.arrival_time = approach.time;
    }
    return entry;
}

/* Takes the cheapest entry out of the list. */
static RankedProfile take_cheapest(RankedProfile *entries, size_t *count)
{
    size_t cheapest = 0;
    for (size_t i = 1; i < *count; i++) {
        cheapest = entries[i].cost < entries[cheapest].cost ? i : cheapest;
    }
    RankedProfile entry = entries[cheapest];
    entries[cheapest] = entries[--*count];
    return entry;
}

static FloatInterval float_interval(Interval interval)
{
    return (FloatInterval){(float)interval.low, (float)interval.high};
}

/* The slip angle in a steady bend, per unit of curvature. */
static double slip_per_curvature(const Vehicle *vehicle, double speed)
{
    const CarChassis *car = &vehicle->car;
    double rear_mass = vehicle->mass * car->front_axle / vehicle_wheelbase(vehicle);
    return greater(car->rear_axle - rear_mass * square(speed) / (2 * car->rear_stiffness), 0);
}

static void sample_stations(const FrenetCycle *cycle, const ProfileArrays *profiles, size_t i,
                            bool by_distance, StationSample *stations, ProfilePoint *points)
{
    const Mission *mission = cycle->mission;
    for (int k = 0; k < FRENET_POINTS; k++) {
        Longitudinal longitudinal = {profiles->s[k][i], profiles->speed[k][i],
                                     profiles->accel[k][i]};
        double s = cycle->origin + longitudinal.s;
        FramePoint road = frame_at(&mission->frame, s);
        Lateral u =
            frenet_shift_variable(by_distance, (double)cycle->params.step * k, longitudinal);
        RoadEdges edges = drivable_area_edges_at(&cycle->area, s);
        double advance = k > 0 ? greater(s - points[k - 1].s, 0) : 0;
        double lag = slip_per_curvature(&mission->vehicle, longitudinal.speed);
        points[k] = (ProfilePoint){s, longitudinal.speed, road.position, road.tangent};
        stations[k] = (StationSample){
            .u = (float)u.d,
            .u_slope = (float)u.slope,
            .u_bend = (float)u.bend,
            .speed = (float)longitudinal.speed,
            .accel = (float)longitudinal.accel,
            .curvature = (float)road.curvature,
            .curvature_rate = (float)road.curvature_rate,
            .curvature_gain = (float)(advance / (advance + mission->vehicle.car.rear_axle)),
            .lag = (float)lag,
            .front = float_interval(
                drivable_area_edges_at(&cycle->area, s + cycle->params.half_length).paved),
            .middle = float_interval(edges.paved),
            .rear = float_interval(
                drivable_area_edges_at(&cycle->area, s - cycle->params.half_length).paved),
            .own = float_interval(edges.own),
        };
    }
}

/* Lowers each candidate's miss of the goal's offset and heading to that at point k. With `later`
 * seconds to go after that point, the heading is free and 1 m of offset a second is forgiven. */
static void lower_misses(const FrenetCycle *cycle, const EvaluatedBatch *evaluated, int k,
                         double later, double *misses)
{
    const GoalBox *goal = &cycle->goal;
    double heading_length = cycle->settings->goal.goal_heading_length;
    const CandidateBatch *batch = evaluated->batch;
    Interval turn = {-INFINITY, INFINITY};
    if (later == 0 && goal->heading.high - goal->heading.low < PI) {
        turn = interval_around(
            wrap_angle(interval_middle(goal->heading) - vec_angle(evaluated->points[k].tangent)),
            0.5 * (goal->heading.high - goal->heading.low));
    }
    for (size_t j = 0; j < batch->count; j++) {
        double d = batch->d[k][j];
        double heading = batch->axis_y[k][j];
        double miss = greater(interval_gap(goal->d, (Interval){d, d}) - later, 0) +
                      heading_length * greater(interval_gap(turn, (Interval){heading, heading}), 0);
        misses[j] = lesser(misses[j], miss);
    }
}

/* Any moment at which the profile is in the goal will do. */
static void add_lateral_miss(const FrenetCycle *cycle, const EvaluatedBatch *evaluated, double time)
{
    const GoalBox *goal = &cycle->goal;
    double misses[FRENET_MAX_SHIFTS];
    for (size_t j = 0; j < FRENET_MAX_SHIFTS; j++) {
        misses[j] = INFINITY;
    }
    lower_misses(cycle, evaluated, (int)clamp(round(time / cycle->params.step), 1, FRENET_STEPS),
                 greater(time - cycle->settings->horizon, 0), misses);
    for (int k = 1; k < FRENET_POINTS; k++) {
        const ProfilePoint *point = &evaluated->points[k];
        if (goal_box_contains(goal, frenet_point_time(cycle->settings, k), point->s - cycle->origin,
                              point->speed)) {
            lower_misses(cycle, evaluated, k, 0, misses);
        }
    }
    for (size_t j = 0; j < evaluated->batch->count; j++) {
        evaluated->batch->cost[j] += (float)cost_of_miss(&cycle->settings->goal, misses[j]);
    }
}

static FrenetStatus status_of(const CandidateBatch *batch, size_t j)
{
    for (int violation = 0; violation < VIOLATION_COUNT; violation++) {
        if (batch->violation[violation][j] > 0) {
            return (FrenetStatus)(FRENET_REJECTED_CURVATURE + violation);
        }
    }
    return FRENET_VALID;
}

/* Contact has no weight here, as its cost comes with the traffic's. */
static inline double total_cost(const FrenetCheckSettings *settings, const CandidateBatch *batch,
                                size_t j)
{
    const double weights[VIOLATION_COUNT] = {
        [VIOLATION_CURVATURE] = settings->curvature_excess_weight,
        [VIOLATION_STEERING] = settings->steering_excess_weight,
        [VIOLATION_FRICTION] = settings->friction_excess_weight,
        [VIOLATION_EDGE] = settings->edge_excess_weight,
    };
    double violations = 0;
    double cost = batch->cost[j];
    for (int violation = 0; violation < VIOLATION_COUNT; violation++) {
        violations += batch->violation[violation][j];
        cost += weights[violation] * batch->violation[violation][j];
    }
    return violations > 0 ? cost + settings->rejection_cost : cost;
}

/* The offsets that the candidates cheaper than `budget` pass through; empty if there are none. */
static Interval offset_range_within(const FrenetCheckSettings *settings,
                                    const CandidateBatch *batch, double budget)
{
    float low[FRENET_MAX_SHIFTS];
    float high[FRENET_MAX_SHIFTS];
    for (size_t j = 0; j < FRENET_MAX_SHIFTS; j++) {
        low[j] = high[j] = batch->d[1][j];
    }
    for (int k = 2; k < FRENET_POINTS; k++) {
        for (size_t j = 0; j < frenet_padded_count(batch->count); j++) {
            low[j] = batch->d[k][j] < low[j] ? batch->d[k][j] : low[j];
            high[j] = batch->d[k][j] > high[j] ? batch->d[k][j] : high[j];
        }
    }
    Interval offset_range = {INFINITY, -INFINITY};
    for (size_t j = 0; j < batch->count; j++) {
        if (total_cost(settings, batch, j) < budget) {
            offset_range =
                (Interval){lesser(offset_range.low, low[j]), greater(offset_range.high, high[j])};
        }
    }
    return offset_range;
}

static void try_batch(FrenetSearch *search, const FrenetCycle *cycle, RankedProfile entry,
                      FrenetChoice *choice)
{
    const ProfileArrays *profiles = &search->profiles.arrays;
    const FrenetCheckSettings *checks = &cycle->settings->checks;
    CandidateBatch *batch = &search->batch;
    bool by_distance = profiles->slowest[entry.profile] < cycle->settings->low_speed;
    StationSample stations[FRENET_POINTS];
    EvaluatedBatch evaluated;
    evaluated.batch = batch;
    evaluated.paths = by_distance ? &search->shifts.arrays[true] : NULL;
    sample_stations(cycle, profiles, entry.profile, by_distance, stations, evaluated.points);
    search->kernels->evaluate(batch, &search->shifts.arrays[by_distance], stations, &cycle->params);
    if (cycle->goal.is_set && isfinite(entry.arrival_time)) {
        add_lateral_miss(cycle, &evaluated, entry.arrival_time);
    }
    evaluated.offset_range = offset_range_within(
        checks, batch, search->is_exhaustive ? INFINITY : choice->cost - entry.cost);
    bool is_checked = evaluated.offset_range.low <= evaluated.offset_range.high;
    if (is_checked) {
        frenet_add_traffic_cost(cycle, search->kernels, &evaluated);
    }
    for (size_t j = 0; j < batch->count; j++) {
        FrenetStatus status =
            is_drivable(profiles, entry.profile) ? status_of(batch, j) : FRENET_REJECTED_DRIVE;
        choice->status_counts[status == FRENET_VALID && !is_checked ? FRENET_UNCHECKED : status]++;
        double cost = entry.cost + total_cost(checks, batch, j);
        if (cost < choice->cost) {
            choice->best = (FrenetCandidate){search->profiles.items[entry.profile],
                                             search->shifts.items[by_distance][j], by_distance};
            choice->cost = cost;
            choice->status = status;
            choice->touches = batch->violation[VIOLATION_CONTACT][j] > 0;
        }
    }
}

FrenetChoice frenet_search_cheapest(FrenetSearch *search, const FrenetCycle *cycle)
{
    const ProfileArrays *profiles = &search->profiles.arrays;
    const ShiftArrays *shifts = &search->shifts.arrays[0];
    search->kernels->sample(&search->profiles.arrays, &cycle->params);

    RankedProfile entries[FRENET_MAX_PROFILES];
    size_t count = profiles->count;
    for (size_t i = 0; i < count; i++) {
        entries[i] = rank_profile(search, cycle, i);
    }
    double cheapest_shift = INFINITY;
    for (size_t j = 0; j < shifts->count; j++) {
        cheapest_shift = lesser(cheapest_shift, shifts->cost[j]);
    }

    FrenetChoice choice = {.cost = INFINITY, .status = FRENET_REJECTED_DRIVE};
    while (count > 0) {
        RankedProfile entry = take_cheapest(entries, &count);
        if (!search->is_exhaustive && entry.cost + cheapest_shift >= choice.cost) {
            entries[count++] = entry;
            break;
        }
        try_batch(search, cycle, entry, &choice);
    }
    for (size_t i = 0; i < count; i++) {
        choice.status_counts[is_drivable(profiles, entries[i].profile) ? FRENET_UNCHECKED
                                                                       : FRENET_REJECTED_DRIVE] +=
            shifts->count;
    }
    return choice;
}
