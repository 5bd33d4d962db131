#include "planners/baselines/dwa_search.h"

/* An arc, with how far it is free. */
typedef struct {
    size_t index;
    SampledPath path;
    double to_edge, to_obstacle;
    double clearance;
    double stop_margin;
} DwaArc;

/* A choice is driven for this long, in s, before braking can begin. */
static double reaction_time(const Dwa *dwa)
{
    return greater(dwa->mission->plan_period, SPEED_STEP);
}

/* The brakes act an actuation delay after they are asked to, and on a vehicle that may have overrun
 * its plan. */
static const PathTiming *braked_after(Dwa *dwa, size_t speed, double wait, PathTiming *timing)
{
    if (timing->count == 0) {
        double until_braking = reaction_time(dwa) + dwa->mission->actuation_delay + wait;
        window_time(&dwa->window, dwa->foremost, dwa->window.speeds[speed], until_braking, 2,
                    timing);
    }
    return timing;
}

static const PathTiming *braked(Dwa *dwa, size_t speed)
{
    return braked_after(dwa, speed, 0, &dwa->timings[speed].braked);
}

const PathTiming *dwa_longest_stop(Dwa *dwa)
{
    return braked(dwa, 0);
}

static const PathTiming *braked_late(Dwa *dwa, size_t speed)
{
    return braked_after(dwa, speed, dwa->reserve_time, &dwa->timings[speed].late);
}

static const PathTiming *held(Dwa *dwa, size_t speed)
{
    PathTiming *timing = &dwa->timings[speed].held;
    if (timing->count == 0) {
        window_time(&dwa->window, dwa->planned, dwa->window.speeds[speed], INFINITY,
                    dwa->checker.steps, timing);
    }
    return timing;
}

static void trace_arc(const Dwa *dwa, size_t index, DwaArc *arc)
{
    arc->index = index;
    window_trace(&dwa->window, index, dwa->reach, &arc->path);
    arc->to_edge = collision_with_edges(&dwa->checker, &arc->path);
    arc->to_obstacle = collision_with_standing(&dwa->checker, &arc->path);
    double room = room_past_goal(&dwa->checker, &arc->path, arc->to_obstacle);
    double free = room > 0 ? arc->to_edge : lesser(arc->to_edge, arc->to_obstacle);
    arc->clearance = lesser(free / dwa->clearance_range, 1);
    arc->stop_margin = gap_within_room(dwa->stop_margin, room);
}

static double score(const Dwa *dwa, size_t arc, size_t speed, double clearance)
{
    return dwa->headings[arc] + dwa->velocities[speed] +
           dwa->settings->clearance_weight * clearance;
}

static bool may_win(const Dwa *dwa, double highest_score)
{
    return dwa->settings->check_all || highest_score > dwa->best.score;
}

static double checked_time(const Dwa *dwa)
{
    return (double)(dwa->checker.steps - 1) * SPEED_STEP;
}

static bool meets_traffic(const Dwa *dwa, const DwaArc *arc, const PathTiming *timing)
{
    return isfinite(collision_with_moving(&dwa->checker, &arc->path, timing, false).time);
}

/* As with stop_margin, only the slowest speed may use up the reserve. */
static bool can_brake_for_traffic(Dwa *dwa, const DwaArc *arc, size_t speed)
{
    bool keeps_reserve = dwa->reserve_time > 0 && speed + 1 < dwa->window.speed_count;
    return !meets_traffic(dwa, arc, braked(dwa, speed)) &&
           !(keeps_reserve && meets_traffic(dwa, arc, braked_late(dwa, speed)));
}

/* Neighbouring candidates mostly meet the same obstacle, and one look at it then rules them out. */
static bool is_held_up_too_soon(Dwa *dwa, const DwaArc *arc, size_t speed)
{
    double weight = dwa->settings->clearance_weight;
    if (dwa->last_met == NULL || weight == 0) {
        return false;
    }
    double needed = (dwa->best.score - score(dwa, arc->index, speed, 0)) / weight;
    double time = collision_in_step(&dwa->checker, &arc->path, held(dwa, speed), dwa->last_met,
                                    needed * checked_time(dwa))
                      .time;
    return !may_win(dwa, score(dwa, arc->index, speed, lesser(time / checked_time(dwa), 1)));
}

/* Whether a candidate is admissible; if it is, and the best so far, it is taken. */
static DwaStatus consider(Dwa *dwa, const DwaArc *arc, size_t speed)
{
    const DynamicWindow *window = &dwa->window;
    if (fabs(window->curvatures[arc->index]) > window->max_curvature[speed]) {
        return DWA_TOO_SHARP;
    }
    double stop = path_timing_end(braked(dwa, speed)).s;
    if (stop > arc->to_edge) {
        return DWA_OFF_ROAD;
    }
    /* Only the slowest speed may use up the margin, so that a stop once begun stays admissible. */
    double margin = speed + 1 < dwa->window.speed_count ? arc->stop_margin : 0;
    if (stop + margin > arc->to_obstacle) {
        return DWA_HITS_STANDING;
    }
    double free = lesser(arc->to_edge, arc->to_obstacle - margin);
    if (is_held_up_too_soon(dwa, arc, speed)) {
        return DWA_ADMISSIBLE;
    }
    MovingContact contact = NO_CONTACT;
    if (dwa->checker.moving_count > 0) {
        contact = collision_with_moving(&dwa->checker, &arc->path, held(dwa, speed), true);
        dwa->last_met = contact.obstacle != NULL ? contact.obstacle : dwa->last_met;
    }
    double clearance = lesser(arc->clearance, contact.time / checked_time(dwa));
    double spare = greater(lesser(free, contact.distance) - stop, 0);
    DwaChoice choice = {arc->index, speed, score(dwa, arc->index, speed, clearance),
                        reaction_time(dwa) +
                            spare / greater(window->speeds[0], window->least_speed)};
    if (isfinite(contact.time) && may_win(dwa, choice.score) &&
        !can_brake_for_traffic(dwa, arc, speed)) {
        return DWA_HITS_MOVING;
    }
    if (choice.score > dwa->best.score) {
        dwa->best = choice;
    }
    return DWA_ADMISSIBLE;
}

static void order_by_heading(const Dwa *dwa, size_t order[WINDOW_MAX_ARCS])
{
    for (size_t arc = 0; arc < dwa->window.arc_count; arc++) {
        size_t at = arc;
        for (; at > 0 && dwa->headings[order[at - 1]] < dwa->headings[arc]; at--) {
            order[at] = order[at - 1];
        }
        order[at] = arc;
    }
}

/* Heading and speed bound a score from above, so candidates are checked in their order until no
 * bound beats the best. That finds what checking them all would. */
void dwa_search(Dwa *dwa, DwaSearch kind)
{
    size_t fastest = kind == SEARCH_HARD_BRAKING ? dwa->window.speed_count - 1 : 0;
    size_t order[WINDOW_MAX_ARCS] = {0};
    order_by_heading(dwa, order);
    dwa->last_met = NULL;
    dwa->best = (DwaChoice){.score = -INFINITY};
    for (size_t i = 0; i < DWA_STATUS_COUNT; i++) {
        dwa->counts[i] = 0;
    }
    for (size_t i = 0; i < dwa->window.arc_count && may_win(dwa, score(dwa, order[i], fastest, 1));
         i++) {
        DwaArc arc;
        trace_arc(dwa, order[i], &arc);
        if (i == 0 && kind == SEARCH_IN_COMFORT) {
            dwa->gives_way = dwa->mission->road == NULL && meets_traffic(dwa, &arc, held(dwa, 0));
        }
        for (size_t speed = fastest; speed < dwa->window.speed_count &&
                                     may_win(dwa, score(dwa, arc.index, speed, arc.clearance));
             speed++) {
            dwa->counts[consider(dwa, &arc, speed)]++;
        }
    }
}
