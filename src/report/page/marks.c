#include "report/page/marks.h"

#include "base/utf8.h"

double end_time(const RunData *run)
{
    return given_or(data_table_at(&run->trajectory, "t", run->trajectory.rows - 1), 0);
}

Shape ego_shape(const RunData *run)
{
    return shape_box(run->scenario.vehicle.length, run->scenario.vehicle.width);
}

void footprint_layer(SceneView *view, const RunData *run)
{
    const char *colour = palette_colour(run->colour);
    layer(&view->layers, "footprints",
          "filledcurves closed fc rgb '%s' fs transparent solid 0.25 border lc rgb '%s' lw 0.8",
          colour, colour);
}

void view_obstacles(SceneView *view, double time, const char *style)
{
    const Scenario *scenario = &view->run->scenario;
    layer(&view->layers, "obstacles", "%s", style);
    for (size_t i = 0; i < scenario->obstacle_count; i++) {
        Pose pose;
        if (obstacle_pose(view->run, i, time, &pose)) {
            view_outline(view, &scenario->obstacles[i].shape, pose);
        }
    }
}

/* The corner that is furthest over an edge. */
static Vec2 departure_point(const RunData *run, const Box *footprint)
{
    Vec2 corners[4], worst = footprint->center;
    box_corners(footprint, corners);
    double most = -INFINITY;
    for (size_t i = 0; i < 4 && run->mission.road != NULL; i++) {
        double d = frame_locate(&run->mission.frame, corners[i], NAN).d;
        double out = fabs(d - interval_middle(road_edges(run->mission.road)));
        worst = out > most ? corners[i] : worst;
        most = greater(most, out);
    }
    return worst;
}

void view_contact(SceneView *view, const RunData *run)
{
    Pose own = data_table_pose(&run->trajectory, run->trajectory.rows - 1), hit = own;
    Shape ego = ego_shape(run);
    Box footprint = shape_bounds(&ego, own);
    const Shape *nearest = NULL;
    double least = INFINITY;
    for (size_t i = 0; i < run->scenario.obstacle_count; i++) {
        const Shape *shape = &run->scenario.obstacles[i].shape;
        Pose pose;
        if (obstacle_pose(run, i, end_time(run), &pose) &&
            shape_gap(shape, pose, &footprint) < least) {
            least = shape_gap(shape, pose, &footprint);
            nearest = shape;
            hit = pose;
        }
    }
    footprint_layer(view, run);
    view_outline(view, &ego, own);
    Vec2 point = own.position;
    if (run->result.outcome == OUTCOME_COLLISION && nearest != NULL) {
        layer(&view->layers, "what was hit", "lines lc rgb '%s' lw 1.2",
              palette_colour(run->colour));
        view_outline(view, nearest, hit);
        for (int i = 0; i < 50; i++) {
            point = shape_nearest(&ego, own, shape_nearest(nearest, hit, point));
        }
    } else if (isfinite(point.x + point.y + own.facing.x)) {
        point = departure_point(run, &footprint);
    }
    layer(&view->layers, "contact", CONTACT_STYLE);
    layer_point(&view->layers, view_place(view, point, NAN));
}

static bool is_free(const SceneView *view, Vec2 place, Vec2 half)
{
    bool clear = view_holds(view, vec_add(place, half)) && view_holds(view, vec_sub(place, half));
    for (size_t i = 0; clear && i < view->reserved_count; i++) {
        clear = interval_gap(view->reserved[i].x, interval_around(place.x, half.x)) > 0 ||
                interval_gap(view->reserved[i].y, interval_around(place.y, half.y)) > 0;
    }
    return clear;
}

void view_time(SceneView *view, const Shape *shape, Pose pose, double time)
{
    Vec2 middle = view_place(view, pose.position, NAN);
    if (!view_holds(view, middle)) {
        return;
    }
    char text[32];
    snprintf(text, sizeof text, "%g s", time);
    Vec2 half = {2.7 * (double)character_count(text) / view->scale.x, 4.5 / view->scale.y};
    Vec2 along = view->frame != NULL ? frame_at(view->frame, middle.x).tangent : (Vec2){1, 0};
    Box bounds = shape_bounds(shape, pose);
    double up = box_half_extent(&bounds, vec_left(along)) + half.y + 2.5 / view->scale.y;
    double ahead = box_half_extent(&bounds, along) + half.x + 3 / view->scale.x;
    const Vec2 offsets[] = {{0, up}, {0, -up}, {ahead, 0}, {-ahead, 0}};

    /* Along a road, a label beside a footprint would lie on the path. */
    for (size_t i = 0; i < (view->frame != NULL ? 2 : COUNT_OF(offsets)); i++) {
        Vec2 place = vec_add(middle, offsets[i]);
        if (is_free(view, place, half)) {
            view_reserve(view, (ViewRect){interval_around(place.x, half.x),
                                          interval_around(place.y, half.y)});
            layer_label(&view->layers, place, text);
            return;
        }
    }
}
