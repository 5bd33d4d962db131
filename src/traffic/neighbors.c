#include "traffic/neighbors.h"

#include <gsl/gsl_sort_double.h>

bool neighbors_start(NeighborIndex *neighbors, size_t count, Arena *arena)
{
    *neighbors = (NeighborIndex){
        .extents = ARENA_NEW(arena, RoadExtent, count),
        .count = count,
        .order = ARENA_NEW(arena, size_t, count),
        .rank = ARENA_NEW(arena, size_t, count),
    };
    return neighbors->extents != NULL && neighbors->order != NULL && neighbors->rank != NULL;
}

bool neighbors_sort(NeighborIndex *neighbors, Arena *arena)
{
    double *stations = ARENA_NEW(arena, double, neighbors->count);
    if (stations == NULL) {
        return false;
    }
    for (size_t i = 0; i < neighbors->count; i++) {
        stations[i] = neighbors->extents[i].s;
    }
    gsl_sort_index(neighbors->order, stations, 1, neighbors->count);
    neighbors_update(neighbors);
    return true;
}

/* An insertion sort, which takes linear time as few vehicles pass each other in one step. */
void neighbors_update(NeighborIndex *neighbors)
{
    const RoadExtent *extents = neighbors->extents;
    size_t *order = neighbors->order;
    double longest = 0;
    for (size_t i = 0; i < neighbors->count; i++) {
        size_t moved = order[i];
        size_t rank = i;
        for (; rank > 0 && extents[order[rank - 1]].s > extents[moved].s; rank--) {
            order[rank] = order[rank - 1];
            neighbors->rank[order[rank]] = rank;
        }
        order[rank] = moved;
        neighbors->rank[moved] = rank;
        longest = greater(longest, extents[moved].half_length);
    }
    neighbors->max_half_length = longest;
}

/* Looks at `count` extents in their order from `rank` on, a `lap` further than they are. False once
 * the rest are beyond the nearest so far. Inlined, each direction gets a loop of its own. */
static inline bool look_along(const NeighborIndex *neighbors, const RoadExtent *own, int direction,
                              size_t rank, size_t count, double lap, Interval strip,
                              Neighbor *nearest)
{
    for (; count > 0; count--, rank += (size_t)direction) {
        const RoadExtent *other = &neighbors->extents[neighbors->order[rank]];
        double to_center = direction * (other->s - own->s) + lap - own->half_length;
        if (to_center - neighbors->max_half_length >= nearest->gap) {
            return false;
        }
        if (interval_gap(other->d, strip) < 0 && to_center - other->half_length < nearest->gap) {
            *nearest = (Neighbor){other, to_center - other->half_length};
        }
    }
    return true;
}

Neighbor neighbors_nearest(const NeighborIndex *neighbors, size_t self, double direction,
                           Interval strip, double range)
{
    const RoadExtent *own = &neighbors->extents[self];
    const double period = neighbors->period;
    const size_t behind = neighbors->rank[self];
    const size_t ahead = neighbors->count - 1 - behind;
    Neighbor nearest = {NULL, range};
    if (direction > 0) {
        if (look_along(neighbors, own, 1, behind + 1, ahead, 0, strip, &nearest) && period > 0) {
            look_along(neighbors, own, 1, 0, behind, period, strip, &nearest);
        }
    } else if (look_along(neighbors, own, -1, behind - 1, behind, 0, strip, &nearest) &&
               period > 0) {
        look_along(neighbors, own, -1, neighbors->count - 1, ahead, period, strip, &nearest);
    }
    return nearest.extent != NULL ? nearest : (Neighbor){NULL, INFINITY};
}
