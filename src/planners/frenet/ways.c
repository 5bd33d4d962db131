#include "planners/frenet/ways.h"

enum {
    MAX_FIXES = 12,
    MAX_OPEN = 24,  /* unfinished ways at one time */
    MAX_VISITS = 64 /* ways looked at for one vehicle */
};

static const double least_alignment = 0.8; /* the cosine of the heading error on a lane */

/* Each of these adds 1 to the misfit. */
static const double offset_scale = 1;     /* m */
static const double heading_scale = 0.15; /* rad */
static const double turn_scale = 1.5;     /* rad over the whole way */

/* A way that fits worse than the best by this much is ruled out. */
static const double max_extra_misfit = 3;

Pose way_pose_at(const FrenetWay *way, double distance)
{
    double s = way->s + distance;
    size_t i = 0;
    for (; i + 1 < way->count && s > way->lanelets[i]->length; i++) {
        s -= way->lanelets[i]->length;
    }
    return lanelet_pose_at(way->lanelets[i], s);
}

static double way_length(const FrenetWay *way)
{
    double length = -way->s;
    for (size_t i = 0; i < way->count; i++) {
        length += way->lanelets[i]->length;
    }
    return length;
}

/* Keeps the list in order of misfit, and returns its new length. */
static size_t offer(FrenetWay *ways, size_t count, const FrenetWay *way)
{
    size_t place = count;
    for (; place > 0 && ways[place - 1].misfit > way->misfit; place--) {
        if (place < MAX_WAYS) {
            ways[place] = ways[place - 1];
        }
    }
    if (place < MAX_WAYS) {
        ways[place] = *way;
    }
    return count < MAX_WAYS ? count + 1 : count;
}

static size_t first_lanelets(const LaneletMap *map, Pose pose, FrenetWay *open)
{
    LaneletFix fixes[MAX_FIXES];
    size_t found = lanelet_map_find(map, pose.position, 0.01, fixes, MAX_FIXES);
    size_t count = 0;
    for (const LaneletFix *fix = fixes; fix < fixes + found; fix++) {
        Vec2 facing = vec_to_frame(pose.facing, fix->tangent);
        if (facing.x >= least_alignment) {
            double misfit = square(fix->d / offset_scale) + square(facing.y / heading_scale);
            open[count++] = (FrenetWay){{fix->lanelet}, 1, fix->s, fix->d, facing.y, misfit};
        }
    }
    return count;
}

size_t ways_find(const LaneletMap *map, Pose pose, double length, FrenetWay ways[MAX_WAYS])
{
    FrenetWay open[MAX_OPEN];
    size_t open_count = first_lanelets(map, pose, open);
    size_t count = 0;
    for (int visit = 0; visit < MAX_VISITS && open_count > 0; visit++) {
        FrenetWay way = open[--open_count];
        const Lanelet *last = way.lanelets[way.count - 1];
        if (way_length(&way) >= length || last->successor_count == 0 ||
            way.count == WAY_MAX_LANELETS) {
            way.misfit +=
                fabs(vec_turn(pose.facing, way_pose_at(&way, length).facing)) / turn_scale;
            count = offer(ways, count, &way);
            continue;
        }
        way.count++;
        for (size_t i = 0; i < last->successor_count && open_count < MAX_OPEN; i++) {
            way.lanelets[way.count - 1] = last->successors[i];
            open[open_count++] = way;
        }
    }
    while (count > 1 && ways[count - 1].misfit > ways[0].misfit + max_extra_misfit) {
        count--;
    }
    return count;
}
