#include "sim/loop.h"

#include <stdio.h>

#include "base/clock.h"
#include "base/text.h"
#include "prediction/predictor.h"
#include "sim/commonroad_check.h"
#include "sim/emergency.h"
#include "sim/plan_clock.h"
#include "sim/sensing.h"
#include "world/delay.h"

struct Simulation {
    const Setup *setup;
    Watcher *watcher;
    Timing *timing;
    double began, phase_start;
    PlanClock plan_clock;

    Mission mission;
    size_t steps_per_plan;
    Traffic traffic;
    Sensing sensing;
    bool predicts; /* whether the planner asks for forecasts */
    Predictor predictor;
    Delay delay;
    Judge judge;
    SolutionCheck solution;
    MetricsAccumulator sums;
    void *planner, *tracker, *model;

    size_t steps;
    Outcome outcome;
    Snapshot now;
    Observation seen;    /* for the planner's next call */
    Trajectory plans[2]; /* the one being tracked, and room for the next */
    Plan plan;
    bool commanded; /* the planner's own command is in force, and there is no plan */
    Command command;
    size_t plan_failures, tracker_failures, reanchorings;
    double absorbed_offset; /* m that new plans have taken away since the last reanchoring */
    char first_failure[256];
    bool broken;
};

/* Adds the time since the last call to a phase, and returns it. */
static double time_phase(Simulation *run, Phase phase)
{
    double now = clock_seconds();
    double spent = now - run->phase_start;
    run->timing->seconds[phase] += spent;
    run->phase_start = now;
    return spent;
}

static void end_phase(Simulation *run, Phase phase)
{
    if (run->timing != NULL && run->timing->every_phase) {
        time_phase(run, phase);
    }
}

static bool start(Simulation *run, Arena *arena)
{
    const Config *config = &run->setup->config;
    const TrackerType *tracker = config_tracker(config);
    const Part *parts = config->parts;
    Mission *mission = &run->mission;
    if (!scenario_mission(&run->setup->scenario, arena, mission)) {
        return false;
    }
    run->steps_per_plan = (size_t)greater(round(config->sim.plan_period / config->sim.step), 1);
    mission->step = config->sim.step;
    mission->plan_period = (double)run->steps_per_plan * mission->step;
    mission->actuation_delay = config->sim.actuation_delay;
    mission->sensor_range = config->sim.sensor_range;
    mission->sensor_noise = config->sim.noise;
    mission->foresight = config->sim.foresight;
    mission->seed = run->setup->seed;
    if (tracker->limit != NULL) {
        tracker->limit(parts[ROLE_TRACKER].settings, mission, &mission->limits);
    }

    run->planner = config_planner(config)->create(parts[ROLE_PLANNER].settings, mission, arena);
    run->tracker = tracker->create(parts[ROLE_TRACKER].settings, mission, arena);
    run->model = config_model(config)->create(parts[ROLE_MODEL].settings, mission, arena);
    run->now = (Snapshot){
        .ego = mission->start,
        .place = mission_locate_start(mission, mission->start.pose.position),
        .traffic = &run->traffic,
        .has_plan = true,
    };
    if (run->model != NULL && config_model(config)->start != NULL) {
        config_model(config)->start(run->model, &run->now.ego);
    }
    solution_check_start(&run->solution, run->setup);
    judge_start(&run->judge, mission, &config->sim, &run->traffic);
    const PredictionSettings *prediction =
        prediction_settings_in(parts[ROLE_PLANNER].info->params, parts[ROLE_PLANNER].settings);
    run->predicts = prediction != NULL;
    return run->planner != NULL && run->tracker != NULL && run->model != NULL &&
           scenario_traffic(&run->setup->scenario, mission, arena, &run->traffic) &&
           sensing_start(&run->sensing, mission, &config->sim, &run->now, arena) &&
           (!run->predicts ||
            predictor_init(&run->predictor, prediction, mission, config->sim.noise, arena)) &&
           delay_start(&run->delay, mission->actuation_delay, mission->step, arena) &&
           metrics_start(&run->sums, mission, arena);
}

static void note_failure(Simulation *run, const char *what, const char *why)
{
    if (run->first_failure[0] == '\0') {
        snprintf(run->first_failure, sizeof run->first_failure, "no %s at %g s: %s", what,
                 run->now.time, why);
    }
}

static void observe(Simulation *run)
{
    run->seen = sensing_observe(&run->sensing);
    if (run->timing != NULL) {
        time_phase(run, PHASE_WORLD);
    }
    if (run->predicts) {
        predictor_update(&run->predictor, &run->seen);
    }
}

static bool command_is_finite(const Command *command)
{
    return isfinite(command->accel + command->steer + command->yaw_rate);
}

static PlanStatus call_planner(Simulation *run, const Observation *seen)
{
    const PlannerType *type = config_planner(&run->setup->config);
    Plan *plan = &run->plan;
    plan->trajectory = &run->plans[plan->current == &run->plans[0] ? 1 : 0];
    plan->trajectory->count = 0;
    plan->reason[0] = '\0';

    PlanStatus status = type->plan(run->planner, seen, plan);
    if (run->timing != NULL) {
        plan_clock_add(&run->plan_clock, time_phase(run, PHASE_PLANNER), status == PLAN_KEPT);
    }

    if (status == PLAN_KEPT && !run->commanded && (plan->current == NULL || plan->braking)) {
        return plan_fail(plan, "the planner kept a plan that it does not have");
    }
    if (status == PLAN_NEW && !trajectory_is_sound(plan->trajectory)) {
        return plan_fail(plan, "the plan is empty, not finite, or not in order of time");
    }
    if (status == PLAN_COMMAND && !command_is_finite(&plan->command)) {
        return plan_fail(plan, "the command is not finite");
    }
    return status;
}

/* Returns whether there is a new trajectory to track. */
static bool replan(Simulation *run)
{
    Plan *plan = &run->plan;
    const Observation *seen = &run->seen;
    PlanStatus status = call_planner(run, seen);
    if (status == PLAN_BROKEN) {
        run->broken = true;
        run->first_failure[0] = '\0';
        status = PLAN_FAILED;
    }
    if (status == PLAN_FAILED) {
        run->plan_failures++;
        note_failure(run, "plan", plan->reason);
        emergency_stop(&run->mission, run->setup->config.sim.emergency_grip, seen, plan->current,
                       plan->trajectory);
    }
    if (status != PLAN_KEPT) {
        run->commanded = status == PLAN_COMMAND;
        run->command = plan->command;
        plan->current = run->commanded ? NULL : plan->trajectory;
        plan->braking = status == PLAN_FAILED;
    }
    run->now.mode = plan->mode;
    bool fresh = status != PLAN_KEPT && !run->commanded;
    if (run->watcher != NULL && run->watcher->planned != NULL) {
        run->watcher->planned(run->watcher, run->planner, seen, fresh ? plan->current : NULL);
    }
    return fresh;
}

static Command steer(Simulation *run, const TrajectoryFix *fix)
{
    Tracking tracking = {run->now.time, run->sensing.ego, run->plan.current, *fix};
    if (!sensing_has_true_ego(&run->sensing)) {
        tracking.fix =
            trajectory_locate(tracking.plan, run->sensing.ego->pose.position, tracking.time);
    }
    Command command = {0};
    const char *failure =
        config_tracker(&run->setup->config)->track(run->tracker, &tracking, &command);
    if (failure == NULL && !command_is_finite(&command)) {
        failure = "the command is not finite";
    }
    if (failure != NULL && config_tracker(&run->setup->config)->failure_ends_run) {
        run->broken = true;
        run->first_failure[0] = '\0';
    }
    if (failure != NULL) {
        run->tracker_failures++;
        note_failure(run, "command", failure);
        command = (Command){.steer = run->now.ego.steer};
    }
    if (failure != NULL || run->plan.braking) {
        command = emergency_command(&run->mission, run->setup->config.sim.emergency_grip,
                                    &run->now.ego, command);
    }
    return command;
}

static void advance(Simulation *run, const TrajectoryFix *fix, double time)
{
    const Config *config = &run->setup->config;
    if (config_tracker(config)->place != NULL && !run->commanded) {
        config_tracker(config)->place(run->tracker, run->plan.current, time, &run->now.ego);
        end_phase(run, PHASE_TRACKER);
    } else {
        Command command = delay_pass(&run->delay, run->commanded ? run->command : steer(run, fix));
        end_phase(run, PHASE_TRACKER);
        config_model(config)->advance(run->model, &command, &run->now.ego);
        end_phase(run, PHASE_MODEL);
    }
    run->now.time = time;
    traffic_advance(&run->traffic, ego_motion(&run->now.ego), time);
    end_phase(run, PHASE_WORLD);
}

static TrajectoryFix locate(const Simulation *run)
{
    if (run->commanded) {
        return (TrajectoryFix){0};
    }
    return trajectory_locate(run->plan.current, run->now.ego.pose.position, run->now.time);
}

/* Locates the vehicle against a new plan, and adds up the offset that the change of plan took away.
 * The sum also finds a planner that gives way by a little at every call. */
static TrajectoryFix locate_anew(Simulation *run)
{
    TrajectoryFix fix = locate(run);
    double before = run->now.fix.offset;
    run->absorbed_offset += before - clamp(fix.offset, lesser(before, 0), greater(before, 0));
    if (fabs(run->absorbed_offset) > run->setup->config.sim.reanchoring_shift) {
        run->absorbed_offset = 0;
        run->reanchorings++;
    }
    return fix;
}

/* Judges and measures the present instant, and senses it. */
static void assess(Simulation *run)
{
    run->outcome = judge_step(&run->judge, &run->now);
    if (run->outcome == OUTCOME_ERROR) {
        return;
    }
    run->now.has_plan = !run->commanded;
    run->now.fix = locate(run);
    metrics_add(&run->sums, &run->now);
    solution_check_add(&run->solution, &run->now);
    end_phase(run, PHASE_JUDGE);
    sensing_update(&run->sensing);
}

Simulation *simulation_start(const Setup *setup, Watcher *watcher, Timing *timing, Arena *arena)
{
    double began = timing != NULL ? clock_seconds() : 0;
    Simulation *run = ARENA_NEW(arena, Simulation, 1);
    if (run == NULL) {
        return NULL;
    }
    run->setup = setup;
    run->watcher = watcher;
    run->timing = timing;
    run->began = run->phase_start = began;
    run->outcome = OUTCOME_OPEN;
    if (!start(run, arena) ||
        (timing != NULL && !plan_clock_start(&run->plan_clock, &run->mission, arena))) {
        return NULL;
    }
    sensing_update(&run->sensing);
    observe(run);
    return run;
}

/* The first instant is judged after the first plan, on which a tracker may place the vehicle. */
static TrajectoryFix take_answer(Simulation *run)
{
    bool changed = replan(run);
    if (run->steps > 0) {
        return changed ? locate_anew(run) : run->now.fix;
    }
    const TrackerType *tracker = config_tracker(&run->setup->config);
    if (tracker->place != NULL && !run->commanded) {
        tracker->place(run->tracker, run->plan.current, 0, &run->now.ego);
    }
    assess(run);
    return run->now.fix;
}

bool simulation_step(Simulation *run)
{
    TrajectoryFix fix = take_answer(run);
    const size_t next_plan = run->steps + run->steps_per_plan;
    while (run->outcome != OUTCOME_ERROR) {
        if (run->watcher != NULL && run->watcher->moment != NULL) {
            run->watcher->moment(run->watcher, &run->now);
        }
        if (run->outcome != OUTCOME_OPEN || run->broken) {
            break;
        }
        advance(run, &fix, (double)++run->steps * run->mission.step);
        assess(run);
        if (run->outcome == OUTCOME_OPEN && !run->broken && run->steps == next_plan) {
            observe(run);
            return true;
        }
        fix = run->now.fix;
    }
    run->outcome = run->broken ? OUTCOME_ERROR : run->outcome;
    return false;
}

const Observation *simulation_observation(Simulation *run)
{
    /* After an error the state may not be finite, so the last view stands. */
    if (run->seen.time < run->now.time && run->outcome != OUTCOME_ERROR) {
        observe(run);
    }
    return &run->seen;
}

void *simulation_planner(const Simulation *run)
{
    return run->planner;
}

static void conclude(Simulation *run, Outcome outcome, RunResult *result)
{
    *result = (RunResult){.outcome = outcome};
    metrics_finish(&run->sums, result->metrics);
    metrics_conclude(&run->sums, &run->judge, outcome, result->metrics);
    solution_check_finish(&run->solution, outcome, result->metrics);
    result->metrics[METRIC_SUCCESS] = outcome == OUTCOME_SUCCESS;
    result->metrics[METRIC_PLAN_FAILURES] = (double)run->plan_failures;
    result->metrics[METRIC_TRACKER_FAILURES] = (double)run->tracker_failures;
    result->metrics[METRIC_REANCHORINGS] = (double)run->reanchorings;

    char *reason = result->reason;
    if (outcome == OUTCOME_COLLISION) {
        text_append(reason, sizeof result->reason, "hit obstacle %s",
                    run->traffic.obstacles[run->judge.nearest].id);
    } else if (outcome != OUTCOME_ERROR && judge_goes_by_story(&run->judge)) {
        judge_explain_story(&run->judge, outcome, reason, sizeof result->reason);
    } else if (outcome == OUTCOME_TIMEOUT) {
        judge_explain_timeout(&run->judge, reason, sizeof result->reason);
    } else if (outcome == OUTCOME_ERROR && !run->broken) {
        text_append(reason, sizeof result->reason, "the vehicle's state is not finite at %g s",
                    run->now.time);
    }
    if (run->first_failure[0] != '\0') {
        text_append(reason, sizeof result->reason, "%s%s", reason[0] != '\0' ? "; " : "",
                    run->first_failure);
    }
}

static void end_program(Simulation *run, const char *(*end)(void *), void *part)
{
    const char *said = end != NULL ? end(part) : NULL;
    if (said != NULL && run->watcher != NULL && run->watcher->program_said != NULL) {
        run->watcher->program_said(run->watcher, said);
    }
}

void simulation_finish(Simulation *run, RunResult *result)
{
    const PlannerType *planner = config_planner(&run->setup->config);
    conclude(run, run->outcome, result);
    end_program(run, planner->end_program, run->planner);
    end_program(run, config_tracker(&run->setup->config)->end_program, run->tracker);
    if (run->timing != NULL) {
        plan_clock_finish(&run->plan_clock, planner->end_program != NULL, run->timing);
        run->timing->steps += run->sums.samples;
        run->timing->total += clock_seconds() - run->began;
    }
}
