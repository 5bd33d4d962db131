#include "formats/document.h"
#include "support/allocations.h"
#include "support/check.h"
#include "support/drive.h"

typedef struct {
    Watcher watcher;
    size_t at_start, at_end;
} Counter;

static void count(Watcher *watcher, const Snapshot *now)
{
    Counter *counter = (Counter *)watcher;
    counter->at_end = allocation_count();
    counter->at_start = now->time == 0 ? counter->at_end : counter->at_start;
}

/* False if the part does not fit the scene. */
static bool runs_without_allocating(const char *scene, const char *sets)
{
    Arena arena = {0};
    Error error = {0};
    Setup setup;
    bool fits = prepare(scene, NULL, sets, &arena, &setup, &error);
    if (fits) {
        Counter counter = {.watcher.moment = count};
        RunResult result;
        size_t before = allocation_count();
        cr_assert(simulate(&setup, &counter.watcher, NULL, &result));
        cr_assert_gt(counter.at_start, before, "the counter sees the set-up");
        cr_assert_eq(counter.at_end, counter.at_start, "%s with %s allocates", scene, sets);
    }
    arena_free(&arena);
    return fits;
}

Test(allocations, no_part_allocates_after_the_first_step_of_any_built_in_scene)
{
    for (Role role = 0; role < ROLE_COUNT; role++) {
        for (const PartInfo *const *part = roles[role].registry; *part != NULL; part++) {
            int runs = 0;
            Builtin scene;
            for (size_t i = 0; builtin_at(BUILTIN_SCENARIOS, i, &scene); i++) {
                runs += runs_without_allocating(
                    scene.name, text("%s=%s duration=12", roles[role].key, (*part)->name));
            }
            cr_assert_gt(runs, 0, "%s fits no built-in scene", (*part)->name);
        }
    }
}

Test(allocations, occlusion_and_sensor_delay_do_not_allocate)
{
    cr_assert(runs_without_allocating("parked-cars", "sim.occlusion=true sim.sensor_delay=0.25"));
}
