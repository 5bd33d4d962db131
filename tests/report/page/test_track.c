#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "base/scalar.h"
#include "report/page/track.h"
#include "support/check.h"

enum {
    SAMPLES = 600
};

static char *written(ReplayTrack track, double tolerance)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    size_t length = track_write(out, track, tolerance);
    fclose(out);
    cr_assert(length == size && length == track_write(NULL, track, tolerance));
    return text;
}

static ReplayTrack wander(TrackSample *samples, uint64_t seed)
{
    Random random = random_stream(seed, "track");
    double x = 5e5;
    double y = -4e6;
    double heading = 0;
    for (size_t i = 0; i < SAMPLES; i++) {
        samples[i] = (TrackSample){0.05 * (double)i, {x, y}, 1};
        heading += random_gaussian(&random, 0.03);
        x += cos(heading);
        y += sin(heading);
    }
    return (ReplayTrack){samples, SAMPLES, 2};
}

Test(track, steady_motion_is_its_two_ends)
{
    TrackSample samples[11];
    for (int i = 0; i <= 10; i++) {
        samples[i] = (TrackSample){0.1 * i, {5 + 2.0 * i, -1, 0.5, 20}, 1};
    }
    char *text = written((ReplayTrack){samples, 11, 4}, TRACK_FINEST);
    cr_assert_str_eq(text, "[0,500,-100,500,2000,1000,2000,0,0,0]");
    free(text);
}

Test(track, lines_between_the_kept_samples_stay_within_the_tolerance)
{
    for (uint64_t seed = 0; seed < 20; seed++) {
        TrackSample samples[SAMPLES];
        double tolerance = TRACK_FINEST * (double)(1 + seed);
        char *text = written(wander(samples, seed), tolerance);
        double to[3] = {0};
        size_t next = 0;
        for (char *at = text; *at != ']';) {
            const double from[3] = {to[0], to[1], to[2]};
            for (int k = 0; k < 3; k++) {
                to[k] += strtod(at + 1, &at) / (k == 0 ? 1000 : 100);
            }
            for (; next < SAMPLES && samples[next].at < to[0] + 1e-6; next++) {
                double share = next > 0 ? (samples[next].at - from[0]) / (to[0] - from[0]) : 1;
                for (int k = 0; k < 2; k++) {
                    assert_near(lerp(from[k + 1], to[k + 1], share), samples[next].values[k],
                                tolerance + 0.0051);
                }
            }
        }
        cr_assert_eq(next, SAMPLES);
        free(text);
    }
}

Test(track, the_tolerance_grows_just_until_the_text_fits)
{
    TrackSample samples[SAMPLES];
    ReplayTrack track = wander(samples, 1);
    double tolerance = track_tolerance(track, TRACK_FINEST, 300);
    cr_assert_leq(track_write(NULL, track, tolerance), 300);
    cr_assert_gt(track_write(NULL, track, tolerance / 2), 300);
}
