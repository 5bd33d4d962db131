#include "base/random.h"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_rng.h>
#include <math.h>

#include "base/text.h"

static _Thread_local uint64_t draws;

static gsl_rng generator(Random *random)
{
    return (gsl_rng){gsl_rng_taus2, random->state};
}

/* The finaliser of SplitMix64 (Steele et al., 2014): neighbouring seeds end up far apart. */
static uint64_t scramble(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

uint64_t hash_combine(uint64_t hash, uint64_t bits)
{
    return scramble(scramble(hash + 1) ^ bits);
}

uint64_t random_draws(void)
{
    return draws;
}

static gsl_rng generator_to_draw(Random *random)
{
    draws++;
    return generator(random);
}

Random random_stream(uint64_t seed, const char *name)
{
    Random random = {{0}};
    gsl_rng rng = generator(&random);
    gsl_rng_set(&rng, (unsigned long)(scramble(scramble(seed) ^ text_hash(name)) >> 32));
    return random;
}

/* The factor is odd, with well mixed bits. */
uint64_t random_key_at(uint64_t seed, double time)
{
    return seed + (uint64_t)llround(time * 1e6) * 0xd1b54a32d192ed03U;
}

double random_uniform(Random *random, double low, double high)
{
    gsl_rng rng = generator_to_draw(random);
    return low + (high - low) * gsl_rng_uniform(&rng);
}

int random_int(Random *random, int low, int high)
{
    gsl_rng rng = generator_to_draw(random);
    return low + (int)gsl_rng_uniform_int(&rng, (unsigned long)(high - low) + 1);
}

double random_gaussian(Random *random, double deviation)
{
    gsl_rng rng = generator_to_draw(random);
    return gsl_ran_gaussian_ziggurat(&rng, deviation);
}
