#include "planners/frenet/search.h"

#include <string.h>

#include "planners/frenet/contact_cost.h"
#include "planners/frenet/in_line_cost.h"

typedef struct {
    size_t profile;
    double cost;
    double arrival_time;
    double bound;         /* no candidate of this profile costs less */
    bool has_shift_costs; /* its row of FrenetSearch.shift_costs is filled in, and in the bound */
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
    RankedProfile entry = {.profile = i,
                           .cost =
                               profiles->cost[i] + (i > 0 ? settings->checks.new_profile_cost : 0),
                           .arrival_time = INFINITY};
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

static RankedProfile *lowest_bound(RankedProfile *entries, size_t count)
{
    RankedProfile *lowest = entries;
    for (size_t i = 1; i < count; i++) {
        lowest = entries[i].bound < lowest->bound ? &entries[i] : lowest;
    }
    return lowest;
}

static bool goes_by_distance(const FrenetSearch *search, const FrenetCycle *cycle, size_t profile)
{
    return search->profiles.arrays.slowest[profile] < cycle->settings->low_speed;
}

static void tabulate_by_time(FrenetSearch *search, const FrenetCycle *cycle)
{
    float times[FRENET_POINTS];
    for (int k = 0; k < FRENET_POINTS; k++) {
        times[k] = cycle->params.step * (float)k;
    }
    search->kernels->tabulate(&search->offsets_by_time, &search->shifts.arrays[false], times);
}

static void find_shift_costs(FrenetSearch *search, const FrenetCycle *cycle, RankedProfile *entry,
                             double budget)
{
    const ProfileArrays *profiles = &search->profiles.arrays;
    ProfileRows rows = {0};
    for (int k = 1; k < FRENET_POINTS; k++) {
        rows.s[k] = profiles->s[k][entry->profile];
        rows.speed[k] = profiles->speed[k][entry->profile];
    }
    const OffsetTable *offsets = &search->offsets_by_time;
    OffsetTable by_distance;
    if (goes_by_distance(search, cycle, entry->profile)) {
        double pull_out = frenet_pull_out_station(cycle);
        float stations[FRENET_POINTS];
        for (int k = 0; k < FRENET_POINTS; k++) {
            stations[k] = isnan(pull_out) ? rows.s[k] : (float)pull_out;
        }
        search->kernels->tabulate(&by_distance, &search->shifts.arrays[true], stations);
        offsets = &by_distance;
    }
    float *costs = search->shift_costs[entry->profile];
    memcpy(costs, search->shifts.arrays[0].cost, sizeof search->shift_costs[0]);
    frenet_add_in_line_cost(cycle, &rows, offsets, budget, costs);
    entry->bound = entry->cost + frenet_least_cost(costs, offsets->count);
    entry->has_shift_costs = true;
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

/* Contact has no weight here, as its cost comes with that of nearness. */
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

/* Finds the offsets and the turn of the candidates to be checked. False if there are none. */
static bool bound_candidates(EvaluatedBatch *evaluated, const bool *is_checked)
{
    const CandidateBatch *batch = evaluated->batch;
    Interval offsets = {INFINITY, -INFINITY};
    double turn = 0;
    for (size_t j = 0; j < batch->count; j++) {
        if (is_checked[j]) {
            for (int k = 1; k < FRENET_POINTS; k++) {
                offsets = (Interval){lesser(offsets.low, batch->d[k][j]),
                                     greater(offsets.high, batch->d[k][j])};
                turn = greater(turn, fabsf(batch->axis_y[k][j]));
            }
        }
    }
    evaluated->offsets = float_interval(offsets);
    evaluated->turn = (float)turn;
    return offsets.low <= offsets.high;
}

/* Some of a set's shifts, side by side. */
typedef struct {
    ShiftArrays arrays;
    size_t index[FRENET_MAX_SHIFTS]; /* in the set */
} ShiftSelection;

static void select_shifts(ShiftSelection *selection, const ShiftArrays *all, const float *costs,
                          double budget)
{
    ShiftArrays *some = &selection->arrays;
    some->count = 0;
    for (size_t j = 0; j < all->count; j++) {
        selection->index[some->count] = j;
        some->count += costs[j] < budget;
    }
    for (size_t n = 0; n < frenet_padded_count(some->count); n++) {
        size_t j = selection->index[n < some->count ? n : 0];
        for (size_t term = 0; term < COUNT_OF(all->terms); term++) {
            some->terms[term][n] = all->terms[term][j];
        }
        some->per_span[n] = all->per_span[j];
        some->step[n] = all->step[j];
        some->step_start[n] = all->step_start[j];
        some->per_step_span[n] = all->per_step_span[j];
        some->target[n] = all->target[j];
        some->cost[n] = costs[j];
    }
}

/* Of a profile's candidates that are not traced. */
static FrenetStatus untraced_status(const ProfileArrays *profiles, size_t i)
{
    return is_drivable(profiles, i) ? FRENET_UNCHECKED : FRENET_REJECTED_DRIVE;
}

static void try_batch(FrenetSearch *search, const FrenetCycle *cycle, RankedProfile entry,
                      double budget, FrenetChoice *choice)
{
    const ProfileArrays *profiles = &search->profiles.arrays;
    const FrenetCheckSettings *checks = &cycle->settings->checks;
    CandidateBatch *batch = &search->batch;
    bool by_distance = goes_by_distance(search, cycle, entry.profile);
    const ShiftArrays *all = &search->shifts.arrays[by_distance];
    ShiftSelection selection;
    select_shifts(&selection, all, search->shift_costs[entry.profile], budget);
    choice->status_counts[untraced_status(profiles, entry.profile)] +=
        all->count - selection.arrays.count;
    if (selection.arrays.count == 0) {
        return;
    }

    StationSample stations[FRENET_POINTS];
    EvaluatedBatch evaluated;
    evaluated.batch = batch;
    sample_stations(cycle, profiles, entry.profile, by_distance, stations, evaluated.points);
    search->kernels->evaluate(batch, &selection.arrays, stations, &cycle->params);
    if (cycle->goal.is_set && isfinite(entry.arrival_time)) {
        add_lateral_miss(cycle, &evaluated, entry.arrival_time);
    }
    bool is_checked[FRENET_MAX_SHIFTS] = {0};
    for (size_t j = 0; j < batch->count; j++) {
        is_checked[j] = total_cost(checks, batch, j) < budget;
    }
    if (bound_candidates(&evaluated, is_checked)) {
        frenet_add_contact_cost(cycle, search->kernels, &evaluated);
    }
    for (size_t j = 0; j < batch->count; j++) {
        FrenetStatus status =
            is_drivable(profiles, entry.profile) ? status_of(batch, j) : FRENET_REJECTED_DRIVE;
        choice
            ->status_counts[status == FRENET_VALID && !is_checked[j] ? FRENET_UNCHECKED : status]++;
        double cost = entry.cost + total_cost(checks, batch, j);
        if (is_checked[j] && cost < choice->cost) {
            choice->best = (FrenetCandidate){search->profiles.items[entry.profile],
                                             search->shifts.items[by_distance][selection.index[j]],
                                             by_distance};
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
    tabulate_by_time(search, cycle);

    RankedProfile entries[FRENET_MAX_PROFILES] = {0};
    size_t count = profiles->count;
    double cheapest_shift = frenet_least_cost(shifts->cost, shifts->count);
    for (size_t i = 0; i < count; i++) {
        entries[i] = rank_profile(search, cycle, i);
        entries[i].bound = entries[i].cost + cheapest_shift;
    }

    /* The first profile is what is left of the last plan, and seldom far from the best. Taken
     * first, it gives a tight budget for the others. */
    FrenetChoice choice = {.cost = INFINITY, .status = FRENET_REJECTED_DRIVE};
    find_shift_costs(search, cycle, &entries[0], INFINITY);
    try_batch(search, cycle, entries[0], INFINITY, &choice);
    entries[0] = entries[--count];
    while (count > 0) {
        RankedProfile *entry = lowest_bound(entries, count);
        if (!search->is_exhaustive && entry->bound >= choice.cost) {
            break;
        }
        double budget = search->is_exhaustive ? INFINITY : choice.cost - entry->cost;
        if (entry->has_shift_costs) {
            try_batch(search, cycle, *entry, budget, &choice);
            *entry = entries[--count];
        } else {
            find_shift_costs(search, cycle, entry, budget);
        }
    }
    for (size_t i = 0; i < count; i++) {
        choice.status_counts[untraced_status(profiles, entries[i].profile)] += shifts->count;
    }
    return choice;
}
