#include "world/goal.h"

bool goal_is_met(const Goal *goal, double time, Vec2 position, double heading, double speed)
{
    for (const GoalState *state = goal->states; state < goal->states + goal->state_count; state++) {
        if (goal_state_is_met(state, time, position, heading, speed)) {
            return true;
        }
    }
    return false;
}
