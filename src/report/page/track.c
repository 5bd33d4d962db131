#include "report/page/track.h"

#include "base/scalar.h"

static const double steps_per_unit[1 + TRACK_CHANNELS] = {1000, 100, 100, 1000, 100};
static const double tolerance_share[TRACK_CHANNELS] = {1, 1, 0.25, 2};

/* The last sample that a line from `first` can reach while it passes close to all between. Each of
 * those narrows the range of slopes that the line may have, so one pass is enough. */
static size_t reach_from(ReplayTrack track, size_t first, double tolerance)
{
    const TrackSample *from = &track.samples[first];
    Interval slopes[TRACK_CHANNELS];
    for (size_t k = 0; k < TRACK_CHANNELS; k++) {
        slopes[k] = (Interval){-INFINITY, INFINITY};
    }
    for (size_t i = first + 1; i < track.count; i++) {
        const TrackSample *to = &track.samples[i];
        double per_span = 1 / greater(to->at - from->at, 1e-9);
        for (size_t k = 0; k < track.channels && k < TRACK_CHANNELS; k++) {
            double slope = (to->values[k] - from->values[k]) * per_span;
            double play = tolerance * tolerance_share[k] * to->slack * per_span;
            if (slope < slopes[k].low || slope > slopes[k].high) {
                return i - 1;
            }
            slopes[k] = (Interval){greater(slopes[k].low, slope - play),
                                   lesser(slopes[k].high, slope + play)};
        }
    }
    return track.count - 1;
}

size_t track_write(FILE *out, ReplayTrack track, double tolerance)
{
    long long before[1 + TRACK_CHANNELS] = {0};
    size_t length = 0;
    for (size_t i = 0; i < track.count;
         i = i + 1 < track.count ? reach_from(track, i, tolerance) : track.count) {
        for (size_t k = 0; k <= track.channels && k <= TRACK_CHANNELS; k++) {
            double value = k == 0 ? track.samples[i].at : track.samples[i].values[k - 1];
            long long steps = llround(clamp(value * steps_per_unit[k], -1e15, 1e15));
            char text[24];
            length += (size_t)snprintf(text, sizeof text, "%c%lld", length == 0 ? '[' : ',',
                                       steps - before[k]);
            before[k] = steps;
            if (out != NULL) {
                fputs(text, out);
            }
        }
    }
    if (out != NULL) {
        fputs(length == 0 ? "[]" : "]", out);
    }
    return length + (length == 0 ? 2 : 1);
}

double track_tolerance(ReplayTrack track, double tolerance, size_t bytes)
{
    enum {
        MOST_DOUBLINGS = 40
    };
    for (int i = 0; i < MOST_DOUBLINGS && track_write(NULL, track, tolerance) > bytes; i++) {
        tolerance *= 2;
    }
    return tolerance;
}
