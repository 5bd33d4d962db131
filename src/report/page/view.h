/* A scene from above: the ground, and whatever is drawn on it. A road is shown along its own
 * reference line, so that a long or curved one can be stretched across. */
#pragma once

#include "report/page/layout.h"
#include "report/page/run_data.h"

typedef struct {
    Interval x, y;
} ViewRect;

typedef struct {
    const RunData *run;
    const Frame *frame; /* NULL for the world's x and y */
    Interval x, y;      /* m */

    /* Set by view_open. */
    double stretch;        /* of y against x */
    Vec2 scale;            /* pixels per m */
    Interval across, down; /* pixels, of the first copy */
    int height, copies, columns;
    Layers layers;

    ViewRect reserved[256]; /* by outlines and labels, which further labels avoid */
    size_t reserved_count;
    bool has_dots; /* an outline was too small to see, and was drawn as a dot */
} SceneView;

/* Each starts with an empty extent, apart from the width of the road. */
SceneView view_of_scene(const RunData *run);
SceneView view_of_frame(const RunData *run);
SceneView view_of_world(const RunData *run);

/* Where a point of the world is drawn. `near_x` is that of a neighbour, or NAN. */
Vec2 view_place(const SceneView *view, Vec2 point, double near_x);

/* `range`, widened about its middle to `span` if it is less. */
Interval interval_widened(Interval range, double span);

/* Widens the view to hold all within `reach` of a place. */
void view_include(SceneView *view, Vec2 place, double reach);
bool view_holds(const SceneView *view, Vec2 place);
void view_reserve(SceneView *view, ViewRect rect);

typedef struct {
    const char *kind;
    const Legend *legend;
    const char *colour_label; /* of a colour bar, or NULL */
    bool true_scale;
    int copies; /* of the view, in rows and columns, for a multiplot; 0 is as 1 */
} ViewSetup;

/* Starts the plot and sets its axes; layers_begin comes next. NULL on failure. */
Plot *view_open(SceneView *view, FigureSet *figures, const ViewSetup *setup, Error *error);

#define GOAL_STYLE "lines lc rgb '#222222' dt (1,1.5) lw 2"
#define OBSTACLE_STYLE "filledcurves closed fc rgb '#606060' fs solid noborder"

/* Moves on to one of the copies. */
void view_select(const SceneView *view, int copy);

/* Each adds layers. */
void view_road_surface(SceneView *view);
void view_markings(SceneView *view, const char *colour);
void view_goal(SceneView *view);

/* Each adds to the current layer. */
void view_outline(SceneView *view, const Shape *shape, Pose pose);
void view_line(SceneView *view, const DataTable *table, size_t from, size_t to, size_t most_points);

/* Ends the plot command. */
void view_close(SceneView *view, const Legend *legend);

/* NAN if there is no such column. */
double data_table_at(const DataTable *table, const char *column, size_t row);
Vec2 data_table_position(const DataTable *table, size_t row);
Pose data_table_pose(const DataTable *table, size_t row);

/* The first row at or after `time`, or the number of rows. */
size_t data_table_row_at(const DataTable *table, double time);

/* The row after the last one that has the same value in `column` as row `from`. */
size_t data_table_group_end(const DataTable *table, const char *column, size_t from);

/* False if the obstacle is not in the scene then, or the run has ended. */
bool obstacle_pose(const RunData *run, size_t index, double time, Pose *pose);
