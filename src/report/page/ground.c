/* The ground of a view: a road or a lanelet map, and the goal. */
#include "report/page/view.h"

enum {
    ROAD_POINTS = 160
};

/* The stretch of road that may be in view. */
static Interval road_in_view(const SceneView *view)
{
    if (view->frame != NULL) {
        return view->x;
    }
    Interval s = {INFINITY, -INFINITY};
    const DataTable *track = &view->run->trajectory;
    double near_s = NAN;
    for (size_t row = 0; row < track->rows; row++) {
        Vec2 position = data_table_position(track, row);
        if (isfinite(position.x + position.y)) {
            near_s = frame_locate(&view->run->mission.frame, position, near_s).s;
            s = interval_with(s, near_s);
        }
    }
    s = interval_widened(s, 1);
    if (view->run->mission.frame.period > 0) {
        return (Interval){0, view->run->mission.frame.period};
    }
    return (Interval){s.low - 40, s.high + 40};
}

/* The line at offset d, from one s to another. */
static void put_offset_line(SceneView *view, double from, double to, double d)
{
    int pieces = view->frame != NULL ? 1 : ROAD_POINTS;
    for (int i = 0; i <= pieces; i++) {
        Frenet place = {lerp(from, to, (double)i / pieces), d};
        layer_point(&view->layers, view->frame != NULL
                                       ? (Vec2){place.s, place.d}
                                       : frame_to_world(&view->run->mission.frame, place));
    }
}

/* Round a lanelet that reaches into the view, by points at least some pixels apart. */
static void put_lanelet(SceneView *view, const Lanelet *lanelet)
{
    SceneView bounds = view_of_world(view->run);
    for (size_t i = 0; i < lanelet->count; i++) {
        view_include(&bounds, view_place(view, lanelet->center[i], NAN), 3);
    }
    if (interval_gap(bounds.x, view->x) > 0 || interval_gap(bounds.y, view->y) > 0) {
        return;
    }
    layer_break(&view->layers);
    Vec2 last = lanelet->left[0];
    for (size_t i = 0, count = lanelet->count; i < 2 * count; i++) {
        size_t pair = i < count ? i : 2 * count - 1 - i;
        Vec2 point = i < count ? lanelet->left[pair] : lanelet->right[pair];
        bool is_corner = pair == 0 || pair == count - 1;
        if (is_corner || vec_distance(point, last) * view->scale.x > 8) {
            layer_point(&view->layers, view_place(view, point, NAN));
            last = point;
        }
    }
    layer_point(&view->layers, view_place(view, lanelet->left[0], NAN));
}

static void put_lanelets(SceneView *view, const LaneletMap *map)
{
    for (size_t i = 0; i < map->count; i++) {
        put_lanelet(view, &map->lanelets[i]);
    }
}

/* Beside a straightened route, the rest of a map would be distorted, so only its edges are shown.
 */
static void put_paved_edges(SceneView *view, const Road *road)
{
    for (int side = 0; side < 2; side++) {
        layer_break(&view->layers);
        for (int i = 0; i <= ROAD_POINTS; i++) {
            double s = lerp(view->x.low, view->x.high, (double)i / ROAD_POINTS);
            Interval paved = road_edges_at(road, s).paved;
            double d = side == 0 ? paved.low : paved.high;
            layer_point(&view->layers, (Vec2){s, paved.high > paved.low ? d : NAN});
        }
    }
}

void view_road_surface(SceneView *view)
{
    const Road *road = view->run->mission.road;
    layer(&view->layers, "road", "filledcurves closed fc rgb '#f1f1f1' fs solid noborder");
    if (road != NULL && road->map != NULL) {
        put_lanelets(view, road->map);
    } else if (road != NULL) {
        Interval s = road_in_view(view);
        put_offset_line(view, s.low, s.high, road_edges(road).low);
        put_offset_line(view, s.high, s.low, road_edges(road).high);
    }
}

void view_markings(SceneView *view, const char *colour)
{
    const Road *road = view->run->mission.road;
    if (road == NULL) {
        return;
    }
    if (road->map != NULL) {
        layer(&view->layers, "lanelets", "lines lc rgb '%s' lw 0.4", colour);
        if (view->frame != NULL) {
            put_paved_edges(view, road);
        } else {
            put_lanelets(view, road->map);
        }
        return;
    }
    Interval s = road_in_view(view);
    layer(&view->layers, "lane lines", "lines lc rgb '%s' dt (12,12) lw 0.7", colour);
    for (int i = 1; i < road->lanes; i++) {
        layer_break(&view->layers);
        put_offset_line(view, s.low, s.high, road->right_edge + i * road->lane_width);
    }
    layer(&view->layers, "road edges", "lines lc rgb '%s' lw 1.2", colour);
    put_offset_line(view, s.low, s.high, road_edges(road).low);
    layer_break(&view->layers);
    put_offset_line(view, s.low, s.high, road_edges(road).high);
}

static void put_goal_area(SceneView *view, const GoalArea *area)
{
    if (area->lanelet != NULL) {
        put_lanelet(view, area->lanelet);
    } else if (area->polygon_count > 0) {
        layer_break(&view->layers);
        for (size_t i = 0; i <= area->polygon_count; i++) {
            layer_point(&view->layers,
                        view_place(view, area->polygon[i % area->polygon_count], NAN));
        }
    } else {
        Shape disc = shape_circle(area->radius);
        view_outline(view, &disc, (Pose){area->center, {1, 0}});
    }
}

static void put_goal_line(SceneView *view)
{
    const Mission *mission = &view->run->mission;
    const Goal *goal = &mission->goal;

    const Frame *frame = &mission->frame;
    Interval across = mission->road != NULL ? road_edges(mission->road) : view->y;
    double s = goal->kind == GOAL_STATION ? goal->s : view->x.high;
    for (int side = 0; side < 2; side++) {
        double d = side == 0 ? across.low : across.high;
        Vec2 end = {goal->position.x, d};
        if (goal->kind == GOAL_STATION) {
            end = frame_to_world(frame, (Frenet){s, d});
        } else if (mission->road != NULL) {
            /* Newton's steps to where this edge meets the line; none if they run side by side. */
            s = road_in_view(view).high;
            for (int i = 0; i < 20; i++) {
                end = frame_to_world(frame, (Frenet){s, d});
                double slope = frame_at(frame, s).tangent.x;
                s += fabs(slope) > 0.05 ? (goal->position.x - end.x) / slope : 0;
            }
            if (fabs(end.x - goal->position.x) > 0.01) {
                return;
            }
        }
        layer_point(&view->layers, view_place(view, end, s));
    }
}

void view_goal(SceneView *view)
{
    const Goal *goal = &view->run->mission.goal;
    layer(&view->layers, "goal", GOAL_STYLE);
    if (goal->kind == GOAL_LINE || goal->kind == GOAL_STATION) {
        put_goal_line(view);
    } else if (goal->kind == GOAL_DISC) {
        put_goal_area(view, &(GoalArea){.center = goal->position, .radius = goal->radius});
    }
    for (size_t i = 0; goal->kind == GOAL_STATES && i < goal->state_count; i++) {
        for (size_t j = 0; j < goal->states[i].area_count; j++) {
            put_goal_area(view, &goal->states[i].areas[j]);
        }
    }
}
