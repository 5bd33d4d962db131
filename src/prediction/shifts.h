/* A forecast read at many times at once, in vectors. */
#pragma once

#include "prediction/forecast.h"

/* Sets s[i] and d[i] to forecast_shift at times[i], to the last bit. */
typedef void ForecastShifts(const Forecast *forecast, const double *times, size_t count, double *s,
                            double *d);

/* The vector or the portable version, whichever suits this processor. */
ForecastShifts *forecast_shifts_kernel(void);
