#include "base/random.h"
#include "base/scalar.h"
#include "numeric/fuzzy.h"
#include "support/check.h"

static const uint8_t rules[] = {0, 1, 2, 1, 2, 0};
static const FuzzySystem example = {
    .input_count = 2,
    .inputs = {{2, {0, 1}}, {3, {-1, 0, 3}}},
    .output = {3, {0, 1, 4}},
    .low = -2,
    .high = 5,
    .rules = rules,
};

/* From the definition: the lower of a rising and a falling edge, and an end set has only one. */
static double membership(const FuzzyVariable *variable, size_t set, double value)
{
    const double *peak = &variable->peaks[set];
    double rising = set > 0 ? (value - peak[-1]) / (peak[0] - peak[-1]) : 1;
    double falling = set + 1 < variable->count ? (peak[1] - value) / (peak[1] - peak[0]) : 1;
    return clamp(lesser(rising, falling), 0, 1);
}

Test(fuzzy, the_end_sets_are_trapezoids_and_those_between_are_triangles)
{
    /* With the first input at 0, set i of the second input gives output set i. */
    const double areas[] = {2 + 0.5, 0.5 + 1.5, 1.5 + 1};
    const double moments[] = {-2 + 0.5 / 3, 1.0 / 3 + 3, 4.5 + 4.5};
    const struct {
        double input, grades[3];
    } cases[] = {{-50, {1, 0, 0}},
                 {-0.25, {0.25, 0.75, 0}},
                 {2, {0, 1.0 / 3, 2.0 / 3}},
                 {INFINITY, {0, 0, 1}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double area = 0;
        double moment = 0;
        for (size_t set = 0; set < 3; set++) {
            area += cases[i].grades[set] * areas[set];
            moment += cases[i].grades[set] * moments[set];
        }
        assert_near(fuzzy_infer(&example, (double[]){0, cases[i].input}), moment / area, 1e-12);
    }
}

Test(fuzzy, the_output_is_the_centroid_found_by_quadrature_over_all_rules)
{
    Random random = random_stream(1, "fuzzy");
    for (int trial = 0; trial < 30; trial++) {
        double inputs[] = {random_uniform(&random, -1, 2), random_uniform(&random, -2, 4)};
        double area = 0;
        double moment = 0;
        for (int i = 0; i < 700; i++) {
            double y = -2 + 0.01 * (i + 0.5);
            for (size_t rule = 0; rule < COUNT_OF(rules); rule++) {
                double height = membership(&example.inputs[0], rule / 3, inputs[0]) *
                                membership(&example.inputs[1], rule % 3, inputs[1]) *
                                membership(&example.output, rules[rule], y);
                area += height;
                moment += height * y;
            }
        }
        assert_near(fuzzy_infer(&example, inputs), moment / area, 1e-4);
    }
}
