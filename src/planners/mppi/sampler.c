#include "planners/mppi/sampler.h"

enum {
    NOISE_STARTS = 2048 /* places at which a stretch of noise can start */
};

/* Besides the noisy samples, every call tries each of these offsets at each of these shares of the
 * speed, so that another lane or a stop is found at once, and eases into each at full speed.
 * Offsets are in lanes or vehicle widths. */
static const float steady_offsets[] = {0, 1, -1, 2, -2, 0.3F, -0.3F};
static const float steady_shares[] = {1, 0.75F, 0.5F, 0.25F, 0};

/* It tries to ignore the guide for this many knots, with each of these turns, at rest and slowly.
 */
static const size_t direct_knots[] = {1, 2, MPPI_KNOTS};
static const float direct_turns[] = {0, 2, -2};
static const float direct_shares[] = {0, 0.25F};

/* It also tries the mean, and these blends of it with following the guide. */
static const float kept_shares[] = {1, 0.9F, 0.7F, 0.4F};

/* Wide noise finds other ways, and narrow noise refines this one. Roll-outs take turns. */
static const float noise_scales[MPPI_LANES][MPPI_CONTROLS] = {
    {1, 1, 1},        {1, 0.1F, 0},     {0.4F, 0.4F, 0.4F}, {0.4F, 0, 0},
    {0.15F, 0.5F, 0}, {0.15F, 0.1F, 0}, {0, 0.15F, 0},      {0.05F, 0.03F, 0}};

/* One sample's controls; see MppiBatch. */
typedef struct {
    double keep;
    double knots[MPPI_CONTROLS][MPPI_KNOTS];
} MppiSample;

bool mppi_sampler_init(MppiSampler *sampler, MppiProblem *problem, Arena *arena)
{
    const MppiContext *context = problem->context;
    const size_t rollouts = (size_t)context->settings->rollouts;
    const size_t batch_count = (rollouts + MPPI_BATCH - 1) / MPPI_BATCH;
    *sampler = (MppiSampler){
        .kernel = mppi_kernel(),
        .random = random_stream(context->mission->seed, "mppi"),
        .noise = ARENA_NEW(arena, float, NOISE_STARTS + MPPI_BATCH),
        .batches = ARENA_NEW(arena, MppiBatch, batch_count + 1),
        .batch_count = batch_count,
        .rollouts = rollouts,
    };
    if (sampler->noise == NULL || sampler->batches == NULL) {
        return false;
    }
    for (size_t i = 0; i < NOISE_STARTS + MPPI_BATCH; i++) {
        sampler->noise[i] = (float)random_gaussian(&sampler->random, 1);
    }
    for (size_t i = 0; i < batch_count; i++) {
        size_t left = (rollouts - i * MPPI_BATCH + MPPI_LANES - 1) / MPPI_LANES * MPPI_LANES;
        sampler->batches[i].count = left < MPPI_BATCH ? left : MPPI_BATCH;
    }
    sampler->batches[batch_count].count = MPPI_LANES;
    for (size_t step = 0; step < MPPI_MAX_STEPS; step++) {
        problem->mean[MPPI_SPEED][step] = 1;
    }
    return true;
}

void mppi_shift_mean(MppiProblem *problem, double elapsed)
{
    const int last = problem->context->settings->rollout_steps - 1;
    const double shift = elapsed / problem->context->scales.step;
    for (size_t control = 0; control < MPPI_CONTROLS; control++) {
        float *mean = problem->mean[control];
        for (int step = 0; step < last; step++) {
            double place = lesser(step + shift, last);
            int before = (int)lesser(place, last - 1);
            mean[step] = (float)lerp(mean[before], mean[before + 1], place - before);
        }
    }
}

static void draw_noise(MppiSampler *sampler, const MppiContext *context, MppiBatch *batch)
{
    const float deviations[MPPI_CONTROLS] = {
        (float)(context->settings->offset_noise_widths * context->mission->vehicle.width),
        (float)context->settings->speed_noise_share, (float)context->settings->direct_noise};
    for (size_t control = 0; control < MPPI_CONTROLS; control++) {
        for (size_t knot = 0; knot < MPPI_KNOTS; knot++) {
            const float *noise = sampler->noise + random_int(&sampler->random, 0, NOISE_STARTS);
            for (size_t i = 0; i < batch->count; i++) {
                batch->knots[control][knot][i] =
                    deviations[control] * noise_scales[i % MPPI_LANES][control] * noise[i];
            }
        }
    }
    for (size_t i = 0; i < batch->count; i++) {
        batch->keep[i] = 1;
    }
}

static void set_steady(MppiBatch *batch, size_t i, float keep, float offset, float share)
{
    batch->keep[i] = keep;
    for (size_t knot = 0; knot < MPPI_KNOTS; knot++) {
        batch->knots[MPPI_OFFSET][knot][i] = offset;
        batch->knots[MPPI_SPEED][knot][i] = share;
        batch->knots[MPPI_DIRECT][knot][i] = 0;
    }
}

static void set_direct(MppiBatch *batch, size_t i, size_t knots, float offset, float share)
{
    set_steady(batch, i, 0, 0, 1);
    for (size_t knot = 0; knot < knots; knot++) {
        batch->knots[MPPI_OFFSET][knot][i] = offset;
        batch->knots[MPPI_SPEED][knot][i] = share;
        batch->knots[MPPI_DIRECT][knot][i] = 1;
    }
}

static void add_steady_samples(const MppiProblem *problem, MppiBatch *batch)
{
    const Mission *mission = problem->context->mission;
    const float present = -problem->guide.y[0];
    const float unit =
        (float)(mission->road != NULL ? mission->road->lane_width : mission->vehicle.width);
    size_t i = 0;
    for (size_t n = 0; n < COUNT_OF(steady_offsets); n++) {
        for (size_t m = 0; m < COUNT_OF(steady_shares); m++) {
            set_steady(batch, i++, 0, unit * steady_offsets[n], steady_shares[m]);
        }
        set_steady(batch, i, 0, unit * steady_offsets[n], 1);
        batch->knots[MPPI_OFFSET][0][i++] = 0.7F * present + 0.3F * unit * steady_offsets[n];
    }
    for (size_t k = 0; k < COUNT_OF(direct_knots); k++) {
        for (size_t n = 0; n < COUNT_OF(direct_turns); n++) {
            for (size_t m = 0; m < COUNT_OF(direct_shares); m++) {
                set_direct(batch, i++, direct_knots[k],
                           (float)mission->vehicle.width * direct_turns[n], direct_shares[m]);
            }
        }
    }
    for (size_t n = 0; n < COUNT_OF(kept_shares); n++) {
        set_steady(batch, i++, kept_shares[n], 0, 1 - kept_shares[n]);
    }
}

static double cost_of(const MppiSampler *sampler, size_t rollout)
{
    return sampler->batches[rollout / MPPI_BATCH].cost[rollout % MPPI_BATCH];
}

static void add_sample(MppiSample *sum, const MppiSampler *sampler, size_t rollout, double weight)
{
    const MppiBatch *batch = &sampler->batches[rollout / MPPI_BATCH];
    const size_t i = rollout % MPPI_BATCH;
    sum->keep += weight * batch->keep[i];
    for (size_t control = 0; control < MPPI_CONTROLS; control++) {
        for (size_t knot = 0; knot < MPPI_KNOTS; knot++) {
            sum->knots[control][knot] += weight * batch->knots[control][knot][i];
        }
    }
}

/* Returns the sum of the weights. */
static double add_weighted_samples(MppiSample *sum, MppiSampler *sampler, double temperature)
{
    const double negligible = 12; /* temperatures: a weight of 6e-6 */
    double total = 0;
    double squares = 0;
    for (size_t i = 0; i < sampler->rollouts; i++) {
        double excess = (cost_of(sampler, i) - sampler->least_sampled_cost) / temperature;
        if (excess < negligible) {
            double weight = exp(-excess);
            add_sample(sum, sampler, i, weight);
            total += weight;
            squares += square(weight);
        }
    }
    sampler->effective_rollouts = square(total) / squares;
    return total;
}

/* Rolls out sum / total, which stays in the last batch. */
static void roll_out_one(MppiSampler *sampler, const MppiProblem *problem, const MppiSample *sum,
                         double total)
{
    MppiBatch *batch = &sampler->batches[sampler->batch_count];
    for (size_t i = 0; i < batch->count; i++) {
        batch->keep[i] = (float)(sum->keep / total);
        for (size_t control = 0; control < MPPI_CONTROLS; control++) {
            for (size_t knot = 0; knot < MPPI_KNOTS; knot++) {
                batch->knots[control][knot][i] = (float)(sum->knots[control][knot] / total);
            }
        }
    }
    sampler->kernel(problem, batch, &sampler->trace);
    sampler->cost = batch->cost[0];
}

static void adopt_first(MppiProblem *problem, const MppiBatch *batch)
{
    const int steps = problem->context->settings->rollout_steps;
    for (int step = 0; step < steps; step++) {
        float blend;
        int knot = mppi_knot_before(step, steps, &blend);
        for (size_t control = 0; control < MPPI_CONTROLS; control++) {
            double value =
                batch->keep[0] * problem->mean[control][step] +
                lerp(batch->knots[control][knot][0], batch->knots[control][knot + 1][0], blend);
            problem->mean[control][step] =
                mppi_rounded(control != MPPI_OFFSET ? clamp(value, 0, 1) : value);
        }
    }
}

void mppi_sampler_update(MppiSampler *sampler, MppiProblem *problem)
{
    const MppiContext *context = problem->context;
    for (size_t i = 0; i < sampler->batch_count; i++) {
        draw_noise(sampler, context, &sampler->batches[i]);
    }
    add_steady_samples(problem, &sampler->batches[0]);
    for (size_t i = 0; i < sampler->batch_count; i++) {
        sampler->kernel(problem, &sampler->batches[i], &sampler->trace);
    }
    size_t best = 0;
    for (size_t i = 1; i < sampler->rollouts; i++) {
        best = cost_of(sampler, i) < cost_of(sampler, best) ? i : best;
    }
    sampler->least_sampled_cost = cost_of(sampler, best);

    MppiSample sum = {0};
    double total = add_weighted_samples(&sum, sampler, context->settings->temperature);
    roll_out_one(sampler, problem, &sum, total);
    if (!(sampler->cost <= sampler->least_sampled_cost)) {
        sum = (MppiSample){0};
        add_sample(&sum, sampler, best, 1);
        roll_out_one(sampler, problem, &sum, 1);
    }
    adopt_first(problem, &sampler->batches[sampler->batch_count]);
}
