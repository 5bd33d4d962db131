#include "prediction/branches.h"

enum {
    MAX_FIXES = 12,
    MAX_OPEN = 24,   /* unfinished branches at one time */
    MAX_VISITS = 64, /* branches looked at for one vehicle */
    MAX_HOPS = 64,   /* lanelets followed for one pose; a map may have loops */
};

static const double on_lanelet = 0.01; /* m; covers rounding between two that meet */

static const Lanelet *straightest_successor(const Lanelet *lanelet)
{
    const Lanelet *best = lanelet->successors[0];
    if (lanelet->successor_count == 1) {
        return best;
    }
    Vec2 heading = lanelet_pose_at(lanelet, lanelet->length).facing;
    double best_cosine = -INFINITY;
    for (size_t i = 0; i < lanelet->successor_count; i++) {
        const Lanelet *next = lanelet->successors[i];
        double cosine = vec_dot(heading, lanelet_pose_at(next, next->length).facing);
        if (cosine > best_cosine) {
            best = next;
            best_cosine = cosine;
        }
    }
    return best;
}

Pose branch_pose_at(const Branch *branch, double distance)
{
    const Lanelet *lanelet = branch->lanelets[0];
    double s = branch->s + distance;
    for (size_t i = 1; i < MAX_HOPS && s > lanelet->length && lanelet->successor_count > 0; i++) {
        s -= lanelet->length;
        lanelet = i < branch->count ? branch->lanelets[i] : straightest_successor(lanelet);
    }
    return lanelet_pose_at(lanelet, s);
}

static double branch_length(const Branch *branch)
{
    double length = -branch->s;
    for (size_t i = 0; i < branch->count; i++) {
        length += branch->lanelets[i]->length;
    }
    return length;
}

/* Keeps the list in order of misfit, and returns its new length. */
static size_t insert_sorted(Branch *branches, size_t count, const Branch *branch)
{
    size_t place = count;
    for (; place > 0 && branches[place - 1].misfit > branch->misfit; place--) {
        if (place < MAX_BRANCHES) {
            branches[place] = branches[place - 1];
        }
    }
    if (place < MAX_BRANCHES) {
        branches[place] = *branch;
    }
    return count < MAX_BRANCHES ? count + 1 : count;
}

static size_t first_lanelets(const LaneletMap *map, const PredictionSettings *settings, Pose pose,
                             Branch *open)
{
    LaneletProjection fixes[MAX_FIXES];
    size_t found = lanelet_map_find(map, pose.position, on_lanelet, fixes, MAX_FIXES);
    double least_cosine = cos(settings->lanelet_angle);
    size_t count = 0;
    for (const LaneletProjection *fix = fixes; fix < fixes + found; fix++) {
        Vec2 facing = vec_to_frame(pose.facing, fix->tangent);
        if (facing.x >= least_cosine) {
            double misfit = square(fix->d / settings->fork_offset_scale) +
                            square(facing.y / settings->fork_heading_scale);
            open[count++] = (Branch){{fix->lanelet}, 1, fix->s, fix->d, facing.y, misfit};
        }
    }
    return count;
}

size_t branches_find(const LaneletMap *map, const PredictionSettings *settings, Pose pose,
                     double length, Branch branches[MAX_BRANCHES])
{
    Branch open[MAX_OPEN];
    size_t open_count = first_lanelets(map, settings, pose, open);
    size_t count = 0;
    for (int visit = 0; visit < MAX_VISITS && open_count > 0; visit++) {
        Branch branch = open[--open_count];
        const Lanelet *last = branch.lanelets[branch.count - 1];
        if (branch_length(&branch) >= length || last->successor_count == 0 ||
            branch.count == BRANCH_MAX_LANELETS) {
            double turn = vec_turn(pose.facing, branch_pose_at(&branch, length).facing);
            branch.misfit += fabs(turn) / settings->fork_turn_scale;
            count = insert_sorted(branches, count, &branch);
            continue;
        }
        branch.count++;
        for (size_t i = 0; i < last->successor_count && open_count < MAX_OPEN; i++) {
            branch.lanelets[branch.count - 1] = last->successors[i];
            open[open_count++] = branch;
        }
    }
    while (count > 1 &&
           branches[count - 1].misfit > branches[0].misfit + settings->fork_max_misfit) {
        count--;
    }
    return count;
}
