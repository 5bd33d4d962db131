#include "world/problem_checksum.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

static void mix_bits(uint64_t *sum, uint64_t bits)
{
    *sum = (*sum ^ bits) * 0x9e3779b97f4a7c15U;
    *sum ^= *sum >> 32;
}

/* All NANs are alike, and so are both zeros. */
static void mix_numbers(uint64_t *sum, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = isnan(values[i]) ? 1U : 0U;
        if (!isnan(values[i]) && values[i] != 0) {
            memcpy(&bits, &values[i], sizeof bits);
        }
        mix_bits(sum, bits);
    }
}

#define MIX(sum, ...) \
    mix_numbers((sum), (const double[]){__VA_ARGS__}, COUNT_OF(((const double[]){__VA_ARGS__})))

static void mix_points(uint64_t *sum, const Vec2 *points, size_t count)
{
    mix_bits(sum, count);
    for (size_t i = 0; i < count; i++) {
        MIX(sum, points[i].x, points[i].y);
    }
}

static void mix_obstacle(uint64_t *sum, const Obstacle *obstacle)
{
    MIX(sum, obstacle->shape.kind, obstacle->shape.length, obstacle->shape.width, obstacle->speed,
        obstacle->accel, obstacle->yaw_rate, obstacle->behavior, (double)obstacle->waypoint_count,
        (double)obstacle->event_count, (double)obstacle->recording_count);
    mix_points(sum, obstacle->polygon, obstacle->polygon_count);
    if (obstacle->recording_count == 0) {
        MIX(sum, obstacle->x, obstacle->y, obstacle->heading);
    }
    for (size_t i = 0; i < obstacle->recording_count; i++) {
        const Waypoint *sample = &obstacle->recording[i];
        MIX(sum, sample->t, sample->x, sample->y, sample->heading, sample->speed);
    }
}

static void mix_goal(uint64_t *sum, const Goal *goal)
{
    MIX(sum, goal->time_step);
    for (const GoalState *state = goal->states; state < goal->states + goal->state_count; state++) {
        MIX(sum, state->time.low, state->time.high, state->speed.low, state->speed.high,
            state->heading.low, state->heading.high);
        for (const GoalArea *area = state->areas; area < state->areas + state->area_count; area++) {
            mix_bits(sum, area->lanelet != NULL ? text_hash(area->lanelet->id) : 0);
            mix_points(sum, area->polygon, area->polygon_count);
            MIX(sum, area->center.x, area->center.y, area->radius);
        }
    }
}

ProblemChecksum problem_checksum(const Scenario *scenario)
{
    const CommonRoadOrigin *origin = &scenario->commonroad;
    const EgoStart *ego = &scenario->ego;
    const Vehicle *vehicle = &scenario->vehicle;
    const LaneletMap *map = scenario->road != NULL ? scenario->road->map : NULL;
    uint64_t sum = text_hash(origin->benchmark);
    mix_bits(&sum, text_hash(origin->problem));
    MIX(&sum, origin->first_step, origin->problem_count, origin->starts_in_contact,
        origin->yaw_rate, origin->slip_angle);
    MIX(&sum, ego->x, ego->y, ego->heading, ego->speed, ego->yaw_rate);
    MIX(&sum, vehicle->kind, vehicle->length, vehicle->width, vehicle->mass,
        vehicle->car.front_axle, vehicle->car.rear_axle);
    for (size_t i = 0; map != NULL && i < map->count; i++) {
        mix_bits(&sum, text_hash(map->lanelets[i].id));
        mix_points(&sum, map->lanelets[i].left, map->lanelets[i].count);
        mix_points(&sum, map->lanelets[i].right, map->lanelets[i].count);
    }
    for (size_t i = 0; i < scenario->obstacle_count; i++) {
        mix_obstacle(&sum, &scenario->obstacles[i]);
    }
    for (size_t i = 0; i < origin->second_reading_count; i++) {
        mix_obstacle(&sum, &origin->second_reading[i]);
    }
    if (scenario->goal.full != NULL) {
        mix_goal(&sum, scenario->goal.full);
    }
    ProblemChecksum checksum;
    snprintf(checksum.text, sizeof checksum.text, "%016" PRIx64, sum);
    return checksum;
}
