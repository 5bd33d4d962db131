/* No parameter value in its declared range hangs or crashes a run, or leaves a number that is not
 * finite. Each trial draws a stack and a few values from the tables, and runs in a process of its
 * own, so that every failure is printed as a command that repeats it.
 *
 * VEER_RANGE_TRIALS=N makes the test longer, and VEER_RANGE_SEED=N draws other values. A long test
 * also lists the trials that are slow or large. Start it without make, which sets a time limit:
 *
 *     VEER_RANGE_TRIALS=20000 build/asan/unit-tests --filter 'param_ranges*' */
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/random.h"
#include "base/text.h"
#include "support/check.h"
#include "support/drive.h"

enum {
    QUICK_TRIALS = 250,
    MOST_STEPS = 400,
    FEW_VALUES = 6,
    MANY_VALUES = 18,
    HANG_SECONDS = 20, /* of processor time */
    LARGE_KIB = 200000,
};
static const double slow_seconds = 2;

typedef struct {
    const char *prefix;
    const Param *params;
} Section;

typedef struct {
    const char *scenario;
    const char *sets; /* add the kinds of obstacle that the built-in lacks */
    Section sections[14];
} Scene;

#define TRAFFIC                                                                  \
    "duration=7 obstacles=[{\"id\":\"box\",\"x\":45,\"y\":0,\"speed\":4},"       \
    "{\"id\":\"disc\",\"x\":80,\"y\":-3.5,\"radius\":1},"                        \
    "{\"id\":\"walk\",\"radius\":0.4,\"waypoints\":[{\"t\":0,\"x\":60,\"y\":9}," \
    "{\"t\":5,\"x\":60,\"y\":5}]}"
#define DRIVERS                                                             \
    ",{\"id\":\"idm\",\"x\":-25,\"y\":0,\"speed\":10,\"behavior\":\"idm\"," \
    "\"idm\":{\"lane_changes\":true}},"                                     \
    "{\"id\":\"cut\",\"x\":20,\"y\":3.5,\"speed\":10,"                      \
    "\"events\":[{\"t\":1,\"lane\":1,\"accel\":-2}]}"
#define ROAD " road={\"lanes\":3} ego.x=0 ego.y=0 ego.speed=12 ego.target_speed=14 goal={\"x\":300}"
#define BEND " road.reference=[[0,0],[40,0.5],[80,3],[120,14],[200,60]]"
#define LANELETS                                                                              \
    " road={\"lanelets\":[{\"id\":1,\"left\":2,\"bounds\":[[-40,2,-40,-2],[200,2,200,-2]]},"  \
    "{\"id\":2,\"right\":1,\"bounds\":[[-40,6,-40,2],[200,6,200,2]]}]} ego.heading=0 ego.y=0" \
    " ego.x=0 goal={\"x\":150,\"y\":4}"
#define EVERY_SCENE                                                                            \
    {"", scenario_params}, {"ego.", ego_params}, {"goal.", goal_params}, {"sim.", sim_params}, \
        {"obstacles.box.", obstacle_params}, {"obstacles.disc.", obstacle_params},             \
    {                                                                                          \
        "obstacles.walk.waypoints.1.", waypoint_params                                         \
    }
#define EVERY_ROAD                                               \
    {"road.", road_params}, {"obstacles.idm.", obstacle_params}, \
        {"obstacles.idm.idm.", driver_params},                   \
    {                                                            \
        "obstacles.cut.events.0.", event_params                  \
    }

static const Scene scenes[] = {
    {"parked-cars",
     TRAFFIC DRIVERS "]" ROAD,
     {{"ego.vehicle.", car_params}, EVERY_SCENE, EVERY_ROAD}},
    {"parked-cars",
     TRAFFIC DRIVERS "]" ROAD BEND,
     {{"ego.vehicle.", car_params}, EVERY_SCENE, EVERY_ROAD}},
    {"parked-cars",
     TRAFFIC "]" LANELETS,
     {{"ego.vehicle.", car_params}, {"road.", road_params}, EVERY_SCENE}},
    {"tracked-mixed", TRAFFIC "]", {{"ego.vehicle.", tracked_params}, EVERY_SCENE}},
    {"tracked-mixed", TRAFFIC "] ego.vehicle=sedan", {{"ego.vehicle.", car_params}, EVERY_SCENE}},
    {"tracked-mixed",
     TRAFFIC DRIVERS "]" ROAD,
     {{"ego.vehicle.", tracked_params}, EVERY_SCENE, EVERY_ROAD}},
};

typedef struct {
    const Scene *scene;
    char drawn[2048]; /* KEY=VALUE words */
    int values;
} Trial;

/* An end of the range, or a magnitude that is log-uniform between the ends. */
static double draw_number(Random *random, const Param *param)
{
    int kind = random_int(random, 0, 4);
    if (kind < 2) {
        return kind == 0 ? param->min : param->max;
    }
    if (kind == 2 && param->min <= 0 && random_int(random, 0, 2) == 0) {
        return random_int(random, 0, 1) == 0 ? 0 : fmin(1e-300, param->max);
    }
    bool negative = param->min < 0 && (param->max <= 0 || random_int(random, 0, 1) == 0);
    double most = negative ? -param->min : param->max;
    double least = param->min > 0 ? param->min : 1e-7 * most;
    double size = exp(random_uniform(random, log(least), log(most)));
    return clamp(negative ? -size : size, param->min, param->max);
}

static bool prepare_trial(const Trial *trial, Arena *arena, Setup *setup)
{
    Error error = {0};
    return prepare(trial->scene->scenario, NULL, text("%s%s", trial->scene->sets, trial->drawn),
                   arena, setup, &error);
}

static bool is_accepted(const Trial *trial)
{
    Arena arena = {0};
    Setup setup;
    bool accepted = prepare_trial(trial, &arena, &setup);
    arena_free(&arena);
    return accepted;
}

static void draw_value(Random *random, Section section, Trial *trial)
{
    ParamList list;
    param_list(section.params, &list);
    if (list.count == 0) {
        return;
    }
    const Param *param = &list.items[random_int(random, 0, (int)list.count - 1)];
    text_append(trial->drawn, sizeof trial->drawn, " %s%s=", section.prefix, param->name);
    if (param->type == TYPE_CHOICE) {
        int count = 0;
        while (param->choices[count] != NULL) {
            count++;
        }
        text_append(trial->drawn, sizeof trial->drawn, "%s",
                    param->choices[random_int(random, 0, count - 1)]);
    } else {
        double value = draw_number(random, param);
        text_append(trial->drawn, sizeof trial->drawn, "%.9g",
                    param->type == TYPE_REAL ? value : round(value));
    }
}

static const PartInfo *draw_part(Random *random, Role role, const Scenario *scenario)
{
    const PartInfo *drawn = NULL;
    int fitting = 0;
    for (const PartInfo *const *part = roles[role].registry; *part != NULL; part++) {
        if (part_mismatch(*part, scenario) == NULL && random_int(random, 0, fitting++) == 0) {
            drawn = *part;
        }
    }
    return drawn;
}

static Trial draw_trial(Random *random, const Setup *setups)
{
    static const char *const prefixes[] = {"planner.", "tracker.", "model."};
    int index = random_int(random, 0, COUNT_OF(scenes) - 1);
    Trial trial = {.scene = &scenes[index]};
    Section parts[ROLE_COUNT];
    for (Role role = 0; role < ROLE_COUNT; role++) {
        const PartInfo *part = draw_part(random, role, &setups[index].scenario);
        parts[role] = (Section){prefixes[role], part->params};
        text_append(trial.drawn, sizeof trial.drawn, " %s=%s", roles[role].key, part->name);
    }
    static const char *const variants[] = {"", "", " ego.speed=0", " goal.x=55", " duration=20"};
    text_append(trial.drawn, sizeof trial.drawn, "%s",
                variants[random_int(random, 0, COUNT_OF(variants) - 1)]);
    int sections = 0;
    while (trial.scene->sections[sections].prefix != NULL) {
        sections++;
    }
    /* The planners' tables are the longest, and the vehicle's reaches every part. */
    const Section favoured[] = {parts[ROLE_PLANNER], parts[ROLE_PLANNER], parts[ROLE_PLANNER],
                                parts[ROLE_TRACKER], parts[ROLE_MODEL],   trial.scene->sections[0]};
    int most = random_int(random, 0, 2) > 0 ? FEW_VALUES : MANY_VALUES;
    for (int left = random_int(random, 1, most); left > 0; left--) {
        Trial longer = trial;
        draw_value(random,
                   random_int(random, 0, 2) > 0
                       ? favoured[random_int(random, 0, COUNT_OF(favoured) - 1)]
                       : trial.scene->sections[random_int(random, 0, sections - 1)],
                   &longer);
        /* Values that do not go together are refused, and a refused trial would test nothing. */
        if (is_accepted(&longer)) {
            trial = longer;
            trial.values++;
        }
    }
    return trial;
}

static void require(bool holds, const char *fault)
{
    if (!holds) {
        fprintf(stderr, "fault: %s\n", fault);
        _exit(EXIT_FAILURE);
    }
}

typedef struct {
    Watcher watcher;
    const PlannerDetail *details;
    int steps;
} Inspector;

/* NAN stands for an empty cell. */
static void inspect_row(RowSink *sink, const Cell *cells, size_t count)
{
    (void)sink;
    for (size_t i = 0; i < count; i++) {
        require(cells[i].text != NULL || !isinf(cells[i].number), "a planner's file holds inf");
    }
}

static void inspect_plan(Watcher *watcher, const void *planner, const Observation *seen,
                         const Trajectory *fresh)
{
    (void)fresh;
    const PlannerDetail *detail = ((Inspector *)watcher)->details;
    for (; detail != NULL && detail->file != NULL; detail++) {
        detail->write(planner, seen, &(RowSink){inspect_row});
    }
}

/* Also cuts short a run whose drawn duration or step would make it long. */
static void inspect_moment(Watcher *watcher, const Snapshot *now)
{
    const VehicleState *ego = &now->ego;
    require(isfinite(ego->pose.position.x + ego->pose.position.y + ego->pose.facing.x +
                     state_speed(ego) + ego->accel + ego->lat_accel + ego->yaw_rate + ego->steer),
            "the vehicle's state is not finite");
    require(isfinite(now->place.s + now->place.d + now->fix.offset) && !isnan(now->clearance),
            "the vehicle's place, error or clearance is not finite");
    for (size_t i = 0; i < now->traffic->count; i++) {
        const ObstacleState *state = &now->traffic->states[i];
        require(isfinite(state->pose.position.x + state->pose.position.y + state->pose.facing.x +
                         state->speed),
                "an obstacle's state is not finite");
    }
    if (++((Inspector *)watcher)->steps > MOST_STEPS) {
        _exit(EXIT_SUCCESS);
    }
}

static void inspect_result(const RunResult *result)
{
    static const Metric always[] = {METRIC_DURATION,          METRIC_PATH_LENGTH,
                                    METRIC_MAX_LAT_ACCEL,     METRIC_MEAN_YAW_RATE,
                                    METRIC_MAX_LATERAL_ERROR, METRIC_MEAN_SPEED};
    require(result->outcome != OUTCOME_ERROR && strstr(result->reason, "not finite") == NULL,
            result->reason);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        require(!isinf(result->metrics[metric]), metric_info[metric].name);
    }
    for (size_t i = 0; i < COUNT_OF(always); i++) {
        require(!isnan(result->metrics[always[i]]), metric_info[always[i]].name);
    }
}

static int run_trial(const Trial *trial)
{
    Arena arena = {0};
    Setup setup;
    RunResult result;
    setrlimit(RLIMIT_CPU, &(struct rlimit){HANG_SECONDS, HANG_SECONDS});
    require(prepare_trial(trial, &arena, &setup), "refused");
    Inspector inspector = {
        {inspect_moment, inspect_plan, NULL, NULL}, config_planner(&setup.config)->details, 0};
    require(simulate(&setup, &inspector.watcher, NULL, &result), "out of memory");
    inspect_result(&result);
    return EXIT_SUCCESS;
}

static void print_trial(const char *verdict, const Trial *trial)
{
    char words[4096] = "";
    char command[8192] = "";
    char *rest = NULL;
    text_append(words, sizeof words, "%s%s", trial->scene->sets, trial->drawn);
    for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        text_append(command, sizeof command, " --set '%s'", word);
    }
    fprintf(stderr, "%s:%s\n    veer run %s%s\n", verdict, trial->drawn, trial->scene->scenario,
            command);
}

/* The exit status of the trial's process; -1 if a signal ended it. */
static int run_apart(const Trial *trial, bool lists_costs)
{
    struct rusage before;
    struct rusage after;
    int status = 0;
    getrusage(RUSAGE_CHILDREN, &before);
    pid_t child = fork();
    if (child == 0) {
        _exit(run_trial(trial));
    }
    assert_that(child > 0 && waitpid(child, &status, 0) == child, "cannot start a process");
    getrusage(RUSAGE_CHILDREN, &after);
    double seconds = (double)(after.ru_utime.tv_sec - before.ru_utime.tv_sec) +
                     1e-6 * (double)(after.ru_utime.tv_usec - before.ru_utime.tv_usec);

    /* A child starts with the memory of this process, which grows under AddressSanitizer. */
    struct rusage own;
    getrusage(RUSAGE_SELF, &own);
    bool is_largest =
        after.ru_maxrss > own.ru_maxrss + LARGE_KIB && after.ru_maxrss > before.ru_maxrss;
    if (lists_costs && (seconds > slow_seconds || is_largest)) {
        print_trial(is_largest ? text("large (%ld KiB)", after.ru_maxrss)
                               : text("slow (%.1f s)", seconds),
                    trial);
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static long from_environment(const char *name, long fallback)
{
    const char *value = getenv(name);
    return value != NULL ? strtol(value, NULL, 10) : fallback;
}

Test(param_ranges, no_value_in_range_hangs_or_crashes_a_run_or_gives_nan)
{
    Arena arena = {0};
    Error error = {0};
    Setup setups[COUNT_OF(scenes)];
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        assert_that(prepare(scenes[i].scenario, NULL, scenes[i].sets, &arena, &setups[i], &error),
                    "%s", error.message);
    }
    long trials = from_environment("VEER_RANGE_TRIALS", QUICK_TRIALS);
    Random random = random_stream((uint64_t)from_environment("VEER_RANGE_SEED", 0), "ranges");
    long values = 0;
    long failed = 0;
    for (long i = 0; i < trials; i++) {
        Trial trial = draw_trial(&random, setups);
        int status = run_apart(&trial, trials > QUICK_TRIALS);
        values += trial.values;
        if (status != EXIT_SUCCESS) {
            failed++;
            print_trial(status < 0 ? "crashed or hung" : "failed", &trial);
        }
    }
    arena_free(&arena);
    cr_assert_eq(failed, 0, "%ld of %ld trials failed", failed, trials);
    cr_assert_gt(values, 3 * trials, "only %ld values were accepted", values);
}
