/* What holds for every planner that drives a car. The tests walk the registries, so a new planner,
 * tracker or model is covered as soon as it is listed. */
#include <string.h>

#include "base/text.h"
#include "models/model.h"
#include "planners/planner.h"
#include "support/check.h"
#include "support/drive.h"
#include "trackers/tracker.h"

/* The planners that are not expected to get past a parked car. */
static const char *const cannot_pass[] = {
    "cruise", /* ignores obstacles */
    "apf",    /* the classic field has a local minimum behind an obstacle that is nearly head-on */
    NULL,
};

/* A two-lane road that leaves the origin at the angle `turn`, with the car in its right lane. */
typedef struct {
    double turn, curvature;
    bool blocked; /* by a wall across both lanes, in place of the parked car */
} Scene;

static const double obstacle_s = 70;

/* The point that is `d` to the left of the right lane's centre. */
static Vec2 point_at(Scene scene, double s, double d)
{
    double k = scene.curvature;
    Vec2 local =
        k == 0 ? (Vec2){s, d} : (Vec2){(1 / k - d) * sin(k * s), 1 / k - (1 / k - d) * cos(k * s)};
    return vec_from_frame(local, vec_from_angle(scene.turn));
}

static const char *scene_text(Scene scene)
{
    char line[1024] = "";
    for (int i = 0; i <= 12; i++) {
        Vec2 point = point_at(scene, 25.0 * i, 0);
        text_append(line, sizeof line, "%s[%.17g,%.17g]", i > 0 ? "," : "", point.x, point.y);
    }
    Vec2 at = point_at(scene, obstacle_s, scene.blocked ? 1.75 : -0.3);
    return text("{'format':1,'name':'test','duration':25,'goal':{'s':120},"
                "'road':{'lanes':2,'lane_width':3.5,'right_edge':-1.75,'reference':[%s]},"
                "'ego':{'x':0,'y':0,'heading':%.17g,'speed':12},"
                "'obstacles':[{'x':%.17g,'y':%.17g,'heading':%.17g,'length':4.5,'width':%g}]}",
                line, scene.turn, at.x, at.y, scene.turn + scene.curvature * obstacle_s,
                scene.blocked ? 7 : 1.8);
}

typedef const PartInfo *const *Entry;

/* The next part from `entry` on that fits a car, or the registry's end. */
static Entry next_for_car(Entry entry)
{
    while (*entry != NULL && ((*entry)->traits & FITS_CAR) == 0) {
        entry++;
    }
    return entry;
}

static bool is_finite_throughout(Drive run)
{
    for (size_t i = 0; i < run.count; i++) {
        const VehicleState *ego = &run.moments[i].ego;
        if (!isfinite(vec_length(ego->pose.position) + vec_length(ego->pose.facing) +
                      state_speed(ego) + ego->yaw_rate + ego->accel + ego->lat_accel)) {
            return false;
        }
    }
    return run.count > 1;
}

static void expect_every_stack_to_pass(Scene scene)
{
    for (Entry planner = next_for_car(planner_registry); *planner != NULL;
         planner = next_for_car(planner + 1)) {
        bool must_pass = text_index(cannot_pass, (*planner)->name) < 0 &&
                         ((*planner)->traits & ONLY_BRAKES) == 0;
        for (Entry tracker = next_for_car(tracker_registry); *tracker != NULL;
             tracker = next_for_car(tracker + 1)) {
            for (Entry model = next_for_car(model_registry); *model != NULL;
                 model = next_for_car(model + 1)) {
                const char *stack = text("planner=%s tracker=%s model=%s", (*planner)->name,
                                         (*tracker)->name, (*model)->name);
                Drive run = drive(scene_text(scene), NULL, stack);
                Outcome outcome = run.result.outcome;
                cr_expect(is_finite_throughout(run), "%s: a state is not finite", stack);
                cr_expect(must_pass ? outcome == OUTCOME_SUCCESS : outcome != OUTCOME_ERROR,
                          "%s: %s %s", stack, outcome_names[outcome], run.result.reason);
            }
        }
    }
}

Test(every_planner, passes_a_parked_car_on_a_straight_road_with_every_tracker_and_model)
{
    expect_every_stack_to_pass((Scene){0});
}

Test(every_planner, passes_a_parked_car_in_a_bend_with_every_tracker_and_model)
{
    expect_every_stack_to_pass((Scene){.curvature = 1 / 200.0});
}

Test(every_planner, stops_or_reports_no_plan_before_a_blocked_road)
{
    static const double curvatures[] = {0, -1 / 200.0};
    for (Entry planner = next_for_car(planner_registry); *planner != NULL;
         planner = next_for_car(planner + 1)) {
        const char *name = (*planner)->name;
        for (size_t i = 0; i < COUNT_OF(curvatures) && strcmp(name, "cruise") != 0; i++) {
            Scene scene = {.curvature = curvatures[i], .blocked = true};
            Drive run = drive(scene_text(scene), NULL, text("planner=%s", name));
            Outcome outcome = run.result.outcome;
            bool stopped = (outcome == OUTCOME_STUCK || outcome == OUTCOME_TIMEOUT) &&
                           state_speed(&run.moments[run.count - 1].ego) < 0.5;
            bool reported = run.result.metrics[METRIC_PLAN_FAILURES] > 0;
            cr_expect(outcome != OUTCOME_SUCCESS && outcome != OUTCOME_ERROR &&
                          (stopped || reported),
                      "%s, curvature %g: %s %s", name, scene.curvature, outcome_names[outcome],
                      run.result.reason);
        }
    }
}

Test(every_planner, drives_the_turned_trajectory_on_a_turned_road)
{
    static const double turns[] = {0.7, PI / 2, PI, -2.3};
    static Vec2 unturned[1024];
    for (Entry planner = next_for_car(planner_registry); *planner != NULL;
         planner = next_for_car(planner + 1)) {
        const char *stack = text("planner=%s", (*planner)->name);
        Drive first = drive(scene_text((Scene){0}), NULL, stack);
        cr_assert_leq(first.count, COUNT_OF(unturned));
        for (size_t i = 0; i < first.count; i++) {
            unturned[i] = first.moments[i].ego.pose.position;
        }
        for (size_t t = 0; t < COUNT_OF(turns); t++) {
            Drive run = drive(scene_text((Scene){.turn = turns[t]}), NULL, stack);
            double worst = 0;
            /* The last moment is the instant of arrival, which rounding can put into either step.
             */
            for (size_t i = 0; i + 1 < first.count && i + 1 < run.count; i++) {
                Vec2 expected = vec_from_frame(unturned[i], vec_from_angle(turns[t]));
                Vec2 actual = run.moments[i].ego.pose.position;
                worst = greater(worst, vec_length(vec_sub(actual, expected)));
            }
            cr_expect_eq(run.result.outcome, first.result.outcome, "%s by %g", stack, turns[t]);
            cr_expect_lt(worst, 1e-3, "%s turned by %g rad is off by %g m", stack, turns[t], worst);
        }
    }
}
