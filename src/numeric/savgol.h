/* A Savitzky-Golay filter over a stream of evenly spaced samples, in constant memory. Its outputs
 * are those of SciPy's savgol_filter in its default mode: the ends come from the polynomial of the
 * first or last window, and an even window is read half a sample ahead. */
#pragma once

#include <stddef.h>

enum {
    SAVGOL_MAX_WINDOW = 15
};

typedef struct {
    size_t window;
    int order;      /* of the polynomial, up to 3 */
    int derivative; /* up to 2 */
    double step;
} SavgolDesign;

typedef struct {
    SavgolDesign design;
    double weights[SAVGOL_MAX_WINDOW]; /* for the window's middle */
    double samples[SAVGOL_MAX_WINDOW]; /* the latest, oldest first */
    size_t count;                      /* of all so far */
} SavgolFilter;

void savgol_start(SavgolFilter *filter, SavgolDesign design);

/* Both return how many outputs are now due, and write them in order. A stream shorter than the
 * window is fitted whole, and with a lower order if it is too short for the design's. */
size_t savgol_add(SavgolFilter *filter, double sample, double outputs[SAVGOL_MAX_WINDOW]);
size_t savgol_finish(const SavgolFilter *filter, double outputs[SAVGOL_MAX_WINDOW]);
