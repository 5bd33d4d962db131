/* SUMO as the yardstick: cars with its default drivers on three straight lanes, in steps of 0.05 s
 * and with no output. */
#pragma once

#include <stdbool.h>

#include "base/arena.h"

typedef struct {
    int lane;                   /* from 0 at the right */
    double x;                   /* m; not below 0 */
    double speed, target_speed; /* m/s */
} Car;

typedef struct {
    const char *network, *routes, *statistics; /* paths */
    size_t count;
    bool works; /* if not, that has been said */
} Sumo;

Sumo sumo_with(const char *name, const Car *cars, size_t count, Arena *arena);

/* Simulated seconds per CPU second, over at most 3,000 s and without SUMO's start. NAN if it does
 * not work. The benchmark ends unless every car is on the road from start to end. */
double sumo_rate(const Sumo *sumo, int seconds);
