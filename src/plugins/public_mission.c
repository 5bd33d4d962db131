#include "plugins/public_mission.h"

#include "base/text.h"
#include "plugins/fields.h"
#include "plugins/public_map.h"
#include "sim/own_parts.h"

/* The reference line that users' code is given. */
static const double station_spacing = 2; /* m, unless that would make more than MAX_STATIONS */
static const double line_behind = 50;    /* m */
static const double line_beyond = 300;   /* m */
enum {
    MAX_STATIONS = 5000
};

static bool sample_reference_line(const Mission *own, bool rounds, Arena *arena,
                                  VeerMission *mission)
{
    double start_s = mission_locate_start(own, own->start.pose.position).s;
    double speed = greater(own->target_speed, state_speed(&own->start));
    double length = line_behind + speed * own->duration + line_beyond;
    size_t count = (size_t)lesser(ceil(length / station_spacing), MAX_STATIONS) + 1;
    double spacing = greater(station_spacing, length / MAX_STATIONS);
    VeerStation *stations = ARENA_NEW(arena, VeerStation, count);
    for (size_t i = 0; stations != NULL && i < count; i++) {
        double s = start_s - line_behind + spacing * (double)i;
        FramePoint at = frame_at(&own->frame, s);
        Interval edges = own->road != NULL ? road_edges_at(own->road, s).own : (Interval){NAN, NAN};
        stations[i] = (VeerStation){
            s,         at.position.x, at.position.y, vec_angle(at.tangent), at.curvature,
            edges.low, edges.high};
        if (rounds) {
            fields_round(station_fields, &stations[i]);
        }
    }
    mission->stations = stations;
    mission->station_count = count;
    return stations != NULL;
}

static void describe_goal(const Mission *own, VeerMission *mission)
{
    const Goal *goal = &own->goal;
    bool has_point = goal->kind == GOAL_LINE || goal->kind == GOAL_DISC;
    mission->goal_x = has_point ? goal->position.x : NAN;
    mission->goal_y = goal->kind == GOAL_DISC ? goal->position.y : NAN;
    mission->goal_radius = goal->kind == GOAL_DISC ? goal->radius : NAN;
    mission->goal_s = goal->kind != GOAL_NONE ? mission_goal_place(own).s : NAN;
    if (goal->kind == GOAL_LINE && (frame_is_straight(&own->frame) || isinf(mission->goal_s))) {
        mission->goal_s = frame_locate(&own->frame, goal->position, NAN).s;
    }
    mission->goal_from = mission->goal_until = NAN;
    if (goal->kind == GOAL_STATES) {
        mission->goal_s = goal_has_position(goal) ? interval_middle(goal->aim_s) : NAN;
        mission->goal_from = goal->aim->time.low;
        mission->goal_until = goal->aim->time.high;
    }
}

static bool list_params(const OpenSettings *settings, Arena *arena, VeerMission *mission)
{
    VeerParam *numbers = ARENA_NEW(arena, VeerParam, settings->count);
    VeerTextParam *texts = ARENA_NEW(arena, VeerTextParam, settings->count);
    if (numbers == NULL || texts == NULL) {
        return false;
    }
    for (size_t i = 0; i < settings->count; i++) {
        if (settings->texts[i] != NULL) {
            texts[mission->text_param_count++] =
                (VeerTextParam){settings->names[i], without_text_prefix(settings->texts[i])};
        } else {
            numbers[mission->param_count++] = (VeerParam){settings->names[i], settings->values[i]};
        }
    }
    mission->params = numbers;
    mission->text_params = texts;
    return true;
}

bool public_mission(const Mission *mission, const OpenSettings *settings, MissionDetail detail,
                    Arena *arena, VeerMission *out)
{
    const Road *road = mission->road;
    const CarChassis *car = mission->vehicle.kind == VEHICLE_CAR ? &mission->vehicle.car : NULL;
    *out = (VeerMission){
        .duration = mission->duration,
        .plan_period = mission->plan_period,
        .target_speed = mission->target_speed,
        .friction = mission->friction,
        .length = mission->vehicle.length,
        .width = mission->vehicle.width,
        .max_speed = mission->vehicle.max_speed,
        .max_accel = mission->limits.accel,
        .max_decel = mission->limits.decel,
        .max_curvature = vehicle_max_curvature(&mission->vehicle),
        .lanes = road != NULL ? (double)road->lanes : NAN,
        .lane_width = road != NULL ? road->lane_width : NAN,
        .right_edge = road != NULL ? road->right_edge : NAN,
        .home_d = mission->home_d,
        .seed = mission->seed,
        .step = mission->step,
        .actuation_delay = mission->actuation_delay,
        .on_tracks = car == NULL,
        .front_axle = car != NULL ? car->front_axle : NAN,
        .rear_axle = car != NULL ? car->rear_axle : NAN,
        .max_steer = car != NULL ? car->max_steer : NAN,
        .max_steer_rate = car != NULL ? car->max_steer_rate : NAN,
        .goal_time_step = mission->goal.kind == GOAL_STATES ? mission->goal.time_step : NAN,
    };
    describe_goal(mission, out);
    if (detail.rounds) {
        fields_round(mission_fields, out);
    }
    static const LaneletMap no_map = {0};
    const LaneletMap *map = road != NULL && road->map != NULL ? road->map : &no_map;
    return list_params(settings, arena, out) &&
           sample_reference_line(mission, detail.rounds, arena, out) &&
           public_goal_states(&mission->goal, arena, out) &&
           (!detail.has_lanelets || public_lanelets(map, arena, out));
}
