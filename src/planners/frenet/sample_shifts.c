#include "planners/frenet/sampling.h"

#include "planners/frenet/gaps.h"

enum {
    MAX_OFFSETS = 9,
    MAX_GAP_OFFSETS = 2
};

typedef struct {
    double values[MAX_OFFSETS];
    size_t count;
} EndOffsets;

typedef struct {
    double centers[ROAD_MAX_LANES + 2];
    size_t count;
    Interval room;      /* the d that the vehicle's centre may take */
    EndOffsets in_gaps; /* ways through the nearest gaps, which count as lanes while they last */
    Interval own_side;  /* outside this, an end offset has the cost of the wrong side */
} LanesAhead;

/* Metres of road for each second of a shift's duration, in the low-speed mode. */
static double shift_reference_speed(const FrenetCycle *cycle)
{
    const FrenetShiftSettings *shifts = &cycle->settings->shifts;
    return greater(cycle->start.longitudinal.speed - shifts->shift_speed_drop,
                   shifts->shift_min_wheelbases * cycle->params.wheelbase);
}

static void store(ShiftSet *set, bool by_distance, Lateral from, ShiftSpec spec, double cost)
{
    ShiftArrays *arrays = &set->arrays[by_distance];
    size_t first = arrays->count++;
    FrenetShift *shift = &set->items[by_distance][first];
    *shift = (FrenetShift){
        blend_between((Interval){0, spec.duration}, from, (Lateral){.d = spec.offset}),
        spec.offset,
        spec.duration,
        spec.step,
        spec.step_delay,
        spec.step_duration};
    for (size_t j = first;
         j < (first % FRENET_VECTOR_WIDTH == 0 ? first + FRENET_VECTOR_WIDTH : first + 1); j++) {
        for (size_t n = 0; n < COUNT_OF(arrays->terms); n++) {
            arrays->terms[n][j] = (float)shift->blend.terms[n];
        }
        arrays->per_span[j] = (float)shift->blend.per_length;
        arrays->step[j] = (float)spec.step;
        arrays->step_start[j] = (float)spec.step_delay;
        arrays->per_step_span[j] = spec.step != 0 ? (float)(1 / spec.step_duration) : 0;
        arrays->target[j] = (float)frenet_shift_target(shift);
        arrays->cost[j] = (float)cost;
    }
}

void shift_set_add(ShiftSet *set, const FrenetCycle *cycle, ShiftSpec spec, double cost)
{
    if (set->arrays[0].count == FRENET_MAX_SHIFTS) {
        return;
    }
    Longitudinal longitudinal = cycle->start.longitudinal;
    Lateral by_s = cycle->start.lateral;
    Lateral by_time = {by_s.d, by_s.slope * longitudinal.speed,
                       by_s.bend * square(longitudinal.speed) + by_s.slope * longitudinal.accel};
    store(set, false, by_time, spec, cost);

    double speed = shift_reference_speed(cycle);
    spec.duration *= speed;
    spec.step_delay *= speed;
    spec.step_duration *= speed;
    store(set, true, by_s, spec, cost);
}

/* The lanes a little way ahead, and the nearest oncoming one. */
static LanesAhead lanes_ahead(const FrenetCycle *cycle)
{
    const FrenetShiftSettings *shifts = &cycle->settings->shifts;
    const Road *road = cycle->mission->road;
    double s = lesser(cycle->origin + shifts->lane_preview_time * shift_reference_speed(cycle),
                      road_extent(road).high - 1);
    RoadEdges edges = drivable_area_edges_at(&cycle->area, s);
    double half_width = cycle->params.half_width;
    LanesAhead lanes = {.room = {edges.paved.low + half_width, edges.paved.high - half_width}};
    lanes.count = road_lane_centers_at(road, s, lanes.centers);
    if (lanes.count == 0) {
        lanes.centers[lanes.count++] = cycle->mission->home_d;
    }
    if (edges.paved.high - edges.own.high > 2 * half_width) {
        lanes.centers[lanes.count++] =
            edges.own.high + 0.5 * lesser(edges.paved.high - edges.own.high, road->lane_width);
    }
    if (edges.own.low - edges.paved.low > 2 * half_width) {
        lanes.centers[lanes.count++] =
            edges.own.low - 0.5 * lesser(edges.own.low - edges.paved.low, road->lane_width);
    }
    /* The route's own lane is centred on the line, whatever the map's small errors. */
    for (size_t i = 0; road->map != NULL && i < lanes.count; i++) {
        lanes.centers[i] = fabs(lanes.centers[i]) < shifts->lane_min_spacing ? 0 : lanes.centers[i];
    }
    return lanes;
}

static double nearest_center(const LanesAhead *lanes, double d)
{
    double nearest = lanes->centers[0];
    for (size_t i = 1; i < lanes->count; i++) {
        nearest = fabs(lanes->centers[i] - d) < fabs(nearest - d) ? lanes->centers[i] : nearest;
    }
    return nearest;
}

/* The next centre to the left (side 1) or the right (-1) of a lane's; NAN if there is none. */
static double next_center(const FrenetCycle *cycle, const LanesAhead *lanes, double center,
                          int side)
{
    double least = INFINITY;
    for (size_t i = 0; i < lanes->count; i++) {
        double apart = side * (lanes->centers[i] - center);
        least = apart > cycle->settings->shifts.lane_min_spacing ? lesser(least, apart) : least;
    }
    return isfinite(least) ? center + side * least : NAN;
}

static bool goal_is_near(const FrenetCycle *cycle)
{
    const GoalBox *goal = &cycle->goal;
    double lead_time = cycle->settings->goal.goal_lead_time;
    return goal->is_set && goal->has_position && goal->time.low < lead_time &&
           goal->s.low < lead_time * shift_reference_speed(cycle);
}

/* Whether something in the lane of the start is beside the vehicle, or would soon hold it up. */
static bool has_reason_to_pass(const FrenetCycle *cycle)
{
    const FrenetObstacles *set = &cycle->obstacles;
    double wanted = cycle->params.wanted_speed;
    for (const FrenetObstacle *other = set->items; other < set->items + set->count; other++) {
        const FrenetObstacleState *at = &other->at[0];
        double ahead = at->place.s - cycle->origin;
        double reach = at->reach.s + cycle->params.half_length;
        double beside =
            fabs(at->place.d - cycle->mission->home_d) - at->reach.d - cycle->params.half_width;
        if (at->speed > -cycle->settings->traffic.head_on_min_speed &&
            beside < other->comfort[FRENET_LEFT] && ahead > -reach &&
            ahead - reach < frenet_following_gap(cycle, wanted) +
                                (wanted - at->speed) * cycle->settings->horizon) {
            return true;
        }
    }
    return false;
}

static double target_cost(const FrenetCycle *cycle, const LanesAhead *lanes, double target)
{
    const FrenetShiftSettings *shifts = &cycle->settings->shifts;
    double off = fabs(target - nearest_center(lanes, target));
    for (size_t i = 0; i < lanes->in_gaps.count; i++) {
        off = lesser(off, fabs(target - lanes->in_gaps.values[i]));
    }
    bool on_map = cycle->mission->road->map != NULL;
    double cost = shifts->off_center_weight * (off + square(off));
    if (on_map) {
        cost = lesser(cost, shifts->off_center_weight * (fabs(target) + square(target)));
    }
    double aimed = cycle->previous != NULL ? frenet_shift_target(&cycle->previous->shift)
                                           : cycle->start.lateral.d;
    cost += shifts->target_lane_change_cost *
            clamp(fabs(target - aimed) / shifts->lane_min_spacing - 1, 0, 1);
    if (goal_is_near(cycle)) {
        return cost + cycle->settings->goal.goal_lane_weight *
                          greater(interval_gap((Interval){target, target}, cycle->goal.d), 0);
    }
    return cost + (on_map
                       ? shifts->off_route_weight * fabs(target)
                       : shifts->wrong_side_weight *
                             greater(interval_gap((Interval){target, target}, lanes->own_side), 0));
}

static bool is_new_offset(const FrenetCycle *cycle, const EndOffsets *offsets, double d)
{
    for (size_t i = 0; i < offsets->count; i++) {
        if (fabs(offsets->values[i] - d) < cycle->settings->shifts.offset_resolution) {
            return false;
        }
    }
    return isfinite(d);
}

static void add_offset(const FrenetCycle *cycle, EndOffsets *offsets, double d)
{
    if (is_new_offset(cycle, offsets, d) && offsets->count < MAX_OFFSETS) {
        offsets->values[offsets->count++] = d;
    }
}

/* Just beside a leader, for where no lane's centre is clear of it. */
static void add_offsets_beside(const FrenetCycle *cycle, const LanesAhead *lanes,
                               const FrenetObstacle *leader, EndOffsets *offsets)
{
    const FrenetObstacleState *last = &leader->at[FRENET_STEPS];
    double comfort = greater(cycle->settings->comfort_clearance, leader->comfort[FRENET_LEFT]);
    for (int side = -1; side <= 1; side += 2) {
        double touching = last->place.d + side * (last->reach.d + cycle->params.half_width);
        double spare = side > 0 ? lanes->room.high - touching : touching - lanes->room.low;
        double d =
            touching + side * lesser(comfort, cycle->settings->shifts.beside_leader_share * spare);
        if (spare > cycle->settings->min_clearance && side * (nearest_center(lanes, d) - d) < 0) {
            add_offset(cycle, offsets, d);
        }
    }
}

/* Where to pass a gap; NAN if it is closed, or a lane's centre will do. */
static double offset_in_gap(const FrenetCycle *cycle, const LanesAhead *lanes, Interval gap)
{
    const FrenetSettings *settings = cycle->settings;
    if (!frenet_gap_is_open(settings, gap)) {
        return NAN;
    }
    double margin = lesser(settings->comfort_clearance, 0.5 * (gap.high - gap.low));
    double center = nearest_center(lanes, interval_middle(gap));
    double d = clamp(center, gap.low + margin, gap.high - margin);
    return fabs(d - center) < settings->shifts.offset_resolution ? NAN : d;
}

/* Through the nearest gaps that are not yet passed. */
static EndOffsets offsets_in_gaps(const FrenetCycle *cycle, const LanesAhead *lanes)
{
    const FrenetObstacles *set = &cycle->obstacles;
    EndOffsets offsets = {0};
    for (int n = 0; n < MAX_GAP_OFFSETS; n++) {
        double best = NAN;
        double nearest = INFINITY;
        for (const FrenetObstacle *obstacle = set->items; obstacle < set->items + set->count;
             obstacle++) {
            const FrenetObstacleState *at = &obstacle->at[0];
            bool counts = obstacle->is_standing &&
                          at->place.s + at->reach.s > cycle->origin - cycle->params.half_length;
            for (int side = 0; counts && side < FRENET_SIDES && obstacle->distance < nearest;
                 side++) {
                double d = offset_in_gap(cycle, lanes, obstacle->gaps[side]);
                if (is_new_offset(cycle, &offsets, d)) {
                    best = d;
                    nearest = obstacle->distance;
                }
            }
        }
        add_offset(cycle, &offsets, best);
    }
    return offsets;
}

static EndOffsets offsets_to_try(const FrenetCycle *cycle, const LanesAhead *lanes)
{
    const FrenetShiftSettings *shifts = &cycle->settings->shifts;
    double d = cycle->start.lateral.d;
    double center = nearest_center(lanes, d);
    EndOffsets offsets = {0};
    if (cycle->mission->road->map != NULL) {
        add_offset(cycle, &offsets, 0);
    }
    add_offset(cycle, &offsets, center);
    if (goal_is_near(cycle)) {
        add_offset(cycle, &offsets, clamp(center, cycle->goal.d.low, cycle->goal.d.high));
    }
    add_offset(cycle, &offsets, next_center(cycle, lanes, center, 1));
    add_offset(cycle, &offsets, next_center(cycle, lanes, center, -1));
    for (size_t i = 0; i < lanes->in_gaps.count; i++) {
        add_offset(cycle, &offsets, lanes->in_gaps.values[i]);
    }
    const FrenetObstacle *leader = frenet_leader_at(cycle, center);
    if (leader != NULL) {
        add_offsets_beside(cycle, lanes, leader, &offsets);
    }
    add_offset(cycle, &offsets, center + shifts->in_lane_offset);
    add_offset(cycle, &offsets, center - shifts->in_lane_offset);
    add_offset(cycle, &offsets, d + cycle->start.lateral.slope * shift_reference_speed(cycle));
    if (leader != NULL) {
        add_offset(cycle, &offsets,
                   next_center(cycle, lanes, next_center(cycle, lanes, center, 1), 1));
        add_offset(cycle, &offsets,
                   next_center(cycle, lanes, next_center(cycle, lanes, center, -1), -1));
    }
    return offsets;
}

/* What is left of the previous shift. A later move that has begun becomes the first. */
static ShiftSpec remainder_of(const FrenetCycle *cycle)
{
    const FrenetShiftSettings *shifts = &cycle->settings->shifts;
    const FrenetShift *was = &cycle->previous->shift;
    double done = cycle->previous->by_distance ? cycle->covered : cycle->elapsed;
    double unit = cycle->previous->by_distance ? 1 / shift_reference_speed(cycle) : 1;
    double delay = (was->step_start - done) * unit;
    if (was->step != 0 && delay <= 0) {
        return (ShiftSpec){
            .offset = frenet_shift_target(was),
            .duration = greater(delay + was->step_span * unit, shifts->shift_remainder_time)};
    }
    double left = (was->span - done) * unit;
    return (ShiftSpec){was->offset,
                       left > 0 ? greater(left, shifts->shift_remainder_time)
                                : shifts->shift_share_2 * cycle->settings->horizon,
                       was->step, was->step != 0 ? delay : 0, was->step_span * unit};
}

/* Lane changes that begin later, so that a plan can wait for a gap or pass and come back. */
static void add_later_changes(const FrenetCycle *cycle, const LanesAhead *lanes, ShiftSpec spec,
                              ShiftSet *set)
{
    const FrenetShiftSettings *shifts = &cycle->settings->shifts;
    double horizon = cycle->settings->horizon;
    const double delays[] = {shifts->shift_delay_share_1, shifts->shift_delay_share_2,
                             shifts->shift_delay_share_3};
    for (int side = 1; side >= -1; side -= 2) {
        double target = next_center(cycle, lanes, nearest_center(lanes, spec.offset), side);
        for (size_t i = 0; !isnan(target) && i < COUNT_OF(delays); i++) {
            spec.step = target - spec.offset;
            spec.step_delay = delays[i] * horizon;
            spec.step_duration = shifts->delayed_shift_share * horizon;
            shift_set_add(set, cycle, spec,
                          target_cost(cycle, lanes, target) + shifts->new_shift_cost +
                              shifts->shift_delay_weight * spec.step_delay);
        }
    }
}

/* From a low speed, the usual lengths are too short for a profile that gathers speed. */
static void add_long_shifts(const FrenetCycle *cycle, const LanesAhead *lanes, double offset,
                            ShiftSet *set)
{
    const FrenetShiftSettings *shifts = &cycle->settings->shifts;
    const double long_durations[] = {shifts->long_shift_share_1, shifts->long_shift_share_2,
                                     shifts->long_shift_share_3};
    for (size_t i = 0; i < COUNT_OF(long_durations); i++) {
        ShiftSpec spec = {.offset = offset,
                          .duration = long_durations[i] * cycle->settings->horizon};
        shift_set_add(set, cycle, spec, target_cost(cycle, lanes, offset) + shifts->new_shift_cost);
    }
}

static LanesAhead lanes_in_traffic(const FrenetCycle *cycle)
{
    LanesAhead lanes = lanes_ahead(cycle);
    lanes.own_side = has_reason_to_pass(cycle) ? (Interval){-INFINITY, INFINITY} : cycle->own_side;
    lanes.in_gaps = offsets_in_gaps(cycle, &lanes);
    return lanes;
}

void frenet_sample_swerves(const FrenetCycle *cycle, ShiftSet *set)
{
    const FrenetShiftSettings *shifts = &cycle->settings->shifts;
    const double quintic_peak = 10 / sqrt(3); /* its greatest acceleration, for 1 m in 1 s */
    const double shares[] = {shifts->swerve_grip_share_1, shifts->swerve_grip_share_2,
                             shifts->swerve_grip_share_3};
    LanesAhead lanes = lanes_in_traffic(cycle);
    EndOffsets offsets = offsets_to_try(cycle, &lanes);
    set->arrays[0].count = set->arrays[1].count = 0;
    for (size_t i = 0; i < offsets.count; i++) {
        double width = fabs(offsets.values[i] - cycle->start.lateral.d);
        double cost = target_cost(cycle, &lanes, offsets.values[i]) + shifts->new_shift_cost;
        for (size_t n = 0; n < COUNT_OF(shares); n++) {
            double duration = greater(sqrt(quintic_peak * width / (shares[n] * cycle->params.grip)),
                                      shifts->shift_remainder_time);
            shift_set_add(set, cycle,
                          (ShiftSpec){.offset = offsets.values[i], .duration = duration}, cost);
        }
    }
}

void frenet_sample_shifts(const FrenetCycle *cycle, ShiftSet *set)
{
    const FrenetShiftSettings *shifts = &cycle->settings->shifts;
    double horizon = cycle->settings->horizon;
    const double durations[] = {shifts->shift_share_1, shifts->shift_share_2, shifts->shift_share_3,
                                shifts->shift_share_4};
    LanesAhead lanes = lanes_in_traffic(cycle);
    set->arrays[0].count = set->arrays[1].count = 0;

    ShiftSpec current = {.offset = nearest_center(&lanes, cycle->start.lateral.d),
                         .duration = shifts->shift_share_3 * horizon};
    if (cycle->previous != NULL) {
        current = remainder_of(cycle);
        shift_set_add(set, cycle, current,
                      target_cost(cycle, &lanes, current.offset + current.step) +
                          shifts->shift_delay_weight * current.step_delay);
    }
    EndOffsets offsets = offsets_to_try(cycle, &lanes);
    for (size_t i = 0; i < offsets.count; i++) {
        double cost = target_cost(cycle, &lanes, offsets.values[i]) + shifts->new_shift_cost;
        for (size_t n = 0; n < COUNT_OF(durations); n++) {
            shift_set_add(
                set, cycle,
                (ShiftSpec){.offset = offsets.values[i], .duration = durations[n] * horizon}, cost);
        }
    }
    add_later_changes(cycle, &lanes, current, set);
    if (cycle->start.longitudinal.speed < cycle->settings->low_speed) {
        add_long_shifts(cycle, &lanes, offsets.values[0], set);
    }
}
