#include "numeric/fuzzy.h"

#include "base/scalar.h"

/* A value belongs to two neighbouring sets at most. */
typedef struct {
    size_t lower;
    double upper_share;
} FuzzyGrade;

static FuzzyGrade fuzzify(const FuzzyVariable *variable, double value)
{
    size_t lower = 0;
    while (lower + 2 < variable->count && value > variable->peaks[lower + 1]) {
        lower++;
    }
    const double *peak = &variable->peaks[lower];
    return (FuzzyGrade){lower, clamp((value - peak[0]) / (peak[1] - peak[0]), 0, 1)};
}

typedef struct {
    double area, moment;
} CentroidSums;

/* Adds the side of an output set between its peak and `end`: a rectangle if flat, or a triangle. */
static void add_side(CentroidSums *sums, double strength, double peak, double end, bool flat)
{
    double area = strength * fabs(end - peak) * (flat ? 1 : 0.5);
    sums->area += area;
    sums->moment += area * lerp(peak, end, flat ? 0.5 : 1.0 / 3);
}

static void add_set(CentroidSums *sums, const FuzzySystem *system, size_t set, double strength)
{
    const double *peaks = system->output.peaks;
    bool first = set == 0;
    bool last = set + 1 == system->output.count;
    add_side(sums, strength, peaks[set], first ? system->low : peaks[set - 1], first);
    add_side(sums, strength, peaks[set], last ? system->high : peaks[set + 1], last);
}

double fuzzy_infer(const FuzzySystem *system, const double *inputs)
{
    FuzzyGrade grades[FUZZY_MAX_INPUTS];
    for (size_t i = 0; i < system->input_count; i++) {
        grades[i] = fuzzify(&system->inputs[i], inputs[i]);
    }

    /* Only these rules fire. Bit i says whether input i takes the upper of its two sets. */
    CentroidSums sums = {0, 0};
    for (size_t corner = 0; corner < (size_t)1 << system->input_count; corner++) {
        size_t rule = 0;
        double strength = 1;
        for (size_t i = 0; i < system->input_count; i++) {
            size_t upper = corner >> i & 1;
            rule = rule * system->inputs[i].count + grades[i].lower + upper;
            strength *= upper ? grades[i].upper_share : 1 - grades[i].upper_share;
        }
        add_set(&sums, system, system->rules[rule], strength);
    }
    return sums.moment / sums.area;
}
