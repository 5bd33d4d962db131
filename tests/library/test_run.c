#include <pthread.h>
#include <string.h>
#include <veer/veer.h>

#include "base/random.h"
#include "support/check.h"
#include "support/drive.h"

#define assert_ok(veer, call) cr_assert_eq((call), VEER_OK, "%s", veer_error(veer))

static const char street[] =
    "{\"duration\": 4, \"road\": {\"lanes\": 2, \"lane_width\": 4, \"right_edge\": -2},"
    " \"ego\": {\"x\": 0, \"y\": 0, \"speed\": 10}, \"goal\": {\"x\": 500},"
    " \"obstacles\": [{\"x\": 90, \"y\": 0, \"length\": 4, \"width\": 2},"
    "  {\"x\": -9, \"y\": 4, \"speed\": 12, \"length\": 5, \"width\": 1.5},"
    "  {\"x\": 40, \"y\": 4, \"speed\": 12, \"length\": 70, \"width\": 1}]}";

static Veer *loaded(const char *source)
{
    Veer *veer = veer_create();
    assert_ok(veer, veer_load(veer, source));
    return veer;
}

static void assert_same_metrics(const Veer *veer, const RunResult *expected)
{
    cr_assert_str_eq(veer_outcome(veer), outcome_names[expected->outcome]);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        double got = veer_metric(veer, metric_info[metric].name);
        double wanted = expected->metrics[metric];
        assert_that(got == wanted || (isnan(got) && isnan(wanted)), "%s", metric_info[metric].name);
    }
}

Test(library, a_run_is_the_loops_own_for_the_same_configuration_settings_and_seed)
{
    const Drive expected = drive("parked-cars", "lu", "sim.position_noise=0.1 duration=3 seed=7");
    Veer *veer = loaded("parked-cars");
    assert_ok(veer, veer_configure(veer, "{\"base\": \"lu\"}"));
    assert_ok(veer, veer_set(veer, "duration", "9"));
    assert_ok(veer, veer_set(veer, "ego.speed", "1"));
    assert_ok(veer, veer_set(veer, "sim.position_noise", "10 cm"));
    assert_ok(veer, veer_set(veer, "duration", "3"));
    assert_ok(veer, veer_set(veer, "ego.speed", NULL));
    assert_ok(veer, veer_seed(veer, 7));
    assert_ok(veer, veer_run(veer, 0, VEER_RECORD_OBSTACLES));
    assert_same_metrics(veer, &expected.result);

    const VeerTable *table = veer_trajectory(veer);
    cr_assert_eq(table->rows, expected.count);
    cr_assert_str_eq(table->names[2], "y");
    for (size_t i = 0; i < table->rows; i++) {
        assert_that(table->values[i * table->columns + 2] ==
                        expected.moments[i].ego.pose.position.y,
                    "row %zu", i);
    }
    cr_assert_eq(veer_obstacles(veer)->rows, 3 * table->rows);
    veer_destroy(veer);
}

Test(library, a_step_is_one_plan_period_and_a_command_moves_the_vehicle_as_mechanics_says)
{
    Veer *veer = loaded(street);
    assert_ok(veer, veer_set(veer, "model", "kinematic"));
    assert_ok(veer, veer_set(veer, "sim.step", "0.005"));
    assert_ok(veer, veer_start(veer, 0, 0));
    int steps = 0;
    for (; veer_is_running(veer); steps++) {
        assert_near(veer_observation(veer)->time, 0.1 * steps, 1e-9);
        assert_that(veer_outcome(veer) == NULL && veer_field(veer, 0) == NULL, "too early");
        assert_ok(veer, veer_step_command(veer, -2, 0, NAN));
    }
    cr_assert_eq(steps, 40);
    cr_assert_eq(veer_trajectory(veer)->rows, 801);
    cr_assert_str_eq(veer_outcome(veer), "timeout");
    assert_near(veer_observation(veer)->ego->x, 10 * 4 - 0.5 * 2 * 4 * 4, 0.05);
    cr_assert_eq(veer_step(veer, VEER_KEEP), VEER_BAD_CALL);
    cr_assert_str_eq(veer_outcome(veer), "timeout");
    veer_destroy(veer);
}

Test(library, features_are_in_the_egos_frame_with_the_nearest_box_first)
{
    const double expected[] = {10, 10, 0, 0,   0, 0, 0, 6,  2,
                               0,  0,  0, 500, 0, 0, 4,          /* the ego */
                               1,  40, 4, 2,   0, 1, 0, 70, 1,   /* 5 m ahead and 3.5 m aside */
                               1,  -9, 4, 2,   0, 1, 0, 5,  1.5, /* 6.5 m behind */
                               1,  90, 0, -10, 0, 1, 0, 4,  2,   /* far */
                               0,  0,  0, 0,   0, 0, 0, 0,  0};
    float features[COUNT_OF(expected)];
    Veer *veer = loaded(street);
    assert_ok(veer, veer_start(veer, 0, 0));
    assert_ok(veer, veer_features(veer, 4, features));
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_that(fabs(features[i] - expected[i]) < 1e-4, "feature %zu is %g", i, features[i]);
    }
    veer_destroy(veer);
}

static void answer_at_random(Veer *veer, Random *random)
{
    const VeerBody *ego = veer_observation(veer)->ego;
    VeerPlan *plan = veer_plan(veer);
    double draw = random_uniform(random, 0, 1);
    if (draw < 0.4) {
        veer_step_action(veer, random_uniform(random, -2, 2), random_uniform(random, -2, 2));
        return;
    }
    for (; plan->count < 3; plan->count++) {
        double t = (double)plan->count;
        plan->points[plan->count] = (VeerPoint){t, ego->s + ego->speed * t, ego->d};
    }
    veer_step(veer, draw < 0.8 ? VEER_ALONG_ROAD : draw < 0.9 ? VEER_KEEP : VEER_NO_PLAN);
}

Test(library, plans_commands_and_failures_in_any_order_end_in_no_error_with_any_tracker)
{
    static const char *const cases[][2] = {
        {"parked", "ltv-mpc"}, {"parked", "kinematic-mpc"}, {"three-lane", "sliding-mode"},
        {"parked", "ideal"},   {"parked", "pure-pursuit"},  {"crowd", "skid-steer"},
        {"meeting", "ideal"}};
    Random random = random_stream(1, "answers");
    for (size_t i = 0; i < 3 * COUNT_OF(cases); i++) {
        Veer *veer = loaded(cases[i / 3][0]);
        assert_ok(veer, veer_set(veer, "tracker", cases[i / 3][1]));
        assert_ok(veer, veer_set(veer, "duration", "4"));
        assert_ok(veer, veer_start(veer, i, 0));
        while (veer_is_running(veer)) {
            answer_at_random(veer, &random);
        }
        cr_assert_str_neq(veer_outcome(veer), "error", "case %zu", i);
        cr_assert(isfinite(veer_metric(veer, "max_jerk")));
        veer_destroy(veer);
    }
}

static void assert_refused(Veer *veer, VeerStatus status, const char *words)
{
    cr_assert_eq(status, VEER_BAD_INPUT, "%s", words);
    cr_assert_not_null(strstr(veer_error(veer), words), "%s", veer_error(veer));
    cr_assert(!veer_is_running(veer) && veer_trajectory(veer) == NULL);
}

Test(library, bad_input_is_explained_and_leaves_the_handle_usable)
{
    Veer *veer = veer_create();
    assert_refused(veer, veer_run(veer, 0, 0), "load a scenario first");
    assert_refused(veer, veer_load(veer, "trafic"), "did you mean 'traffic'");
    assert_refused(veer, veer_load(veer, "{\"ego\": "), "scenario:");
    assert_refused(veer, veer_load(veer, "{\"name\": \"\xff\"}"), "UTF-8");
    assert_refused(veer, veer_load_family(veer, "parkt", 0), "did you mean 'parked'");
    assert_ok(veer, veer_load(veer, street));
    assert_refused(veer, veer_configure(veer, "./absent.json"), "absent.json");
    assert_refused(veer, veer_seed(veer, UINT64_MAX), "at most");
    assert_refused(veer, veer_start(veer, 1, 0), "expected 0 to 0");
    assert_refused(veer, veer_start(veer, 0, 64), "flags");
    assert_ok(veer, veer_set(veer, "planner", "exec:touch ran"));
    assert_refused(veer, veer_run(veer, 0, 0), "code");
    assert_ok(veer, veer_set(veer, "planner", "caller"));
    assert_refused(veer, veer_run(veer, 0, 0), "stepped");
    assert_ok(veer, veer_set(veer, "planner", "cruise"));
    assert_refused(veer, veer_start(veer, 0, 0), "drop that setting");
    assert_ok(veer, veer_run(veer, 0, 0));
    cr_assert_str_empty(veer_error(veer));

    cr_assert_eq(veer_step(veer, VEER_KEEP), VEER_BAD_CALL);
    cr_assert_eq(veer_load(veer, NULL), VEER_BAD_CALL);
    cr_assert_eq(veer_step_command(NULL, 0, 0, 0), VEER_BAD_CALL);
    cr_assert(isnan(veer_metric(veer, "no such")) && veer_observation_json(veer) == NULL);
    veer_destroy(veer);
}

static void *sum_path_lengths(void *sum)
{
    Veer *veer = veer_create();
    veer_load(veer, "three-lane");
    veer_set(veer, "sim.position_noise", "0.2");
    veer_set(veer, "duration", "2");
    for (size_t scene = 0; scene < 4 && veer_run(veer, scene, 0) == VEER_OK; scene++) {
        *(double *)sum += veer_metric(veer, "path_length");
    }
    veer_destroy(veer);
    return NULL;
}

Test(library, threads_with_a_handle_each_get_what_one_thread_gets)
{
    pthread_t threads[3];
    double sums[COUNT_OF(threads)] = {0};
    double alone = 0;
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        cr_assert_eq(pthread_create(&threads[i], NULL, sum_path_lengths, &sums[i]), 0);
    }
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        pthread_join(threads[i], NULL);
    }
    sum_path_lengths(&alone);
    cr_assert(alone > 0 && sums[0] == alone && sums[1] == alone && sums[2] == alone);
}
