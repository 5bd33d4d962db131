#include "planners/mppi/guide.h"

MppiStretch mppi_road_stretch(const MppiContext *context, Frenet goal, const Observation *seen,
                              Vec2 position)
{
    const Mission *mission = context->mission;
    const double s = frame_locate(&mission->frame, position, seen->place.s).s;
    MppiStretch stretch = {&mission->frame, {s, mission->home_d}, INFINITY};
    if (mission->goal.kind == GOAL_STATES && goal_has_position(&mission->goal)) {
        const Interval across = mission->goal.aim_d;
        const double inset = lesser(0.5 * mission->vehicle.width, 0.5 * (across.high - across.low));
        goal = (Frenet){interval_middle(mission->goal.aim_s),
                        clamp(mission->home_d, across.low + inset, across.high - inset)};

        /* It waits in the goal for a window that has not opened. */
        double arrival = seen->time + (mission->goal.aim_s.high - s) / context->scales.cruise_speed;
        if (isfinite(goal.s) && arrival < mission->goal.aim->time.low) {
            stretch.stop_s = goal.s;
        }
    }
    if (isfinite(goal.s + goal.d) && goal.s - s < 1.5 * context->scales.reach) {
        stretch.from.d = goal.d;
    }
    return stretch;
}

/* The narrowest that the road is beside the vehicle, which may swing out by half its width into an
 * oncoming lane. Beyond a map's end it is as at `before`. */
static Interval edges_beside(const Mission *mission, double s, Interval before)
{
    const double leeway = 0.5 * mission->vehicle.width;
    Interval edges = {-INFINITY, INFINITY};
    for (int end = -1; end <= 1; end++) {
        RoadEdges at = road_edges_at(mission->road, s + 0.5 * end * mission->vehicle.length);
        Interval own = {greater(at.own.low - leeway, at.paved.low),
                        lesser(at.own.high + leeway, at.paved.high)};
        if (own.high > own.low) {
            edges = (Interval){greater(edges.low, own.low), lesser(edges.high, own.high)};
        }
    }
    return isfinite(edges.low) ? edges : before;
}

static double speed_for_bend(const MppiContext *context, double curvature)
{
    const MppiScales *scales = &context->scales;
    const double bend = greater(fabs(curvature), 1e-9);
    if (context->mission->vehicle.kind == VEHICLE_CAR) {
        return sqrt(scales->easy_lat_accel / lesser(bend, scales->max_turn));
    }
    return lesser(sqrt(scales->easy_lat_accel / bend),
                  context->settings->comfort_share * scales->max_turn / bend);
}

/* It can stop within what it senses, and still has room to turn there. */
static double top_speed(const MppiContext *context)
{
    const Mission *mission = context->mission;
    const MppiScales *scales = &context->scales;
    const double room =
        0.5 * hypot(mission->vehicle.length, mission->vehicle.width) + scales->margin;
    const double sight = greater(mission->sensor_range - room, scales->margin);
    const double late = scales->easy_decel * (mission->plan_period + mission->actuation_delay);
    return lesser(lesser(mission->target_speed, mission->vehicle.max_speed),
                  sqrt(square(late) + 2 * scales->easy_decel * sight) - late);
}

void mppi_guide_lay(MppiGuide *guide, const MppiContext *context, MppiStretch stretch, Pose origin,
                    double speed)
{
    const Mission *mission = context->mission;
    const MppiScales *scales = &context->scales;
    const double top = top_speed(context);
    const double length = 1.1 * greater(scales->reach, speed * scales->horizon);
    const double spacing = mppi_rounded(length) / (MPPI_GUIDE_POINTS - 1);
    const Lateral lateral = {.d = stretch.from.d};

    /* A vehicle that is clearly too fast slows down at half of the easy rate. */
    const double start_squared = speed > 1.1 * top ? square(speed) : 0;
    double curvatures[MPPI_GUIDE_POINTS];
    double speeds[MPPI_GUIDE_POINTS];
    Interval edges = interval_around(lateral.d, length);
    double s = stretch.from.s;
    guide->spacing = (float)spacing;
    for (size_t i = 0; i < MPPI_GUIDE_POINTS; i++) {
        PathPoint point = frame_path_point(stretch.line, s, lateral);
        Vec2 position = mppi_local(origin, point.position);
        Vec2 tangent = vec_to_frame(point.tangent, origin.facing);
        edges = mission->road != NULL ? edges_beside(mission, s, edges) : edges;
        guide->x[i] = mppi_rounded(position.x);
        guide->y[i] = mppi_rounded(position.y);
        guide->tangent_x[i] = mppi_rounded(tangent.x);
        guide->tangent_y[i] = mppi_rounded(tangent.y);
        guide->right[i] = mppi_rounded(edges.low - lateral.d);
        guide->left[i] = mppi_rounded(edges.high - lateral.d);
        curvatures[i] = mppi_rounded(point.curvature);
        double to_stop = mppi_rounded(clamp(stretch.stop_s - s, 0, 2 * length));
        double limit =
            sqrt(greater(square(top), start_squared - scales->easy_decel * spacing * (double)i));
        speeds[i] = lesser(lesser(limit, speed_for_bend(context, curvatures[i])),
                           sqrt(2 * scales->easy_decel * to_stop));
        s += spacing / point.stretch;
    }

    double later = speeds[MPPI_GUIDE_POINTS - 1];
    for (size_t i = MPPI_GUIDE_POINTS; i-- > 0;) {
        double own = lesser(speeds[i], sqrt(square(later) + 2 * scales->easy_decel * spacing));
        double ahead = (double)i + own * scales->step / spacing + 0.5;
        guide->speed[i] = (float)own;
        guide->accel[i] = (float)lesser((square(later) - square(own)) / (2 * spacing), 0);
        guide->curvature[i] = (float)curvatures[(size_t)lesser(ahead, MPPI_GUIDE_POINTS - 1)];
        later = own;
    }
}
