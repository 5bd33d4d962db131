/* One step of `ltv-mpc` and its quadratic program, against condensing the same horizon with dense
 * matrices through GSL: 20 steps ahead, 11 variables and 61 constraints. */
#include <gsl/gsl_blas.h>
#include <string.h>

#include "bench.h"
#include "models/model.h"
#include "trackers/ltv_mpc/steering.h"

extern const TrackerType ltv_mpc_tracker;
extern const ModelType three_dof_model;

enum {
    FRAMES = 80, /* steps of the recorded lane change */
    STEPS = 20,
    MOVES = 10,
    STATES = 7, /* the papers' six and the steering angle */
    OUTPUTS = 2,
};

/* A lane change, driven once and then replayed step by step. */
typedef struct {
    Mission mission;
    LtvMpcSettings settings;
    Trajectory plan;
    VehicleState states[FRAMES];
    Tracking frames[FRAMES];
    Qp programs[FRAMES];
    void *tracker;
    size_t next;
} RecordedDrive;

/* A move of 3.5 m to the left whose lateral acceleration is one period of a sine. */
static void plan_lane_change(Trajectory *plan, double speed, double duration)
{
    const double width = 3.5;
    for (int i = 0; i < 80; i++) {
        double time = 0.1 * i;
        double phase = 2 * PI * clamp((time - 0.5) / duration, 0, 1);
        Vec2 velocity = {speed, width / duration * (1 - cos(phase))};
        double accel = 2 * PI * width / square(duration) * sin(phase);
        TrajectoryPoint point = {
            .time = time,
            .position = {speed * time, width * (phase - sin(phase)) / (2 * PI)},
            .tangent = vec_unit(velocity, (Vec2){1, 0}),
            .curvature = speed * accel / pow(vec_length(velocity), 3),
            .speed = vec_length(velocity),
        };
        trajectory_append(plan, point);
    }
}

/* The copy has a problem of its own, and shares the solver's memory and so its warm start. */
static Qp copy_program(const Qp *qp, Arena *arena)
{
    size_t n = qp->variables;
    Qp copy = *qp;
    double **fields[] = {&copy.hessian, &copy.gradient, &copy.matrix,
                         &copy.low,     &copy.high,     &copy.softness};
    size_t counts[] = {n * n, n, n * qp->rows, n + qp->rows, n + qp->rows, n + qp->rows};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        double *kept = bench_must(ARENA_NEW(arena, double, counts[i]));
        *fields[i] = memcpy(kept, *fields[i], counts[i] * sizeof(double));
    }
    return copy;
}

static RecordedDrive *record(double duration, Arena *arena)
{
    RecordedDrive *replay = bench_must(ARENA_NEW(arena, RecordedDrive, 1));
    Mission *mission = &replay->mission;
    *mission = (Mission){.friction = 0.85, .step = 0.05};
    param_defaults(vehicle_params(VEHICLE_CAR), &mission->vehicle);
    param_defaults(ltv_mpc_tracker.info.params, &replay->settings);
    replay->settings.max_slip_angle = 8 * DEGREE;
    replay->settings.max_lat_accel = 4;
    plan_lane_change(&replay->plan, 20, duration);

    void *tyres = bench_must(arena_alloc(arena, 1, three_dof_model.info.settings_size));
    param_defaults(three_dof_model.info.params, tyres);
    void *model = bench_must(three_dof_model.create(tyres, mission, arena));
    replay->tracker = bench_must(ltv_mpc_tracker.create(&replay->settings, mission, arena));
    SteeringMpc *steering = bench_must(ARENA_NEW(arena, SteeringMpc, 1));
    bench_must(steering_init(steering, &replay->settings, mission, arena) ? steering : NULL);

    VehicleState state = {.pose.facing = {1, 0}, .velocity = {20, 0}};
    for (size_t i = 0; i < FRAMES; i++) {
        double time = (double)i * mission->step;
        replay->states[i] = state;
        replay->frames[i] = (Tracking){time, &replay->states[i], &replay->plan,
                                       trajectory_locate(&replay->plan, state.pose.position, time)};
        Command command = {0};
        steering_command(steering, &replay->frames[i], true, &command);
        replay->programs[i] = copy_program(steering->condenser.qp, arena);
        ltv_mpc_tracker.track(replay->tracker, &replay->frames[i], &command);
        three_dof_model.advance(model, &command, &state);
    }
    return replay;
}

static void solve_next(void *context)
{
    RecordedDrive *replay = context;
    qp_solve(&replay->programs[replay->next++ % FRAMES]);
}

static void track_next(void *context)
{
    RecordedDrive *replay = context;
    Command command;
    ltv_mpc_tracker.track(replay->tracker, &replay->frames[replay->next++ % FRAMES], &command);
}

/* Bai et al., eqs. 23 and 25, with weights of one. */
typedef struct {
    double a[STATES * STATES], b[STATES], c[OUTPUTS * STATES], state[STATES];
    double psi[STEPS * OUTPUTS * STATES], theta[STEPS * OUTPUTS * MOVES];
    double error[STEPS * OUTPUTS], hessian[MOVES * MOVES], gradient[MOVES];
} DenseProblem;

static void condense_densely(void *context)
{
    DenseProblem *dense = context;
    gsl_matrix a = gsl_matrix_view_array(dense->a, STATES, STATES).matrix;
    gsl_matrix psi = gsl_matrix_view_array(dense->psi, STEPS * OUTPUTS, STATES).matrix;
    gsl_matrix theta = gsl_matrix_view_array(dense->theta, STEPS * OUTPUTS, MOVES).matrix;
    gsl_matrix hessian = gsl_matrix_view_array(dense->hessian, MOVES, MOVES).matrix;
    gsl_vector b = gsl_vector_view_array(dense->b, STATES).vector;
    gsl_vector state = gsl_vector_view_array(dense->state, STATES).vector;
    gsl_vector error = gsl_vector_view_array(dense->error, STEPS * OUTPUTS).vector;
    gsl_vector gradient = gsl_vector_view_array(dense->gradient, MOVES).vector;

    gsl_matrix power = gsl_matrix_view_array(dense->c, OUTPUTS, STATES).matrix;
    for (size_t k = 0; k < STEPS; k++) {
        for (size_t j = 0; j < MOVES && k + j < STEPS; j++) {
            gsl_vector block = gsl_matrix_subcolumn(&theta, j, (k + j) * OUTPUTS, OUTPUTS).vector;
            gsl_blas_dgemv(CblasNoTrans, 1, &power, &b, 0, &block);
        }
        gsl_matrix next = gsl_matrix_submatrix(&psi, k * OUTPUTS, 0, OUTPUTS, STATES).matrix;
        gsl_blas_dgemm(CblasNoTrans, CblasNoTrans, 1, &power, &a, 0, &next);
        power = next;
    }
    gsl_blas_dgemv(CblasNoTrans, 1, &psi, &state, 0, &error);
    gsl_blas_dgemm(CblasTrans, CblasNoTrans, 2, &theta, &theta, 0, &hessian);
    gsl_blas_dgemv(CblasTrans, 2, &theta, &error, 0, &gradient);
}

/* The numbers do not matter to the time, so long as none is zero: BLAS skips those. */
static void fill(double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        values[i] = 0.1 + 0.001 * (double)i;
    }
}

static void compare_with_dense(Table *report, const char *what, RecordedDrive *replay,
                               DenseProblem *dense)
{
    double ratios[15];
    for (size_t i = 0; i < COUNT_OF(ratios); i++) {
        ratios[i] = bench_once(condense_densely, dense);
        ratios[i] /= bench_once(track_next, replay);
    }
    bench_target(report, what, spread_of(ratios, COUNT_OF(ratios)), "times", AT_LEAST, 2);
}

void bench_mpc(Table *report)
{
    RecordedDrive *gentle = record(3.5, report->arena);
    RecordedDrive *tight = record(2, report->arena);
    bench_call(report, "QP solve, gentle lane change", solve_next, gentle);
    bench_call(report, "QP solve, lane change at the limits", solve_next, tight);
    bench_call(report, "ltv-mpc step, gentle lane change", track_next, gentle);
    bench_call(report, "ltv-mpc step, lane change at the limits", track_next, tight);

    DenseProblem dense = {0};
    fill(dense.a, COUNT_OF(dense.a));
    fill(dense.b, COUNT_OF(dense.b));
    fill(dense.c, COUNT_OF(dense.c));
    fill(dense.state, COUNT_OF(dense.state));
    bench_call(report, "dense condensing through GSL", condense_densely, &dense);
    compare_with_dense(report, "dense GSL condensing over an ltv-mpc step, gentle", gentle, &dense);
    compare_with_dense(report, "the same, at the limits", tight, &dense);
}
