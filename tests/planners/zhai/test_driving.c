/* Both planners in the closed loop, with a tracker and a vehicle model. */
#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "support/check.h"
#include "support/drive.h"

static const char *const kinds[] = {"tracked", "car"};
static const char *const planners[] = {"planner=apf", "planner=apf-droplet"};

/* A scene along the x axis, mirrored in it if `side` is -1, and then turned. */
typedef struct {
    double turn, side;
    char obstacles[12000];
} Scene;

static const char *placed(const Scene *scene, double x, double y)
{
    Vec2 at = vec_from_frame((Vec2){x, scene->side * y}, vec_from_angle(scene->turn));
    return text("'x':%.17g,'y':%.17g", at.x, at.y);
}

static void add(Scene *scene, double x, double y, double heading, const char *rest)
{
    text_append(scene->obstacles, sizeof scene->obstacles, "%s{%s,'heading':%.17g,%s}",
                scene->obstacles[0] != '\0' ? "," : "", placed(scene, x, y),
                scene->turn + scene->side * heading, rest);
}

static void add_crossing(Scene *scene, double x, double time, double heading, double speed)
{
    Vec2 start = vec_step((Vec2){x, 0}, vec_from_angle(heading), -speed * time);
    add(scene, start.x, start.y, heading, text("'speed':%.17g", speed));
}

static const char *json_of(const Scene *scene, const char *kind, double speed, double goal)
{
    return text("{'format':1,'duration':120,'ego':{'x':0,'y':0,'heading':%.17g,'speed':%.17g,"
                "'vehicle':{'kind':'%s'}},'goal':{%s,'radius':2},'obstacles':[%s]}",
                scene->turn, speed, kind, placed(scene, goal, 0), scene->obstacles);
}

static const char *on_two_lanes(const char *kind, const char *rest)
{
    return text("{'format':1,'duration':60,'road':{'lanes':2,'lane_width':3.5,'right_edge':0},"
                "'ego':{'x':0,'y':1.75,'speed':10,'vehicle':{'kind':'%s'}},%s}",
                kind, rest);
}

static bool has_mode(const Drive *run, const char *mode)
{
    for (size_t i = 0; i < run->count; i++) {
        if (strcmp(run->moments[i].mode, mode) == 0) {
            return true;
        }
    }
    return false;
}

static double speed_at(const Drive *run, double time)
{
    return state_speed(&run->moments[lround(time / 0.05)].ego);
}

static const char *const own_scenes[] = {"tracked-static", "tracked-overtake", "meeting-yield",
                                         "meeting-pass",   "tracked-trap",     "tracked-mixed",
                                         "tracked-crowd"};

Test(zhai_driving, the_papers_stages_reach_the_goal_of_every_scene_without_the_search)
{
    for (size_t i = 0; i < COUNT_OF(own_scenes); i++) {
        Drive run = drive(own_scenes[i], "zhai", NULL);
        cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS, "%s", own_scenes[i]);
        cr_assert_eq(run.result.metrics[METRIC_PLAN_FAILURES], 0, "%s", own_scenes[i]);
        cr_assert_not(has_mode(&run, "detour"), "%s", own_scenes[i]);
        cr_assert_eq(has_mode(&run, "virtual-goal"), strcmp(own_scenes[i], "tracked-trap") == 0);
    }
}

Test(zhai_driving, without_its_fields_the_method_gets_past_no_small_standing_obstacle)
{
    static const char *const scenes[] = {"tracked-static", "tracked-mixed", "tracked-crowd"};
    static const char *const sets[] = {"planner.repulsion=false", "planner.repulsion_gain=0"};
    for (size_t i = 0; i < 6; i++) {
        cr_assert_neq(drive(scenes[i / 2], "zhai", sets[i % 2]).result.outcome, OUTCOME_SUCCESS,
                      "%s, %s", scenes[i / 2], sets[i % 2]);
    }
}

Test(zhai_driving, the_mode_shows_when_the_search_leads)
{
    Drive run = drive("tracked-static", NULL, "planner=apf-droplet planner.repulsion=false");
    cr_assert(run.result.outcome == OUTCOME_SUCCESS && has_mode(&run, "detour"));
}

Test(zhai_driving, the_default_planner_reaches_the_goal_of_every_scene_and_slows_for_it)
{
    const char *const *scenes = own_scenes;
    for (size_t i = 0; i < COUNT_OF(own_scenes); i++) {
        Drive run = drive(scenes[i], "zhai", "planner.detour_search=true planner.stay_behind=true");
        cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS, "%s", scenes[i]);
        cr_assert_eq(run.result.metrics[METRIC_PLAN_FAILURES], 0, "%s", scenes[i]);
        cr_assert_gt(run.result.metrics[METRIC_MIN_CLEARANCE], 0.5, "%s", scenes[i]);
        /* 2 m from the centre, 2 m/s2 stops it from 2.8 m/s. */
        cr_assert_lt(state_speed(&run.moments[run.count - 1].ego), 2.8, "%s", scenes[i]);
    }
}

Test(zhai_driving, it_yields_or_passes_by_speed_alone_where_cruise_collides)
{
    Drive run = drive("meeting-yield", "zhai", NULL);
    cr_assert(has_mode(&run, "meeting-slow") && speed_at(&run, 6) < 4.5);
    cr_assert_lt(run.result.metrics[METRIC_MAX_HEADING], 0.01);
    run = drive("meeting-pass", "zhai", NULL);
    cr_assert(has_mode(&run, "meeting-accelerate") && speed_at(&run, 6) > 5.5);
    cr_assert_lt(run.result.metrics[METRIC_MAX_HEADING], 0.01);
    cr_assert_eq(drive("meeting-yield", "zhai", "planner=cruise").result.outcome,
                 OUTCOME_COLLISION);
    cr_assert_eq(drive("meeting-pass", "zhai", "planner=cruise").result.outcome, OUTCOME_COLLISION);
}

Test(zhai_driving, aggressiveness_overrules_the_order_of_arrival)
{
    Drive run = drive("meeting-pass", "zhai", "planner.aggressiveness=0");
    cr_assert(run.result.outcome == OUTCOME_SUCCESS && speed_at(&run, 6) < 4.5);
    run = drive("meeting-yield", "zhai", "planner.aggressiveness=1 planner.speed_reserve=5");
    cr_assert(run.result.outcome == OUTCOME_SUCCESS && speed_at(&run, 5) > 5.5);
}

Test(zhai_driving, without_speed_planning_it_holds_its_speed_into_a_meeting)
{
    Drive run = drive("meeting-yield", "zhai-no-speed-planning", NULL);
    assert_near(speed_at(&run, 6), 5, 0.05);
    cr_assert_not(has_mode(&run, "meeting-slow"));
}

Test(zhai_driving, each_behaviour_appears_in_the_condition_that_calls_for_it)
{
    static const struct {
        const char *mode;
        double x, y, heading, speed;
    } cases[] = {
        {"overtake-hold", 25, 0, 0, 1},
        {"overtake-accelerate", 14, 0, 0, 4},
        {"meeting-hold", 40, -10, PI / 2, 4},
        {"meeting-brake", 10, -6, PI / 2, 3},
        {"brake", 8.5, 0, 0, 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Scene scene = {.side = 1};
        add(&scene, cases[i].x, cases[i].y, cases[i].heading, text("'speed':%g", cases[i].speed));
        Drive run = drive(json_of(&scene, "tracked", 5, 120), "zhai", NULL);
        cr_assert(has_mode(&run, cases[i].mode), "%s", cases[i].mode);
        cr_assert_neq(run.result.outcome, OUTCOME_COLLISION, "%s", cases[i].mode);
    }
}

Test(zhai_driving, every_stage_has_a_switch_that_changes_the_drive)
{
    static const char *const stages[] = {"droplet",   "relative_fields", "split_repulsion",
                                         "screening", "step_limits",     "smoothing"};
    Scene scene = {.side = 1};
    add(&scene, 25, 0.3, 0, "'speed':2");
    add(&scene, 20, -7, 0, "'radius':0.5");
    const char *sets = "planner.influence_range=10";
    double whole =
        drive(json_of(&scene, "tracked", 5, 100), "zhai", sets).result.metrics[METRIC_PATH_LENGTH];
    for (size_t i = 0; i < COUNT_OF(stages); i++) {
        RunResult result = drive(json_of(&scene, "tracked", 5, 100), "zhai",
                                 text("%s planner.%s=false", sets, stages[i]))
                               .result;
        cr_assert_eq(result.outcome, OUTCOME_SUCCESS, "%s", stages[i]);
        cr_assert_neq(result.metrics[METRIC_PATH_LENGTH], whole, "%s", stages[i]);
    }
}

Test(zhai_driving, the_trap_holds_a_field_without_virtual_goals)
{
    cr_assert_eq(drive("tracked-trap", "zhai-apf", NULL).result.outcome, OUTCOME_STUCK);
    cr_assert_eq(drive("tracked-trap", "zhai", "planner.virtual_goals=false").result.outcome,
                 OUTCOME_STUCK);
}

Test(zhai_driving, virtual_goals_lead_out_of_turned_traps_of_boxes_or_circles)
{
    Random random = random_stream(1, "traps");
    for (int i = 0; i < 12; i++) {
        Scene scene = {.turn = random_uniform(&random, -PI, PI), .side = 1};
        double mouth = random_uniform(&random, 15, 30);
        int depth = 3 * random_int(&random, 4, 16);
        int half = 3 * random_int(&random, 3, 6);
        const char *piece = i % 4 < 2 ? "'radius':1.5" : "'length':3,'width':2";
        for (int x = 0; x < depth; x += 3) {
            add(&scene, mouth + x, half, 0, piece);
            add(&scene, mouth + x, -half, 0, piece);
        }
        for (int y = -half; y <= half; y += 3) {
            add(&scene, mouth + depth, y, PI / 2, piece);
        }
        RunResult result =
            drive(json_of(&scene, kinds[i % 2], 5, mouth + depth + 15), NULL, planners[1]).result;
        assert_that(result.outcome == OUTCOME_SUCCESS, "trap %d", i);
    }
}

Test(zhai_driving, the_papers_virtual_goal_leads_round_large_walls_discs_and_pockets)
{
    Random random = random_stream(1, "large");
    for (int i = 0; i < 18; i++) {
        Scene scene = {.turn = random_uniform(&random, -PI, PI), .side = 1};
        double y = random_uniform(&random, -5, 5);
        double half = random_uniform(&random, 8, 16);
        add(&scene, 55, y, 0,
            i % 3 == 0 ? text("'radius':%g", half) : text("'length':2,'width':%g", 2 * half));
        if (i % 3 == 2) {
            add(&scene, 45, y + half, 0, "'length':20,'width':2");
            add(&scene, 45, y - half, 0, "'length':20,'width':2");
        }
        Drive run = drive(json_of(&scene, "tracked", 5, 95), "zhai", NULL);
        assert_that(run.result.outcome == OUTCOME_SUCCESS && has_mode(&run, "virtual-goal"),
                    "obstacle %d", i);
    }
}

Test(zhai_driving, it_clears_random_meetings_in_which_cruise_collides)
{
    Random random = random_stream(1, "meetings");
    for (int i = 0; i < 200; i++) {
        Scene scene = {.turn = random_uniform(&random, -PI, PI), .side = i % 2 == 0 ? 1 : -1};
        double speed = random_uniform(&random, 3, 8);
        double time = random_uniform(&random, 4, 12);
        double angle = random_uniform(&random, 40, 140) * DEGREE;
        add_crossing(&scene, speed * time, time, angle, random_uniform(&random, 2.5, 6));
        const char *json = json_of(&scene, "tracked", speed, speed * time + 25);
        assert_that(drive(json, "zhai", "planner=cruise").result.outcome == OUTCOME_COLLISION,
                    "meeting %d is harmless", i);
        assert_that(drive(json, "zhai", NULL).result.outcome == OUTCOME_SUCCESS, "meeting %d", i);
    }
}

static Drive drive_turned(double turn, double side, const char *planner)
{
    Scene scene = {.turn = turn, .side = side};
    add(&scene, 25, 0.7, 0.2, "'length':4,'width':2");
    add_crossing(&scene, 60, 9, 1.9, 3);
    add(&scene, 90, -3, 0.4, "'length':12,'width':3");
    return drive(json_of(&scene, "tracked", 5, 120), "zhai", planner);
}

Test(zhai_driving, a_turned_or_mirrored_scene_gives_the_turned_or_mirrored_drive)
{
    static Vec2 path[2401];
    for (size_t p = 0; p < COUNT_OF(planners); p++) {
        Drive plain = drive_turned(0, 1, planners[p]);
        cr_assert_eq(plain.result.outcome, OUTCOME_SUCCESS);
        for (size_t i = 0; i < plain.count; i++) {
            path[i] = plain.moments[i].ego.pose.position;
        }
        for (int k = 1; k <= 6; k++) {
            double side = k % 2 == 0 ? 1 : -1;
            Drive run = drive_turned(k * PI / 3, side, planners[p]);
            cr_assert_eq(run.count, plain.count);
            for (size_t i = 0; i < run.count; i++) {
                Vec2 back =
                    vec_to_frame(run.moments[i].ego.pose.position, vec_from_angle(k * PI / 3));
                assert_near(vec_distance((Vec2){back.x, side * back.y}, path[i]), 0, 1e-4);
            }
        }
    }
}

Test(zhai_driving, both_turn_a_car_round_and_past_an_obstacle_short_of_full_lock)
{
    for (size_t p = 0; p < COUNT_OF(planners); p++) {
        Scene scene = {.side = 1};
        add(&scene, 40, 2, 0, "'radius':2");
        for (int heading = 0; heading <= 3; heading += 3) {
            RunResult result =
                drive(json_of(&scene, "car", 5, 80), NULL,
                      text("%s ego.heading=%d ego.vehicle.max_steer=0.5", planners[p], heading))
                    .result;
            cr_assert_eq(result.outcome, OUTCOME_SUCCESS, "%s", planners[p]);
            cr_assert_lt(result.metrics[METRIC_MAX_STEER], 0.5, "%s", planners[p]);
        }
    }
}

Test(zhai_driving, both_pass_parked_cars_between_the_edges_and_stop_at_a_blocked_road)
{
    for (size_t i = 0; i < 4; i++) {
        const char *planner = planners[i / 2];
        const char *kind = kinds[i % 2];
        const char *slalom = "'goal':{'x':200},'obstacles':[{'x':70,'y':1.5},{'x':140,'y':5.5}]";
        const char *blocked = "'obstacles':[{'x':90,'y':1.75},{'x':90,'y':5.25}]";
        cr_assert_eq(drive(on_two_lanes(kind, slalom), NULL, planner).result.outcome,
                     OUTCOME_SUCCESS, "%s, %s", planner, kind);
        Drive run = drive(on_two_lanes(kind, blocked), NULL, planner);
        cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS, "%s, %s", planner, kind);
        cr_assert_lt(speed_at(&run, 59), 0.1, "%s, %s", planner, kind);
    }
}

Test(zhai_driving, any_settings_in_range_give_sound_plans)
{
    static const char *const scenes[] = {"tracked-crowd", "tracked-trap", "parked-cars"};
    static const char *const names[] = {"apf", "apf-droplet"};
    Random random = random_stream(1, "settings");
    for (int i = 0; i < 36; i++) {
        char sets[8000] = "";
        text_append(sets, sizeof sets, "planner=%s duration=15", names[i % 2]);
        ParamList list;
        param_list(role_find(ROLE_PLANNER, names[i % 2])->params, &list);
        for (const Param *param = list.items; param < list.items + list.count; param++) {
            int draw = random_int(&random, 0, 3);
            if (draw < 2) {
                text_append(sets, sizeof sets, " planner.%s=%s", param->name,
                            param_value_text(param, draw == 0 ? param->min : param->max).text);
            }
        }
        RunResult result = drive(scenes[i % 3], NULL, sets).result;
        assert_that(result.outcome != OUTCOME_ERROR && strstr(result.reason, "finite") == NULL,
                    "%s: %s", sets, result.reason);
    }
}

Test(zhai_driving, a_plan_of_another_length_or_step_also_reaches_the_goal)
{
    static const char *const sets[] = {
        "planner.rollout_steps=100 planner.rollout_step_time=0.1",
        "planner.rollout_steps=20 planner.rollout_step_time=0.4 planner.keep_steps=8",
        "planner.rollout_steps=30 planner.smoothing_steps=20",
    };
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        RunResult result = drive("tracked-mixed", "zhai", sets[i]).result;
        cr_assert_eq(result.outcome, OUTCOME_SUCCESS, "%s", sets[i]);
        cr_assert_eq(result.metrics[METRIC_PLAN_FAILURES], 0, "%s", sets[i]);
    }
}

Test(zhai_driving, goes_round_what_crosses_too_slowly_to_wait_for)
{
    Random random = random_stream(1, "slow crossing");
    for (int i = 0; i < 24; i++) {
        Scene scene = {.turn = random_uniform(&random, -PI, PI), .side = i % 4 < 2 ? 1 : -1};
        double angle = random_uniform(&random, 11, 25) * DEGREE;
        add(&scene, random_uniform(&random, 20, 40), random_uniform(&random, -2, 1),
            i % 3 == 0 ? PI - angle : angle,
            text("'speed':%.17g", random_uniform(&random, 0.35, 1)));
        Drive run = drive(json_of(&scene, kinds[i % 2], 5, 80), NULL, "planner=apf-droplet");
        cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS, "scene %d", i);
        /* The straight way takes 16 s. */
        cr_assert_lt(run.moments[run.count - 1].time, 25, "scene %d", i);
    }
}

Test(zhai_driving, makes_way_for_a_faster_vehicle_from_behind_with_or_without_the_search)
{
    Random random = random_stream(1, "from behind");
    for (int i = 0; i < 24; i++) {
        Scene scene = {.turn = random_uniform(&random, -PI, PI), .side = 1};
        double closing = random_uniform(&random, 2, 7);
        add(&scene, -5 - closing * random_uniform(&random, 5, 10),
            i % 3 == 0 ? 0 : random_uniform(&random, -1.5, 1.5), 0,
            text("'speed':%.17g", 5 + closing));
        const char *json = json_of(&scene, kinds[i % 2], 5, 120);
        const char *sets = text("planner.detour_search=%d", i % 4 < 2);
        cr_assert_eq(drive(json, NULL, sets).result.outcome, OUTCOME_SUCCESS, "scene %d", i);
        cr_assert_eq(drive(json, NULL, "planner.make_way=false").result.outcome, OUTCOME_COLLISION,
                     "scene %d", i);
    }
}
