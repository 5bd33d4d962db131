/* Steps a scenario through libveer, and brakes for whatever is ahead in the lane.
 *
 *     cc -o embed embed.c $(pkg-config --cflags --libs veer)
 */
#include <stdio.h>
#include <veer/veer.h>

static int must_brake(const VeerObservation *seen)
{
    const VeerBody *ego = seen->ego;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const VeerBody *other = seen->obstacles[i];
        double ahead = other->s - ego->s;
        double aside = other->d > ego->d ? other->d - ego->d : ego->d - other->d;
        if (ahead > 0 && ahead < 10 + 3 * ego->speed && aside < (other->width + ego->width) / 2) {
            return 1;
        }
    }
    return 0;
}

int main(int argc, char **argv)
{
    Veer *veer = veer_create();
    VeerStatus status = veer_load(veer, argc > 1 ? argv[1] : "single-obstacle");
    status = status == VEER_OK ? veer_start(veer, 0, 0) : status;
    while (status == VEER_OK && veer_is_running(veer)) {
        status = veer_step_command(veer, must_brake(veer_observation(veer)) ? -4 : 0, 0, 0);
    }
    if (status == VEER_OK) {
        printf("%s after %.1f m, with %.1f m to spare\n", veer_outcome(veer),
               veer_metric(veer, "path_length"), veer_metric(veer, "min_clearance"));
    } else {
        fprintf(stderr, "%s\n", veer_error(veer));
    }
    veer_destroy(veer);
    return status != VEER_OK;
}
