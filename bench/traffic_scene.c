#include "traffic_scene.h"

#include "bench.h"
#include "scratch.h"

static void write_car(FILE *json, const Car *car)
{
    fprintf(json, "{\"x\": %g, \"y\": %g, \"speed\": %g, \"target_speed\": %g", car->x,
            3.5 * (car->lane - 1), car->speed, car->target_speed);
}

const char *traffic_scene(const Car *cars, size_t count, size_t ego, double duration,
                          bool lane_changes, Arena *arena)
{
    const char *path = scratch_path(bench_must(arena_printf(arena, "%zu.json", count)), arena);
    FILE *json = scratch_open(path);
    fprintf(json, "{\"duration\": %g, \"road\": {\"lanes\": 3}, \"ego\": ", duration);
    write_car(json, &cars[ego]);
    const char *opening = "}, \"obstacles\": [";
    for (size_t i = 0; i < count; i++) {
        if (i != ego) {
            fputs(opening, json);
            write_car(json, &cars[i]);
            fprintf(json, ", \"behavior\": \"idm\", \"idm\": {\"lane_changes\": %s}}",
                    lane_changes ? "true" : "false");
            opening = ", ";
        }
    }
    fputs("]}", json);
    scratch_close(json);
    return path;
}
