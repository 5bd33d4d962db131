#include "studies/generate/witness.h"

#include "geometry/blend.h"

/* Speed changes along a cubic and offset along a quintic, so that acceleration never jumps. */
Pose witness_pose(const Witness *witness, double time)
{
    Vec2 position = {witness->speed * time, witness->y};
    Vec2 velocity = {witness->speed, 0};
    for (size_t i = 0; i < witness->move_count; i++) {
        const WitnessMove *move = &witness->moves[i];
        double u = clamp((time - move->start) / move->duration, 0, 1);
        double since = greater(time - move->start - move->duration, 0);
        position.x += move->speed_gain * (move->duration * u * u * u * (1 - u / 2) + since);
        velocity.x += move->speed_gain * u * u * (3 - 2 * u);
        Lateral across = blend_at(&blend_unit_step, u);
        position.y += move->shift * across.d;
        velocity.y += move->shift * across.slope / move->duration;
    }
    Vec2 axis = vec_from_angle(witness->turn);
    return (Pose){vec_from_frame(position, axis), vec_unit(vec_from_frame(velocity, axis), axis)};
}
