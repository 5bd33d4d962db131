#include <string.h>

#include "support/check.h"
#include "support/drive.h"
#include "traffic/entities.h"
#include "traffic/foresight.h"

/* The actor "a" and an ego that drives along y = 0 from the origin at 10 m/s. */
typedef struct {
    Arena arena;
    Setup setup;
    Mission mission;
    Traffic traffic;
} Play;

static const char *const lanes = "'road': {'lanes': 3, 'right_edge': -1.75},";

static const char *scene_of(const char *ground, const char *actor, const char *story)
{
    return text("{%s 'ego': {'speed': 10}, 'storyboard': {%s},"
                " 'obstacles': [{'id': 'a', 'behavior': 'storyboard', %s}]}",
                ground, story, actor);
}

static const ObstacleState *play_scene(Play *play, const char *scene)
{
    Error error = {0};
    arena_free(&play->arena);
    *play = (Play){0};
    assert_that(prepare(scene, NULL, NULL, &play->arena, &play->setup, &error), "%s",
                error.message);
    cr_assert(scenario_mission(&play->setup.scenario, &play->arena, &play->mission));
    cr_assert(
        scenario_traffic(&play->setup.scenario, &play->mission, &play->arena, &play->traffic));
    return play->traffic.states;
}

static Play play;

static void end_play(void)
{
    arena_free(&play.arena);
}

TestSuite(storyboard, .fini = end_play);

static const ObstacleState *start(const char *actor, const char *parts)
{
    return play_scene(&play,
                      scene_of(lanes, actor, text("'variables': {'n': 0}, 'parts': [%s]", parts)));
}

static void play_to(double end, double step)
{
    while (play.traffic.time < end - 1e-9) {
        const double time = lesser(play.traffic.time + step, end);
        traffic_advance(&play.traffic, (EgoMotion){{{10 * time, 0}, {1, 0}}, {10, 0}}, time);
    }
}

static double counted(void)
{
    return play.traffic.entities->run.variables[0];
}

#define COUNT "'action': 'variable', 'variable': 'n', 'value': 1, 'factor': 1"

/* When a trigger first fires, to 0.01 s; INFINITY if not within 20 s. */
static double firing_time(const char *actor, const char *trigger)
{
    start(actor, text("{" COUNT ", 'start': %s}", trigger));
    while (counted() == 0 && play.traffic.time < 20) {
        play_to(play.traffic.time + 0.01, 0.01);
    }
    return counted() > 0 ? play.traffic.time : INFINITY;
}

Test(storyboard, braking_takes_its_closed_form_distance_in_every_shape_and_at_any_step)
{
    static const char *const shapes[] = {"linear", "cubic", "sinusoidal"};
    const double peaks[] = {1, 1.5, PI / 2};
    const double steps[] = {0.01, 0.05, 0.37};
    for (size_t i = 0; i < 9; i++) {
        const ObstacleState *a =
            start("'x': 50, 'y': 3.5, 'speed': 20",
                  text("{'action': 'speed', 'actors': 'a', 'speed': 0, 'rate': 8, 'shape': '%s',"
                       " 'start': {'condition': 'time', 'value': 1.013}}",
                       shapes[i % 3]));
        play_to(8, steps[i / 3]);
        assert_near(a->pose.position.x, 50 + 20 * 1.013 + peaks[i % 3] * 20 * 20 / (2 * 8), 1e-9);
    }
}

Test(storyboard, moving_at_each_step_s_final_speed_loses_half_a_step)
{
    const double steps[] = {0.01, 0.05};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        const ObstacleState *a = play_scene(
            &play,
            scene_of("", "'x': 0, 'y': 9, 'speed': 20",
                     "'integration': 'final_speed',"
                     "'parts': [{'action': 'speed', 'actors': 'a', 'speed': 0, 'rate': 8}]"));
        play_to(3, steps[i]);
        assert_near(a->pose.position.x, 20.0 * 20 / (2 * 8) - 20 * steps[i] / 2, 1e-9);
    }
}

Test(storyboard, a_continuous_speed_turns_with_its_target_before_it_has_reached_it)
{
    const ObstacleState *a = play_scene(
        &play, "{'ego': {'speed': 10}, 'obstacles': ["
               " {'id': 'a', 'behavior': 'storyboard', 'x': 0, 'y': 9, 'speed': 10},"
               " {'id': 'b', 'behavior': 'storyboard', 'x': 0, 'y': 19, 'speed': 30}],"
               " 'storyboard': {'parts': ["
               " {'action': 'speed', 'actors': 'a', 'other': 'b', 'speed': 0, 'factor': 1,"
               "  'rate': 1, 'continuous': true},"
               " {'action': 'speed', 'actors': 'b', 'speed': 5, 'shape': 'step',"
               "  'start': {'condition': 'time', 'value': 2}}]}}");
    play_to(5, 0.05);
    assert_near(a->speed, 10 + 2 - 3, 1e-9);
    play_to(12, 0.05);
    assert_near(a->speed, 5, 1e-9);
}

Test(storyboard, an_entity_s_limits_stretch_a_change_of_speed)
{
    const ObstacleState *a = play_scene(
        &play,
        scene_of("", "'x': 0, 'y': 9",
                 "'entities': [{'id': 'a', 'max_accel': 2, 'max_speed': 6}],"
                 "'parts': [{'action': 'speed', 'actors': 'a', 'speed': 30, 'duration': 1}]"));
    play_to(5, 0.05);
    assert_near(a->pose.position.x, 9 + 2 * 6, 1e-9);
}

Test(storyboard, a_lane_change_peaks_at_its_rate_and_ends_in_the_other_s_lane)
{
    const ObstacleState *a =
        start("'x': 50, 'y': 7, 'speed': 20",
              "{'action': 'lane_change', 'actors': 'a', 'other': 'ego', 'lanes': 0,"
              " 'shape': 'sinusoidal', 'rate': 2}");
    const double span = PI / 2 * 7 / 2;
    play_to(span / 2, 0.05);
    assert_near(a->pose.position.y, 3.5, 1e-9);
    assert_near(a->velocity.y, -2, 1e-9);
    assert_near(a->heading, -asin(0.1), 1e-9);
    play_to(span + 0.1, 0.05);
    assert_near(a->pose.position.y, 0, 1e-9);
    assert_near(a->heading, 0, 1e-9);
}

Test(storyboard, a_standing_actor_does_not_change_lanes)
{
    const ObstacleState *a = start(
        "'x': 50, 'y': 7", "{'action': 'lane_change', 'actors': 'a', 'lane': 1, 'duration': 2}");
    play_to(5, 0.05);
    assert_near(a->pose.position.y, 7, 1e-9);
}

Test(storyboard, conditions_on_entities_fire_when_their_closed_forms_say)
{
    /* The bumpers start 50 m apart, and close at 5 m/s. */
    const char *ahead = "'x': 54.5, 'y': 3.5, 'speed': 5";
    static const struct {
        const char *condition;
        double time;
    } cases[] = {
        {"'distance', 'other': 'a', 'measure': 'along', 'rule': '<=', 'value': 20", 6},
        {"'distance', 'other': 'a', 'measure': 'along', 'axes': 'road', 'rule': '<=', 'value': 20",
         6},
        {"'distance', 'other': 'a', 'freespace': false, 'rule': '<=', 'value': 12.5", 8.5},
        {"'distance', 'other': 'a', 'measure': 'across', 'rule': '==', 'value': 1.7", 0},
        {"'distance', 'position': [32.25, 0], 'rule': '<=', 'value': 0", 3},
        {"'headway', 'other': 'a', 'measure': 'along', 'rule': '<=', 'value': 3", 4},
        {"'ttc', 'other': 'a', 'measure': 'along', 'rule': '<=', 'value': 3", 7},
        {"'traveled', 'value': 25, 'delay': 1.5", 4},
        {"'speed', 'other': 'a', 'rule': '==', 'value': 5, 'lasting': 2", 2},
        {"'traveled', 'rule': '<', 'value': 25, 'edge': 'falling'", 2.5},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *trigger = text("{'of': 'ego', 'condition': %s}", cases[i].condition);
        assert_near(firing_time(ahead, trigger), cases[i].time, 0.011);
    }
    cr_assert(isinf(firing_time(ahead, "{'condition': 'collision', 'of': 'a'}")));
    cr_assert(isinf(firing_time(
        ahead, "{'condition': 'headway', 'of': 'a', 'other': 'ego', 'rule': '>', 'value': 9}")));
    assert_near(firing_time("'x': 0, 'y': 5, 'heading': 1.5708, 'speed': 1",
                            "{'condition': 'off_road', 'of': 'a'}"),
                3.75, 0.011);
}

Test(storyboard, an_edge_needs_a_change_and_a_group_needs_all_at_once)
{
    const char *a = "'x': 50, 'y': 7";
    cr_assert(isinf(firing_time(a, "{'condition': 'time', 'value': 0, 'edge': 'rising'}")));
    const char *early = "{'condition': 'time', 'value': 1, 'edge': 'rising'}";
    const char *late = "{'condition': 'time', 'value': 2}";
    cr_assert(isinf(firing_time(a, text("[%s, %s]", early, late))));
    assert_near(firing_time(a, text("[[%s], [%s]]", late, early)), 1, 1e-6);
    assert_near(
        firing_time(
            a,
            text("[{'condition': 'time', 'value': 1, 'edge': 'rising', 'delay': 1.5}, %s]", late)),
        2.5, 1e-6);
}

Test(storyboard, a_part_runs_as_often_as_its_count_and_so_does_all_that_it_holds)
{
    start("'x': 50, 'y': 7", "{'count': 3, 'parts': [{" COUNT ", 'count': 2}]}");
    play_to(2, 0.05);
    cr_assert(counted() == 6);
}

Test(storyboard, priority_decides_whether_a_part_stops_awaits_or_joins_a_running_one)
{
    static const struct {
        const char *priority;
        double speed, counted;
    } cases[] = {{"override", 1, 1}, {"skip", 2, 0}, {"parallel", 2, 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const ObstacleState *a =
            start("'x': 50, 'y': 7",
                  text("{'action': 'speed', 'actors': 'a', 'speed': 3, 'rate': 1},"
                       "{" COUNT ", 'priority': '%s', 'start': {'condition': 'time', 'value': 1}}",
                       cases[i].priority));
        play_to(2, 0.05);
        assert_near(a->speed, cases[i].speed, 1e-9);
        cr_assert(counted() == cases[i].counted);
        play_to(4, 0.05);
        cr_assert(counted() == 1);
    }
}

Test(storyboard, an_action_that_loses_its_actor_stops_and_does_not_end)
{
    static const char *const states[] = {"ends", "stops"};
    for (int i = 0; i < 2; i++) {
        start("'x': 50, 'y': 7",
              text("{'name': 'slow', 'action': 'speed', 'actors': 'a', 'speed': 3, 'rate': 1},"
                   "{'action': 'speed', 'actors': 'a', 'speed': 9, 'shape': 'step', 'start': "
                   "{'condition': 'time', 'value': 1}},"
                   "{" COUNT ", 'start': {'condition': 'state', 'part': 'slow', 'state': '%s'}}",
                   states[i]));
        play_to(5, 0.05);
        cr_assert(counted() == i);
    }
}

Test(storyboard, a_distance_is_taken_at_once_or_within_the_limits_given)
{
    const char *keep = "{'action': 'keep_distance', 'actors': 'a', 'other': 'ego', 'side': 'ahead',"
                       " 'time_gap': 2, 'continuous': true";
    const ObstacleState *a = start("'x': 80, 'y': 0", text("%s}", keep));
    assert_near(a->pose.position.x, 24.5, 1e-9);
    a = start("'x': 80, 'y': 0", text("%s, 'max_accel': 2, 'max_decel': 2}", keep));
    for (int i = 1; i <= 600; i++) {
        const double before = a->speed;
        play_to(0.05 * i, 0.05);
        assert_that(fabs(a->speed - before) <= 0.1 + 1e-9, "too hard at step %d", i);
    }
    assert_near(a->pose.position.x, 300 + 24.5, 0.01);
}

Test(storyboard, a_timed_trajectory_counts_from_the_actor_and_its_start)
{
    const ObstacleState *a = start("'x': 50, 'y': 7, 'speed': 2",
                                   "{'action': 'trajectory', 'actors': 'a', 'clock': 'action', "
                                   "'start': {'condition': 'time', 'value': 1},"
                                   " 'points': [{'x': 0, 'y': 0, 't': 0, 'axes': 'entity'}, {'x': "
                                   "12, 'y': 0, 'lanes': -1, 't': 4, 'axes': 'lane'}]}");
    play_to(3, 0.05);
    assert_near(a->pose.position.x, 58, 1e-9);
    assert_near(a->pose.position.y, 5.25, 1e-9);
    assert_near(a->speed, 12.5 / 4, 1e-9);
}

Test(storyboard, a_start_distance_takes_its_time_off_every_point_by_either_clock)
{
    /* 10 m/s from t = 3 s on. The first 20 m would take 2 s, and the action starts at 1 s. */
    static const char *const clocks[] = {"run", "action"};
    for (size_t i = 0; i < COUNT_OF(clocks); i++) {
        const ObstacleState *a = start(
            "'x': 50, 'y': 7",
            text("{'action': 'trajectory', 'actors': 'a', 'clock': '%s', 'start_distance': 20,"
                 " 'points': [[100, 7, 0, 3], [200, 7, 0, 13]],"
                 " 'start': {'condition': 'time', 'value': 1}}",
                 clocks[i]));
        play_to(2, 0.05);
        assert_near(a->pose.position.x, 120, 1e-9);
        play_to(6, 0.05);
        assert_near(a->pose.position.x, 120 + 10 * (3 - (double)i), 1e-9);
    }
}

Test(storyboard, a_trajectory_counts_from_the_heading_that_the_one_before_ends_with)
{
    const ObstacleState *a = start(
        "'x': 50, 'y': 0, 'speed': 13",
        "{'name': 'first', 'action': 'trajectory', 'actors': 'a', 'points': [[50, 0], [56, 2.5]]},"
        "{'action': 'trajectory', 'actors': 'a', 'start': {'condition': 'state', 'part': 'first'},"
        " 'points': [{'x': 0, 'y': 0, 'axes': 'entity'}, {'x': 20, 'y': 0, 'axes': 'entity'}]}");
    play_to(1, 0.03);
    assert_near(a->pose.position.x, 50 + 12, 1e-9);
    assert_near(a->pose.position.y, 5, 1e-9);
}

Test(storyboard, a_motion_is_untriggered_unless_it_has_started_or_is_switched_off)
{
#define STOP "'action': 'speed', 'actors': 'a', 'speed': 0, 'rate': 1"
#define LATE "{'condition': 'time', 'value': 9}"
#define SWITCH "{'condition': 'variable', 'variable': 'n', 'value': 5}"
    static const struct {
        const char *parts;
        bool is_untriggered;
    } cases[] = {
        {"{" STOP ", 'start': " LATE "}", true},
        {"{'parts': [{" STOP "}], 'start': " LATE "}", true},
        {"{" STOP ", 'start': {'condition': 'time', 'value': 0.5}}", false},
        {"{'action': 'delete', 'actors': 'a', 'start': " LATE "}", false},
        {"{" COUNT ", 'start': " LATE "}", false},
        {"{" STOP ", 'start': [" LATE "," SWITCH "]}", false},
        {"{" STOP ", 'start': [[" SWITCH "], [" LATE "]]}", true},
        {"{" STOP ", 'start': " SWITCH "}, {" COUNT "}", true},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start("'x': 50, 'y': 7, 'speed': 5", cases[i].parts);
        play_to(1, 0.05);
        assert_that((storyboard_untriggered(&play.traffic.entities->run) != NULL) ==
                        cases[i].is_untriggered,
                    "%s", cases[i].parts);
    }
}

Test(storyboard, an_actor_that_is_put_past_the_ego_does_not_hit_it_on_the_way)
{
    const Drive run =
        drive(scene_of(text("%s 'duration': 2,", lanes), "'x': -40, 'y': 0",
                       "'parts': [{'action': 'teleport', 'actors': 'a', 'position': [90, 0],"
                       " 'start': {'condition': 'time', 'value': 1.02}}]"),
              NULL, "planner=cruise");
    cr_assert(run.result.outcome == OUTCOME_SUCCESS);
}

Test(storyboard, foresight_knows_an_actor_only_if_nothing_depends_on_the_ego)
{
    static const char *const triggers[] = {"'time', 'value': 1",
                                           "'traveled', 'of': 'ego', 'value': 10"};
    for (size_t i = 0; i < 2; i++) {
        start("'x': 50, 'y': 7, 'speed': 10", text("{'action': 'speed', 'actors': 'a', 'speed': 0, "
                                                   "'rate': 5, 'start': {'condition': %s}}",
                                                   triggers[i]));
        Foresight foresight;
        cr_assert(foresight_start(&foresight, &play.traffic, 10, 5, &play.arena));
        const Obstacle *script = foresight_script(&foresight, 0);
        cr_assert((script == NULL) == (i == 1));
        if (script != NULL) {
            assert_near(script_state(script, 6, 0).pose.position.x, 70, 1e-6);
        }
    }
}

Test(storyboard, mistakes_are_named_by_their_place)
{
    static const char *const cases[][2] = {
        {"{'action': 'sped'}", "parts[0].action: is not known; did you mean 'speed'?"},
        {"{'action': 'delete', 'actors': 'b'}", "nobody has the id \"b\""},
        {"{'action': 'delete', 'actors': 'ego'}", "the planner drives the ego"},
        {"{'action': 'delete', 'actors': 'a', 'rate': 1}", "rate: unknown key here"},
        {"{'action': 'speed', 'actors': 'a', 'speed': 1}",
         "needs just one of: duration, distance, rate"},
        {"{'action': 'speed', 'actors': 'a', 'speed': -1, 'rate': 1}",
         "needs a speed of 0 or more"},
        {"{'action': 'lane_change', 'actors': 'a', 'lane': 3, 'rate': 1}",
         "expected 0 (at the right edge) to 2"},
        {"{'start': {'condition': 'state', 'part': 'x'}}",
         "watches the part 'x', and 0 have that name"},
        {"{'start': [[]]}", "start[0]: expected a list of conditions"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *faults = faults_of(
            scene_of(lanes, "'x': 50, 'y': 7", text("'parts': [%s]", cases[i][0])), NULL, NULL);
        assert_that(strstr(faults, cases[i][1]) != NULL, "%s", faults);
    }
}
