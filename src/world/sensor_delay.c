#include "world/sensor_delay.h"

#include <string.h>

static size_t whole_steps(const Mission *mission, double time)
{
    return (size_t)round(time / mission->step);
}

bool sensor_delay_start(SensorDelay *delay, const Mission *mission, double time, Arena *arena)
{
    *delay = (SensorDelay){.steps = whole_steps(mission, time)};
    if (delay->steps == 0) {
        return true;
    }
    delay->steps_per_plan = whole_steps(mission, mission->plan_period);
    delay->room = delay->steps / delay->steps_per_plan + 1;
    delay->scans = ARENA_NEW(arena, Scan, delay->room);
    for (size_t i = 0; delay->scans != NULL && i < delay->room; i++) {
        delay->scans[i].obstacles = ARENA_NEW(arena, ObservedObstacle, mission->max_obstacles);
        if (delay->scans[i].obstacles == NULL) {
            return false;
        }
    }
    return delay->scans != NULL;
}

/* Where the scan is kept that the planner gets at a step. */
static Scan *scan_due_at(const SensorDelay *delay, size_t step)
{
    return &delay->scans[step / delay->steps_per_plan % delay->room];
}

void sensor_delay_scan(SensorDelay *delay, Sensor *sensor, const Traffic *traffic, Observation now)
{
    size_t step = whole_steps(sensor->mission, now.time);
    size_t due = step + delay->steps;
    if (step > 0 && due % delay->steps_per_plan != 0) {
        return;
    }
    sensor_observe(sensor, traffic, &now);
    for (size_t at = step == 0 ? 0 : due; at <= due; at += delay->steps_per_plan) {
        Scan *scan = scan_due_at(delay, at);
        scan->time = now.time;
        scan->count = now.obstacle_count;
        memcpy(scan->obstacles, now.obstacles, now.obstacle_count * sizeof *now.obstacles);
    }
}

void sensor_delay_observe(const SensorDelay *delay, Sensor *sensor, const Traffic *traffic,
                          Observation *seen)
{
    const Scan *scan = scan_due_at(delay, whole_steps(sensor->mission, seen->time));
    size_t count = 0;
    for (size_t i = 0, next = 0; i < traffic->count; i++) {
        bool was_seen = next < scan->count && scan->obstacles[next].index == i;
        if (sensor_foresees(seen, i)) {
            count += sensor_sight(sensor, traffic, i, seen, &sensor->visible[count]);
        } else if (was_seen) {
            sensor->visible[count] = scan->obstacles[next];
            sensor->visible[count++].age += seen->time - scan->time;
        }
        next += was_seen;
    }
    seen->obstacles = sensor->visible;
    seen->obstacle_count = count;
}
