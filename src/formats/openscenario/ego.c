#include "formats/openscenario/ego.h"

#include "formats/openscenario/positions.h"
#include "formats/openscenario/routes.h"
#include "formats/openscenario/starts.h"
#include "formats/openscenario/trajectories.h"
#include "world/vehicle.h"

/* What a file does not give is the default car's, scaled to the load on each axle, so that it
 * handles alike. The centre of mass is the centre of the footprint. */
static void take_chassis(Translation *translation, const XmlNode *body, Vehicle *vehicle)
{
    const Vehicle usual = *vehicle;
    const XmlNode *front = xml_child(xml_child(body, "Axles"), "FrontAxle");
    const XmlNode *rear = xml_child(xml_child(body, "Axles"), "RearAxle");
    const double center = translation->ego->center.x;
    const double least_lever = 0.1 * vehicle->length;
    CarChassis *car = &vehicle->car;
    car->rear_axle =
        greater(center - osc_number_or(translation, rear, "positionX", 0), least_lever);
    car->front_axle =
        greater(osc_number_or(translation, front, "positionX", 2 * center) - center, least_lever);
    car->max_steer = osc_number_or(translation, front, "maxSteering", car->max_steer);
    const double mass = osc_number_or(translation, body, "mass", 0);
    vehicle->mass = mass > 0 ? mass : usual.mass;

    const double load =
        vehicle->mass / usual.mass * vehicle_wheelbase(&usual) / vehicle_wheelbase(vehicle);
    car->front_stiffness *= load * car->rear_axle / usual.car.rear_axle;
    car->rear_stiffness *= load * car->front_axle / usual.car.front_axle;
    vehicle->yaw_inertia *= vehicle->mass * car->front_axle * car->rear_axle /
                            (usual.mass * usual.car.front_axle * usual.car.rear_axle);
}

/* Limits beyond what veer's cars can have are held to that. The size is not. */
static void put_vehicle(Translation *translation, cJSON *object)
{
    const OscEntity *ego = translation->ego;
    const XmlNode *limits = xml_child(ego->body, "Performance");
    Vehicle vehicle = {0};
    param_defaults(car_params, &vehicle);
    vehicle.length = ego->length;
    vehicle.width = ego->width;
    vehicle.max_speed = osc_number_or(translation, limits, "maxSpeed", vehicle.max_speed);
    vehicle.max_accel = osc_number_or(translation, limits, "maxAcceleration", vehicle.max_accel);
    vehicle.max_decel = osc_number_or(translation, limits, "maxDeceleration", vehicle.max_decel);
    take_chassis(translation, ego->body, &vehicle);
    ParamList list;
    param_list(car_params, &list);
    for (const Param *param = list.items; param < list.items + list.count; param++) {
        const double value = param_load(param, &vehicle);
        const bool is_size =
            param->offset == offsetof(Vehicle, length) || param->offset == offsetof(Vehicle, width);
        if (is_size && !param_allows(param, value)) {
            OSC_REFUSE(translation, ego->body, "the ego's %s is %g m; expected %s", param->name,
                       value, param_expectation(param).text);
        } else if (param->type == TYPE_REAL && !isnan(value)) {
            osc_put_number(translation, object, param->name, clamp(value, param->min, param->max));
        }
    }
    if (ego->speed > vehicle.max_speed) {
        OSC_REFUSE(translation, ego->body, "its maxSpeed is %g m/s, and it starts at %g",
                   vehicle.max_speed, ego->speed);
    }
}

/* An ego with no road ahead would fail, or succeed, through no doing of its planner. */
static void check_lane(Translation *translation)
{
    const double hardest_decel = 8; /* m/s2 */
    const OscEntity *ego = translation->ego;
    OscPlace place = ego->start;
    if (!osc_find_lane(translation, ego->object, &place)) {
        return;
    }
    const bool is_forward =
        cos(place.heading - odr_road_point(place.lane->road, place.s, 0).heading) > 0;
    if (is_forward != place.lane->is_forward) {
        osc_warn(translation, ego->object,
                 "starts against the traffic of its lane, and planners will leave it; check the "
                 "lane and the road's rule");
        return;
    }
    const double needed = 2 * ego->length + square(ego->speed) / (2 * hardest_decel);
    OscWalk walk = {place.lane, place.s, is_forward ? 1 : -1};
    osc_walk(translation->network, &walk, needed, false);
    const double past = walk.s - clamp(walk.s, 0, walk.lane->road->length);
    if (past != 0) {
        OSC_REFUSE(translation, ego->object,
                   "the ego faces the end of lane %d of road %.60s, %.3g m away; start it further "
                   "back, or check the road's rule (RHT or LHT)",
                   walk.lane->id, walk.lane->road->id, needed - fabs(past));
    }
}

void osc_put_ego(Translation *translation)
{
    const OscEntity *ego = translation->ego;
    cJSON *object = translation->ego_json;
    if (!xml_is(ego->body, "Vehicle")) {
        OSC_REFUSE(translation, ego->object,
                   "the ego must be a <Vehicle>; choose another with --ego");
    }
    if (!ego->is_placed) {
        OSC_REFUSE(translation, ego->object, "<Init> puts the ego nowhere; add a <TeleportAction>");
    }
    const Vec2 center = vec_add(ego->start.position,
                                vec_from_frame(ego->center, vec_from_angle(ego->start.heading)));
    osc_put_number(translation, object, "x", center.x);
    osc_put_number(translation, object, "y", center.y);
    osc_put_number(translation, object, "heading", ego->start.heading);
    osc_put_number(translation, object, "speed", ego->speed);
    if (translation->network != NULL && ego->is_placed) {
        check_lane(translation);
    }
    put_vehicle(translation, osc_put(translation, object, "vehicle", cJSON_CreateObject()));
    translation->set_speed = ego->speed;
}

static bool refuse_action(Translation *translation, const XmlNode *action, const char *what)
{
    return OSC_REFUSE(
        translation, action,
        "%s '%.60s', which veer's planner drives; remove the action, or choose another ego "
        "with --ego",
        what, translation->ego->name);
}

/* A planner has one target speed, so a later action can only give it to an ego that has none. */
static void take_speed(Translation *translation, const XmlNode *action)
{
    const OscTargetSpeed target = osc_target_speed(translation, action);
    if (target.continuous || (target.other != NULL && !translation->is_at_start)) {
        refuse_action(translation, action, "ties another's speed to");
    } else if (translation->is_at_start) {
        translation->set_speed = osc_first_target_speed(translation, action);
    } else if (translation->set_speed == 0 && target.speed > 0) {
        osc_warn(translation, action, "gives the ego its set speed, from the start of the run");
        translation->set_speed = target.speed;
    } else if (fabs(target.speed - translation->set_speed) > 1e-6) {
        refuse_action(translation, action, "changes the set speed of");
    }
}

static void take_path(Translation *translation, const XmlNode *action, cJSON *points)
{
    const OscEntity *ego = translation->ego;
    const OscPolyline line =
        action == ego->first_action
            ? ego->first_trajectory
            : osc_polyline(translation, osc_trajectory_of(translation, action));
    if (line.from_actor && !translation->is_at_start) {
        refuse_action(translation, action, "gives a trajectory with no start to");
    }
    osc_refuse_reversing(translation, action, &line);
    for (size_t i = 0; i < line.count; i++) {
        const Vec2 point = line.vertices[i].position;
        osc_put_point(translation, points, NULL,
                      line.from_actor
                          ? vec_add(ego->start.position,
                                    vec_from_frame(point, vec_from_angle(ego->start.heading)))
                          : point);
    }
    const XmlNode *timing = xml_child(xml_child(action, "TimeReference"), "Timing");
    if (timing != NULL && line.count > 0) {
        const OscVertex *last = &line.vertices[line.count - 1];
        const double span = osc_size(translation, timing, "scale") * (last->t - line.vertices->t);
        osc_warn(translation, timing,
                 "the ego takes only the path, and without a set speed the mean speed");
        translation->set_speed =
            translation->set_speed == 0 && span > 0 ? last->s / span : translation->set_speed;
    }
}

static void take_route(Translation *translation, const XmlNode *action, cJSON *points)
{
    if (xml_is(action, "AcquirePositionAction")) {
        osc_put_point(translation, points, NULL, osc_place(translation, action->child).position);
    } else if (osc_flag_or(translation, action->child, "closed", false)) {
        refuse_action(translation, action, "gives a closed route to");
    } else if (osc_route(translation, action->child).count > 0) {
        XML_EACH (waypoint, action->child, "Waypoint") {
            osc_put_point(translation, points, NULL,
                          osc_place(translation, waypoint->child).position);
        }
    }
}

static void take_way(Translation *translation, const XmlNode *action)
{
    const bool is_path = xml_is(action, "FollowTrajectoryAction");
    const char *key = is_path ? "path" : "route";
    if (translation->network == NULL || json_member(translation->ego_json, key) != NULL) {
        refuse_action(translation, action,
                      translation->network == NULL ? "needs a road for" : "gives a second way to");
        return;
    }
    if (!translation->is_at_start) {
        osc_warn(translation, action, "gives the ego its way, from the start of the run");
    }
    cJSON *points = osc_put(translation, translation->ego_json, key, cJSON_CreateArray());
    if (is_path) {
        take_path(translation, action, points);
    } else {
        take_route(translation, action, points);
    }
}

void osc_take_ego_action(Translation *translation, const XmlNode *action)
{
    if (xml_is(action, "SpeedAction")) {
        take_speed(translation, action);
    } else if (xml_is(action, "FollowTrajectoryAction") || xml_is(action, "AssignRouteAction") ||
               xml_is(action, "AcquirePositionAction")) {
        take_way(translation, action);
    } else if (!translation->is_at_start ||
               !(xml_is(action, "TeleportAction") || xml_is(action, "AddEntityAction"))) {
        refuse_action(translation, action, "moves");
    }
}
