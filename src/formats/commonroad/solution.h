/* A run as a CommonRoad solution: the states of the model KS or ST at the time steps of the
 * scenario's file. */
#pragma once

#include <stdio.h>

#include "sim/commonroad_check.h"

/* A file has one trajectory for each planning problem. */
void solution_begin(FILE *file, const Setup *setup, size_t trajectories);
void solution_begin_trajectory(FILE *file, const Setup *setup);

/* Passes over a time that lies between two steps. */
void solution_add(FILE *file, const Setup *setup, double time, const VehicleState *ego);

void solution_end_trajectory(FILE *file, const Setup *setup);
void solution_end(FILE *file);
