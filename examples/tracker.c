/* A small tracker as a plug-in: pure pursuit, and a speed loop.
 *
 *     cc -O2 -shared -fPIC -o tracker.so tracker.c -lm
 */
#include <math.h>
#include <veer/tracker.h>

const VeerParamSpec veer_tracker_params[] = {{"look_ahead", 0.5, 0.05, 5, NULL}, {0}};

static const char *track(void *state, const VeerMission *mission, const VeerTracking *now,
                         VeerCommand *command)
{
    (void)state;
    const double look_ahead = mission->params[0].value; /* in the order of the declaration */
    const VeerBody *ego = now->ego;
    const VeerPlanPoint *aim = now->plan;
    while (aim + 1 < now->plan + now->plan_count && aim->t < now->time + look_ahead) {
        aim++;
    }
    double dx = aim->x - ego->x;
    double dy = aim->y - ego->y;
    double left = dy * cos(ego->heading) - dx * sin(ego->heading);
    double curvature = 2 * left / fmax(dx * dx + dy * dy, 0.25);
    if (mission->on_tracks) {
        command->yaw_rate = ego->speed * curvature;
    } else {
        command->steer = atan((mission->front_axle + mission->rear_axle) * curvature);
    }
    command->accel = (aim->speed - ego->speed) / fmax(aim->t - now->time, look_ahead);
    return NULL;
}

const VeerTracker veer_tracker = {VEER_TRACKER_VERSION, NULL, track, NULL};
