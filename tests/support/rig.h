/* A car on open ground with a model, and optionally a tracker, for tests that need no scenario. */
#pragma once

#include "base/random.h"
#include "models/model.h"
#include "trackers/tracker.h"

enum {
    RIG_SETTINGS_SIZE = 128 /* in doubles */
};

/* Parts keep pointers into a Rig, so it stays where it is. Its fields may be changed between
 * rig_init and rig_start. */
typedef struct {
    Mission mission;
    VehicleState state;
    double time;
    const ModelType *model;
    const TrackerType *tracker;
    double model_settings[RIG_SETTINGS_SIZE], tracker_settings[RIG_SETTINGS_SIZE];
    void *model_self, *tracker_self;
    Arena arena;
} Rig;

/* The default car at the origin, facing along x. `model` is "kinematic", or the tyres of `3dof`;
 * a tracked model brings the default tracked vehicle. `tracker` may be NULL. */
void rig_init(Rig *rig, const char *model, const char *tracker, double speed);
enum {
    RIG_KINEMATIC,
    RIG_LINEAR,
    RIG_MAGIC_FORMULA,
    RIG_MODELS
};
extern const char *const rig_models[RIG_MODELS];
extern const char *const rig_tracked_models[2];

/* Sets a parameter of the tracker, in SI units. */
void rig_set(Rig *rig, const char *name, double value);

/* Draws the vehicle, the friction, the step and the parts' settings from their whole ranges.
 * The plant stays the rated one. */
void rig_randomize(Rig *rig, Random *random);

void rig_start(Rig *rig);
void rig_free(Rig *rig);

void rig_step(Rig *rig, Command command);
void rig_hold(Rig *rig, Command command, double duration);

/* One step under the tracker. Returns where the car stood against the plan before it. */
TrajectoryFix rig_follow(Rig *rig, const Trajectory *plan);

bool rig_is_finite(const Rig *rig);

/* A made-up plan for a rig that has a tracker and is not started. */
typedef struct {
    Rig rig;
    double duration; /* s, up to 25 */

    /* The plan holds `speed` for a second and then changes it at `accel` to `final_speed`. */
    double speed, final_speed, accel;

    /* After a second its curvature is bend * sin(2 pi distance / wavelength), or with no wavelength
     * rises to `bend` over 4 m and stays. */
    double bend, wavelength;

    double heading;
    double offset; /* of the vehicle at the start */
} RigCourse;

/* The maxima are of magnitudes. */
typedef struct {
    int failures;
    double offset, lead, speed_error;
    double overshoot; /* to the side opposite the starting offset */
    double steer, steer_rate, force, force_rate;
    double slip_angle, lat_accel;
    double lat_jerk; /* over 0.05 s, or one step if that is longer */
    int reversals;   /* of the steering rate, not counting tiny ones */
    double final_offset, final_lead, final_speed;
} RigReport;

/* Straight ahead for 20 s. */
RigCourse rig_course(const char *model, const char *tracker, double speed);

/* Weaves from side to side every 4 s for 10 s, at this peak lateral acceleration. */
RigCourse rig_slalom(const char *model, const char *tracker, double speed, double lat_accel);

/* Drives a copy of the course's rig, so a course can be changed and driven again. */
RigReport rig_drive(const RigCourse *course);
