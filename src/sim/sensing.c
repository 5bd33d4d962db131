#include "sim/sensing.h"

#include "world/revisits.h"

bool sensing_start(Sensing *sensing, const Mission *mission, const SimSettings *sim,
                   const Snapshot *now, Arena *arena)
{
    *sensing = (Sensing){.mission = mission, .sim = sim, .now = now};
    sensing->ego = ego_is_noisy(&sim->ego_noise) ? &sensing->noisy_ego : &now->ego;
    if (mission->foresight && !foresight_start(&sensing->foresight, now->traffic, mission->duration,
                                               sim->foresight_time, arena)) {
        return false;
    }
    if (!sensor_start(&sensing->sensor, mission, sim->noise, arena)) {
        return false;
    }
    if (sim->occlusion) {
        sensing->sensor.occlusion = occlusion_create(now->traffic, sim->sensor_range, arena);
    }
    return (!sim->occlusion || sensing->sensor.occlusion != NULL) &&
           sensor_delay_start(&sensing->delay, mission, sim->sensor_delay, arena) &&
           finish_start(&sensing->finish, mission, arena);
}

/* What is in sight depends on where the vehicle is, not on where it takes itself to be. */
static Observation viewpoint(const Sensing *sensing)
{
    return (Observation){.time = sensing->now->time,
                         .ego = sensing->now->ego,
                         .place = sensing->now->place,
                         .foresight = sensing->mission->foresight ? &sensing->foresight : NULL};
}

void sensing_update(Sensing *sensing)
{
    const Snapshot *now = sensing->now;
    if (!sensing_has_true_ego(sensing)) {
        sensing->noisy_ego =
            ego_with_noise(&sensing->sim->ego_noise, sensing->mission->seed, now->time, now->ego);
    }
    if (sensing->delay.steps > 0) {
        sensor_delay_scan(&sensing->delay, &sensing->sensor, now->traffic, viewpoint(sensing));
    }
}

Observation sensing_observe(Sensing *sensing)
{
    Observation seen = viewpoint(sensing);
    if (sensing->delay.steps > 0) {
        sensor_delay_observe(&sensing->delay, &sensing->sensor, sensing->now->traffic, &seen);
    } else {
        sensor_observe(&sensing->sensor, sensing->now->traffic, &seen);
    }
    sensor_choose_passes(&sensing->sensor, &seen);
    if (!sensing_has_true_ego(sensing)) {
        seen.ego = *sensing->ego;
        seen.place = frame_locate(&sensing->mission->frame, seen.ego.pose.position, seen.place.s);
    }
    finish_observe(&sensing->finish, &seen);
    return seen;
}
