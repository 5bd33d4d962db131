#include "formats/openscenario/draws.h"

#include <gsl/gsl_cdf.h>
#include <stdio.h>

#include "base/number.h"
#include "formats/xml_fault.h"

static const double largest_mean = 1e4; /* of a Poisson distribution */
static const double least_share = 1e-9; /* of a distribution, that its range must hold */

enum {
    MAX_CHOICES = 10000,
    POISSON_VALUES = 12000 /* twenty deviations past the largest mean */
};

bool distribution_number(OscScope *scope, const XmlNode *node, const char *name, double *value)
{
    const char *text = osc_scope_attribute(scope, node, name);
    return text != NULL && ((number_parse(text, value) && fabs(*value) < 1e100) ||
                            xml_fault(scope->error, scope->source, node,
                                      "%s is '%.40s'; expected a number", name, text));
}

bool distribution_range(OscScope *scope, const XmlNode *node, Interval *range)
{
    const XmlNode *child = xml_child(node, "Range");
    if (child == NULL) {
        return xml_fault(scope->error, scope->source, node, "needs a <Range>");
    }
    return distribution_number(scope, child, "lowerLimit", &range->low) &&
           distribution_number(scope, child, "upperLimit", &range->high) &&
           (range->low <= range->high || xml_fault(scope->error, scope->source, child,
                                                   "lowerLimit is above upperLimit; swap them"));
}

bool distribution_push(cJSON *list, double value)
{
    char text[NUMBER_TEXT_MAX];
    snprintf(text, sizeof text, "%.12g", value + 0.0);
    return json_push(list, cJSON_CreateString(text));
}

/* One of several things that are drawn by weight: a text, or else a number from a range. */
typedef struct {
    double total; /* of its weight and those before it */
    const char *text;
    Interval range;
} Choice;

typedef struct {
    Choice *items;
    size_t count;
} Choices;

static void add_choice(Choices *choices, double weight, const char *text, Interval range)
{
    const double before = choices->count > 0 ? choices->items[choices->count - 1].total : 0;
    choices->items[choices->count++] = (Choice){before + weight, text, range};
}

static bool read_weighted(OscScope *scope, const XmlNode *kind, Choices *choices)
{
    const bool is_histogram = xml_is(kind, "Histogram");
    XML_EACH (node, kind, is_histogram ? "Bin" : "Element") {
        double weight = 0;
        Interval range = {0, 0};
        const char *text = is_histogram ? NULL : osc_scope_attribute(scope, node, "value");
        if (!distribution_number(scope, node, "weight", &weight) ||
            !(is_histogram ? distribution_range(scope, node, &range) : text != NULL)) {
            return false;
        }
        if (weight < 0 || choices->count == MAX_CHOICES) {
            return xml_fault(scope->error, scope->source, node,
                             "expected at most %d of these, with weights from 0", MAX_CHOICES);
        }
        add_choice(choices, weight, text, range);
    }
    return true;
}

static bool read_poisson(OscScope *scope, const XmlNode *kind, Choices *choices)
{
    double mean = 0;
    Interval range = {0, INFINITY};
    if (!distribution_number(scope, kind, "expectedValue", &mean) ||
        (xml_child(kind, "Range") != NULL && !distribution_range(scope, kind, &range))) {
        return false;
    }
    if (mean <= 0 || mean > largest_mean) {
        return xml_fault(scope->error, scope->source, kind,
                         "expectedValue must be above 0, and at most %g", largest_mean);
    }
    double log_weight = -mean;
    for (int k = 0; k < POISSON_VALUES && k <= range.high; k++) {
        if (k >= range.low) {
            add_choice(choices, exp(log_weight), NULL, (Interval){k, k});
        }
        log_weight += log(mean / (k + 1));
    }
    return true;
}

static const Choice *choose(const Choices *choices, Random *random)
{
    const double mark = random_uniform(random, 0, choices->items[choices->count - 1].total);
    size_t low = 0;
    for (size_t high = choices->count - 1; low < high;) {
        const size_t middle = (low + high) / 2;
        if (choices->items[middle].total <= mark) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return &choices->items[low];
}

static bool is_whole(OscType type)
{
    return type == OSC_INT || type == OSC_UNSIGNED_INT || type == OSC_UNSIGNED_SHORT;
}

/* Each whole number of a range is as likely as any other. */
static double draw_within(Interval range, OscType type, Random *random)
{
    return is_whole(type) ? floor(random_uniform(random, ceil(range.low), floor(range.high) + 1))
                          : random_uniform(random, range.low, range.high);
}

static bool draw_choices(OscScope *scope, const XmlNode *kind, OscType type, Random *random,
                         size_t count, cJSON *list)
{
    Choices choices = {ARENA_NEW(scope->arena, Choice, POISSON_VALUES), 0};
    Interval range = {0, 0};
    if (choices.items == NULL) {
        return fail_memory(scope->error);
    }
    const bool is_uniform = xml_is(kind, "UniformDistribution");
    if (!(is_uniform                            ? distribution_range(scope, kind, &range)
          : xml_is(kind, "PoissonDistribution") ? read_poisson(scope, kind, &choices)
                                                : read_weighted(scope, kind, &choices))) {
        return false;
    }
    if (is_uniform) {
        add_choice(&choices, 1, NULL, range);
    }
    bool can_draw = choices.count > 0 && choices.items[choices.count - 1].total > 0;
    for (size_t i = 0; is_whole(type) && i < choices.count; i++) {
        can_draw = can_draw && ceil(choices.items[i].range.low) <= choices.items[i].range.high;
    }
    if (!can_draw) {
        return xml_fault(scope->error, scope->source, kind,
                         "has no value to draw; check its weights and ranges");
    }
    bool whole = true;
    for (size_t i = 0; whole && i < count; i++) {
        const Choice *choice = choose(&choices, random);
        whole = choice->text != NULL
                    ? json_push(list, cJSON_CreateString(choice->text))
                    : distribution_push(list, draw_within(choice->range, type, random));
    }
    return whole || fail_memory(scope->error);
}

/* By the inverse of the distribution function, so that a range cuts it off without piling values up
 * at the limits. */
static bool draw_normal(OscScope *scope, const XmlNode *kind, OscType type, Random *random,
                        size_t count, cJSON *list)
{
    double mean = 0;
    double variance = 0;
    Interval range = {-INFINITY, INFINITY};
    if (!distribution_number(scope, kind, "expectedValue", &mean) ||
        !distribution_number(scope, kind, "variance", &variance) ||
        (xml_child(kind, "Range") != NULL && !distribution_range(scope, kind, &range))) {
        return false;
    }
    if (is_whole(type)) {
        range = (Interval){ceil(range.low) - 0.499999, floor(range.high) + 0.499999};
    }
    const double deviation = sqrt(greater(variance, 1e-200));
    const Interval shares = {gsl_cdf_ugaussian_P((range.low - mean) / deviation),
                             gsl_cdf_ugaussian_P((range.high - mean) / deviation)};
    if (variance < 0 || !(shares.high - shares.low >= least_share)) {
        return xml_fault(scope->error, scope->source, kind,
                         "has no value to draw; check its variance and its range");
    }
    bool whole = true;
    for (size_t i = 0; whole && i < count; i++) {
        const double share =
            clamp(random_uniform(random, shares.low, shares.high), 1e-16, 1 - 1e-16);
        const double value =
            clamp(mean + sqrt(variance) * gsl_cdf_ugaussian_Pinv(share), range.low, range.high);
        whole = distribution_push(list, is_whole(type) ? rint(value) : value);
    }
    return whole || fail_memory(scope->error);
}

bool draw_values(OscScope *scope, const XmlNode *kind, OscType type, Random random, size_t count,
                 cJSON *list)
{
    if (xml_is(kind, "NormalDistribution")) {
        return draw_normal(scope, kind, type, &random, count, list);
    }
    if (xml_is(kind, "UniformDistribution") || xml_is(kind, "PoissonDistribution") ||
        xml_is(kind, "Histogram") || xml_is(kind, "ProbabilityDistributionSet")) {
        return draw_choices(scope, kind, type, &random, count, list);
    }
    return xml_fault(scope->error, scope->source, kind,
                     "is not supported; use a uniform, normal or Poisson distribution, a histogram "
                     "or a set with weights");
}
