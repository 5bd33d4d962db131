#include "plugins/fields.h"

#include <veer/tracker.h>

#include "base/number.h"

// clang-format off
#define FIELD(Struct, name) {#name, offsetof(Struct, name)}
#define M(name) FIELD(VeerMission, name)
#define S(name) FIELD(VeerStation, name)
#define G(name) FIELD(VeerGoalState, name)
#define A(name) FIELD(VeerGoalArea, name)
#define B(name) FIELD(VeerBody, name)
#define F(name) FIELD(VeerFutureState, name)
#define P(name) FIELD(VeerPlanPoint, name)
const NumberField mission_fields[] = {
    M(duration), M(plan_period), M(target_speed), M(friction), M(length), M(width), M(max_speed),
    M(max_accel), M(max_decel), M(max_curvature), M(lanes), M(lane_width), M(right_edge), M(home_d),
    M(goal_x), M(goal_y), M(goal_radius), M(goal_s), M(goal_from), M(goal_until), M(goal_time_step),
    M(step), M(actuation_delay), M(front_axle), M(rear_axle), M(max_steer), M(max_steer_rate), {0}};
const NumberField station_fields[] = {
    S(s), S(x), S(y), S(heading), S(curvature), S(right), S(left), {0}};
const NumberField goal_state_fields[] = {
    G(time_min), G(time_max), G(speed_min), G(speed_max), G(heading_min), G(heading_max), {0}};
const NumberField disc_fields[] = {A(x), A(y), A(radius), {0}};
const NumberField body_fields[] = {
    B(x), B(y), B(heading), B(speed), B(accel), B(yaw_rate), B(s), B(d), B(s_rate), B(d_rate),
    B(length), B(width), B(radius), {0}};
const NumberField ego_fields[] = {B(steer), B(slip_angle), {0}};
const NumberField future_fields[] = {F(t), F(x), F(y), F(heading), F(speed), F(s), F(d), {0}};
const NumberField plan_point_fields[] = {
    P(t), P(x), P(y), P(heading), P(speed), P(curvature), P(accel), {0}};
// clang-format on

void fields_round(const NumberField *fields, void *object)
{
    for (const NumberField *field = fields; field->name != NULL; field++) {
        double *value = (double *)((char *)object + field->offset);
        *value = number_as_written(*value);
    }
}
