/* A planner alone on a road: the vehicle is put on its plan, among boxes that hold their speed. For
 * tests that look at the plans themselves. */
#pragma once

#include "planners/planner.h"
#include "prediction/predictor.h"

enum {
    STREET_MAX_CARS = 8,
    STREET_SETTINGS_SIZE = 256, /* in doubles */
};

typedef struct {
    Frenet place, rate; /* at time 0 */
    Shape shape;
} StreetCar;

/* The planner keeps pointers into a Street, so it stays where it is. Its fields may be changed
 * between street_init and street_start. */
typedef struct {
    Road road;
    Mission mission;
    StreetCar cars[STREET_MAX_CARS];
    size_t car_count;
    ObservedObstacle sightings[STREET_MAX_CARS];
    PredictionSettings default_prediction; /* for when there is no planner that has its own */
    Predictor predictor;
    Observation seen;

    const PlannerType *type;
    double settings[STREET_SETTINGS_SIZE];
    void *planner;
    Trajectory current, next;
    Plan plan;
    Arena arena;
} Street;

/* Two lanes over d = 0..7 along the x axis, and the default car in the right one at s = 0.
 * `planner` may be NULL. */
void street_init(Street *street, const char *planner, double speed);

/* A circular road in place of the straight one; a positive radius bends left. */
void street_bend(Street *street, double straight_length, double radius);

/* A box of 4.5 by 1.8 m that drives along the road. */
StreetCar *street_add_car(Street *street, double s, double d, double speed);

void street_set(Street *street, const char *parameter, double value);

/* Places the vehicle, fills `seen` and creates the planner. */
void street_start(Street *street);

/* Calls the planner; a new plan is left in `next`, beside the `current` one. */
PlanStatus street_plan(Street *street);

/* Takes up any new plan and moves one plan_period along it. */
void street_advance(Street *street);

/* The least gap between the vehicle and any car, now. */
double street_clearance(const Street *street);

void street_free(Street *street);
