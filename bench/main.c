/* Usage: veer-bench [--markdown] [SECTION]...    With no section, all of them. Prints the targets
 * of docs/performance.md, and then a table for each section. */
#include <gsl/gsl_errno.h>

#include "base/clock.h"
#include "base/text.h"
#include "bench.h"

void bench_sumo(Table *report);
void bench_mpc(Table *report);
void bench_frenet(Table *report);
void bench_spacetime(Table *report);
void bench_mppi(Table *report);
void bench_scaling(Table *report);
void bench_sweeps(Table *report);
void bench_serve(Table *report);
void bench_command(Table *report);
void bench_batches(Table *report);
void bench_parts(Table *report);
void bench_grid(Table *report);
void bench_traffic(Table *report);
void bench_occlusion(Table *report);

static const struct {
    const char *name;
    void (*run)(Table *report);
} sections[] = {
    {"traffic", bench_traffic}, {"sumo", bench_sumo},           {"batches", bench_batches},
    {"mpc", bench_mpc},         {"frenet", bench_frenet},       {"scaling", bench_scaling},
    {"sweeps", bench_sweeps},   {"serve", bench_serve},         {"command", bench_command},
    {"parts", bench_parts},     {"grid", bench_grid},           {"spacetime", bench_spacetime},
    {"mppi", bench_mppi},       {"occlusion", bench_occlusion},
};

static int find_section(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        if (text_same(sections[i].name, name)) {
            return (int)i;
        }
    }
    fprintf(stderr, "bench: no section is called '%s'; there are:", name);
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        fprintf(stderr, " %s", sections[i].name);
    }
    fputc('\n', stderr);
    return -1;
}

static void print(const Table *table, TableFormat format, Error *error)
{
    if (table->count > table->width) {
        table_print(table, format, stdout, error);
        putchar('\n');
    }
}

int main(int argc, char **argv)
{
    gsl_set_error_handler_off();
    bool named[COUNT_OF(sections)] = {false};
    const bool markdown = argc > 1 && text_same(argv[1], "--markdown");
    const int first = markdown ? 2 : 1;
    for (int i = first; i < argc; i++) {
        int section = find_section(argv[i]);
        if (section < 0) {
            return STATUS_BAD_INPUT;
        }
        named[section] = true;
    }
    Arena arena = {0};
    Table targets = {.arena = &arena};
    table_header(&targets, (const char *const[]){"targets", "median", "lower quartile",
                                                 "upper quartile", "unit", "target", "met", NULL});
    Report reports[COUNT_OF(sections)];
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        reports[i] = (Report){{.arena = &arena}, &targets};
        table_header(&reports[i].lines,
                     (const char *const[]){sections[i].name, "median", "lower quartile",
                                           "upper quartile", "unit", NULL});
        if (argc == first || named[i]) {
            double began = clock_seconds();
            sections[i].run(&reports[i].lines);
            fprintf(stderr, "bench: %s took %.0f s\n", sections[i].name, clock_seconds() - began);
        }
    }
    Error error = {0};
    const TableFormat format = markdown ? FORMAT_MARKDOWN : FORMAT_TEXT;
    print(&targets, format, &error);
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        print(&reports[i].lines, format, &error);
    }
    arena_free(&arena);
    return (int)error.status;
}
