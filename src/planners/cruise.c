/* The planner that avoids nothing: it holds its lane, or its heading on open ground, and the target
 * speed, also through bends. */
#include "planners/common/speed.h"

static const double quintic_peak_bend = 5.77; /* the largest second derivative of a unit step */
static const double stop_speed = 0.25;        /* m/s below which an approach ends in a stop */

typedef struct {
    double cruise_accel, cruise_decel, cruise_jerk;
    double cruise_plan_time, cruise_keep_time;
    double centering_time, road_end_gap;
    double align_angle, align_speed, align_lat_accel, align_curvature_share;
    SpeedResponseSettings response;
    PathStartSettings start;
} CruiseSettings;

/* The limits are not named comfort_accel and so on: `--planner` would carry those over from a
 * configuration, and this reference drives alike under all of them. An arc and the lane after it
 * share one trajectory, which bounds cruise_plan_time. */
static const Param params[] = {
    PARAM_REAL(CruiseSettings, cruise_accel, UNIT_MPS2, 1.5, 0.1, 10, CHOSEN | ADVANCED,
               "acceleration up to the target speed"),
    PARAM_REAL(CruiseSettings, cruise_decel, UNIT_MPS2, 2, 0.1, 10, CHOSEN | ADVANCED,
               "deceleration down to the target speed"),
    PARAM_REAL(CruiseSettings, cruise_jerk, UNIT_MPS3, 2, 0.1, 50, CHOSEN | ADVANCED,
               "rate of change of the acceleration"),
    PARAM_REAL(CruiseSettings, cruise_plan_time, UNIT_S, 16, 12, 25, CHOSEN | ADVANCED,
               "time that a plan covers"),
    PARAM_REAL(CruiseSettings, cruise_keep_time, UNIT_S, 10, 0, 10, CHOSEN | ADVANCED,
               "how long a plan is kept"),
    PARAM_REAL(CruiseSettings, centering_time, UNIT_S, 4, 0.5, 30, CHOSEN | ADVANCED,
               "time in which a start off the lane's centre is made good"),
    PARAM_REAL(CruiseSettings, road_end_gap, UNIT_M, 2, 0.5, 50, CHOSEN | ADVANCED,
               "gap at which to stop before the end of a lanelet map's road"),
    PARAM_REAL(CruiseSettings, align_angle, UNIT_RAD, 30 * DEGREE, DEGREE, 60 * DEGREE,
               CHOSEN | ADVANCED,
               "angle to the lane above which the vehicle first turns on an arc"),
    PARAM_REAL(CruiseSettings, align_speed, UNIT_MPS, 2, 0.5, 20, CHOSEN | ADVANCED,
               "speed that a start from rest gathers on that arc"),
    PARAM_REAL(CruiseSettings, align_lat_accel, UNIT_MPS2, 2.5, 0.1, 20, CHOSEN | ADVANCED,
               "lateral acceleration on that arc"),
    PARAM_REAL(CruiseSettings, align_curvature_share, UNIT_NONE, 0.7, 0.1, 1, CHOSEN | ADVANCED,
               "most of the vehicle's tightest turn that the arc may take"),
    PARAM_GROUP(CruiseSettings, response, speed_response_params),
    PARAM_GROUP(CruiseSettings, start, path_start_params),
    PARAM_END,
};

typedef struct {
    const CruiseSettings *settings;
    const Mission *mission;
    Frame frame;
    SpeedLaw law;
    Blend centering;       /* the offset from the lane's centre */
    double centering_from; /* s: when it takes over from the arc, if there is one */
    double keep_until;
    bool road_ends;
} Cruise;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    const CruiseSettings *own = settings;
    Cruise *cruise = ARENA_NEW(arena, Cruise, 1);
    if (cruise == NULL) {
        return NULL;
    }
    Pose start = mission->start.pose;
    cruise->settings = own;
    cruise->mission = mission;
    cruise->frame =
        mission->road != NULL ? mission->frame : frame_straight(start.position, start.facing);
    SpeedSettings comfort = {.comfort_accel = own->cruise_accel,
                             .comfort_decel = own->cruise_decel,
                             .comfort_jerk = own->cruise_jerk,
                             .bend_accel = own->align_lat_accel,
                             .response = own->response,
                             .gap_opening_speed = stop_speed,
                             .approach_end_speed = stop_speed};
    speed_law_init(&cruise->law, &comfort, mission);
    return cruise;
}

/* The bend, in 1/m, that is comfortable at a speed and leaves the tracker some steering. */
static double comfortable_curvature(const Cruise *cruise, double speed)
{
    Vehicle steered = cruise->mission->vehicle;
    steered.car.max_steer = lesser(steered.car.max_steer, cruise->mission->limits.steer);
    return lesser(
        cruise->law.bend_accel / square(speed),
        cruise->settings->align_curvature_share *
            vehicle_curvature_limit(&steered, greater(cruise->mission->friction, 0.01), speed));
}

static double angle_to_lane(const Cruise *cruise, double s, Vec2 direction)
{
    return vec_turn(frame_at(&cruise->frame, s).tangent, direction);
}

/* An offset d(s) cannot describe a path across the lane, so this writes an arc from the vehicle
 * until it runs along the lane, and moves `start` to the arc's end. */
static void turn_along_lane(const Cruise *cruise, Pose pose, PathStart *start,
                            Trajectory *trajectory)
{
    const SpeedLaw *law = &cruise->law;
    double speed = greater(start->speed, cruise->settings->align_speed);
    double side = angle_to_lane(cruise, start->s, pose.facing) > 0 ? -1 : 1;
    double curvature = side * comfortable_curvature(cruise, speed);
    Frenet place = {start->s, start->lateral.d};
    Progress now = {0, start->speed, start->accel};
    for (int i = 0; i * SPEED_STEP <= cruise->settings->cruise_plan_time &&
                    side * angle_to_lane(cruise, place.s, pose.facing) < 0;
         i++) {
        trajectory_append(trajectory, (TrajectoryPoint){start->time, pose.position, pose.facing,
                                                        curvature, now.speed, now.accel, 0});
        double wanted = (lesser(speed, cruise->mission->target_speed) - now.speed) / law->lag;
        Progress next = speed_law_step(law, &law->comfort, now, wanted, 1);
        Vec2 half_turn = vec_from_angle(0.5 * curvature * (next.s - now.s));
        Vec2 chord = vec_from_frame(half_turn, pose.facing);
        pose.position = vec_step(pose.position, chord, 2 * half_turn.y / curvature);
        pose.facing = vec_from_frame(half_turn, chord);
        place = frame_locate(&cruise->frame, pose.position, place.s);
        now = next;
        start->time += SPEED_STEP;
    }
    start->s = place.s;
    start->lateral = frame_lateral(&cruise->frame, place, pose.facing, 0);
    start->speed = now.speed;
    start->accel = now.accel;
}

/* Plans the way from the vehicle to the lane's centre. */
static void plan_centering(Cruise *cruise, Pose pose, PathStart *start, Trajectory *trajectory)
{
    const Mission *mission = cruise->mission;
    double length =
        cruise->settings->centering_time * greater(start->speed, mission->vehicle.length);
    if (fabs(angle_to_lane(cruise, start->s, pose.facing)) > cruise->settings->align_angle) {
        turn_along_lane(cruise, pose, start, trajectory);
        double speed =
            greater(greater(start->speed, mission->target_speed), cruise->settings->align_speed);
        double offset = fabs(start->lateral.d - mission->home_d);
        length = greater(length,
                         sqrt(quintic_peak_bend * offset / comfortable_curvature(cruise, speed)));
    }
    cruise->centering = blend_from_start(start, (Lateral){.d = mission->home_d}, length);
    cruise->centering_from = start->time;
}

static void follow_lane(const Cruise *cruise, const PathStart *start, Trajectory *trajectory)
{
    const Mission *mission = cruise->mission;
    const SpeedLaw *law = &cruise->law;
    Progress now = {start->s, start->speed, start->accel};
    for (int i = 0; i * SPEED_STEP <= cruise->settings->cruise_plan_time; i++) {
        Lateral lateral = blend_at(&cruise->centering, now.s);
        lateral.d += mission->home_d;
        PathPoint at = frame_path_point(&cruise->frame, now.s, lateral);
        trajectory_append(trajectory,
                          (TrajectoryPoint){start->time + i * SPEED_STEP, at.position, at.tangent,
                                            at.curvature, now.speed, now.accel, 0});
        double wanted = speed_law_cruise(law, now, mission->target_speed);
        if (cruise->road_ends) {
            double room = road_extent(mission->road).high - now.s - 0.5 * mission->vehicle.length -
                          cruise->settings->road_end_gap;
            wanted = lesser(wanted, speed_law_approach(law, now.speed, room, 0, 0));
        }
        bool is_late = cruise->road_ends && wanted < -law->comfort.decel;
        now = speed_law_step(law, is_late ? &law->hardest : &law->comfort, now, wanted, at.stretch);
    }
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    Cruise *cruise = self;
    const Mission *mission = cruise->mission;
    if (out->current != NULL && !out->braking && seen->time < cruise->keep_until &&
        seen->road_ends == cruise->road_ends) {
        return PLAN_KEPT;
    }
    cruise->road_ends = seen->road_ends;
    /* A plan that is still on its arc is begun anew, from the vehicle. */
    bool turning = seen->time < cruise->centering_from;
    PathStart start =
        turning ? path_start_at_vehicle(mission, &cruise->frame, seen)
                : path_start(&cruise->settings->start, mission, &cruise->frame, seen, out);
    if (!start.on_plan) {
        plan_centering(cruise, seen->ego.pose, &start, out->trajectory);
    }
    follow_lane(cruise, &start, out->trajectory);
    cruise->keep_until = seen->time + cruise->settings->cruise_keep_time;
    out->mode = "cruise";
    return PLAN_NEW;
}

const PlannerType cruise_planner = {
    .info = {.name = "cruise",
             .summary = "holds its speed, and its lane or heading; ignores obstacles",
             .traits = FITS_CAR | FITS_TRACKED,
             .params = params,
             .settings_size = sizeof(CruiseSettings)},
    .create = create,
    .plan = plan,
};
