/* The end states that a cycle tries. Every profile is combined with every shift. */
#pragma once

#include "planners/frenet/cycle.h"

typedef struct {
    FrenetProfile items[FRENET_MAX_PROFILES];
    ProfileArrays arrays;
} ProfileSet;

/* Each shift in both forms, indexed by FrenetCandidate.by_distance. */
typedef struct {
    FrenetShift items[2][FRENET_MAX_SHIFTS];
    ShiftArrays arrays[2];
} ShiftSet;

/* Both put what is left of the previous plan first. */
void frenet_sample_profiles(const FrenetCycle *cycle, ProfileSet *set);
void frenet_sample_shifts(const FrenetCycle *cycle, ShiftSet *set);

/* In place of the shifts: moves to the same offsets that are as quick as the grip allows. */
void frenet_sample_swerves(const FrenetCycle *cycle, ShiftSet *set);

/* These do nothing when the set is full. A shift's times are in s. */
void profile_set_add(ProfileSet *set, FrenetProfile profile);

typedef struct {
    double offset, duration;
    double step, step_delay, step_duration;
} ShiftSpec;

void shift_set_add(ShiftSet *set, const FrenetCycle *cycle, ShiftSpec spec, double cost);
