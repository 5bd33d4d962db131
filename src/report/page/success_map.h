/* Maps of success over the two main parameters of a suite's test, a panel for each stack. */
#pragma once

#include "report/page/page.h"
#include "studies/benchmark/leaderboard.h"

/* `first_scene` is the test's among the sweep's. With one parameter that varies, the stacks are the
 * rows of a single panel; with none, nothing is drawn. */
void success_map(Page *page, const BenchmarkResults *results, const Ranking *ranking,
                 const SuiteTest *test, size_t first_scene, Error *error);
