#include "planners/zhai/screening.h"

const Param screen_params[] = {
    PARAM_BOOL(ScreenSettings, screening, true, PAPER,
               "ignore obstacles that are far from the vehicle or from its way (eqs. 32 and 33)"),
    PARAM_REAL(ScreenSettings, screen_range, UNIT_M, 60, 1, 1000, PAPER | SCALED,
               "a standing obstacle further from the vehicle is ignored, d_oe"),
    PARAM_REAL(ScreenSettings, screen_width, UNIT_M, 5, 0.1, 100, PAPER | SCALED,
               "a standing obstacle further from the straight way to the goal is ignored, d_oL"),
    PARAM_REAL(ScreenSettings, meeting_angle, UNIT_RAD, 10 * DEGREE, 0.01, 1.5, PAPER | ADVANCED,
               "least angle between two courses that makes a meeting"),
    PARAM_REAL(ScreenSettings, overtaking_bearing, UNIT_RAD, 30 * DEGREE, 0, 1.5, PAPER | ADVANCED,
               "an obstacle is overtaken only within this bearing (eq. 34)"),
    PARAM_REAL(ScreenSettings, overtaking_angle, UNIT_RAD, 5 * DEGREE, 0, 1.5, PAPER | ADVANCED,
               "an obstacle is overtaken only within this angle between the courses (eq. 34)"),
    PARAM_REAL(ScreenSettings, overtaking_offset, UNIT_M, 2, 0, 20, PAPER | ADVANCED | SCALED,
               "an obstacle is overtaken only this near to the straight way to the goal (eq. 34)"),
    PARAM_REAL(
        ScreenSettings, follower_cosine, UNIT_NONE, 0.9, 0, 1, CHOSEN | ADVANCED,
        "an obstacle right behind is ignored if the cosine between the courses is above this"),
    PARAM_BOOL(ScreenSettings, make_way, true, CHOSEN,
               "on open ground, make way for a faster obstacle from behind; otherwise ignore it"),
    PARAM_END,
};

static const double least_speed = 0.5; /* m/s, scaled; eq. 33 divides by the vehicle's speed */

ObstacleScreen screen_of(const ScreenSettings *settings, const Mission *mission,
                         double max_crossing_time)
{
    const Scale scale = mission_scale(mission);
    return (ObstacleScreen){
        .settings = settings,
        .unit_speed = scale.size / scale.time,
        .meeting_sine = sin(settings->meeting_angle),
        .overtaking_tangent = tan(settings->overtaking_bearing),
        .overtaking_cosine = cos(settings->overtaking_angle),
        .width = mission->vehicle.width,
        .makes_way = settings->make_way && mission->road == NULL,
        .max_crossing_time = max_crossing_time,
    };
}

bool screen_is_catching_up(const ObstacleScreen *screen, const AimLine *aim_line, double speed,
                           const FlatObstacle *obstacle)
{
    double cosine = vec_dot(obstacle->direction, aim_line->direction);
    return screen->makes_way && !obstacle->stands && cosine > screen->settings->follower_cosine &&
           obstacle->speed * cosine > speed &&
           vec_dot(vec_sub(obstacle->pose.position, aim_line->from), aim_line->direction) < 0;
}

bool screen_keeps(const ObstacleScreen *screen, const AimLine *aim_line, double speed,
                  const FlatObstacle *obstacle)
{
    const ScreenSettings *settings = screen->settings;
    if (!settings->screening) {
        return true;
    }
    Vec2 place =
        vec_to_frame(vec_sub(obstacle->pose.position, aim_line->from), aim_line->direction);
    Vec2 velocity = vec_to_frame(flat_obstacle_velocity(obstacle), aim_line->direction);
    Vec2 off_line = {place.x - clamp(place.x, 0, aim_line->length), place.y};
    if (off_line.x != 0 && screen_is_catching_up(screen, aim_line, speed, obstacle)) {
        off_line.x = 0;
    }
    double width = (1 + fabs(velocity.y) / screen->unit_speed) * settings->screen_width +
                   obstacle->shape->radius;
    if (vec_dot(off_line, off_line) >= square(width)) {
        return false;
    }
    double range = settings->screen_range;
    if (!obstacle->stands && vec_dot(place, place) >= square(range)) {
        range *= 1 + vec_distance(velocity, (Vec2){speed, 0}) /
                         greater(speed, least_speed * screen->unit_speed);
    }
    return vec_dot(place, place) < square(range + obstacle->shape->radius);
}

ZhaiCondition screen_condition(const ObstacleScreen *screen, const AimLine *aim_line, double speed,
                               const FlatObstacle *obstacle)
{
    if (obstacle->stands) {
        return ZHAI_CONDITION_NORMAL;
    }
    Vec2 course = vec_to_frame(obstacle->direction, aim_line->direction);
    if (fabs(course.y) >= screen->meeting_sine) {
        double across =
            screen->width + 2 * flat_obstacle_half_extent(obstacle, vec_left(aim_line->direction));
        bool lingers = across > screen->max_crossing_time * obstacle->speed * fabs(course.y);
        return lingers ? ZHAI_CONDITION_NORMAL : ZHAI_CONDITION_MEETING;
    }
    Vec2 place =
        vec_to_frame(vec_sub(obstacle->pose.position, aim_line->from), aim_line->direction);
    bool overtakes =
        fabs(place.y) < place.x * screen->overtaking_tangent &&
        course.x > screen->overtaking_cosine && obstacle->speed < speed &&
        fabs(place.y) <= screen->settings->overtaking_offset + 0.5 * obstacle->shape->width;
    return overtakes ? ZHAI_CONDITION_OVERTAKING : ZHAI_CONDITION_NORMAL;
}

bool screen_is_follower(const ObstacleScreen *screen, const FlatObstacle *obstacle,
                        const ZhaiState *ego)
{
    Vec2 facing = ego->pose.facing;
    Vec2 local = vec_to_frame(vec_sub(obstacle->pose.position, ego->pose.position), facing);
    return !obstacle->stands && local.x < 0 &&
           vec_dot(obstacle->direction, facing) > screen->settings->follower_cosine &&
           fabs(local.y) < 0.5 * (screen->width + obstacle->shape->width) &&
           !(screen->makes_way && obstacle->speed > ego->speed);
}
