/* A benchmark's leaderboard, for people and in its files. */
#pragma once

#include "report/table.h"
#include "studies/benchmark/leaderboard.h"

/* Each text is in the arena; NULL when out of memory. */
const char *ranking_title(const Leaderboard *board, const Ranking *ranking, Arena *arena);

/* What a reader has to know of the ranking's scenes; empty if there is nothing. */
const char *ranking_note(const Leaderboard *board, const Ranking *ranking, Arena *arena);

#define LEADERBOARD_LEGEND                                                                       \
    "Intervals are 95%, over scenes. The lead is over the next rank, on the same scenes, and = " \
    "marks a rank that it does not separate from the next. Impact is the mean over the "         \
    "collisions. Planning times depend on the machine and its load."

void ranking_table(const Leaderboard *board, const Ranking *ranking, Table *table);

/* With a single suite, people are not shown that of all together. */
static inline size_t rankings_shown(const Leaderboard *board)
{
    return board->count > 2 ? board->count : 1;
}

/* For programs it is leaderboard.csv, and after its columns the planning times. */
bool leaderboard_print(const Leaderboard *board, TableFormat format, FILE *out, Arena *arena,
                       Error *error);

/* Writes leaderboard.csv and scenes.csv, which hold no clock reading. */
bool leaderboard_save(const Leaderboard *board, const char *folder, Arena *arena, Error *error);
