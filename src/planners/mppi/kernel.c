#include "planners/mppi/kernel.h"

#include "planners/mppi/rollout_cost.h"
#include "planners/mppi/rollout_motion.h"

SIMD_BODY void roll_out(const MppiProblem *problem, MppiBatch *batch, MppiTrace *trace)
{
    const MppiSettings *settings = problem->context->settings;
    const MppiConstants c = constants_of(problem, batch->count);
    _Alignas(32) MppiRollouts rollouts;
    if (c.count == 0) {
        return;
    }
    start_rollouts(&rollouts, c, problem->start, problem->start_slip, batch->cost);
    locate(&rollouts, c, &problem->guide);
    trace->states[0] = problem->start;
    trace->clear_steps = 0;
    for (int step = 0; step < settings->rollout_steps; step++) {
        if (c.is_car) {
            drive(&rollouts, c, problem, batch, step, true);
        } else {
            drive(&rollouts, c, problem, batch, step, false);
        }
        locate(&rollouts, c, &problem->guide);
        if (problem->standing.count + problem->moving[step].count > 0) {
            MppiBounds bounds = bounds_of(&rollouts, c);
            measure(&rollouts, c, problem->standing, bounds, false);
            measure(&rollouts, c, problem->moving[step], bounds, true);
        }
        add_step_cost(&rollouts, c, problem, step, batch->cost);
        if (c.on_road) {
            add_road_cost(&rollouts, c, problem, batch->cost);
        }
        trace->states[step + 1] = (MppiState){
            rollouts.x[0],     rollouts.y[0],     rollouts.tangent_x[0], rollouts.tangent_y[0],
            rollouts.speed[0], rollouts.accel[0], rollouts.turn[0]};
        trace->clear_steps += rollouts.touched[0] < 1;
    }
}

SIMD_WIDE static void roll_out_wide(const MppiProblem *problem, MppiBatch *batch, MppiTrace *trace)
{
    roll_out(problem, batch, trace);
}

static void roll_out_portable(const MppiProblem *problem, MppiBatch *batch, MppiTrace *trace)
{
    roll_out(problem, batch, trace);
}

MppiKernel *mppi_kernel(void)
{
    return simd_is_wide() ? roll_out_wide : roll_out_portable;
}
