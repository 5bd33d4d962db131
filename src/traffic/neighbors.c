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

Neighbor neighbors_nearest(const NeighborIndex *neighbors, size_t self, double direction,
                           Interval strip, double range)
{
    const RoadExtent *own = &neighbors->extents[self];
    Neighbor nearest = {NULL, INFINITY};
    size_t rank = neighbors->rank[self];
    double lap = 0;
    for (size_t looked = 1; looked < neighbors->count; looked++) {
        /* Below 0 the rank wraps round, so it is out of range at both ends. */
        rank += direction > 0 ? 1 : (size_t)-1;
        if (rank >= neighbors->count) {
            if (neighbors->period == 0) {
                break;
            }
            rank = direction > 0 ? 0 : neighbors->count - 1;
            lap = neighbors->period;
        }
        const RoadExtent *other = &neighbors->extents[neighbors->order[rank]];
        double to_center = direction * (other->s - own->s) + lap - own->half_length;
        if (to_center - neighbors->max_half_length >= range) {
            break;
        }
        if (interval_gap(other->d, strip) < 0 && to_center - other->half_length < range) {
            range = to_center - other->half_length;
            nearest = (Neighbor){other, range};
        }
    }
    return nearest;
}
