#include "sim/judge.h"

#include <string.h>

#include "base/text.h"
#include "geometry/contact.h"
#include "sim/impact.h"
#include "traffic/entities.h"

const char *const outcome_names[] = {"success", "collision", "off_road", "stuck",
                                     "timeout", "error",     NULL};

void judge_start(Judge *judge, const Mission *mission, const SimSettings *rules, Traffic *traffic)
{
    *judge = (Judge){
        .mission = mission,
        .rules = rules,
        .traffic = traffic,
        .footprint = shape_box(mission->vehicle.length, mission->vehicle.width),
        .broad_phase = broad_phase(),
        .rest_position = mission->start.pose.position,
        .least_remaining = INFINITY,
        .rest_radius = rules->stuck_radius,
        .gain_time = -INFINITY,
    };
    if (mission->target_speed > 0) {
        double meant = mission->target_speed * rules->stuck_time;
        judge->rest_radius = lesser(rules->stuck_radius, rules->stuck_share * meant);
    }
    if (mission->road != NULL && mission->road->map != NULL) {
        Vec2 corners[4];
        Box box = shape_bounds(&judge->footprint, mission->start.pose);
        box_corners(&box, corners);
        for (size_t i = 0; i < 4; i++) {
            double gap = lanelet_map_gap(mission->road->map, corners[i], INFINITY);
            judge->leeway[i] = gap + rules->edge_tolerance;
        }
    }
}

/* A corner that starts off the map may stay that far off. Its allowance shrinks as it comes closer,
 * and never grows again. */
static bool is_off_map(Judge *judge, const Box *box)
{
    const double tolerance = judge->rules->edge_tolerance;
    Vec2 corners[4];
    box_corners(box, corners);
    for (size_t i = 0; i < 4; i++) {
        double gap =
            lanelet_map_gap(judge->mission->road->map, corners[i], judge->leeway[i] + 1e-3);
        if (gap > judge->leeway[i]) {
            return true;
        }
        judge->leeway[i] = lesser(judge->leeway[i], gap + tolerance);
    }
    return false;
}

static bool is_off_road(Judge *judge, const Snapshot *now)
{
    const Road *road = judge->mission->road;
    Box box = shape_bounds(&judge->footprint, now->ego.pose);
    return road->map != NULL
               ? is_off_map(judge, &box)
               : road_overhang(road, &box, now->place.s) > judge->rules->edge_tolerance;
}

static bool is_finite(const VehicleState *state)
{
    return isfinite(state->pose.position.x + state->pose.position.y + state->heading +
                    state->velocity.x + state->velocity.y + state->yaw_rate + state->accel +
                    state->lat_accel + state->steer);
}

typedef struct {
    SweptShape ego;
    Box box;
    double clearance;
    double contact; /* the share of the step at which the first one came, or INFINITY */
    size_t nearest, hit;
} ContactScan;

static void check_obstacle(ContactScan *scan, const Traffic *traffic, size_t i)
{
    const ObstacleState *state = &traffic->states[i];
    if (state->absent) {
        return;
    }
    const SweptShape other = {&traffic->obstacles[i].shape, traffic->before[i], state->pose};
    double gap = shape_gap(other.shape, other.to, &scan->box);
    if (gap < scan->clearance) {
        scan->clearance = gap;
        scan->nearest = i;
    }
    double share = INFINITY;
    if (state->appeared) {
        share = gap <= 0 ? 1 : INFINITY; /* it has no path to sweep */
    } else if (gap <= swept_shape_movement(&scan->ego) + swept_shape_movement(&other) &&
               gap <= swept_shapes_closing(&scan->ego, &other)) {
        share = swept_shapes_contact(&scan->ego, &other);
    }
    if (share < scan->contact) {
        scan->contact = share;
        scan->hit = i;
    }
}

/* Sets the clearance, and returns the share of the step at which the first contact came, or
 * INFINITY. The obstacle that was nearest goes first, as its gap rules out most others. */
static double scan_obstacles(Judge *judge, Snapshot *now)
{
    const Traffic *traffic = judge->traffic;
    ContactScan scan = {.ego = {&judge->footprint, judge->ego_before.pose, now->ego.pose},
                        .box = shape_bounds(&judge->footprint, now->ego.pose),
                        .clearance = INFINITY,
                        .contact = INFINITY,
                        .nearest = judge->nearest};
    const double ego_move = swept_shape_movement(&scan.ego);
    if (traffic->count > 0) {
        check_obstacle(&scan, traffic, judge->nearest);
    }
    for (size_t first = 0; first < traffic->count; first += OBSTACLE_BLOCK_SIZE) {
        double margin[OBSTACLE_BLOCK_SIZE];
        judge->broad_phase->find_distant(&traffic->blocks[first / OBSTACLE_BLOCK_SIZE], &scan.box,
                                         ego_move, scan.clearance, margin);
        for (size_t i = first; i < first + OBSTACLE_BLOCK_SIZE && i < traffic->count; i++) {
            if (margin[i - first] <= 0 && i != judge->nearest) {
                check_obstacle(&scan, traffic, i);
            }
        }
    }
    now->clearance = scan.clearance;
    judge->nearest = isfinite(scan.contact) ? scan.hit : scan.nearest;
    return scan.contact;
}

static void rewind_to_contact(Judge *judge, Snapshot *now, double share)
{
    const VehicleState *before = &judge->ego_before;
    VehicleState *ego = &now->ego;
    now->time = lerp(judge->time_before, now->time, share);
    now->clearance = 0;
    ego->pose.position = vec_lerp(before->pose.position, ego->pose.position, share);
    ego->velocity = vec_lerp(before->velocity, ego->velocity, share);
    state_set_heading(ego, lerp(before->heading, ego->heading, share));
    traffic_rewind(judge->traffic, share);
}

/* What is left of the way to the goal, in m; not above 0 once it has been reached. */
static double distance_to_goal(const Judge *judge, const Snapshot *now)
{
    const Goal *goal = &judge->mission->goal;
    Vec2 position = now->ego.pose.position;
    if (goal->kind == GOAL_STATION) {
        return goal->s - now->place.s;
    }
    if (goal->kind == GOAL_LINE) {
        double left = goal->position.x - position.x;
        return goal->position.x >= judge->mission->start.pose.position.x ? left : -left;
    }
    Vec2 passed = segment_nearest(judge->ego_before.pose.position, position, goal->position);
    return vec_distance(passed, goal->position) - goal->radius;
}

static bool is_stuck(Judge *judge, const Snapshot *now, double to_go)
{
    Vec2 moved = vec_sub(now->ego.pose.position, judge->rest_position);
    if (vec_dot(moved, moved) > square(judge->rest_radius)) {
        judge->rest_position = now->ego.pose.position;
        judge->rest_time = now->time;
    }
    /* A road may wind away from the goal, so there progress is counted along it. */
    double measure = judge->mission->road != NULL ? -now->place.s : to_go;
    if (measure < judge->least_remaining - judge->rules->circling_progress) {
        judge->least_remaining = measure;
        judge->progress_heading = now->ego.heading;
        judge->gain_duration = now->time - judge->gain_time;
        judge->gain_time = now->time;
    }
    /* The slower of the last gain and the one that is under way counts. */
    double per_gain = greater(judge->gain_duration, now->time - judge->gain_time);
    bool advances = judge->rules->stuck_speed * per_gain < judge->rules->circling_progress;
    return (now->time - judge->rest_time >= judge->rules->stuck_time && !advances) ||
           fabs(now->ego.heading - judge->progress_heading) >= judge->rules->circling_angle;
}

/* Checks each of the goal's time steps since the last call. Only a trajectory from another tool
 * has any between its rows. */
static bool has_met_goal(Judge *judge, const Snapshot *now)
{
    const Goal *goal = &judge->mission->goal;
    const VehicleState *before = &judge->ego_before;
    const double span = now->time - judge->time_before;
    const double rounding = 1e-4; /* of a step */
    double end = lesser(now->time, judge->mission->duration);
    double first = ceil(greater(judge->time_before, 0) / goal->time_step - rounding);
    double count = floor(end / goal->time_step + rounding) - first + 1;
    for (size_t i = 0; (double)i < count; i++) {
        double time = (first + (double)i) * goal->time_step;
        double share = span > 0 ? clamp((time - judge->time_before) / span, 0, 1) : 1;
        Vec2 position = vec_lerp(before->pose.position, now->ego.pose.position, share);
        double heading = lerp(before->heading, now->ego.heading, share);
        double speed = lerp(state_speed(before), state_speed(&now->ego), share);
        if (goal_is_met(goal, time, position, heading, speed)) {
            return true;
        }
        goal_miss_add(&judge->miss, goal, time, position, heading, speed);
    }
    return false;
}

static Outcome judge_states(Judge *judge, const Snapshot *now)
{
    const Goal *goal = &judge->mission->goal;
    judge->has_met_goal = judge->has_met_goal || has_met_goal(judge, now);
    if (judge->has_met_goal) {
        /* A solution needs two states, also if the first meets the goal. */
        bool has_two = now->time >= lesser(goal->time_step, judge->mission->duration) - 1e-6;
        return has_two ? OUTCOME_SUCCESS : OUTCOME_OPEN;
    }
    double closes = 0;
    for (size_t i = 0; i < goal->state_count; i++) {
        closes = greater(closes, goal->states[i].time.high);
        if (now->time <= goal->states[i].time.low) {
            judge->rest_time = now->time; /* waiting for a window is not being stuck */
        }
    }
    if (now->time >= lesser(closes, judge->mission->duration) - 1e-6 ||
        traffic_has_stopped(judge->traffic)) {
        return OUTCOME_TIMEOUT;
    }
    return is_stuck(judge, now, INFINITY) ? OUTCOME_STUCK : OUTCOME_OPEN;
}

static bool awaits_stop_trigger(const Judge *judge)
{
    return judge->traffic->entities->board->parts[0].stop.count > 0 &&
           !traffic_has_stopped(judge->traffic);
}

/* A stop trigger fires for an ego that halts at once as it does for one that halts where it must,
 * and one that hangs back may never set off what the scenario is about. So the way counts too. */
static Outcome judge_story(const Judge *judge, const Snapshot *now)
{
    const double needed = awaits_stop_trigger(judge) ? PROGRESS_WITHOUT_STOP : FULL_PROGRESS;
    if (free_progress_share(&judge->progress) >= needed) {
        return OUTCOME_SUCCESS;
    }
    return ego_stands(&judge->mission->vehicle, &now->ego) ? OUTCOME_STUCK : OUTCOME_TIMEOUT;
}

static Outcome judge_progress(Judge *judge, const Snapshot *now)
{
    const Mission *mission = judge->mission;
    if (mission->road != NULL && is_off_road(judge, now)) {
        return OUTCOME_OFF_ROAD;
    }
    if (mission->goal.kind == GOAL_STATES) {
        return judge_states(judge, now);
    }
    bool time_is_up = now->time >= mission->duration - 1e-9 || traffic_has_stopped(judge->traffic);
    if (judge_goes_by_story(judge)) {
        return time_is_up ? judge_story(judge, now) : OUTCOME_OPEN;
    }
    if (mission->goal.kind == GOAL_NONE) {
        return time_is_up ? OUTCOME_SUCCESS : OUTCOME_OPEN;
    }
    double to_go = distance_to_goal(judge, now);
    judge->to_go = to_go;
    if (to_go <= 0) {
        return OUTCOME_SUCCESS;
    }
    if (is_stuck(judge, now, to_go)) {
        return OUTCOME_STUCK;
    }
    return time_is_up ? OUTCOME_TIMEOUT : OUTCOME_OPEN;
}

Outcome judge_step(Judge *judge, Snapshot *now)
{
    if (!is_finite(&now->ego)) {
        return OUTCOME_ERROR;
    }
    const bool is_first = !judge->started;
    if (is_first) {
        judge->started = true;
        judge->time_before = judge->rest_time = now->time;
        judge->ego_before = now->ego;
    }
    double contact = scan_obstacles(judge, now);
    if (isfinite(contact)) {
        rewind_to_contact(judge, now, contact);
    }
    now->place = is_first
                     ? mission_locate_start(judge->mission, now->ego.pose.position)
                     : frame_locate(&judge->mission->frame, now->ego.pose.position, now->place.s);
    if (judge_goes_by_story(judge)) {
        judge->progress = is_first ? free_progress_start(judge->mission, now) : judge->progress;
        free_progress_add(&judge->progress, judge->mission, now);
    }
    Outcome outcome = isfinite(contact) ? OUTCOME_COLLISION : judge_progress(judge, now);
    judge->time_before = now->time;
    judge->ego_before = now->ego;
    return outcome;
}

const char *judge_untriggered_part(const Judge *judge, Outcome outcome)
{
    const Entities *entities = judge->traffic->entities;
    const StoryPart *part = outcome == OUTCOME_SUCCESS && entities != NULL
                                ? storyboard_untriggered(&entities->run)
                                : NULL;
    if (part == NULL) {
        return NULL;
    }
    /* Of a path such as story::act::event, the last name says most. */
    const char *name = part->name != NULL ? part->name : "";
    const char *colon = strrchr(name, ':');
    return colon != NULL && colon > name && colon[-1] == ':' ? colon + 1 : name;
}

void judge_explain_story(const Judge *judge, Outcome outcome, char *text, size_t size)
{
    const bool is_waiting = awaits_stop_trigger(judge);
    const char *untriggered = judge_untriggered_part(judge, outcome);
    if (outcome == OUTCOME_STUCK || outcome == OUTCOME_TIMEOUT) {
        text_append(text, size, "covered %.0f%% of the way that the traffic left free%s",
                    floor(100 * free_progress_share(&judge->progress)),
                    is_waiting ? ", and the stop trigger had not fired" : "");
    } else if (untriggered != NULL) {
        text_append(text, size, "%s was never triggered",
                    untriggered[0] != '\0' ? untriggered : "a part of the storyboard");
    } else if (outcome == OUTCOME_SUCCESS && is_waiting) {
        text_append(text, size, "the stop trigger had not fired when the duration ended");
    }
}

void judge_explain_timeout(const Judge *judge, char *text, size_t size)
{
    const Goal *goal = &judge->mission->goal;
    if (goal->kind == GOAL_STATES) {
        goal_miss_explain(&judge->miss, goal, judge->time_before, text, size);
    } else {
        text_append(text, size, "missed the goal's position by %.4g m when the %s", judge->to_go,
                    traffic_has_stopped(judge->traffic) ? "stop trigger fired" : "duration ended");
    }
}
