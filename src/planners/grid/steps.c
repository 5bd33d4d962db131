#include "planners/grid/steps.h"

#include <stdlib.h>

#include "base/scalar.h"

static int reach_of(int neighborhood)
{
    return (int)clamp(neighborhood, 3, GRID_MAX_NEIGHBORHOOD) / 2;
}

/* How many of the shortest steps in its direction make up a step: the greatest common divisor. */
static int multiple_of(int dx, int dy)
{
    while (dy != 0) {
        int rest = dx % dy;
        dx = dy;
        dy = rest;
    }
    return abs(dx);
}

int grid_direction_count(int neighborhood)
{
    int reach = reach_of(neighborhood);
    int count = 0;
    for (int dx = -reach; dx <= reach; dx++) {
        for (int dy = -reach; dy <= reach; dy++) {
            count += multiple_of(dx, dy) == 1;
        }
    }
    return count;
}

/* The part, from 0 to 1, of a move over `span` cells that lies in the row or column `at`. */
static Interval part_within(int at, int span)
{
    if (span == 0) {
        return (Interval){0, 1};
    }
    return (Interval){greater((at - 0.5) / span, 0), lesser((at + 0.5) / span, 1)};
}

static GridStep make_step(int dx, int dy, int width)
{
    GridStep step = {.dx = dx, .dy = dy, .offset = dy * width + dx};
    /* Rounded by direction, so that a long step ties with the short ones that it spans. */
    double multiple = multiple_of(dx, dy);
    double shortest = sqrt((dx * dx + dy * dy) / square(multiple));
    step.length = multiple * ceil(shortest * 0x1p30) * 0x1p-30;
    int run = abs(dx);
    int rise = abs(dy);
    for (int i = run; i >= 0; i--) {
        for (int j = rise; j >= 0; j--) {
            if (2 * abs(i * rise - j * run) > run + rise) {
                continue;
            }
            Interval column = part_within(i, run);
            Interval row = part_within(j, rise);
            double share = lesser(column.high, row.high) - greater(column.low, row.low);
            step.touched[step.touched_count++] = (TouchedCell){
                .offset = (dy < 0 ? -j : j) * width + (dx < 0 ? -i : i),
                .length = (float)(greater(share, 0) * step.length),
            };
        }
    }
    return step;
}

static bool is_allowed(const GridQuery *query, int dx, int dy)
{
    bool too_steep = query->max_slope > 0 && abs(dy) > query->max_slope * abs(dx);
    return !too_steep && (dx > 0 || !query->forward_only);
}

void grid_steps_prepare(GridSteps *steps, const GridQuery *query, int width)
{
    int reach = reach_of(query->neighborhood);
    if (steps->reach == reach && steps->width == width &&
        steps->forward_only == query->forward_only && steps->max_slope == query->max_slope) {
        return;
    }
    steps->reach = reach;
    steps->width = width;
    steps->forward_only = query->forward_only;
    steps->max_slope = query->max_slope;
    steps->count = 0;
    for (int dy = -reach; dy <= reach; dy++) {
        for (int dx = -reach; dx <= reach; dx++) {
            if ((dx != 0 || dy != 0) && is_allowed(query, dx, dy)) {
                steps->items[steps->count++] = make_step(dx, dy, width);
            }
        }
    }
}
