/* A small planner as a plug-in: it heads for the nearest lane that is free ahead, or else stops.
 *
 *     cc -O2 -shared -fPIC -o planner.so planner.c -lm
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <veer/planner.h>

const VeerParamSpec veer_planner_params[] = {{"change_time", 3.5, 0.1, 60, NULL}, {0}};

/* A lane change in progress. */
typedef struct {
    double from_s, from_d, to_d;
    double change_time;
} State;

static void *create(const VeerMission *mission)
{
    State *state = malloc(sizeof *state);
    if (state == NULL) {
        return NULL;
    }
    const double change_time = mission->params[0].value; /* in the order of the declaration */
    *state = (State){-1e9, mission->home_d, mission->home_d, change_time};
    return state;
}

static int is_free(const VeerObservation *seen, double d, double look_ahead)
{
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const VeerBody *other = seen->obstacles[i];
        double ahead = other->s - seen->ego->s;
        double reach = 10 + look_ahead * fmax(seen->ego->speed - other->s_rate, 0);
        if (ahead > -10 && ahead < reach &&
            fabs(other->d - d) < (other->width + seen->ego->width) / 2 + 0.3) {
            return 0;
        }
    }
    return 1;
}

static int plan(void *self, const VeerMission *mission, const VeerObservation *seen, VeerPlan *out)
{
    State *state = self;
    const VeerBody *ego = seen->ego;
    double best = INFINITY;
    for (int lane = 0; lane < mission->lanes; lane++) {
        double d = mission->right_edge + (lane + 0.5) * mission->lane_width;
        if (is_free(seen, d, state->change_time) &&
            fabs(d - state->to_d) < fabs(best - state->to_d)) {
            best = d;
        }
    }
    if (isinf(best)) {
        strncpy(out->reason, "no lane is free", sizeof out->reason);
        return VEER_NO_PLAN;
    }
    if (best != state->to_d) {
        *state = (State){ego->s, ego->d, best, state->change_time};
    }
    for (; out->count < 20; out->count++) {
        double t = 0.2 * (double)out->count;
        double s = ego->s + mission->target_speed * t;
        double u = fmin((s - state->from_s) / (state->change_time * mission->target_speed), 1);
        double share = u * u * u * (10 - 15 * u + 6 * u * u);
        out->points[out->count] = (VeerPoint){t, s, state->from_d + share * (best - state->from_d)};
    }
    return VEER_ALONG_ROAD;
}

const VeerPlanner veer_planner = {VEER_PLANNER_VERSION, create, plan, free};
