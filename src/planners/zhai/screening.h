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
    bool make_way;
} ScreenSettings;

/* For PARAM_GROUP. */
extern const Param screen_params[];

/* The settings, with the functions of their angles worked out once. */
typedef struct {
    const ScreenSettings *settings;
    double unit_speed; /* m/s; eq. 33 adds a speed to 1, so it has a unit in mind */
    double meeting_sine, overtaking_tangent, overtaking_cosine;
    double width;             /* of the vehicle */
    bool makes_way;           /* for a faster follower */
    double max_crossing_time; /* s; what takes longer to cross the way is no meeting */
} ObstacleScreen;

/* `settings` must outlive it. `max_crossing_time` is INFINITY for the paper's conditions. */
ObstacleScreen screen_of(const ScreenSettings *settings, const Mission *mission,
                         double max_crossing_time);

/* The straight line from the vehicle to its aim, L_ST. */
typedef struct {
    Vec2 from;
    Vec2 direction; /* unit vector */
    double length;  /* m to the end of the journey; may be INFINITY */
} AimLine;

typedef enum {
    ZHAI_CONDITION_NORMAL, /* standing, oncoming, crossing slowly, or going the same way and not to
                              be overtaken */
    ZHAI_CONDITION_OVERTAKING, /* eq. 34 */
    ZHAI_CONDITION_MEETING,    /* the courses cross at meeting_angle or more */
} ZhaiCondition;

/* Whether an obstacle comes up from behind, faster than `speed`, where the vehicle makes way. */
bool screen_is_catching_up(const ObstacleScreen *screen, const AimLine *aim_line, double speed,
                           const FlatObstacle *obstacle);

/* Eqs. 32 and 33, with distances to the obstacle's bounding circle. */
bool screen_keeps(const ObstacleScreen *screen, const AimLine *aim_line, double speed,
                  const FlatObstacle *obstacle);

/* `speed` is the one that the vehicle means to drive at. */
ZhaiCondition screen_condition(const ObstacleScreen *screen, const AimLine *aim_line, double speed,
                               const FlatObstacle *obstacle);

/* Whether an obstacle drives behind the vehicle and in line with it, and is ignored for that. On a
 * road, keeping the gap is its job. Open ground has no such rule, so a faster one counts. */
bool screen_is_follower(const ObstacleScreen *screen, const FlatObstacle *obstacle,
                        const ZhaiState *ego);
