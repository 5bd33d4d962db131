#include "traffic/broad_phase.h"

#include "base/simd.h"
#include "geometry/contact.h"

static const double longest_horizon = 1e100; /* s: in place of INFINITY, which times 0 is NAN */

void block_set(Block *block, size_t lane, const Shape *shape, Pose before,
               const ObstacleState *state)
{
    block->x[lane] = state->pose.position.x;
    block->y[lane] = state->pose.position.y;
    block->facing_x[lane] = state->pose.facing.x;
    block->facing_y[lane] = state->pose.facing.y;
    block->velocity_x[lane] = state->velocity.x;
    block->velocity_y[lane] = state->velocity.y;
    block->half_length[lane] = 0.5 * shape->length;
    block->half_width[lane] = 0.5 * shape->width;
    block->radius[lane] = shape->radius;
    block->move[lane] = sweep_movement(&(SweptShape){shape, before, state->pose});
}

SIMD_BODY void find_distant(const Block *restrict block, const Box *restrict box, double box_move,
                            double clearance, double *restrict spare)
{
    for (size_t i = 0; i < BLOCK_SIZE; i++) {
        double gap = box_point_gap(box, (Vec2){block->x[i], block->y[i]}) - block->radius[i];
        spare[i] = gap - greater(clearance, box_move + block->move[i]);
    }
}

/* Seen from the box, an obstacle passes to one side, has passed, or comes too late. All three are
 * lengths times the relative speed, which saves dividing by it. */
SIMD_BODY void find_missing(const Block *restrict block, const Box *restrict box, Vec2 velocity,
                            double horizon, double *restrict spare)
{
    horizon = lesser(horizon, longest_horizon);
    for (size_t i = 0; i < BLOCK_SIZE; i++) {
        const Box other = {{block->x[i], block->y[i]},
                           {block->facing_x[i], block->facing_y[i]},
                           block->half_length[i],
                           block->half_width[i]};
        Vec2 relative = vec_sub((Vec2){block->velocity_x[i], block->velocity_y[i]}, velocity);
        Vec2 between = vec_sub(other.center, box->center);
        Vec2 across = vec_left(relative);
        double aside =
            fabs(vec_dot(across, between)) - (box_reach(box, across) + box_reach(&other, across));
        double past = vec_dot(relative, between);
        double late = -past - horizon * vec_dot(relative, relative);
        double reach = box_reach(box, relative) + box_reach(&other, relative);
        spare[i] = greater(aside, greater(past, late) - 2 * reach); /* twice, against rounding */
    }
}

SIMD_WIDE static void find_distant_wide(const Block *block, const Box *box, double box_move,
                                        double clearance, double spare[BLOCK_SIZE])
{
    find_distant(block, box, box_move, clearance, spare);
}

static void find_distant_portable(const Block *block, const Box *box, double box_move,
                                  double clearance, double spare[BLOCK_SIZE])
{
    find_distant(block, box, box_move, clearance, spare);
}

SIMD_WIDE static void find_missing_wide(const Block *block, const Box *box, Vec2 velocity,
                                        double horizon, double spare[BLOCK_SIZE])
{
    find_missing(block, box, velocity, horizon, spare);
}

static void find_missing_portable(const Block *block, const Box *box, Vec2 velocity, double horizon,
                                  double spare[BLOCK_SIZE])
{
    find_missing(block, box, velocity, horizon, spare);
}

const BroadPhase *broad_phase(void)
{
    static const BroadPhase wide = {find_distant_wide, find_missing_wide};
    static const BroadPhase portable = {find_distant_portable, find_missing_portable};
    return simd_is_wide() ? &wide : &portable;
}
