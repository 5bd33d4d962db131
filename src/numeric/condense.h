/* Turns predictive control of one input into a quadratic program.
 *
 * The variables are the input's moves, each held for `stride` steps, and a last one that is the
 * slack of the soft limits. With one linearisation for the whole horizon, the response to a later
 * move is the response to the first, delayed. So the caller rolls its model out twice, with no move
 * and with a unit first move, and every matrix follows from those two series (it is Toeplitz). */
#pragma once

#include "base/scalar.h"
#include "numeric/qp.h"

enum {
    HORIZON_MAX = 100
};

/* One output at the end of each step. */
typedef struct {
    double free[HORIZON_MAX];   /* with no move */
    double forced[HORIZON_MAX]; /* what a unit first move adds */
} Response;

typedef struct {
    size_t steps, moves, stride; /* moves * stride <= steps <= HORIZON_MAX */
    Qp *qp;                      /* its x[0] is the first move */
} Condenser;

/* With room for `limits` limited outputs. Moves that do not fit in the steps are left out. False
 * when memory runs out. */
bool condenser_init(Condenser *condenser, size_t steps, size_t moves, size_t stride, size_t limits,
                    Arena *arena);

/* Starts a new cost, of weight * slack^2, and bounds the size of every move. */
void condense_begin(const Condenser *condenser, double slack_weight, double max_move);

/* Gives one move a range of its own. */
static inline void condense_bound_move(const Condenser *condenser, size_t move, Interval range)
{
    condenser->qp->low[move] = range.low;
    condenser->qp->high[move] = range.high;
}

/* Adds weight * output^2 for every step. */
void condense_output_cost(const Condenser *condenser, const Response *output, double weight);

/* The same for two outputs, in the time of one. */
void condense_output_costs(const Condenser *condenser, const Response *first, double first_weight,
                           const Response *second, double second_weight);

/* Adds weight * (move - target)^2 for every step of a move; `targets` is NULL for zeros. */
void condense_move_cost(const Condenser *condenser, double weight, const double *targets);

/* Adds z'Wz, where z is three outputs at the last step and W is symmetric. */
typedef struct {
    double at[3][3];
} FinalWeights;
void condense_final_cost(const Condenser *condenser, const Response *const outputs[3],
                         const FinalWeights *weights);

/* Keeps an output in `range` at the end of each move, as limit number `slot`. The range widens by
 * `softness` times the slack; 0 makes it hard. */
void condense_limit(const Condenser *condenser, size_t slot, const Response *output, Interval range,
                    double softness);
