#include "prediction/shifts.h"

#include "base/simd.h"

SIMD_BODY void shifts(const Forecast *restrict forecast, const double *restrict times, size_t count,
                      double *restrict s, double *restrict d)
{
    if (!forecast->is_linear) {
        for (size_t i = 0; i < count; i++) {
            Frenet shift = forecast_sample(forecast, times[i]).shift;
            s[i] = shift.s;
            d[i] = shift.d;
        }
        return;
    }
    /* With a copy the compiler may read all of it, and so needs no branch. */
    const ForecastRamp ramp = forecast->ramp;
    for (size_t i = 0; i < count; i++) {
        double distance = forecast_ramp_distance(&ramp, times[i]);
        s[i] = forecast->per_metre.s * distance;
        d[i] = forecast->per_metre.d * distance +
               forecast->drift * lesser(times[i], forecast->drift_time);
    }
}

SIMD_WIDE static void shifts_wide(const Forecast *forecast, const double *times, size_t count,
                                  double *s, double *d)
{
    shifts(forecast, times, count, s, d);
}

static void shifts_portable(const Forecast *forecast, const double *times, size_t count, double *s,
                            double *d)
{
    shifts(forecast, times, count, s, d);
}

ForecastShifts *forecast_shifts_kernel(void)
{
    return simd_is_wide() ? shifts_wide : shifts_portable;
}
