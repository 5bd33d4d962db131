#include "sumo.h"

#include <stdlib.h>
#include <string.h>

#include "bench.h"
#include "child.h"
#include "io/input.h"
#include "scratch.h"

static void write_network(const char *path)
{
    FILE *xml = scratch_open(path);
    fputs("<net version='1.9'>\n<edge id='road' from='a' to='b'>\n", xml);
    for (int i = 0; i < 3; i++) {
        fprintf(xml,
                "<lane id='road_%d' index='%d' speed='30' length='100000' width='3.5' "
                "shape='0,%g 100000,%g'/>\n",
                i, i, 3.5 * i, 3.5 * i);
    }
    fputs("</edge>\n"
          "<junction id='a' type='dead_end' x='0' y='0' incLanes='' intLanes=''/>\n"
          "<junction id='b' type='dead_end' x='100000' y='0' incLanes='road_0 road_1 road_2' "
          "intLanes=''/>\n</net>\n",
          xml);
    scratch_close(xml);
}

/* Without the checks, which would hold back a car that is closing on its leader. */
static void write_routes(const char *path, const Car *cars, size_t count)
{
    FILE *xml = scratch_open(path);
    fputs("<routes>\n<route id='along' edges='road'/>\n", xml);
    for (size_t i = 0; i < count; i++) {
        fprintf(xml,
                "<vType id='t%zu' maxSpeed='%g'/>\n<vehicle id='%zu' type='t%zu' route='along' "
                "depart='0' departLane='%d' departPos='%g' departSpeed='%g' "
                "insertionChecks='none'/>\n",
                i, cars[i].target_speed, i, i, cars[i].lane, 10 + cars[i].x,
                lesser(cars[i].speed, cars[i].target_speed));
    }
    fputs("</routes>\n", xml);
    scratch_close(xml);
}

static void check_all_on_road(const Sumo *sumo, int seconds)
{
    Arena arena = {0};
    const char *text = input_read(sumo->statistics, &arena, &(Error){0});
    const char *wanted = bench_must(arena_printf(&arena, " running=\"%zu\"", sumo->count));
    if (text == NULL || strstr(text, wanted) == NULL) {
        fprintf(stderr, "bench: SUMO does not have all %zu cars on the road after %d s\n",
                sumo->count, seconds);
        exit(1);
    }
    arena_free(&arena);
}

/* CPU seconds; NAN if it does not run. Validation is off, as it may fetch schemas. */
static double run_sumo(const Sumo *sumo, int seconds)
{
    char end[16];
    snprintf(end, sizeof end, "%d", seconds);
    // clang-format off
    const char *const words[] = {
        "sumo", "--net-file", sumo->network, "--route-files", sumo->routes,
        "--step-length", "0.05", "--end", end, "--no-step-log", "--no-warnings",
        "--statistic-output", sumo->statistics,
        "--xml-validation", "never", "--xml-validation.net", "never",
        "--xml-validation.routes", "never", NULL};
    // clang-format on
    ChildUsage usage;
    if (!child_try(words, &usage)) {
        return NAN;
    }
    check_all_on_road(sumo, seconds);
    return usage.cpu_seconds;
}

Sumo sumo_with(const char *name, const Car *cars, size_t count, Arena *arena)
{
    Sumo sumo = {
        .network = scratch_path("road.net.xml", arena),
        .routes = scratch_path(bench_must(arena_printf(arena, "%s.rou.xml", name)), arena),
        .statistics = scratch_path("statistics.xml", arena),
        .count = count,
    };
    write_network(sumo.network);
    write_routes(sumo.routes, cars, count);
    sumo.works = !isnan(run_sumo(&sumo, 1));
    if (!sumo.works) {
        fputs("bench: sumo is missing or failed, so there are no ratios to it; "
              "`apt install sumo` adds it\n",
              stderr);
    }
    return sumo;
}

/* A run of one second stands for SUMO's start, and is taken off. */
double sumo_rate(const Sumo *sumo, int seconds)
{
    if (!sumo->works) {
        return NAN;
    }
    double start = run_sumo(sumo, 1);
    return seconds / (run_sumo(sumo, 1 + seconds) - start);
}
