/* The numbers in the public headers' structs by name, for writing and for rounding them. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *name;
    size_t offset; /* of a double */
} NumberField;

/* Each ends with {0}. `ego_fields` are those of a VeerBody that only the ego has. */
extern const NumberField mission_fields[], station_fields[], goal_state_fields[], disc_fields[];
extern const NumberField body_fields[], ego_fields[], future_fields[], plan_point_fields[];

/* Makes each number what a program reads for it. */
void fields_round(const NumberField *fields, void *object);
