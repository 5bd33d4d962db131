#include "report/page/scene_figure.h"

#include "base/text.h"
#include "report/page/marks.h"

#define MOVING_STYLE \
    "filledcurves closed fc rgb '#808080' fs transparent solid 0.3 border lc rgb '#808080' lw 0.6"

enum {
    MAX_INSTANTS = 10,
    FEW_RUNS = 3,           /* with more, plans and footprints would hide the paths */
    MOVING_FOOTPRINTS = 22, /* these bounds keep the SVG small */
    PATH_POINTS = 2400,
    SNAPSHOTS = 5,
};

typedef struct {
    SceneView view; /* of the longest run, whose obstacles are shown */
    RunGroup group;
    double interval; /* s between footprints */
    int instants;    /* from t = 0 */
    size_t moving;   /* obstacles */
    bool reacts;
} SceneDrawing;

bool run_crashed(const RunData *run)
{
    return run->result.outcome == OUTCOME_COLLISION || run->result.outcome == OUTCOME_OFF_ROAD;
}

static const RunData *longest_run(RunGroup group)
{
    const RunData *longest = group.runs;
    for (size_t i = 1; i < group.count; i++) {
        longest = end_time(&group.runs[i]) > end_time(longest) ? &group.runs[i] : longest;
    }
    return longest;
}

static void include_surroundings(SceneView *view)
{
    const RunData *run = view->run;
    SceneView driven = *view;
    for (size_t i = 0; i < run->scenario.obstacle_count; i++) {
        const Obstacle *obstacle = &run->scenario.obstacles[i];
        Vec2 at = obstacle->start.position;
        Box bounds = shape_bounds(&obstacle->shape, obstacle->start);
        Interval x = interval_around(at.x, box_half_extent(&bounds, (Vec2){1, 0}));
        Interval y = interval_around(at.y, box_half_extent(&bounds, (Vec2){0, 1}));
        if (obstacle->shape.radius < 50 && interval_gap(x, driven.x) < 15 &&
            interval_gap(y, driven.y) < 15) {
            view_include(view, (Vec2){x.low, y.low}, 3);
            view_include(view, (Vec2){x.high, y.high}, 3);
        }
    }
    if (run->mission.goal.kind == GOAL_DISC) {
        view_include(view, run->mission.goal.position, run->mission.goal.radius + 3);
    }
}

static void frame_scene(SceneView *view, RunGroup group)
{
    const Road *road = view->run->mission.road;
    Shape ego = ego_shape(view->run);
    double reach = view->frame != NULL ? 0.6 * ego.width
                   : road != NULL      ? greater(road->lanes * road->lane_width, 15)
                                       : ego.radius + 2;
    for (const RunData *run = group.runs; run < group.runs + group.count; run++) {
        Vec2 place = {NAN, NAN};
        for (size_t row = 0; row < run->trajectory.rows; row++) {
            place = view_place(view, data_table_position(&run->trajectory, row), place.x);
            view_include(view, place, reach);
        }
    }
    if (view->frame != NULL) {
        double margin = ego.length + 0.01 * (view->x.high - view->x.low);
        view->x = (Interval){view->x.low - margin, view->x.high + margin + 2 * ego.length};
    } else if (road == NULL) {
        include_surroundings(view);
    }
}

static Legend runs_legend(RunGroup group)
{
    Legend legend = {0};
    for (const RunData *run = group.runs; run < group.runs + group.count; run++) {
        legend_add(&legend, run->label, "%s", line_style(run->colour).text);
    }
    return legend;
}

static Legend scene_legend(const SceneDrawing *scene)
{
    const RunData *shown = scene->view.run;
    Legend legend = runs_legend(scene->group);
    bool crashed = false;
    for (size_t i = 0; i < scene->group.count; i++) {
        crashed = crashed || run_crashed(&scene->group.runs[i]);
    }
    if (scene->group.count == 1 && shown->plans.rows > 0) {
        legend_add(&legend, "plans", "lines lc rgb '#90%s' lw 0.7",
                   palette_colour(shown->colour) + 1);
    }
    if (scene->moving < shown->scenario.obstacle_count) {
        legend_add(&legend, "standing", "lines lw 8 lc rgb '#606060'");
    }
    if (scene->moving > 0) {
        legend_add(&legend, "moving", "lines lw 8 lc rgb '#cccccc'");
    }
    if (goal_has_position(&shown->mission.goal)) {
        legend_add(&legend, "goal", GOAL_STYLE);
    }
    if (crashed) {
        legend_add(&legend, "contact", CONTACT_STYLE);
    }
    return legend;
}

/* Where traffic is dense, its footprints are drawn at fewer of the instants. */
static int moving_stride(const SceneDrawing *scene)
{
    int stride = 1 + (int)scene->moving * scene->instants / MOVING_FOOTPRINTS;
    return stride < scene->instants / 2 || scene->moving > MOVING_FOOTPRINTS
               ? stride
               : (scene->instants + 1) / 2;
}

static void draw_obstacles(SceneDrawing *scene)
{
    SceneView *view = &scene->view;
    const Scenario *scenario = &view->run->scenario;
    layer(&view->layers, "standing obstacles", OBSTACLE_STYLE);
    for (size_t i = 0; i < scenario->obstacle_count; i++) {
        if (obstacle_is_standing(&scenario->obstacles[i])) {
            view_outline(view, &scenario->obstacles[i].shape, scenario->obstacles[i].start);
        }
    }
    layer(&view->layers, "moving obstacles", MOVING_STYLE);
    for (size_t i = 0; i < scenario->obstacle_count; i++) {
        const Obstacle *obstacle = &scenario->obstacles[i];
        for (int k = 0; k < scene->instants; k += moving_stride(scene)) {
            Pose pose;
            if (!obstacle_is_standing(obstacle) &&
                obstacle_pose(view->run, i, k * scene->interval, &pose)) {
                view_outline(view, &obstacle->shape, pose);
            }
        }
    }
}

/* Obstacles' paths show which footprints belong to one obstacle, where no lane does. */
static void draw_obstacle_tracks(SceneDrawing *scene)
{
    SceneView *view = &scene->view;
    const Scenario *scenario = &view->run->scenario;
    int pieces = (int)clamp(1000 / (double)(scene->moving + 1), 2, 60);
    layer(&view->layers, "tracks of obstacles", "lines lc rgb '#b0b0b0' lw 0.6");
    for (size_t i = 0; i < scenario->obstacle_count; i++) {
        Vec2 place = {NAN, NAN};
        Pose pose;
        layer_break(&view->layers);
        for (int k = 0; k <= pieces && !obstacle_is_standing(&scenario->obstacles[i]); k++) {
            if (obstacle_pose(view->run, i, end_time(view->run) * k / pieces, &pose)) {
                place = view_place(view, pose.position, place.x);
                layer_point(&view->layers, place);
            } else if (!isnan(place.x)) {
                layer_break(&view->layers); /* it may come back elsewhere */
                place.x = NAN;
            }
        }
    }
}

static void draw_plans(SceneView *view, const RunData *run, int most)
{
    const DataTable *plans = &run->plans;
    layer(&view->layers, "plans", "lines lc rgb '#90%s' lw 0.7", palette_colour(run->colour) + 1);
    double next = -INFINITY;
    for (size_t from = 0, to; from < plans->rows; from = to) {
        to = data_table_group_end(plans, "t", from);
        if (data_table_at(plans, "t", from) >= next) {
            next = data_table_at(plans, "t", from) + end_time(run) / most;
            view_line(view, plans, from, to, 40);
        }
    }
}

static void draw_footprints(SceneDrawing *scene, const RunData *run)
{
    Shape ego = ego_shape(run);
    footprint_layer(&scene->view, run);
    for (int k = 0; k < scene->instants; k++) {
        if (scene->group.count <= FEW_RUNS || run == scene->view.run) {
            size_t row = data_table_row_at(&run->trajectory, k * scene->interval);
            view_outline(&scene->view, &ego, data_table_pose(&run->trajectory, row));
        }
    }
}

static void draw_times(SceneDrawing *scene)
{
    const RunData *shown = scene->view.run;
    for (const RunData *run = scene->group.runs; run < scene->group.runs + scene->group.count;
         run++) {
        if (scene->group.count > FEW_RUNS && run != shown) {
            continue;
        }
        Shape ego = ego_shape(run);
        label_layer(&scene->view.layers, "times", palette_colour(run->colour));
        for (int k = 0; k < scene->instants; k++) {
            size_t row = data_table_row_at(&run->trajectory, k * scene->interval);
            view_time(&scene->view, &ego, data_table_pose(&run->trajectory, row),
                      k * scene->interval);
        }
    }
    label_layer(&scene->view.layers, "times of obstacles", "#606060");
    for (int k = 0; k < scene->instants; k += moving_stride(scene)) {
        for (size_t i = 0; i < shown->scenario.obstacle_count; i++) {
            const Obstacle *obstacle = &shown->scenario.obstacles[i];
            Pose pose;
            if (!obstacle_is_standing(obstacle) &&
                obstacle_pose(shown, i, k * scene->interval, &pose)) {
                view_time(&scene->view, &obstacle->shape, pose, k * scene->interval);
            }
        }
    }
}

static void draw_scene(SceneDrawing *scene)
{
    SceneView *view = &scene->view;
    const RunData *runs = scene->group.runs;
    size_t count = scene->group.count;
    layers_begin(&view->layers);
    view_road_surface(view);
    view_markings(view, "#909090");
    view_goal(view);
    if (view->frame == NULL) {
        draw_obstacle_tracks(scene);
    }
    draw_obstacles(scene);
    for (size_t i = 0; i < count; i++) {
        if (count <= FEW_RUNS) {
            draw_plans(view, &runs[i], 16 / (int)count);
        }
        draw_footprints(scene, &runs[i]);
    }
    for (size_t i = 0; i < count; i++) {
        layer(&view->layers, "driven path", "%s", line_style(runs[i].colour).text);
        view_line(view, &runs[i].trajectory, 0, runs[i].trajectory.rows,
                  (size_t)clamp(PATH_POINTS / (double)count, 50, 500));
    }
    for (size_t i = 0; i < count; i++) {
        if (run_crashed(&runs[i])) {
            view_contact(view, &runs[i]);
        }
    }
    draw_times(scene);
}

static SceneDrawing scene_of(RunGroup group, SceneView view)
{
    const RunData *shown = view.run;
    SceneDrawing scene = {.view = view, .group = group};
    scene.interval = round_step(greater(end_time(shown) / MAX_INSTANTS, 0.1));
    scene.instants = 1 + (int)(greater(end_time(shown), 0) / scene.interval + 1e-9);
    for (size_t i = 0; i < shown->scenario.obstacle_count; i++) {
        scene.moving += !obstacle_is_standing(&shown->scenario.obstacles[i]);
        scene.reacts = scene.reacts || obstacle_depends_on_others(&shown->scenario.obstacles[i]);
    }
    frame_scene(&scene.view, group);
    return scene;
}

static void show(Page *page, const SceneDrawing *scene, Plot *plot, const char *what)
{
    const SceneView *view = &scene->view;
    char caption[640] = "";
    text_append(caption, sizeof caption, "%s", what);
    if (view->frame != NULL && !frame_is_straight(view->frame)) {
        text_append(caption, sizeof caption, " The curved road is drawn straight.");
    }
    if (view->has_dots) {
        text_append(caption, sizeof caption, " Dots stand for things too small to draw to scale.");
    }
    if (scene->reacts && scene->group.count > 1) {
        text_append(caption, sizeof caption, " The traffic reacts, and is shown as it met %s.",
                    shortened(view->run->label, 60).text);
    }
    page_figure(page, plot, caption);
}

static void scene_figure(Page *page, RunGroup group, SceneView view, bool is_map, Error *error)
{
    SceneDrawing scene = scene_of(group, view);
    Legend legend = scene_legend(&scene);
    ViewSetup setup = {is_map ? "map" : "scene", &legend, .true_scale = is_map};
    Plot *plot = view_open(&scene.view, page_figure_set(page), &setup, error);
    if (plot == NULL) {
        return;
    }
    draw_scene(&scene);
    view_close(&scene.view, &legend);

    char what[160];
    snprintf(what, sizeof what, "%s: driven paths%s, and footprints every %g s.",
             is_map ? "The curved road to scale" : "From above",
             group.count <= FEW_RUNS ? ", plans as thin lines" : "", scene.interval);
    show(page, &scene, plot, what);
}

void scene_figures(Page *page, RunGroup group, Error *error)
{
    const RunData *shown = longest_run(group);
    SceneView view = view_of_scene(shown);
    scene_figure(page, group, view, false, error);
    if (view.frame != NULL && !frame_is_straight(view.frame)) {
        scene_figure(page, group, view_of_world(shown), true, error);
    }
}

static void draw_snapshot(SceneView *view, RunGroup group, double time)
{
    layers_begin(&view->layers);
    view_road_surface(view);
    view_markings(view, "#909090");
    view_goal(view);
    view_obstacles(view, time, OBSTACLE_STYLE);
    for (const RunData *run = group.runs; run < group.runs + group.count; run++) {
        const DataTable *track = &run->trajectory;
        size_t row = data_table_row_at(track, time);
        Shape ego = ego_shape(run);
        layer(&view->layers, "driven path", "%s", line_style(run->colour).text);
        view_line(view, track, 0, row < track->rows ? row + 1 : row,
                  (size_t)clamp(400 / (double)group.count, 30, 150));
        footprint_layer(view, run);
        view_outline(view, &ego, data_table_pose(track, row));
        if (run_crashed(run) && row + 1 >= track->rows) {
            view_contact(view, run);
        }
    }
}

void snapshots_at(Page *page, RunGroup group, const double *times, size_t count, Error *error)
{
    SceneDrawing scene = scene_of(group, view_of_scene(longest_run(group)));
    SceneView *view = &scene.view;
    double duration = end_time(view->run);
    Legend legend = runs_legend(group);
    legend_add(&legend, "obstacles", "lines lw 8 lc rgb '#606060'");
    int copies = count > 0 ? (int)count : SNAPSHOTS;
    ViewSetup setup = {"snapshots", &legend, .copies = copies};
    Plot *plot = view_open(view, page_figure_set(page), &setup, error);
    if (plot == NULL) {
        return;
    }
    plot_code(plot, "set multiplot");
    for (int i = 0; i < copies; i++) {
        double time = duration * (i + 1) / SNAPSHOTS;
        time = i + 1 < SNAPSHOTS ? floor(10 * time) / 10 : duration;
        time = count > 0 ? lesser(times[i], duration) : time;
        plot_code(plot, "\n\nset label 2 '%.1f s' at graph 0,1 offset 0,0.5\n", time);
        view_select(view, i);
        draw_snapshot(view, group, time);
    }
    view_close(view, &legend);
    plot_code(plot, "\nunset multiplot");
    show(page, &scene, plot, "Where everyone is at each instant, with the paths driven so far.");
}

void snapshots_figure(Page *page, RunGroup group, Error *error)
{
    const RunData *shown = longest_run(group);
    if (scene_of(group, view_of_scene(shown)).moving > 0 && end_time(shown) >= 1) {
        snapshots_at(page, group, NULL, 0, error);
    }
}
