#include "prediction/shifts.h"

#include "base/random.h"
#include "fixture.h"

enum {
    TIMES = 23
};

Test(shifts, a_row_of_shifts_is_that_of_one_time_after_another)
{
    Random random = random_stream(1, "shifts");
    PredictionFixture fixture;
    fixture_init(&fixture);
    fixture_bend(&fixture, 200);
    fixture_start(&fixture);
    int linear = 0;
    for (int round = 0; round < 200; round++) {
        const Forecast *forecast =
            fixture_forecast(&fixture, (SensedMotion){.position = {20, 3},
                                                      .heading = random_uniform(&random, -0.6, 0.8),
                                                      .speed = random_uniform(&random, 0, 30),
                                                      .accel = random_uniform(&random, -5, 2)});
        double times[TIMES];
        double s[TIMES];
        double d[TIMES];
        for (size_t i = 0; i < TIMES; i++) {
            times[i] = random_uniform(&random, 0, 10);
        }
        forecast_shifts_kernel()(forecast, times, TIMES, s, d);
        for (size_t i = 0; i < TIMES; i++) {
            Frenet one = forecast_shift(forecast, times[i]);
            assert_that(s[i] == one.s && d[i] == one.d, "round %d at %g s", round, times[i]);
        }
        linear += forecast->is_linear;
    }
    cr_assert(linear > 20 && linear < 180, "%d", linear);
    arena_free(&fixture.arena);
}
