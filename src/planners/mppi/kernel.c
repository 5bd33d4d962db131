#include "planners/mppi/kernel.h"

#include "planners/mppi/fleet_cost.h"
#include "planners/mppi/fleet_motion.h"

SIMD_BODY void roll_out(const MppiProblem *problem, MppiBatch *batch, MppiTrace *trace)
{
    const MppiSettings *settings = problem->context->settings;
    const MppiConstants c = constants_of(problem, batch->count);
    _Alignas(32) MppiFleet fleet;
    if (c.count == 0) {
        return;
    }
    line_up(&fleet, c, problem->start, problem->start_slip, batch->cost);
    locate(&fleet, c, &problem->guide);
    trace->states[0] = problem->start;
    trace->clear_steps = 0;
    for (int step = 0; step < settings->rollout_steps; step++) {
        if (c.is_car) {
            drive(&fleet, c, problem, batch, step, true);
        } else {
            drive(&fleet, c, problem, batch, step, false);
        }
        locate(&fleet, c, &problem->guide);
        if (problem->standing.count + problem->moving[step].count > 0) {
            MppiBounds bounds = bounds_of(&fleet, c);
            measure(&fleet, c, problem->standing, bounds, false);
            measure(&fleet, c, problem->moving[step], bounds, true);
        }
        charge(&fleet, c, problem, step, batch->cost);
        if (c.on_road) {
            charge_for_road(&fleet, c, problem, batch->cost);
        }
        trace->states[step + 1] =
            (MppiState){fleet.x[0],     fleet.y[0],     fleet.tangent_x[0], fleet.tangent_y[0],
                        fleet.speed[0], fleet.accel[0], fleet.turn[0]};
        trace->clear_steps += fleet.touched[0] < 1;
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
