/* Which obstacles matter, and in which of the paper's working conditions (Zhai et al., sections
 * IV-A and IV-B). */
#pragma once

#include "planners/zhai/motion.h"

typedef struct {
    bool screening;
    double screen_range, screen_width;
    double meeting_angle;
    double overtaking_bearing, overtaking_angle, overtaking_offset;
    double follower_cosine;
} ScreenSettings;

/* For PARAM_GROUP. */
extern const Param screen_params[];

/* The settings, with the functions of their angles worked out once. */
typedef struct {
    const ScreenSettings *settings;
    double unit_speed; /* m/s; eq. 33 adds a speed to 1, so it has a unit in mind */
    double meeting_sine, overtaking_tangent, overtaking_cosine;
} ObstacleScreen;

/* `settings` must outlive it. */
ObstacleScreen screen_of(const ScreenSettings *settings, Scale scale);

/* The straight line from the vehicle to its aim, L_ST. */
typedef struct {
    Vec2 from;
    Vec2 direction; /* unit vector */
    double length;  /* m to the end of the journey; may be INFINITY */
} AimLine;

typedef enum {
    ZHAI_CONDITION_NORMAL, /* standing, oncoming, or going the same way and not to be overtaken */
    ZHAI_CONDITION_OVERTAKING, /* eq. 34 */
    ZHAI_CONDITION_MEETING,    /* the courses cross at meeting_angle or more */
} ZhaiCondition;

/* Eqs. 32 and 33, with distances to the obstacle's bounding circle. */
bool screen_keeps(const ObstacleScreen *screen, const AimLine *aim_line, double speed,
                  const FlatObstacle *obstacle);

/* `speed` is the one that the vehicle means to drive at. */
ZhaiCondition screen_condition(const ObstacleScreen *screen, const AimLine *aim_line, double speed,
                               const FlatObstacle *obstacle);

/* Whether an obstacle drives behind the vehicle and in line with it. Keeping the gap is then its
 * job, and the vehicle ignores it. */
bool screen_is_follower(const ObstacleScreen *screen, const FlatObstacle *obstacle, Pose vehicle,
                        double width);
