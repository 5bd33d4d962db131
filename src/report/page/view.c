#include "report/page/view.h"

enum {
    LEFT_MARGIN = 70,
    RIGHT_MARGIN = 18,
    COLOUR_BAR_MARGIN = 92,
    LEAST_HEIGHT = 130,
    MOST_HEIGHT = 440,
    LANE_HEIGHT = 56,
    COPY_GAP = 22,
    MOST_COLUMNS = 3,
    CIRCLE_POINTS = 24,
    LEAST_OUTLINE = 7, /* pixels */
    DOT_POINTS = 10,
};

#define COPY_SHRINK 0.6

double data_table_at(const DataTable *table, const char *column, size_t row)
{
    const double *numbers = data_table_numbers(table, column);
    return numbers != NULL && row < table->rows ? numbers[row] : NAN;
}

Vec2 data_table_position(const DataTable *table, size_t row)
{
    return (Vec2){data_table_at(table, "x", row), data_table_at(table, "y", row)};
}

Pose data_table_pose(const DataTable *table, size_t row)
{
    return (Pose){data_table_position(table, row),
                  vec_from_angle(data_table_at(table, "heading", row))};
}

size_t data_table_row_at(const DataTable *table, double time)
{
    size_t low = 0, high = table->rows;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (data_table_at(table, "t", middle) >= time - 1e-7) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

size_t data_table_group_end(const DataTable *table, const char *column, size_t from)
{
    const double *numbers = data_table_numbers(table, column);
    size_t to = from + 1;
    while (to < table->rows && (numbers == NULL || numbers[to] == numbers[from])) {
        to++;
    }
    return to < table->rows ? to : table->rows;
}

bool obstacle_pose(const RunData *run, size_t index, double time, Pose *pose)
{
    return obstacle_pose_at_step(run, index, data_table_row_at(&run->trajectory, time), pose);
}

SceneView view_of_world(const RunData *run)
{
    return (SceneView){.run = run, .x = {INFINITY, -INFINITY}, .y = {INFINITY, -INFINITY}};
}

SceneView view_of_frame(const RunData *run)
{
    SceneView view = view_of_world(run);
    view.frame = &run->mission.frame;
    if (run->mission.road != NULL) {
        Interval edges = road_edges(run->mission.road);
        view.y = interval_around(interval_middle(edges), 0.56 * (edges.high - edges.low));
    }
    return view;
}

SceneView view_of_scene(const RunData *run)
{
    const Road *road = run->mission.road;
    return road != NULL && road->map == NULL && !road->revisits ? view_of_frame(run)
                                                                : view_of_world(run);
}

Vec2 view_place(const SceneView *view, Vec2 point, double near_x)
{
    if (view->frame == NULL || !isfinite(point.x + point.y)) {
        return point;
    }
    Frenet place = frame_locate(view->frame, point, near_x);
    return (Vec2){place.s, place.d};
}

void view_include(SceneView *view, Vec2 place, double reach)
{
    if (isfinite(place.x + place.y)) {
        view->x = interval_with(interval_with(view->x, place.x - reach), place.x + reach);
        view->y = interval_with(interval_with(view->y, place.y - reach), place.y + reach);
    }
}

bool view_holds(const SceneView *view, Vec2 place)
{
    return place.x >= view->x.low && place.x <= view->x.high && place.y >= view->y.low &&
           place.y <= view->y.high;
}

void view_reserve(SceneView *view, ViewRect rect)
{
    if (view->reserved_count < COUNT_OF(view->reserved)) {
        view->reserved[view->reserved_count++] = rect;
    }
}

Interval interval_widened(Interval range, double span)
{
    if (range.low > range.high) {
        return (Interval){0, span};
    }
    return interval_around(interval_middle(range), 0.5 * greater(range.high - range.low, span));
}

/* Sets the scales, and returns the size of the plot in pixels. Open ground is stretched only where
 * a vehicle would otherwise shrink to a speck. */
static Vec2 fit(SceneView *view, double width, const ViewSetup *setup)
{
    view->x = interval_widened(view->x, 10);
    view->y = interval_widened(view->y, 4);
    Vec2 span = {view->x.high - view->x.low, view->y.high - view->y.low};
    double shrink = setup->copies > 1 ? COPY_SHRINK : 1;
    double scale = lesser(width / span.x, shrink * MOST_HEIGHT / span.y);

    const Road *road = view->run->mission.road;
    bool is_lanes = road != NULL && view->frame != NULL;
    double wanted = is_lanes    ? clamp(LANE_HEIGHT * road->lanes, LEAST_HEIGHT, 240)
                    : scale < 3 ? LEAST_HEIGHT
                                : 0;
    view->stretch = setup->true_scale ? 1 : greater(round(shrink * wanted / (scale * span.y)), 1);
    view->scale = (Vec2){scale, scale * view->stretch};
    if (view->frame == NULL) {
        view->y = interval_widened(view->y, shrink * LEAST_HEIGHT / view->scale.y);
    }
    view->x = interval_widened(view->x, 0.5 * width / scale);
    return (Vec2){(view->x.high - view->x.low) * view->scale.x,
                  (view->y.high - view->y.low) * view->scale.y};
}

static bool has_world_axes(const SceneView *view)
{
    const Frame *frame = view->frame;
    return frame == NULL || (frame_is_straight(frame) && frame->direction.x == 1 &&
                             frame->origin.x == 0 && frame->origin.y == 0);
}

static void name_x_axis(const SceneView *view, Plot *plot)
{
    const char *along = view->run->mission.road != NULL ? "s, along the road (m)" : "s, ahead (m)";
    label_x_axis(plot, view->height, has_world_axes(view) ? "x (m)" : along);
}

static void name_y_axis(const SceneView *view, Plot *plot)
{
    plot_code(plot, "set format y; set label 1 \"%s (m)", has_world_axes(view) ? "y" : "d, left");
    if (view->stretch > 1) {
        plot_code(plot, "\\nstretched %g×", view->stretch);
    }
    plot_code(plot, "\" at graph 0, graph 0.5 center rotate offset screen %.4f,0\n",
              (view->stretch > 1 ? -58.0 : -46.0) / FIGURE_WIDTH);
}

static void put_axes(const SceneView *view, Plot *plot, Vec2 size)
{
    plot_code(plot,
              "set xrange [%.9g:%.9g]; set yrange [%.9g:%.9g]\n"
              "set xtics %g; set ytics %g; set format x ''\n"
              "unset grid; set border 15 front; set clip two\n",
              view->x.low, view->x.high, view->y.low, view->y.high, round_step(52 / view->scale.x),
              round_step(lesser(26, size.y / 4) / view->scale.y));
    name_y_axis(view, plot);
}

/* Copies of a map stand side by side, if that leaves each at least 70% of its scale. */
static int column_count(const SceneView *view, double room, const ViewSetup *setup)
{
    if (setup->copies <= 1 || view->frame != NULL) {
        return 1;
    }
    Interval x = interval_widened(view->x, 10);
    Interval y = interval_widened(view->y, 4);
    double width = COPY_SHRINK * MOST_HEIGHT * (x.high - x.low) / (y.high - y.low);
    return (int)clamp(floor((room + COPY_GAP) / (0.7 * width + COPY_GAP)), 1,
                      lesser(setup->copies, MOST_COLUMNS));
}

Plot *view_open(SceneView *view, FigureSet *figures, const ViewSetup *setup, Error *error)
{
    double room = FIGURE_WIDTH - LEFT_MARGIN -
                  (setup->colour_label != NULL ? COLOUR_BAR_MARGIN : RIGHT_MARGIN);
    view->columns = column_count(view, room, setup);
    double gaps = (view->columns - 1) * COPY_GAP;
    Vec2 size = fit(view, (room - gaps) / view->columns, setup);
    int top = legend_height(setup->legend) + (setup->copies > 1 ? COPY_GAP / 2 : 0);
    int further_rows = setup->copies > 1 ? (setup->copies - 1) / view->columns : 0;
    double further = further_rows * (size.y + COPY_GAP);
    view->height = top + (int)ceil(size.y + further) + AXIS_HEIGHT;
    Plot *plot = plot_begin(figures, setup->kind, FIGURE_WIDTH, view->height, error);
    if (plot == NULL) {
        return NULL;
    }
    double left = LEFT_MARGIN + 0.5 * (room - gaps - view->columns * size.x);
    view->across = (Interval){left, left + size.x};
    view->down = (Interval){top, top + size.y};
    place_plot(plot, view->height, view->across, view->down);
    put_axes(view, plot, size);
    view->copies = setup->copies;
    if (setup->copies <= 1) {
        name_x_axis(view, plot);
    }
    if (setup->colour_label != NULL) {
        plot_code(plot,
                  "set colorbox user origin screen %.4f,%.4f size screen %.4f,%.4f noborder\n"
                  "set label 2 '%s' at screen %.4f, graph 0.5 center rotate\n",
                  (left + size.x + 10) / FIGURE_WIDTH, 1 - (top + size.y) / view->height,
                  12.0 / FIGURE_WIDTH, size.y / view->height, setup->colour_label,
                  (left + size.x + COLOUR_BAR_MARGIN - 12) / FIGURE_WIDTH);
    } else {
        plot_code(plot, "unset colorbox\n");
    }
    view->layers = layers_open(plot);
    return plot;
}

void view_select(const SceneView *view, int copy)
{
    Plot *plot = view->layers.plot;
    int row = copy / view->columns;
    int column = copy % view->columns;
    double drop = row * (view->down.high - view->down.low + COPY_GAP);
    double shift = column * (view->across.high - view->across.low + COPY_GAP);
    place_plot(plot, view->height, (Interval){view->across.low + shift, view->across.high + shift},
               (Interval){view->down.low + drop, view->down.high + drop});
    if (view->columns > 1 && column == 0) {
        name_y_axis(view, plot);
    } else if (column > 0) {
        plot_code(plot, "set format y ''; unset label 1\n");
    }
    /* Every copy that has none below it. */
    if (copy + view->columns >= view->copies) {
        name_x_axis(view, plot);
    }
}

void view_close(SceneView *view, const Legend *legend)
{
    legend_draw(legend, view->layers.plot, view->height, 0);
}

static Vec2 outline_point(const Shape *shape, size_t index)
{
    static const Vec2 corners[] = {{0.5, 0.5}, {-0.5, 0.5}, {-0.5, -0.5}, {0.5, -0.5}};
    if (shape->kind == SHAPE_POLYGON) {
        return shape->vertices[index];
    }
    if (shape->kind == SHAPE_CIRCLE) {
        return vec_scale(vec_from_angle(2 * PI * (double)index / CIRCLE_POINTS), shape->radius);
    }
    return (Vec2){corners[index].x * shape->length, corners[index].y * shape->width};
}

/* Stands for a thing, such as a pedestrian, that to scale would be a speck, or on a stretched road
 * a sliver. */
static void put_dot(SceneView *view, Vec2 middle)
{
    Vec2 half = {0.5 * LEAST_OUTLINE / view->scale.x, 0.5 * LEAST_OUTLINE / view->scale.y};
    layer_break(&view->layers);
    for (int i = 0; i <= DOT_POINTS; i++) {
        Vec2 unit = vec_from_angle(2 * PI * i / DOT_POINTS);
        layer_point(&view->layers, (Vec2){middle.x + half.x * unit.x, middle.y + half.y * unit.y});
    }
    view_reserve(view,
                 (ViewRect){interval_around(middle.x, half.x), interval_around(middle.y, half.y)});
    view->has_dots = true;
}

void view_outline(SceneView *view, const Shape *shape, Pose pose)
{
    size_t count = shape->kind == SHAPE_POLYGON  ? shape->vertex_count
                   : shape->kind == SHAPE_CIRCLE ? CIRCLE_POINTS
                                                 : 4;
    Vec2 middle = view_place(view, pose.position, NAN);
    if (!(interval_gap(interval_around(middle.x, shape->radius), view->x) < 0 &&
          interval_gap(interval_around(middle.y, shape->radius), view->y) < 0)) {
        return;
    }
    if (shape->kind != SHAPE_POLYGON && shape->length * view->scale.x < LEAST_OUTLINE &&
        shape->width * view->scale.x < LEAST_OUTLINE) {
        put_dot(view, middle);
        return;
    }
    /* A long side bends when a curved road is drawn straight. */
    bool bends = view->frame != NULL && !frame_is_straight(view->frame);
    ViewRect rect = {{middle.x, middle.x}, {middle.y, middle.y}};
    layer_break(&view->layers);
    for (size_t i = 0; i <= count; i++) {
        Vec2 from = outline_point(shape, i % count), to = outline_point(shape, (i + 1) % count);
        int pieces = bends && i < count ? (int)clamp(vec_distance(from, to) / 3, 1, 30) : 1;
        for (int j = 0; j < pieces; j++) {
            Vec2 offset = vec_from_frame(vec_lerp(from, to, (double)j / pieces), pose.facing);
            Vec2 place = view_place(view, vec_add(pose.position, offset), middle.x);
            rect = (ViewRect){interval_with(rect.x, place.x), interval_with(rect.y, place.y)};
            layer_point(&view->layers, place);
        }
    }
    /* A polygon may have room for labels within its bounds. */
    if (shape->kind != SHAPE_POLYGON) {
        view_reserve(view, rect);
    }
}

void view_line(SceneView *view, const DataTable *table, size_t from, size_t to, size_t most_points)
{
    size_t stride = 1 + (to - from) / most_points;
    Vec2 place = {NAN, NAN};
    layer_break(&view->layers);
    for (size_t row = from; row < to; row++) {
        if ((row - from) % stride == 0 || row + 1 == to) {
            place = view_place(view, data_table_position(table, row), place.x);
            layer_point(&view->layers, place);
        }
    }
}
