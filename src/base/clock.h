/* Clocks, for timing.csv, progress and benchmarks. No result may depend on them. */
#pragma once

#include <time.h>

/* Seconds for which this thread has run. Other work on the machine does not count, but a reading is
 * a system call. */
static inline double clock_thread_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Seconds since some fixed instant. */
static inline double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
