/* CMA-ES in the unit cube, a generation at a time: ask for points, tell their costs. It follows
 * Hansen's tutorial (2016), with negative weights, and restarts with twice the population (Auger
 * and Hansen 2005). Only the order of the costs counts. Its memory lives in the arena. */
#pragma once

#include "base/arena.h"
#include "base/random.h"

enum {
    CMAES_MAX_DIMENSIONS = 32,
    CMAES_MAX_POPULATION = 128
};

typedef struct {
    double at[CMAES_MAX_DIMENSIONS];
} CubePoint;

typedef struct {
    size_t dimensions;

    /* For a coordinate that the caller rounds, the width of one value; else 0. Its spread is kept
     * wide enough to reach the next value. */
    double steps[CMAES_MAX_DIMENSIONS];
    double tolerance; /* a spread below which it has converged */
    Random random;
} CmaesProblem;

typedef struct Cmaes Cmaes;

/* NULL when out of memory. */
Cmaes *cmaes_create(const CmaesProblem *problem, Arena *arena);

size_t cmaes_usual_population(size_t dimensions);

/* Forgets all that was learnt, and takes the usual population. `spread` is a standard deviation. */
void cmaes_start(Cmaes *cmaes, const CubePoint *mean, double spread);

/* The same with twice the last population. A NULL mean is drawn at random. */
void cmaes_restart(Cmaes *cmaes, const CubePoint *mean, double spread);

size_t cmaes_population(const Cmaes *cmaes);

/* That many points, each inside the cube or on it. They are valid until the next call. */
const CubePoint *cmaes_ask(Cmaes *cmaes);

/* Lower is better; NAN is worst. False once it has converged, or stays on a plateau, or its numbers
 * have degenerated; it is then to be started again. */
bool cmaes_tell(Cmaes *cmaes, const double *costs);

CubePoint cmaes_mean(const Cmaes *cmaes);
