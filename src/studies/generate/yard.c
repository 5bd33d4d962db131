#include "studies/generate/yard.h"

#include <assert.h>

double yard_block_gap(const YardBlock *a, const YardBlock *b)
{
    const bool a_is_disc = a->box.half_length == 0;
    const double gap = a_is_disc                 ? box_point_gap(&b->box, a->box.center)
                       : b->box.half_length == 0 ? box_point_gap(&a->box, b->box.center)
                                                 : box_gap(&a->box, &b->box);
    return gap - a->radius - b->radius;
}

YardBlock yard_strip(Vec2 from, Vec2 to, double width)
{
    const Pose middle = {vec_lerp(from, to, 0.5), vec_unit(vec_sub(to, from), (Vec2){1, 0})};
    return (YardBlock){box_at(middle, vec_distance(from, to), 0), 0.5 * width};
}

double yard_gap_to_witness(const Yard *yard, const YardBlock *block)
{
    const Vec2 *corners = yard->witness.corners;
    double gap = INFINITY;
    for (size_t i = 0; i < yard->witness.count; i++) {
        const YardBlock disc = yard_strip(corners[i], corners[i], yard->room);
        const YardBlock leg = yard_strip(corners[i > 0 ? i - 1 : 0], corners[i], yard->passage);
        gap = lesser(gap, lesser(yard_block_gap(&disc, block), yard_block_gap(&leg, block)));
    }
    return gap;
}

/* A disc is shut in exactly if a chain of blocks joins the side walls with no gap as wide as the
 * disc. So this is the chain whose widest gap is least, which Prim's algorithm finds. */
double yard_narrowest_passage(const Yard *yard)
{
    double gaps[YARD_MAX_BLOCKS]; /* from each block to those that are joined to the left wall */
    bool is_joined[YARD_MAX_BLOCKS] = {false};
    for (size_t i = 0; i < YARD_MAX_BLOCKS; i++) {
        gaps[i] = INFINITY;
    }
    double widest = 0;
    for (size_t last = YARD_LEFT_WALL; last != YARD_RIGHT_WALL;) {
        is_joined[last] = true;
        size_t nearest = YARD_RIGHT_WALL;
        for (size_t i = YARD_RIGHT_WALL; i < yard->block_count; i++) {
            if (!is_joined[i]) {
                gaps[i] = lesser(gaps[i], yard_block_gap(&yard->blocks[last], &yard->blocks[i]));
                nearest = gaps[i] < gaps[nearest] ? i : nearest;
            }
        }
        widest = greater(widest, gaps[nearest]);
        last = nearest;
    }
    return widest;
}

double walker_leg_time(const YardWalker *walker)
{
    return vec_distance(walker->ends[0], walker->ends[1]) / walker->speed;
}

Vec2 walker_position(const YardWalker *walker, double time)
{
    const double legs = fmod((time + walker->head_start) / walker_leg_time(walker), 2);
    return vec_lerp(walker->ends[0], walker->ends[1], 1 - fabs(legs - 1));
}

double yard_wall_thickness(const Yard *yard)
{
    return 0.3 * yard->width;
}

static YardBlock wall_between(Vec2 low, Vec2 high)
{
    const Pose middle = {vec_lerp(low, high, 0.5), {1, 0}};
    return (YardBlock){box_at(middle, high.x - low.x, high.y - low.y), 0};
}

void yard_add_wall(Yard *yard, Vec2 low, Vec2 high)
{
    assert(yard->block_count < YARD_MAX_BLOCKS);
    yard->blocks[yard->block_count++] = wall_between(low, high);
}

double yard_draw_y(const Yard *yard, Random *random)
{
    const double most = yard->half_width - 0.5 * yard->room;
    return random_uniform(random, -most, most);
}

void yard_finish(Yard *yard, Random *random, double last_x)
{
    const Vec2 goal = {last_x + 2 * yard->room, 0.5 * yard_draw_y(yard, random)};
    pivot_route_add(&yard->witness, goal);

    const double inner = yard->half_width;
    const double outer = inner + yard_wall_thickness(yard);
    const double back = -yard->room - yard_wall_thickness(yard);
    const double front = goal.x + yard->room;
    yard->blocks[YARD_BACK_WALL] = wall_between((Vec2){back, -inner}, (Vec2){-yard->room, inner});
    yard->blocks[YARD_LEFT_WALL] = wall_between((Vec2){back, inner}, (Vec2){front, outer});
    yard->blocks[YARD_RIGHT_WALL] = wall_between((Vec2){back, -outer}, (Vec2){front, -inner});
}

void yard_add_barrier(Yard *yard, double x, double thickness, double door_y)
{
    const double far = x + thickness;
    yard_add_wall(yard, (Vec2){x, -yard->half_width}, (Vec2){far, door_y - 0.5 * yard->passage});
    yard_add_wall(yard, (Vec2){x, door_y + 0.5 * yard->passage}, (Vec2){far, yard->half_width});
    pivot_route_add(&yard->witness, (Vec2){x - 0.5 * yard->room, door_y});
    pivot_route_add(&yard->witness, (Vec2){far + 0.5 * yard->room, door_y});
}
