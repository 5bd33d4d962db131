#include "support/rig.h"

#include <stdlib.h>
#include <string.h>

#include "support/check.h"

const char *const rig_models[RIG_MODELS] = {"kinematic", "linear", "magic-formula"};
const char *const rig_tracked_models[2] = {"tracked-kinematic", "tracked"};

static const void *find_part(const PartInfo *const *registry, const char *name, void *settings)
{
    while (*registry != NULL && strcmp((*registry)->name, name) != 0) {
        registry++;
    }
    if (*registry == NULL || (*registry)->settings_size > RIG_SETTINGS_SIZE * sizeof(double)) {
        abort();
    }
    param_defaults((*registry)->params, settings);
    return *registry;
}

void rig_init(Rig *rig, const char *model, const char *tracker, double speed)
{
    *rig = (Rig){
        .mission = {.friction = 0.85, .step = 0.05, .limits = {3, 8, INFINITY, INFINITY, INFINITY}},
        .state = {.pose.facing = {1, 0}, .velocity = {speed, 0}},
    };
    bool tracked = strncmp(model, "tracked", strlen("tracked")) == 0;
    param_defaults(vehicle_params(tracked ? VEHICLE_TRACKED : VEHICLE_CAR), &rig->mission.vehicle);
    bool named = tracked || strcmp(model, "kinematic") == 0;
    rig->model = find_part(model_registry, named ? model : "3dof", rig->model_settings);
    if (!named) {
        ParamList list;
        param_list(rig->model->info.params, &list);
        const Param *tyres = param_find(&list, "tyres");
        double law = 0;
        assert_that(param_parse(tyres, model, &law), "no tyres called %s", model);
        param_store(tyres, rig->model_settings, law);
    }
    if (tracker != NULL) {
        rig->tracker = find_part(tracker_registry, tracker, rig->tracker_settings);
    }
}

void rig_set(Rig *rig, const char *name, double value)
{
    ParamList list;
    param_list(rig->tracker->info.params, &list);
    const Param *param = param_find(&list, name);
    assert_that(param != NULL, "%s has no %s", rig->tracker->info.name, name);
    param_store(param, rig->tracker_settings, value);
}

/* Evenly in the logarithm where there is one, and a third of the time at either end. */
static double draw(Random *random, double low, double high)
{
    double share = clamp(random_uniform(random, -0.25, 1.25), 0, 1);
    return low > 0 ? low * pow(high / low, share) : lerp(low, high, share);
}

static void draw_reals(Random *random, const Param *table, void *settings)
{
    ParamList list;
    param_list(table, &list);
    for (const Param *param = list.items; param < list.items + list.count; param++) {
        if (param->type == TYPE_REAL) {
            param_store(param, settings, draw(random, param->min, param->max));
        }
    }
}

void rig_randomize(Rig *rig, Random *random)
{
    draw_reals(random, vehicle_params(rig->mission.vehicle.kind), &rig->mission.vehicle);
    draw_reals(random, rig->model->info.params, rig->model_settings);
    if (rig->tracker != NULL) {
        draw_reals(random, rig->tracker->info.params, rig->tracker_settings);
    }
    rig->mission.friction = draw(random, 0.05, 2);
    rig->mission.step = draw(random, 0.001, 0.5);
    rig->state.velocity.x = draw(random, 0, rig->mission.vehicle.max_speed);
}

void rig_start(Rig *rig)
{
    rig->mission.start = rig->state;
    rig->model_self = rig->model->create(rig->model_settings, &rig->mission, &rig->arena);
    if (rig->tracker != NULL) {
        rig->tracker_self = rig->tracker->create(rig->tracker_settings, &rig->mission, &rig->arena);
    }
}

void rig_free(Rig *rig)
{
    arena_free(&rig->arena);
}

void rig_step(Rig *rig, Command command)
{
    rig->model->advance(rig->model_self, &command, &rig->state);
    rig->time += rig->mission.step;
}

void rig_hold(Rig *rig, Command command, double duration)
{
    for (long left = lround(duration / rig->mission.step); left > 0; left--) {
        rig_step(rig, command);
    }
}

TrajectoryFix rig_follow(Rig *rig, const Trajectory *plan)
{
    Tracking now = {rig->time, &rig->state, plan,
                    trajectory_locate(plan, rig->state.pose.position, rig->time)};
    if (rig->tracker->place != NULL) {
        rig->time += rig->mission.step;
        rig->tracker->place(rig->tracker_self, plan, rig->time, &rig->state);
    } else {
        Command command = {0};
        const char *failure = rig->tracker->track(rig->tracker_self, &now, &command);
        assert_that(failure == NULL, "%s", failure);
        rig_step(rig, command);
    }
    return now.fix;
}

bool rig_is_finite(const Rig *rig)
{
    const VehicleState *state = &rig->state;
    return isfinite(vec_length(state->pose.position) + state->heading + state_speed(state) +
                    state->yaw_rate + state->accel + state->lat_accel + state->steer +
                    state->drive);
}

RigCourse rig_course(const char *model, const char *tracker, double speed)
{
    RigCourse course = {.speed = speed, .final_speed = speed, .accel = 1, .duration = 20};
    rig_init(&course.rig, model, tracker, speed);
    return course;
}

RigCourse rig_slalom(const char *model, const char *tracker, double speed, double lat_accel)
{
    RigCourse course = rig_course(model, tracker, speed);
    course.bend = lat_accel / square(speed);
    course.wavelength = 4 * speed;
    course.duration = 10;
    return course;
}

static double planned_speed(const RigCourse *course, double time)
{
    double reach = course->accel * greater(time - 1, 0);
    return clamp(course->final_speed, course->speed - reach, course->speed + reach);
}

static double planned_curvature(const RigCourse *course, double distance)
{
    double into = greater(distance - course->speed, 0);
    return course->bend *
           (course->wavelength > 0 ? sin(2 * PI * into / course->wavelength) : lesser(into / 4, 1));
}

static void make_plan(const RigCourse *course, Trajectory *plan)
{
    const double tick = 0.01;
    Vec2 position = {0, 0};
    double heading = course->heading;
    double distance = 0;
    plan->count = 0;
    for (int i = 0; plan->count < TRAJECTORY_CAPACITY; i++) {
        double time = i * tick;
        double speed = planned_speed(course, time);
        if (i % 10 == 0) {
            double accel = (planned_speed(course, time + tick) - speed) / tick;
            trajectory_append(plan, (TrajectoryPoint){time, position, vec_from_angle(heading),
                                                      planned_curvature(course, distance), speed,
                                                      accel, 0});
        }
        double length = tick * planned_speed(course, time + 0.5 * tick);
        double turn = length * planned_curvature(course, distance + 0.5 * length);
        position = vec_step(position, vec_from_angle(heading + 0.5 * turn), length);
        heading += turn;
        distance += length;
    }
}

static void keep_most(double *most, double value)
{
    *most = greater(*most, fabs(value));
}

static void note_errors(const RigCourse *course, const Tracking *now, RigReport *report)
{
    TrajectoryPoint due = trajectory_at_time(now->plan, now->time);
    report->final_offset = now->fix.offset;
    report->final_lead = now->fix.foot.distance - due.distance;
    report->final_speed = state_speed(now->state);
    keep_most(&report->offset, report->final_offset);
    keep_most(&report->lead, report->final_lead);
    keep_most(&report->speed_error, report->final_speed - due.speed);
    report->overshoot = greater(report->overshoot, -copysign(1, course->offset) * now->fix.offset);
}

static void note_motion(const Mission *mission, const VehicleState *before,
                        const VehicleState *after, RigReport *report)
{
    keep_most(&report->steer, after->steer);
    keep_most(&report->steer_rate, (after->steer - before->steer) / mission->step);
    keep_most(&report->force, after->drive * mission->vehicle.mass);
    keep_most(&report->slip_angle, state_slip_angle(after));
    keep_most(&report->lat_accel, after->lat_accel);
    if (state_speed(after) > 0) {
        keep_most(&report->force_rate,
                  (after->drive - before->drive) * mission->vehicle.mass / mission->step);
    }
}

/* What RigReport needs to remember from step to step. */
typedef struct {
    double turning; /* the last steering rate that was not tiny */
    double time, lat_accel;
} Past;

static void note_smoothness(const Rig *rig, const VehicleState *before, Past *past,
                            RigReport *report)
{
    if (rig->time - past->time > 0.05 - 1e-9) {
        keep_most(&report->lat_jerk,
                  (rig->state.lat_accel - past->lat_accel) / (rig->time - past->time));
        past->time = rig->time;
        past->lat_accel = rig->state.lat_accel;
    }
    double rate = (rig->state.steer - before->steer) / rig->mission.step;
    if (fabs(rate) > 1e-3) {
        report->reversals += rate * past->turning < 0;
        past->turning = rate;
    }
}

RigReport rig_drive(const RigCourse *course)
{
    Rig rig = course->rig;
    state_set_heading(&rig.state, course->heading);
    rig.state.pose.position = vec_scale(vec_left(rig.state.pose.facing), course->offset);
    rig_start(&rig);
    Trajectory plan;
    make_plan(course, &plan);

    RigReport report = {0};
    Past past = {0};
    for (long left = lround(course->duration / rig.mission.step); left > 0; left--) {
        VehicleState before = rig.state;
        Tracking now = {rig.time, &before, &plan,
                        trajectory_locate(&plan, before.pose.position, rig.time)};
        note_errors(course, &now, &report);
        Command command = {0};
        if (rig.tracker->track(rig.tracker_self, &now, &command) != NULL) {
            report.failures++;
            command = (Command){.accel = -rig.mission.vehicle.max_decel, .steer = before.steer};
        }
        rig_step(&rig, command);
        note_motion(&rig.mission, &before, &rig.state, &report);
        note_smoothness(&rig, &before, &past, &report);
    }
    rig_free(&rig);
    return report;
}
