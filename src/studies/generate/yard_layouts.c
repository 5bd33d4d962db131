/* How the layouts of `clutter` are drawn, but for the maze. Sizes follow the ego's width and the
 * room that it needs to turn. Draws stand in statements of their own, as in families.c. */
#include "studies/generate/yard.h"

enum {
    ROCK_TRIES = 2000,
    LEAST_ROCKS = 40,
    ROCKS_BETWEEN_CHECKS = 8,
    WALKER_TRIES = 400,
    LEAST_WALKERS = 8,
    LEAST_CROSSING_WALKERS = 4
};

/* A disc or a slab, about the origin. */
static YardBlock draw_rock(const Yard *yard, Random *random)
{
    const double size = yard->room * random_uniform(random, 0.25, 0.8);
    if (random_int(random, 0, 2) > 0) {
        return (YardBlock){.box.axis = {1, 0}, .radius = 0.5 * size};
    }
    const Vec2 facing = vec_from_angle(random_uniform(random, -PI, PI));
    return (YardBlock){box_at((Pose){{0, 0}, facing}, 1.4 * size, 0.6 * size), 0};
}

static bool try_add_rock(Yard *yard, YardBlock rock)
{
    bool fits = yard_gap_to_witness(yard, &rock) >= 0;
    for (size_t i = YARD_OUTER_WALLS; fits && i < yard->block_count; i++) {
        fits = yard_block_gap(&rock, &yard->blocks[i]) > 0;
    }
    if (fits) {
        yard->blocks[yard->block_count++] = rock;
    }
    return fits;
}

/* Two rocks that leave just the passage, half way along the leg to this corner. */
static bool add_gate(Yard *yard, Random *random, size_t corner)
{
    const Vec2 *corners = yard->witness.corners;
    const Box leg = yard_strip(corners[corner - 1], corners[corner], 0).box;
    bool fits = true;
    for (int side = -1; fits && side <= 1; side += 2) {
        YardBlock rock = {.box.axis = {1, 0}};
        rock.radius = yard->room * random_uniform(random, 0.15, 0.4);
        const double aside = 0.5 * yard->passage + rock.radius + 1e-9;
        rock.box.center = vec_step(leg.center, vec_left(leg.axis), side * aside);
        fits = try_add_rock(yard, rock);
    }
    return fits;
}

/* Rocks fall beside the witness's zigzag until no wider way is left. */
bool yard_rocks(Yard *yard, Random *random)
{
    const double room = yard->room;
    const int corners = 4;
    const double last_x = 9 * room;
    yard->half_width = 3 * room;
    for (int i = 0; i < corners; i++) {
        const double y = 0.8 * yard_draw_y(yard, random);
        pivot_route_add(&yard->witness, (Vec2){lerp(room, last_x, i / (corners - 1.0)), y});
    }
    yard_finish(yard, random, last_x);
    for (size_t corner = 2; corner + 1 < yard->witness.count; corner++) {
        if (!add_gate(yard, random, corner)) {
            return false;
        }
    }
    for (int i = 0; i < ROCK_TRIES && yard->block_count < YARD_MAX_BLOCKS; i++) {
        YardBlock rock = draw_rock(yard, random);
        rock.box.center.x = random_uniform(random, 1.7 * room, last_x);
        rock.box.center.y = random_uniform(random, -yard->half_width, yard->half_width);
        if (try_add_rock(yard, rock) && yard->block_count >= LEAST_ROCKS &&
            yard->block_count % ROCKS_BETWEEN_CHECKS == 0 &&
            yard_narrowest_passage(yard) <= (1 + YARD_PASSAGE_TOLERANCE) * yard->passage) {
            return true;
        }
    }
    return false;
}

/* Of the next door, which is not in line with the last. */
static double draw_door_y(const Yard *yard, Random *random)
{
    const double before = yard->witness.corners[yard->witness.count - 1].y;
    double y = before;
    while (fabs(y - before) < yard->room) {
        y = yard_draw_y(yard, random);
    }
    return y;
}

/* Long corridors of the passage's width, joined by cross corridors in which it can just turn. */
bool yard_corridors(Yard *yard, Random *random)
{
    yard->half_width = 2.5 * yard->room;
    double x = 0.5 * yard->room;
    for (int i = 0; i < 3; i++) {
        x += yard->room;
        const double length = yard->length * random_uniform(random, 1.5, 3);
        yard_add_barrier(yard, x, length, draw_door_y(yard, random));
        x += length;
    }
    yard_finish(yard, random, x);
    return true;
}

/* Cuts a slit that is too narrow for the ego into the longer part of the last barrier. */
static void add_slit(Yard *yard, Random *random)
{
    YardBlock *parts = &yard->blocks[yard->block_count - 2];
    const size_t longer = parts[1].box.half_width > parts[0].box.half_width;
    const Box cut = parts[longer].box;
    parts[longer] = parts[1];
    yard->block_count--;

    const double half_slit = 0.5 * yard->width * random_uniform(random, 0.6, 0.95);
    const double y = cut.center.y + cut.half_width * random_uniform(random, -0.5, 0.5);
    const Vec2 half = {cut.half_length, cut.half_width};
    const Vec2 low = vec_sub(cut.center, half);
    const Vec2 high = vec_add(cut.center, half);
    yard_add_wall(yard, low, (Vec2){high.x, y - half_slit});
    yard_add_wall(yard, (Vec2){low.x, y + half_slit}, high);
}

/* Rooms in a row. Each wall has one door, and one slit. */
bool yard_doorways(Yard *yard, Random *random)
{
    const double thickness = yard_wall_thickness(yard);
    yard->half_width = 2.5 * yard->room;
    double x = 0;
    for (int i = 0; i < 3; i++) {
        x += yard->room * random_uniform(random, 1.5, 2.5);
        yard_add_barrier(yard, x, thickness, draw_door_y(yard, random));
        add_slit(yard, random);
        x += thickness;
    }
    yard_finish(yard, random, x);
    return true;
}

static YardBlock track_of(const YardWalker *walker)
{
    return yard_strip(walker->ends[0], walker->ends[1], 2 * walker->radius);
}

/* By half of its width. Each step is as long as the two need at least to use up the gap. */
static bool misses_witness(const Yard *yard, const YardWalker *walker)
{
    const PivotLimits *limits = &yard->witness.limits;
    const double closing = walker->speed + greater(limits->speed, limits->yaw_rate * yard->room);
    const double arrival = pivot_route_arrival(&yard->witness);
    const double spare = 0.05 * yard->width;
    for (double time = 0; time <= arrival;) {
        const Box ego = box_at(pivot_route_pose(&yard->witness, time), yard->length, yard->width);
        const double gap =
            box_point_gap(&ego, walker_position(walker, time)) - walker->radius - 0.5 * yard->width;
        if (gap < spare) {
            return false;
        }
        time += gap / closing;
    }
    return true;
}

/* Its track meets no other, and leaves the ego a place to wait inside each door. */
static bool has_own_track(const Yard *yard, const YardWalker *walker)
{
    const YardBlock track = track_of(walker);
    bool fits = 2 * track.box.half_length > 1.5 * yard->room;
    for (size_t i = 0; fits && i < yard->walker_count; i++) {
        const YardBlock other = track_of(&yard->walkers[i]);
        fits = yard_block_gap(&track, &other) > 0.1 * yard->width;
    }
    for (size_t i = 0; fits && i < yard->witness.count; i++) {
        const Vec2 corner = yard->witness.corners[i];
        fits = box_point_gap(&track.box, corner) - track.radius > 0.5 * yard->room;
    }
    return fits;
}

static YardWalker draw_walker(const Yard *yard, Random *random, double first_x, double last_x)
{
    YardWalker walker = {.radius = yard->width * random_uniform(random, 0.25, 0.45)};
    const double inset = walker.radius + 0.1 * yard->width;
    const double side = yard->half_width - inset;
    const double x = random_uniform(random, first_x, last_x);
    for (size_t end = 0; end < 2; end++) {
        const double shift = yard->room * random_uniform(random, -1.5, 1.5);
        walker.ends[end].x = clamp(x + shift, first_x + inset, last_x - inset);
        walker.ends[end].y = random_uniform(random, -side, side);
    }
    walker.speed = yard->witness.limits.speed * random_uniform(random, 0.2, 0.5);
    walker.head_start = walker_leg_time(&walker) * random_uniform(random, 0.02, 0.98);
    return walker;
}

/* A hall with a door at each end, in which discs go to and fro and give way to nobody. */
bool yard_crowd(Yard *yard, Random *random)
{
    const double thickness = yard_wall_thickness(yard);
    const double first_x = 1.5 * yard->room + thickness;
    const double last_x = first_x + 7 * yard->room;
    yard->half_width = 2.5 * yard->room;
    yard_add_barrier(yard, first_x - thickness, thickness, draw_door_y(yard, random));
    yard_add_barrier(yard, last_x, thickness, draw_door_y(yard, random));
    yard_finish(yard, random, last_x + thickness);

    size_t crossing = 0;
    for (int i = 0; i < WALKER_TRIES && yard->walker_count < YARD_MAX_WALKERS; i++) {
        const YardWalker walker = draw_walker(yard, random, first_x, last_x);
        if (has_own_track(yard, &walker) && misses_witness(yard, &walker)) {
            const YardBlock track = track_of(&walker);
            crossing += yard_gap_to_witness(yard, &track) < 0;
            yard->walkers[yard->walker_count++] = walker;
        }
    }
    return yard->walker_count >= LEAST_WALKERS && crossing >= LEAST_CROSSING_WALKERS;
}
