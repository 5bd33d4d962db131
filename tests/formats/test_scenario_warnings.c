#include <string.h>

#include "api/job.h"
#include "support/check.h"

/* In `scenario`, ' stands for ". */
static Error warnings_of(const char *scenario)
{
    Arena arena = {0};
    Error error = {0};
    Error warnings = {0};
    char *json = arena_text(&arena, scenario);
    for (char *quote = strchr(json, '\''); quote != NULL; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    Job job = {.warnings = &warnings};
    cr_assert(job_take(&job, &(Document){"s.json", "s", .text = json}, &arena, &error) &&
                  job_prepare(&job, &arena, &(Setup){0}, &error),
              "%s", error.message);
    arena_free(&arena);
    return warnings;
}

Test(scenario_warnings, each_likely_mistake_gets_one_warning)
{
    static const char *const cases[][2] = {
        {"{'ego': {'heading': 90}}", "s.json: warning: ego.heading: 90 rad is more than a full"},
        {"{'ego': {}, 'obstacles': [{'id': 'D', 'x': 9, 'y': 0, 'heading': '-22.5'}]}",
         "obstacles.D.heading: -22.5 rad"},
        {"{'ego': {}, 'obstacles': [{'x': 9, 'y': 0, 'speed': 100}]}", "100 m/s is 360 km/h"},
        {"{'ego': {'speed': 50}}", "write \"50 km/h\""},
        {"{'ego': {'y': 4, 'vehicle': {'width': 2}}, 'road': {'lanes': 2, 'lane_width': 3}}",
         "starts 2 m off the road"},
        {"{'ego': {}, 'obstacles': [{'id': 'D', 'x': 3, 'y': 0}]}", "inside the obstacle 'D'"},
        {"{'ego': {}, 'obstacles': [{'polygon': [[-9, -9], [9, -9], [0, 9]]}]}", "inside the"},
        {"{'ego': {'speed': 10}, 'goal': {'x': 400}, 'duration': 30}", "takes 40 s at 10 m/s"},
        {"{'ego': {}, 'goal': {'x': 30, 'y': 40, 'radius': 5}}", "45 m away, and the target speed"},
        {"{'ego': {'speed': 9}, 'road': {}, 'goal': {'x': -50}}", "lies behind the ego"},
        {"{'ego': {'speed': 9, 'x': 60}, 'road': {}, 'goal': {'s': 50}}", "reached at the start"},
        {"{'ego': {'target_speed': 20, 'vehicle': {'max_speed': 15}}}", "max_speed of 15 m/s"},
        {"{'ego': {'vehicle': {'yaw_inertia': 2.9}}}", "yaw_inertia: 2.9 kg m2 is too little"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Error warnings = warnings_of(cases[i][0]);
        cr_assert(warnings.count == 1 && strstr(warnings.message, cases[i][1]) != NULL,
                  "expected \"%s\", got \"%s\"", cases[i][1], warnings.message);
    }
}

Test(scenario_warnings, what_is_unusual_but_meant_gets_none)
{
    static const char *const cases[] = {
        "{'ego': {'heading': '720 deg', 'speed': '50 m/s'}}",
        "{'ego': {'heading': 7.0685834705770345}}",
        "{'ego': {'speed': 9, 'heading': 3.14}, 'road': {}, 'goal': {'x': -50}}",
        "{'ego': {'speed': 9}, 'goal': {'x': -50, 'y': 0}}",
        "{'ego': {'target_speed': 10}, 'goal': {'x': 100}}",
        "{'ego': {}, 'obstacles': [{'recording': [[2, 0, 0, 0], [3, 5, 0, 0]]}]}",
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Error warnings = warnings_of(cases[i]);
        cr_assert_eq(warnings.count, 0, "%s", warnings.message);
    }
}
