#include "planners/zhai/field_grid.h"

const char *const apf_grid_columns[] = {"t", "x", "y", "potential", "repulsive", NULL};
const char *const apf_shape_columns[] = {"bearing", "gap", "round_force", "force", NULL};

/* The extent and resolution of the file. No plan depends on them. Lengths follow the vehicle's
 * size. */
enum {
    FIELD_CELLS = 3000,
    SHAPE_BEARINGS = 18, /* from ahead to behind */
    SHAPE_GAPS = 20,
};
static const double field_length = 150; /* m mapped ahead, at most */
static const double field_border = 15;  /* m mapped round the route */
static const double field_gap = 0.5;    /* m; nearer to an obstacle, the map is level */

/* A quick lower bound on the gap times the droplet's factor, from the bounding circle. It uses that
 * a gap of half the vehicle's width or more is at least half of the distance to the obstacle. */
static double scaled_gap_bound(const FlatObstacle *obstacle, Pose at, double half_width,
                               double droplet_offset)
{
    Vec2 local = vec_to_frame(vec_sub(obstacle->pose.position, at.position), at.facing);
    double aside = fabs(local.y) - obstacle->shape->radius;
    double gap = greater(fabs(local.x) - obstacle->shape->radius, aside) - half_width;
    if (gap < half_width) {
        return 0;
    }
    return isnan(droplet_offset) ? gap : droplet_offset * gap + 0.5 * greater(aside, 0);
}

static double repulsive_at(const ApfRollout *rollout, const ApfGains *gains, double droplet_offset,
                           Vec2 point, Vec2 goal)
{
    Vec2 heading = vec_unit(vec_sub(goal, point), (Vec2){1, 0});
    double potential = 0;
    double half_width = 0.5 * rollout->flat_frame.mission->vehicle.width;
    for (size_t i = 0; i < rollout->present.count; i++) {
        const FlatObstacle *obstacle = &rollout->present.items[i];
        if (scaled_gap_bound(obstacle, (Pose){point, heading}, half_width, droplet_offset) >
            gains->influence_range) {
            continue;
        }
        Vec2 to_obstacle = vec_sub(shape_nearest(obstacle->shape, obstacle->pose, point), point);
        double gap = vec_length(to_obstacle) - half_width;
        double factor =
            isnan(droplet_offset)
                ? 1
                : apf_droplet_factor(heading, vec_unit(to_obstacle, heading), droplet_offset);
        potential += apf_repulsion_potential(
            gains, greater(gap, field_gap * rollout->flat_frame.scale.size), factor);
    }
    return potential;
}

void apf_write_grid(const ApfRollout *rollout, const ApfGains *gains, double droplet_offset,
                    RowSink *rows)
{
    if (rollout->calls != 1) {
        return;
    }
    const Frame *frame = &rollout->flat_frame.mission->frame;
    const double length = field_length * rollout->flat_frame.scale.size;
    const double border = field_border * rollout->flat_frame.scale.size;
    Vec2 start = rollout->start.pose.position;
    Vec2 goal = flat_frame_aim(&rollout->flat_frame, start, length).point;
    Interval x = {INFINITY, -INFINITY};
    Interval y = x;
    for (int i = 0; i <= 8; i++) {
        Vec2 to_goal = vec_sub(goal, start);
        Vec2 sample =
            vec_step(start, to_goal, i / 8.0 * length / greater(vec_length(to_goal), length));
        Vec2 world = frame_to_world(frame, (Frenet){sample.x, sample.y});
        x = interval_with(interval_with(x, world.x - border), world.x + border);
        y = interval_with(interval_with(y, world.y - border), world.y + border);
    }
    double cell = sqrt((x.high - x.low) * (y.high - y.low) / FIELD_CELLS);
    for (int row = 0; y.low + row * cell <= y.high; row++) {
        for (int column = 0; x.low + column * cell <= x.high; column++) {
            Vec2 world = {x.low + column * cell, y.low + row * cell};
            Frenet place = frame_locate(frame, world, NAN);
            Vec2 point = {place.s, place.d};
            double attractive = apf_attraction_potential(gains, vec_sub(goal, point));
            double repulsive = repulsive_at(rollout, gains, droplet_offset, point, goal);
            const Cell cells[] = {cell_number(rollout->plan_time), cell_number(world.x),
                                  cell_number(world.y), cell_number(attractive + repulsive),
                                  cell_number(repulsive)};
            rows->add(rows, cells, COUNT_OF(cells));
        }
    }
}

void apf_write_shape(const ApfGains *gains, double droplet_offset, RowSink *rows)
{
    bool is_round = isnan(droplet_offset);
    double reach = gains->influence_range / (is_round ? 1 : lesser(droplet_offset, 1));
    for (int i = 0; i <= SHAPE_BEARINGS; i++) {
        double bearing = i * PI / SHAPE_BEARINGS;
        double factor =
            is_round ? 1
                     : apf_droplet_factor((Vec2){1, 0}, vec_from_angle(bearing), droplet_offset);
        for (int j = 1; j <= SHAPE_GAPS; j++) {
            double gap = j * reach / SHAPE_GAPS;
            const Cell cells[] = {cell_number(bearing), cell_number(gap),
                                  cell_number(apf_repulsion(gains, gap, 1)),
                                  cell_number(apf_repulsion(gains, gap, factor))};
            rows->add(rows, cells, COUNT_OF(cells));
        }
    }
}
