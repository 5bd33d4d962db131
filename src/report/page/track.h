/* A motion or a curve, thinned to the few samples between which straight lines stay close to all
 * the others, and written as a short list of integers. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

/* The tolerance to start from, in m: under a pixel in the replay. */
#define TRACK_FINEST 0.02

enum {
    TRACK_CHANNELS = 4 /* x and y in m, a continuous heading in rad, and speed in m/s */
};

typedef struct {
    double at; /* a time, or a distance along a curve; never less than the one before */
    double values[TRACK_CHANNELS];
    double slack; /* how many tolerances this sample may be missed by; at least 1 */
} TrackSample;

typedef struct {
    TrackSample *samples;
    size_t count;
    size_t channels; /* the first so many are used */
} ReplayTrack;

/* Writes a JSON list of `at` and the channels for each sample that is kept, every one as its change
 * from the sample before, in steps of 1 ms, 1 cm, 1 mrad and 1 cm/s. The first and last are kept.
 * `tolerance` is in m for x and y; a heading may be off by a quarter of it, a speed by twice it.
 * Returns the length of the text; with `out` NULL it only measures. */
size_t track_write(FILE *out, ReplayTrack track, double tolerance);

/* `tolerance`, doubled until the text has at most `bytes`. */
double track_tolerance(ReplayTrack track, double tolerance, size_t bytes);
