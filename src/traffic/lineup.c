#include "traffic/lineup.h"

#include <gsl/gsl_sort_double.h>

bool lineup_start(Lineup *lineup, size_t count, Arena *arena)
{
    *lineup = (Lineup){
        .bodies = ARENA_NEW(arena, LaneBody, count),
        .count = count,
        .order = ARENA_NEW(arena, size_t, count),
        .rank = ARENA_NEW(arena, size_t, count),
    };
    return lineup->bodies != NULL && lineup->order != NULL && lineup->rank != NULL;
}

bool lineup_sort(Lineup *lineup, Arena *arena)
{
    double *stations = ARENA_NEW(arena, double, lineup->count);
    if (stations == NULL) {
        return false;
    }
    for (size_t i = 0; i < lineup->count; i++) {
        stations[i] = lineup->bodies[i].s;
    }
    gsl_sort_index(lineup->order, stations, 1, lineup->count);
    lineup_update(lineup);
    return true;
}

/* An insertion sort, which takes linear time as few vehicles pass each other in one step. */
void lineup_update(Lineup *lineup)
{
    const LaneBody *bodies = lineup->bodies;
    size_t *order = lineup->order;
    double longest = 0;
    for (size_t i = 0; i < lineup->count; i++) {
        size_t moved = order[i];
        size_t rank = i;
        for (; rank > 0 && bodies[order[rank - 1]].s > bodies[moved].s; rank--) {
            order[rank] = order[rank - 1];
            lineup->rank[order[rank]] = rank;
        }
        order[rank] = moved;
        lineup->rank[moved] = rank;
        longest = greater(longest, bodies[moved].reach);
    }
    lineup->longest_reach = longest;
}

Neighbor lineup_neighbor(const Lineup *lineup, size_t self, double way, Interval strip,
                         double range)
{
    const LaneBody *own = &lineup->bodies[self];
    Neighbor nearest = {NULL, INFINITY};
    /* Below 0 the rank wraps round, which ends the loop as well. */
    size_t stride = way > 0 ? 1 : (size_t)-1;
    for (size_t rank = lineup->rank[self] + stride; rank < lineup->count; rank += stride) {
        const LaneBody *other = &lineup->bodies[lineup->order[rank]];
        double to_center = way * (other->s - own->s) - own->reach;
        if (to_center - lineup->longest_reach >= range) {
            break;
        }
        if (interval_gap(other->d, strip) < 0 && to_center - other->reach < range) {
            range = to_center - other->reach;
            nearest = (Neighbor){other, range};
        }
    }
    return nearest;
}
