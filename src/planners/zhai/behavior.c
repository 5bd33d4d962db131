#include "planners/zhai/behavior.h"

#include "geometry/contact.h"

const Param zhai_behavior_params[] = {
    PARAM_BOOL(ZhaiBehaviorSettings, speed_planning, true, PAPER,
               "yield, pass, overtake and brake; otherwise hold the target speed"),
    PARAM_REAL(ZhaiBehaviorSettings, aggressiveness, UNIT_NONE, 0.5, 0, 1, CHOSEN,
               "at a meeting: 0 gives way, 0.5 lets the first to arrive go, 1 goes first"),
    PARAM_REAL(ZhaiBehaviorSettings, speed_reserve, UNIT_MPS, 3, 0, 30, CHOSEN | SCALED,
               "how far above the target speed to go, to overtake or to pass first"),
    PARAM_REAL(ZhaiBehaviorSettings, meeting_gap, UNIT_M, 2, 0, 30, CHOSEN | SCALED,
               "distance margin at a meeting, D_s"),
    PARAM_REAL(ZhaiBehaviorSettings, meeting_time_gap, UNIT_S, 0.5, 0, 5, CHOSEN | SCALED,
               "time margin at a meeting"),
    PARAM_REAL(ZhaiBehaviorSettings, min_clearance, UNIT_M, 0.2, 0, 3, CHOSEN | SCALED,
               "a plan that comes nearer to an obstacle counts as hitting it"),
    PARAM_REAL(ZhaiBehaviorSettings, priority_time, UNIT_S, 4, 0, 30, CHOSEN | ADVANCED | SCALED,
               "head start at a meeting for an aggressiveness of 1, and handicap for one of 0"),
    PARAM_INT(ZhaiBehaviorSettings, meeting_margin_steps, 4, 1, 20, CHOSEN | ADVANCED,
              "equal steps in which the margins of a meeting shrink to 0, until a speed clears it"),
    PARAM_REAL(
        ZhaiBehaviorSettings, meeting_comfort_share, UNIT_NONE, 0.5, 0, 1, CHOSEN | ADVANCED,
        "with less than this share of the margins, a meeting may exceed the limits of comfort"),
    PARAM_REAL(ZhaiBehaviorSettings, overtaking_time, UNIT_S, 10, 1, 60, PAPER | ADVANCED | SCALED,
               "time in which to finish an overtaking (eq. 39)"),
    PARAM_REAL(ZhaiBehaviorSettings, overtaking_lead, UNIT_M, 5, 0, 50, PAPER | ADVANCED | SCALED,
               "lead over the other at which an overtaking ends"),
    PARAM_REAL(ZhaiBehaviorSettings, brake_onset_time, UNIT_S, 0.4, 0, 3,
               CHOSEN | ADVANCED | SCALED, "delay before the brakes act, T of eq. 39"),
    PARAM_REAL(ZhaiBehaviorSettings, brake_clearance_factor, UNIT_NONE, 2, 0, 20, CHOSEN | ADVANCED,
               "emergency braking aims to stop this many times min_clearance short"),
    PARAM_REAL(ZhaiBehaviorSettings, ramp_share, UNIT_NONE, 0.7, 0.1, 1, CHOSEN | ADVANCED,
               "share of an acceleration limit that meetings and braking count on, as it builds up "
               "slowly"),
    PARAM_REAL(ZhaiBehaviorSettings, stay_behind_gap, UNIT_M, 3, 0, 30, CHOSEN | ADVANCED | SCALED,
               "gap behind what cannot be passed, besides the room to turn out"),
    PARAM_REAL(ZhaiBehaviorSettings, stay_behind_time, UNIT_S, 1, 0, 5, CHOSEN | ADVANCED | SCALED,
               "time gap added to stay_behind_gap"),
    PARAM_REAL(ZhaiBehaviorSettings, min_braking_room, UNIT_M, 1, 0.01, 10,
               CHOSEN | ADVANCED | SCALED,
               "least room that is assumed in deciding whether to brake hard behind an obstacle"),
    PARAM_END,
};

const char *const zhai_behavior_names[] = {
    [ZHAI_MEETING_BRAKE] = "meeting-brake",
    [ZHAI_BRAKE] = "brake",
    [ZHAI_MEETING_SLOW] = "meeting-slow",
    [ZHAI_MEETING_ACCELERATE] = "meeting-accelerate",
    [ZHAI_MEETING_HOLD] = "meeting-hold",
    [ZHAI_OVERTAKE_ACCELERATE] = "overtake-accelerate",
    [ZHAI_CRUISE] = "cruise",
    [ZHAI_OVERTAKE_HOLD] = "overtake-hold",
};

double zhai_lane_change_gap(double speed, double leader_speed, double radius, double width)
{
    double rise = lesser(0.5 * width, radius);
    return 2 * (speed - leader_speed) / speed * sqrt(square(radius) - square(radius - rise));
}

double zhai_reserved_gap(double length, double speed, double delay, double decel)
{
    return length + speed * delay + square(speed) / (2 * decel);
}

double zhai_overtaking_speed(double speed, double leader_speed, double distance, double time)
{
    return 2 * (distance / time + leader_speed) - speed;
}

static const Mission *mission_of(const ZhaiSituation *now)
{
    return now->envelope->flat_frame->mission;
}

static double top_speed(const ZhaiSituation *now)
{
    return lesser(now->cruise_speed + now->settings->speed_reserve,
                  mission_of(now)->vehicle.max_speed);
}

/* The distances along the line at which the vehicle's front reaches the obstacle, and its rear has
 * passed it. */
static Interval span_along(const ZhaiSituation *now, const FlatObstacle *obstacle)
{
    double ahead =
        vec_dot(vec_sub(obstacle->pose.position, now->aim_line.from), now->aim_line.direction);
    return interval_around(ahead, flat_obstacle_half_extent(obstacle, now->aim_line.direction) +
                                      0.5 * mission_of(now)->vehicle.length);
}

/* Fig. 17: the speed of an overtaking that has to begin now; 0 while the leader is still far. */
static double overtaking_speed(const ZhaiSituation *now, const FlatObstacle *leader)
{
    const Mission *mission = mission_of(now);
    double speed = now->cruise_speed;
    double gap = span_along(now, leader).low;
    double needed =
        zhai_lane_change_gap(speed, leader->speed, square(speed) / now->envelope->lat_accel,
                             mission->vehicle.width + leader->shape->width);
    double reserved = zhai_reserved_gap(mission->vehicle.length, speed,
                                        now->settings->brake_onset_time, mission->limits.decel);
    if (gap > needed + reserved) {
        return 0;
    }
    double peak =
        zhai_overtaking_speed(speed, leader->speed, gap + mission->vehicle.length + reserved,
                              now->settings->overtaking_time);
    return gap < needed ? speed : clamp(peak, speed, top_speed(now));
}

static void plan_overtaking(const ZhaiSituation *now, const ZhaiDecision *before,
                            ZhaiDecision *decision)
{
    for (size_t i = 0; i < now->screened_count && decision->overtaking_speed == 0; i++) {
        const FlatObstacle *obstacle = now->screened[i].obstacle;
        decision->overtaken = obstacle->index;
        if (before->overtaking_speed > 0 && before->overtaken == obstacle->index) {
            bool goes_on = span_along(now, obstacle).high > -now->settings->overtaking_lead &&
                           obstacle->speed < now->cruise_speed;
            decision->overtaking_speed =
                goes_on ? lesser(before->overtaking_speed, top_speed(now)) : 0;
        } else if (now->screened[i].condition == ZHAI_CONDITION_OVERTAKING) {
            decision->overtaking_speed = overtaking_speed(now, obstacle);
        }
    }
    if (decision->overtaking_speed > 0) {
        bool faster = decision->overtaking_speed > now->cruise_speed;
        decision->behavior = faster ? ZHAI_OVERTAKE_ACCELERATE : ZHAI_OVERTAKE_HOLD;
        decision->speed = greater(decision->overtaking_speed, now->cruise_speed);
    }
}

/* The footprint as it would face in a direction, with the least clearance at its sides. */
static Box body_facing(const ZhaiSituation *now, Vec2 direction)
{
    Box body =
        vehicle_footprint(&mission_of(now)->vehicle, (Pose){now->ego->pose.position, direction});
    body.half_width += now->settings->min_clearance;
    return body;
}

/* How far a body can close on an obstacle along its axis before it touches. */
static inline double free_distance(const ZhaiSituation *now, const FlatObstacle *obstacle,
                                   const Box *body)
{
    bool is_behind = vec_dot(body->axis, vec_sub(obstacle->pose.position, body->center)) < 0;
    if ((is_behind && obstacle->shape->kind != SHAPE_POLYGON) ||
        flat_obstacle_is_aside(obstacle, body, 0)) {
        return INFINITY;
    }
    double run = time_to_contact(body, obstacle->shape, obstacle->pose, vec_scale(body->axis, -1));
    return run < now->aim_line.length ? run : INFINITY;
}

/* The vehicle keeps room to turn out again from behind what it follows. */
static void plan_following(const ZhaiSituation *now, ZhaiDecision *decision)
{
    const ZhaiEnvelope *envelope = now->envelope;
    double turning_room = greater(envelope->min_radius, mission_of(now)->vehicle.length);
    Box aimed = body_facing(now, now->aim_line.direction);
    Box headed = body_facing(now, now->ego->pose.facing);
    for (size_t i = 0; i < now->screened_count; i++) {
        const FlatObstacle *obstacle = now->screened[i].obstacle;
        if (now->screened[i].condition == ZHAI_CONDITION_MEETING) {
            continue;
        }
        double run =
            lesser(free_distance(now, obstacle, &aimed), free_distance(now, obstacle, &headed));
        if (isinf(run)) {
            continue;
        }
        double speed =
            greater(vec_dot(flat_obstacle_velocity(obstacle), now->aim_line.direction), 0);
        double closing = greater(now->ego->speed - speed, 0);
        double room = run - turning_room - now->settings->stay_behind_gap -
                      now->settings->stay_behind_time * speed;
        if (now->gap_past_goal > 0) {
            room = greater(room, run - now->gap_past_goal);
        }
        decision->speed = lesser(decision->speed, envelope_approach_speed(envelope, room, speed));
        decision->urgent |=
            square(closing) >
            2 * envelope->decel * greater(run - turning_room, now->settings->min_braking_room);
    }
}

static bool must_brake(const ZhaiSituation *now)
{
    Vec2 heading = now->ego->pose.facing;
    Box body = body_facing(now, heading);
    double clearance = now->settings->brake_clearance_factor * now->settings->min_clearance;
    double decel = now->settings->ramp_share * mission_of(now)->limits.decel;
    for (size_t i = 0; i < now->screened_count; i++) {
        const FlatObstacle *obstacle = now->screened[i].obstacle;
        double closing =
            now->ego->speed - greater(vec_dot(flat_obstacle_velocity(obstacle), heading), 0);
        if (now->screened[i].condition != ZHAI_CONDITION_MEETING && closing >= 0 &&
            free_distance(now, obstacle, &body) <
                zhai_reserved_gap(clearance, closing, now->settings->brake_onset_time, decel)) {
            return true;
        }
    }
    return false;
}

/* Keeps the nearest when there are too many. */
static size_t find_meetings(const ZhaiSituation *now, ZhaiMeeting *meetings)
{
    size_t count = 0;
    for (size_t i = 0; i < now->screened_count; i++) {
        ZhaiMeeting meeting;
        if (now->screened[i].condition != ZHAI_CONDITION_MEETING ||
            !meeting_find(&now->aim_line, &mission_of(now)->vehicle, now->settings->min_clearance,
                          now->screened[i].obstacle, &meeting)) {
            continue;
        }
        size_t place = count < ZHAI_MAX_MEETINGS ? count++ : ZHAI_MAX_MEETINGS;
        for (; place > 0 && meetings[place - 1].distance.low > meeting.distance.low; place--) {
            meetings[place] = meetings[place - 1];
        }
        meetings[place] = meeting;
    }
    return count;
}

/* `margin` is the share of the gaps to keep. */
static MeetingConstraints constraints_of(const ZhaiSituation *now, double cruise_speed,
                                         double margin, bool urgent)
{
    const ZhaiEnvelope *envelope = now->envelope;
    double accel = greater(envelope_accel(envelope, now->ego->speed, urgent), 1e-3);
    double decel = urgent ? mission_of(now)->limits.decel : envelope->decel;
    return (MeetingConstraints){
        .ramp = {now->ego->speed, now->settings->ramp_share * accel,
                 now->settings->ramp_share * decel},
        .cruise_speed = cruise_speed,
        .top_speed = now->stays_behind ? cruise_speed : top_speed(now),
        .gap = margin * now->settings->meeting_gap,
        .time_gap = margin * now->settings->meeting_time_gap,
    };
}

static bool try_move(const ZhaiMeeting *meetings, size_t count,
                     const MeetingConstraints *constraints, MeetingMove move,
                     ZhaiDecision *decision)
{
    static const ZhaiBehavior behaviors[] = {[MEETING_MOVE_HOLD] = ZHAI_MEETING_HOLD,
                                             [MEETING_MOVE_PASS] = ZHAI_MEETING_ACCELERATE,
                                             [MEETING_MOVE_YIELD] = ZHAI_MEETING_SLOW};
    double speed = meeting_speed(meetings, count, constraints, move);
    if (!isnan(speed)) {
        decision->behavior = behaviors[move];
        decision->speed = speed;
    }
    return !isnan(speed);
}

/* Fig. 18. The margins shrink in steps until a speed clears every meeting; the last steps may
 * also exceed the limits of comfort. */
static void plan_meetings(const ZhaiSituation *now, const ZhaiDecision *before,
                          ZhaiDecision *decision)
{
    const ZhaiBehaviorSettings *settings = now->settings;
    ZhaiMeeting meetings[ZHAI_MAX_MEETINGS + 1];
    size_t count = find_meetings(now, meetings);
    decision->meetings_cleared = true;
    if (count == 0) {
        return;
    }
    bool committed =
        before->behavior == ZHAI_MEETING_ACCELERATE || before->behavior == ZHAI_MEETING_SLOW;
    double priority = settings->priority_time * (2 * settings->aggressiveness - 1);
    for (int i = 0; i <= settings->meeting_margin_steps; i++) {
        double margin = 1 - (double)i / settings->meeting_margin_steps;
        bool urgent = margin < settings->meeting_comfort_share;
        MeetingConstraints constraints = constraints_of(now, decision->speed, margin, urgent);
        MeetingMove move = meeting_preference(meetings, count, &constraints, priority);
        if (committed && move != MEETING_MOVE_HOLD) {
            move = before->behavior == ZHAI_MEETING_SLOW ? MEETING_MOVE_YIELD : MEETING_MOVE_PASS;
        }
        MeetingMove other = move == MEETING_MOVE_PASS ? MEETING_MOVE_YIELD : MEETING_MOVE_PASS;
        if (try_move(meetings, count, &constraints, move, decision) ||
            ((!committed || i > 0) && try_move(meetings, count, &constraints, other, decision))) {
            decision->urgent |= urgent;
            if (urgent && decision->behavior == ZHAI_MEETING_SLOW) {
                decision->behavior = ZHAI_MEETING_BRAKE;
            }
            return;
        }
    }
    /* No speed clears them. A vehicle already in the area leaves it, rather than stop in the
     * other's path. */
    bool inside = meetings[0].distance.low < 0 && meetings[0].time.low > 0;
    decision->behavior = inside ? ZHAI_MEETING_ACCELERATE : ZHAI_MEETING_BRAKE;
    decision->speed = inside ? top_speed(now) : 0;
    decision->urgent = true;
    decision->meetings_cleared = false;
}

/* From the lowest priority up, so that each stage overrules the ones before it. */
ZhaiDecision zhai_decide(const ZhaiSituation *now, const ZhaiDecision *before)
{
    ZhaiDecision decision = {.behavior = ZHAI_CRUISE, .speed = now->cruise_speed};
    if (!now->settings->speed_planning) {
        return decision;
    }
    if (now->stays_behind) {
        plan_following(now, &decision);
    } else {
        plan_overtaking(now, before, &decision);
    }
    plan_meetings(now, before, &decision);
    if (decision.behavior != ZHAI_MEETING_BRAKE && must_brake(now)) {
        decision.behavior = ZHAI_BRAKE;
        decision.speed = 0;
        decision.urgent = true;
    }
    return decision;
}
