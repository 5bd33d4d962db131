#include "studies/generate/pivot_route.h"

#include <assert.h>

static Vec2 direction_to(const PivotRoute *route, size_t corner)
{
    return corner == 0 ? route->facing
                       : vec_unit(vec_sub(route->corners[corner], route->corners[corner - 1]),
                                  route->facing);
}

void pivot_route_add(PivotRoute *route, Vec2 point)
{
    if (route->count > 0) {
        const size_t last = route->count - 1;
        const Vec2 way =
            vec_to_frame(vec_sub(point, route->corners[last]), direction_to(route, last));
        const bool is_in_line = fabs(way.y) < 1e-9 && way.x > -1e-9;
        route->count -= is_in_line && (last > 0 || way.x < 1e-9);
    }
    assert(route->count < PIVOT_ROUTE_MAX_CORNERS);
    route->corners[route->count++] = point;
}

/* Legs and turns follow 3u^2 - 2u^3, whose slope peaks at 1.5 and its second derivative at 6. */
static double time_for(double amount, double rate, double accel)
{
    return greater(1.5 * fabs(amount) / rate, sqrt(6 * fabs(amount) / accel));
}

static double share_done(double time, double duration)
{
    double u = time / duration;
    return u * u * (3 - 2 * u);
}

typedef struct {
    double turn;                  /* rad */
    double turn_time, drive_time; /* s */
} PivotLeg;

static PivotLeg leg_to(const PivotRoute *route, size_t corner)
{
    const PivotLimits *limits = &route->limits;
    const double turn = vec_turn(direction_to(route, corner - 1), direction_to(route, corner));
    const double length = vec_distance(route->corners[corner - 1], route->corners[corner]);
    return (PivotLeg){turn, time_for(turn, limits->yaw_rate, limits->yaw_accel),
                      time_for(length, limits->speed, limits->accel)};
}

double pivot_route_arrival(const PivotRoute *route)
{
    double time = 0;
    for (size_t i = 1; i < route->count; i++) {
        const PivotLeg leg = leg_to(route, i);
        time += leg.turn_time + leg.drive_time;
    }
    return time;
}

Pose pivot_route_pose(const PivotRoute *route, double time)
{
    for (size_t i = 1; i < route->count; i++) {
        const PivotLeg leg = leg_to(route, i);
        const Vec2 from = route->corners[i - 1];
        if (time < leg.turn_time) {
            Vec2 turned = vec_from_angle(leg.turn * share_done(time, leg.turn_time));
            return (Pose){from, vec_from_frame(turned, direction_to(route, i - 1))};
        }
        time -= leg.turn_time;
        if (time < leg.drive_time) {
            return (Pose){vec_lerp(from, route->corners[i], share_done(time, leg.drive_time)),
                          direction_to(route, i)};
        }
        time -= leg.drive_time;
    }
    return (Pose){route->corners[route->count - 1], direction_to(route, route->count - 1)};
}
