/* Named random streams. A stream depends only on the seed and its name, so one part drawing more
 * numbers never changes what another part gets. A Random is a plain value and needs no release. */
#pragma once

#include <stdint.h>

typedef struct {
    unsigned long state[3]; /* of GSL's taus2 generator */
} Random;

Random random_stream(uint64_t seed, const char *name);

/* A seed of its own for each microsecond, for errors that must not depend on how often they are
 * drawn. */
uint64_t random_key_at(uint64_t seed, double time);

/* In [low, high). */
double random_uniform(Random *random, double low, double high);

/* From low to high, both included. */
int random_int(Random *random, int low, int high);

double random_gaussian(Random *random, double deviation);

/* How many numbers this thread has drawn from any stream. A run that draws none does not depend on
 * its seed. */
uint64_t random_draws(void);

/* A hash of what `hash` stood for, and then of `bits`. */
uint64_t hash_combine(uint64_t hash, uint64_t bits);
