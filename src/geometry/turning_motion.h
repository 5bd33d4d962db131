/* Motion at a constant acceleration and rate of turn, in closed form. */
#pragma once

#include "geometry/vec2.h"

/* The integral of (speed + accel t) along a heading that turns from 0 at `rate`. */
static inline Vec2 turning_displacement(double speed, double accel, double rate, double time)
{
    double angle = rate * time;
    if (fabs(angle) < 1e-4) {
        return (Vec2){(speed + accel * time / 2) * time,
                      (speed / 2 + accel * time / 3) * time * angle};
    }
    Vec2 turn = vec_from_angle(angle);
    double final = speed + accel * time;
    return (Vec2){(final * turn.y + accel * (turn.x - 1) / rate) / rate,
                  (speed - final * turn.x + accel * turn.y / rate) / rate};
}
