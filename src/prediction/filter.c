#include "prediction/filter.h"

/* A difference of this many standard deviations is a real jump, and is taken at once. */
static const double jump_deviations = 5;

static Vec2 corrected(Vec2 expected, Vec2 sensed, double deviation, double gain)
{
    return vec_distance(expected, sensed) < jump_deviations * deviation
               ? vec_lerp(expected, sensed, gain)
               : sensed;
}

static void advance(ObstacleFilter *filter, Vec2 accel, double yaw_rate, double elapsed)
{
    Vec2 turn = vec_from_angle(yaw_rate * elapsed);
    Vec2 velocity = vec_step(vec_from_frame(filter->velocity, turn), accel, elapsed);
    filter->pose.position =
        vec_step(filter->pose.position, vec_add(filter->velocity, velocity), 0.5 * elapsed);
    filter->pose.facing = vec_from_frame(filter->pose.facing, turn);
    filter->velocity = velocity;
}

void obstacle_filter_update(ObstacleFilter *filter, const FilterSetup *setup, double time,
                            ObservedObstacle *obstacle)
{
    const SensorNoise *noise = &setup->noise;
    double elapsed = time - filter->time;
    bool missed_a_call = elapsed > 1.5 * setup->mission->plan_period;
    if (filter->sightings == 0 || missed_a_call) {
        *filter = (ObstacleFilter){1, time, obstacle->pose, obstacle->velocity};
        return;
    }
    Vec2 accel = vec_scale(vec_unit(obstacle->velocity, obstacle->pose.facing), obstacle->accel);
    advance(filter, accel, obstacle->yaw_rate, elapsed);

    /* The first few sightings are averaged evenly. */
    filter->sightings++;
    filter->time = time;
    double gain =
        greater(1 / (double)filter->sightings, elapsed / (elapsed + setup->time_constant));
    filter->pose.position =
        corrected(filter->pose.position, obstacle->pose.position, noise->position_noise, gain);
    filter->pose.facing =
        vec_unit(corrected(filter->pose.facing, obstacle->pose.facing, noise->heading_noise, gain),
                 obstacle->pose.facing);
    filter->velocity = corrected(filter->velocity, obstacle->velocity,
                                 noise->speed_noise + obstacle->speed * noise->heading_noise, gain);

    obstacle->pose = filter->pose;
    obstacle->velocity = filter->velocity;
    obstacle->speed = vec_length(filter->velocity);
    obstacle->accel = vec_dot(accel, vec_unit(filter->velocity, filter->pose.facing));
    observed_obstacle_locate(obstacle, &setup->mission->frame, obstacle->place.s);
}
