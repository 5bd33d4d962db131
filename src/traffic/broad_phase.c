#include "traffic/broad_phase.h"

#include "base/simd.h"
#include "geometry/contact.h"

static const double longest_horizon = 1e100; /* s: in place of INFINITY, which times 0 is NAN */

void obstacle_block_set(ObstacleBlock *block, size_t slot, const Shape *shape, Pose before,
                        const ObstacleState *state)
{
    block->x[slot] = state->pose.position.x;
    block->y[slot] = state->pose.position.y;
    block->facing_x[slot] = state->pose.facing.x;
    block->facing_y[slot] = state->pose.facing.y;
    block->velocity_x[slot] = state->velocity.x;
    block->velocity_y[slot] = state->velocity.y;
    block->half_length[slot] = 0.5 * shape->length;
    block->half_width[slot] = 0.5 * shape->width;
    block->radius[slot] = shape->radius;
    block->move[slot] = swept_shape_movement(&(SweptShape){shape, before, state->pose});
}

SIMD_BODY void find_distant(const ObstacleBlock *restrict block, const Box *restrict box,
                            double box_move, double clearance, double *restrict margin)
{
    for (size_t i = 0; i < OBSTACLE_BLOCK_SIZE; i++) {
        double gap = box_point_gap(box, (Vec2){block->x[i], block->y[i]}) - block->radius[i];
        margin[i] = gap - greater(clearance, box_move + block->move[i]);
    }
}

/* An obstacle cannot hit the box if it passes to one side, has passed already, or arrives after the
 * horizon. The three margins are lengths times the relative speed, which saves dividing by it. */
SIMD_BODY void find_non_colliding(const ObstacleBlock *restrict block, const Box *restrict box,
                                  Vec2 velocity, double horizon, double *restrict margin)
{
    horizon = lesser(horizon, longest_horizon);
    for (size_t i = 0; i < OBSTACLE_BLOCK_SIZE; i++) {
        const Box other = {{block->x[i], block->y[i]},
                           {block->facing_x[i], block->facing_y[i]},
                           block->half_length[i],
                           block->half_width[i]};
        Vec2 relative = vec_sub((Vec2){block->velocity_x[i], block->velocity_y[i]}, velocity);
        Vec2 between = vec_sub(other.center, box->center);
        Vec2 across = vec_left(relative);
        double aside = fabs(vec_dot(across, between)) -
                       (box_half_extent(box, across) + box_half_extent(&other, across));
        double past = vec_dot(relative, between);
        double late = -past - horizon * vec_dot(relative, relative);
        double reach = box_half_extent(box, relative) + box_half_extent(&other, relative);
        margin[i] = greater(aside, greater(past, late) - 2 * reach); /* twice, against rounding */
    }
}

SIMD_WIDE static void find_distant_wide(const ObstacleBlock *block, const Box *box, double box_move,
                                        double clearance, double margin[OBSTACLE_BLOCK_SIZE])
{
    find_distant(block, box, box_move, clearance, margin);
}

static void find_distant_portable(const ObstacleBlock *block, const Box *box, double box_move,
                                  double clearance, double margin[OBSTACLE_BLOCK_SIZE])
{
    find_distant(block, box, box_move, clearance, margin);
}

SIMD_WIDE static void find_non_colliding_wide(const ObstacleBlock *block, const Box *box,
                                              Vec2 velocity, double horizon,
                                              double margin[OBSTACLE_BLOCK_SIZE])
{
    find_non_colliding(block, box, velocity, horizon, margin);
}

static void find_non_colliding_portable(const ObstacleBlock *block, const Box *box, Vec2 velocity,
                                        double horizon, double margin[OBSTACLE_BLOCK_SIZE])
{
    find_non_colliding(block, box, velocity, horizon, margin);
}

const BroadPhase *broad_phase(void)
{
    static const BroadPhase wide = {find_distant_wide, find_non_colliding_wide};
    static const BroadPhase portable = {find_distant_portable, find_non_colliding_portable};
    return simd_is_wide() ? &wide : &portable;
}
