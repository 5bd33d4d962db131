#include "planners/qian/local_path.h"

bool qian_local_path_init(QianLocalPath *local, const Mission *mission, Arena *arena)
{
    local->random = random_stream(mission->seed, "annealing");
    local->escapes = ARENA_NEW(arena, double, mission->max_obstacles + 1);
    for (size_t i = 0; local->escapes != NULL && i < mission->max_obstacles; i++) {
        local->escapes[i] = NAN;
    }
    return local->escapes != NULL;
}

static QianRepeller repeller_of(const QianSituation *now, const ObservedObstacle *obstacle)
{
    double touch = 0.5 * (obstacle->d.high - obstacle->d.low + now->mission->vehicle.width);
    double contact =
        touch + now->settings->profiler.min_clearance + now->settings->field.contact_margin;
    return (QianRepeller){.center = interval_middle(obstacle->d),
                          .reach = greater(touch + now->settings->side_reach, contact),
                          .contact = contact};
}

/* Whether its field reaches the point's way, and the corridor has room to pass it. Only a
 * standing obstacle may be passed outside the lane without a lane-change check. */
static bool repels(const QianSituation *now, const ObservedObstacle *obstacle,
                   QianCorridor corridor)
{
    QianRepeller repeller = repeller_of(now, obstacle);
    Interval room = corridor.bounds;
    Interval way = interval_with(room, corridor.entry);
    if (interval_gap(way, interval_around(repeller.center, repeller.reach)) >= 0 ||
        obstacle->forecast->crosses ||
        qian_gap_behind(now, obstacle) > now->settings->field.rear_field_time * now->speed) {
        return false;
    }
    if (!obstacle->forecast->stands) {
        const Road *road = now->mission->road;
        double center = road_lane_center(road, corridor.lane);
        double leeway = 0.5 * (road->lane_width - now->mission->vehicle.width);
        room = (Interval){greater(room.low, center - leeway), lesser(room.high, center + leeway)};
    }
    return interval_inset(room, interval_around(repeller.center, repeller.contact)) < 0;
}

/* Keeps the nearest, if there are too many. */
static void collect_obstacles(QianLocalPath *local, const QianSituation *now, QianCorridor corridor)
{
    local->obstacle_count = 0;
    for (size_t i = 0; i < now->seen->obstacle_count && now->settings->repulsion; i++) {
        const ObservedObstacle *obstacle = &now->seen->obstacles[i];
        if (!repels(now, obstacle, corridor)) {
            local->escapes[obstacle->index] = NAN;
            continue;
        }
        size_t slot = local->obstacle_count < QIAN_MAX_REPELLERS ? local->obstacle_count++
                                                                 : QIAN_MAX_REPELLERS;
        for (; slot > 0 && local->obstacles[slot - 1].obstacle->s.low > obstacle->s.low; slot--) {
            if (slot < QIAN_MAX_REPELLERS) {
                local->obstacles[slot] = local->obstacles[slot - 1];
            }
        }
        if (slot < QIAN_MAX_REPELLERS) {
            local->obstacles[slot] = (QianFieldObstacle){obstacle, obstacle->forecast, false};
        }
    }
}

typedef struct {
    QianSection section;
    double d;      /* of the point */
    double escape; /* the way past that attracts instead of the route, or NAN */
    size_t obstacle_of[QIAN_MAX_REPELLERS]; /* by repeller */
} QianNodeField;

/* The decision has chosen the side. An obstacle in the lane that is being left must not push the
 * point back while that is still on its other side. */
static bool bars_the_way(QianCorridor corridor, double d, double center)
{
    double nearest = clamp(d, corridor.bounds.low, corridor.bounds.high);
    return (center - d) * (nearest - center) > 0;
}

/* The field at one node. Near an obstacle that annealing has found a way past, that way attracts.
 */
static void field_at_node(QianNodeField *field, const QianLocalPath *local,
                          const QianSituation *now, QianCorridor corridor, const QianSpline *spline,
                          size_t node)
{
    QianSection *section = &field->section;
    section->attractor = road_lane_center(now->mission->road, corridor.lane);
    section->ratio = now->settings->repulsion_ratio;
    section->bounds = corridor.bounds;
    section->count = 0;
    field->escape = NAN;
    Interval ego = interval_around(spline->s[node], 0.5 * now->mission->vehicle.length);
    ego.high += spline->s[node + 1] - spline->s[node];
    double nearest = 1;
    for (size_t i = 0; i < local->obstacle_count; i++) {
        const QianFieldObstacle *repelling = &local->obstacles[i];
        Frenet shift = forecast_shift(repelling->forecast, spline->arrival[node].time);
        double gap =
            interval_gap((Interval){ego.low - shift.s, ego.high - shift.s}, repelling->obstacle->s);
        double radius = qian_field_radius(now->settings, spline->arrival[node].speed,
                                          repelling->obstacle->rate.s);
        QianRepeller repeller = repeller_of(now, repelling->obstacle);
        repeller.center += shift.d;
        if (gap >= radius || bars_the_way(corridor, field->d, repeller.center)) {
            continue;
        }
        repeller.along = greater(gap, 0) / radius;
        repeller.across = repeller.reach / sqrt(square(repeller.reach) + square(greater(gap, 0)));
        field->obstacle_of[section->count] = i;
        section->repellers[section->count++] = repeller;

        double escape = local->escapes[repelling->obstacle->index];
        if (!isnan(escape) && repeller.along < nearest) {
            nearest = repeller.along;
            field->escape = clamp(escape, corridor.bounds.low, corridor.bounds.high);
            section->attractor = field->escape;
        }
    }
}

/* False if the point ends against an obstacle, in a local minimum; `field` then says where. One
 * that it meets before it is in the corridor is no trap, but a matter of speed. */
static bool walk(QianNodeField *field, const QianLocalPath *local, const QianSituation *now,
                 QianCorridor corridor, QianSpline *spline)
{
    const QianSection *section = &field->section;
    double escape = NAN;
    field->d = corridor.entry;
    for (size_t node = 0; node < QIAN_TARGET_NODES; node++) {
        field_at_node(field, local, now, corridor, spline, node);
        if (!isnan(field->escape) && field->escape != escape) {
            field->d = escape = field->escape; /* annealing's move, over the ridge */
        }
        if (node > 0) {
            field->d = qian_section_advance(section, field->d, spline->lead[node],
                                            now->settings->field.descent_step);
            if (field->d >= corridor.bounds.low && field->d <= corridor.bounds.high &&
                qian_section_contact(section, field->d) < section->count) {
                return false;
            }
        }
        spline->target[node] = field->d;
    }
    return true;
}

/* Finds a way past the obstacle that the point has run into, or else leaves it out. */
static void leave_local_minimum(QianLocalPath *local, const QianSituation *now,
                                QianNodeField *field)
{
    double d = field->d;
    const QianSettings *settings = now->settings;
    size_t blocking = field->obstacle_of[qian_section_contact(&field->section, d)];
    QianFieldObstacle *repelling = &local->obstacles[blocking];
    double escape = NAN;
    if (settings->annealing && !repelling->annealed) {
        QianAnnealing annealing = {settings->annealing_temperature, settings->annealing_cooling,
                                   settings->field.annealing_stride,
                                   lesser(settings->max_steer, now->mission->vehicle.car.max_steer),
                                   settings->field.annealing_moves};
        escape = qian_section_anneal(&field->section, d, &annealing, &local->random);
    }
    repelling->annealed = true;
    local->escapes[repelling->obstacle->index] = escape;
    if (isnan(escape)) {
        /* What lies beside or beyond it is not reached, and must not push the vehicle about. */
        double reached = repelling->obstacle->s.low - now->mission->vehicle.length;
        while (repelling->obstacle->forecast->stands && blocking > 0 &&
               local->obstacles[blocking - 1].obstacle->s.low > reached) {
            blocking--;
        }
        local->obstacle_count = blocking;
    }
}

void qian_local_path_find(QianLocalPath *local, const QianSituation *now, QianCorridor corridor,
                          QianSpline *spline)
{
    collect_obstacles(local, now, corridor);

    /* Each round anneals at an obstacle for the first time or drops one, so the loop ends. */
    QianNodeField field;
    while (!walk(&field, local, now, corridor, spline)) {
        leave_local_minimum(local, now, &field);
    }
}
