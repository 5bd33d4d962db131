#include "trackers/ltv_mpc/bicycle.h"

#include "base/random.h"
#include "support/check.h"

static Bicycle sedan_at(double speed)
{
    return (Bicycle){1270, 2875, 1.015, 1.795, 112000, 68000, speed};
}

/* Lu et al., eqs. 24 and 25, along a straight path. */
static void equations(const Bicycle *car, const double *x, double values[6])
{
    double front_slip =
        x[STATE_STEER] - atan2(x[STATE_VY] + car->front_axle * x[STATE_YAW_RATE], car->speed);
    double rear_slip = -atan2(x[STATE_VY] - car->rear_axle * x[STATE_YAW_RATE], car->speed);
    double front = car->front_stiffness * front_slip * cos(x[STATE_STEER]);
    double rear = car->rear_stiffness * rear_slip;
    values[0] = car->speed * sin(x[STATE_HEADING]) + x[STATE_VY] * cos(x[STATE_HEADING]);
    values[1] = (front + rear) / car->mass - car->speed * x[STATE_YAW_RATE];
    values[2] = (front * car->front_axle - rear * car->rear_axle) / car->yaw_inertia;
    values[3] = front_slip;
    values[4] = rear_slip;
    values[5] = (front + rear) / car->mass;
}

Test(mpc_bicycle, jacobians_match_finite_differences)
{
    const double h = 1e-6;
    Random random = random_stream(1, "bicycle");
    for (int trial = 0; trial < 200; trial++) {
        Bicycle car = sedan_at(random_uniform(&random, 1, 45));
        double x[BICYCLE_STATES];
        for (int i = 0; i < BICYCLE_STATES; i++) {
            x[i] = random_uniform(&random, -0.6, 0.6);
        }
        LinearBicycle l;
        bicycle_linearise(&car, x, &l);
        Linearised all[] = {l.offset_rate, l.vy_rate,   l.yaw_accel,
                            l.front_slip,  l.rear_slip, l.lat_accel};
        for (int i = 0; i < BICYCLE_STATES; i++) {
            double here[6], above[6], below[6];
            equations(&car, l.state, here);
            x[i] = l.state[i] + h;
            equations(&car, x, above);
            x[i] = l.state[i] - h;
            equations(&car, x, below);
            x[i] = l.state[i];
            for (int q = 0; q < 6; q++) {
                assert_near(all[q].value, here[q], 1e-10);
                assert_near(all[q].by[i], (above[q] - below[q]) / (2 * h), 1e-6);
            }
        }
    }
}

Test(mpc_bicycle, prediction_follows_a_fine_integration_from_a_crawl_to_45_mps)
{
    const Condenser horizon = {.steps = 20, .moves = 10, .stride = 2};
    const double speeds[] = {0.5, 5, 20, 45};
    const double move = 0.02;
    const double path_rate = 0.01;
    double turns[20];
    for (size_t k = 0; k < 20; k++) {
        turns[k] = 0.05 * path_rate;
    }
    for (size_t s = 0; s < COUNT_OF(speeds); s++) {
        Bicycle car = sedan_at(speeds[s]);
        double x[BICYCLE_STATES] = {0, 0.01, 0.002, 0.003, 0.004};
        LinearBicycle linear;
        Response changes[BICYCLE_STATES];
        bicycle_linearise(&car, x, &linear);
        bicycle_predict(&linear, &horizon, 0.05, turns, changes);
        for (int tick = 0; tick < 10000; tick++) {
            double rates[6];
            equations(&car, x, rates);
            x[STATE_OFFSET] += 1e-4 * rates[0];
            x[STATE_HEADING] += 1e-4 * (x[STATE_YAW_RATE] - path_rate);
            x[STATE_VY] += 1e-4 * rates[1];
            x[STATE_YAW_RATE] += 1e-4 * rates[2];
            x[STATE_STEER] += tick < 1000 ? 1e-4 * move : 0;
        }
        for (int i = 0; i < BICYCLE_STATES; i++) {
            double predicted = linear.state[i] + changes[i].free[19] + move * changes[i].forced[19];
            assert_near(predicted, x[i], 0.01 * fabs(x[i]) + 1e-5);
        }
    }
}
