#include "world/revisits.h"

#include "road/passes.h"

void sensor_choose_passes(Sensor *sensor, const Observation *seen)
{
    const Road *road = sensor->mission->road;
    for (size_t i = 0; road != NULL && road->revisits && i < seen->obstacle_count; i++) {
        ObservedObstacle *obstacle = &sensor->visible[i];
        const RoadBody body = {obstacle->pose.position, obstacle->velocity,
                               obstacle->shape->radius};
        observed_obstacle_locate(obstacle, &road->frame,
                                 road_locate_from(road, body, seen->place.s).s);
    }
}
