/* What a driver who reacts decides: its acceleration by IDM, and its lane by MOBIL. */
#pragma once

#include "traffic/lineup.h"
#include "traffic/rider.h"

typedef struct {
    const Road *road;
    Lineup lineup;
    /* A bit for each lane that is driven with the road, and against it, at the start. */
    uint32_t lanes_with, lanes_against;
} Street;

/* Sets the rider's `accel`, and may start a lane change. `self` is its body in the lineup. */
void driver_decide(const Driver *driver, Rider *rider, Street *street, size_t self, double time);
