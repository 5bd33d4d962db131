/* A clutter scene while it is being built. The yard lies along the x axis between two side walls,
 * and is closed behind the ego, which starts at the origin. */
#pragma once

#include "base/random.h"
#include "studies/generate/pivot_route.h"

/* A passage may come out this share wider than was asked for. */
#define YARD_PASSAGE_TOLERANCE 0.04

enum {
    YARD_MAX_BLOCKS = 160,
    YARD_MAX_WALKERS = 12
};

/* The first blocks. All the others stand between the start and the goal. */
enum {
    YARD_BACK_WALL,
    YARD_LEFT_WALL,
    YARD_RIGHT_WALL,
    YARD_OUTER_WALLS
};

/* A standing obstacle: a box, or a disc whose box has no size. */
typedef struct {
    Box box;
    double radius;
} YardBlock;

/* A disc that goes to and fro between two points. */
typedef struct {
    Vec2 ends[2];
    double radius, speed;
    double head_start; /* s since it left the first end, at t = 0; less than one way takes */
} YardWalker;

typedef struct {
    double length, width; /* of the ego */
    double passage;       /* m: the witness has a strip this wide to itself */
    double room;          /* m: and at each corner a disc of this diameter, to turn in */
    double half_width;    /* of the yard, between its walls */
    PivotRoute witness;
    YardBlock blocks[YARD_MAX_BLOCKS];
    size_t block_count;
    YardWalker walkers[YARD_MAX_WALKERS];
    size_t walker_count;
} Yard;

/* In m; not above 0 on overlap. */
double yard_block_gap(const YardBlock *a, const YardBlock *b);

/* A straight strip as a block, with round ends. */
YardBlock yard_strip(Vec2 from, Vec2 to, double width);

/* How far a block is from the witness's strip and discs, in m; below 0 if it reaches into them. */
double yard_gap_to_witness(const Yard *yard, const YardBlock *block);

/* The diameter of the largest disc that can get from the start to the goal, walkers aside. */
double yard_narrowest_passage(const Yard *yard);

/* The time that a walker takes from one end to the other. */
double walker_leg_time(const YardWalker *walker);
Vec2 walker_position(const YardWalker *walker, double time);

/* The layouts. Each fills in a yard that has the ego's sizes and a witness at the start, and
 * returns false if this draw did not work out. */
bool yard_rocks(Yard *yard, Random *random);
bool yard_corridors(Yard *yard, Random *random);
bool yard_doorways(Yard *yard, Random *random);
bool yard_dead_ends(Yard *yard, Random *random);
bool yard_crowd(Yard *yard, Random *random);

/* For the layouts. */

/* Adds a wall that is square to the yard. */
void yard_add_wall(Yard *yard, Vec2 low, Vec2 high);

/* Ends the witness at a goal beyond `last_x`, where the obstacles end, and adds the outer walls. */
void yard_finish(Yard *yard, Random *random, double last_x);

/* A place across the yard at which the witness can turn. */
double yard_draw_y(const Yard *yard, Random *random);

/* Adds a wall across the yard with a door of the passage's width, and takes the witness through. */
void yard_add_barrier(Yard *yard, double x, double thickness, double door_y);

double yard_wall_thickness(const Yard *yard);
