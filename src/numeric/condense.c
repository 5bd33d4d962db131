#include "numeric/condense.h"

#include <string.h>

#include "numeric/pair.h"

bool condenser_init(Condenser *condenser, size_t steps, size_t moves, size_t stride, size_t limits,
                    Arena *arena)
{
    stride = stride < steps ? stride : steps;
    moves = moves * stride < steps ? moves : steps / stride;
    *condenser = (Condenser){steps, moves, stride, qp_create(moves + 1, limits * moves, arena)};
    return condenser->qp != NULL;
}

void condense_begin(const Condenser *condenser, double slack_weight, double max_move)
{
    Qp *qp = condenser->qp;
    size_t n = qp->variables;
    memset(qp->hessian, 0, n * n * sizeof(double));
    memset(qp->gradient, 0, n * sizeof(double));
    qp->hessian[n * n - 1] = slack_weight;
    for (size_t j = 0; j < condenser->moves; j++) {
        qp->low[j] = -max_move;
        qp->high[j] = max_move;
    }
}

/* Two outputs side by side. */
typedef struct {
    Pair free[HORIZON_MAX], forced[HORIZON_MAX];
    Pair weight;
} OutputPair;

static inline void add_lanes(double *to, Pair terms)
{
    *to = *to + terms[0] + terms[1];
}

/* Up a diagonal of H, each entry is the one below it and `stride` more products. */
static inline void add_diagonals(const Condenser *condenser, const OutputPair *outputs,
                                 size_t stride)
{
    Qp *qp = condenser->qp;
    size_t n = qp->variables;
    size_t moves = condenser->moves;
    size_t unmoved = condenser->steps - moves * stride;
    const Pair *forced = outputs->forced;
    for (size_t lag = 0; lag < moves; lag++) {
        const Pair *later_free = outputs->free + lag * stride;
        const Pair *later_forced = forced + lag * stride;
        Pair slope = {0, 0};
        Pair sum = {0, 0};
        size_t k = 0;
        for (; k < unmoved; k++) {
            slope += forced[k] * later_free[k];
            sum += forced[k] * later_forced[k];
        }
        for (size_t j = moves - lag; j-- > 0;) {
            for (size_t held = 0; held < stride; held++, k++) {
                slope += forced[k] * later_free[k];
                sum += forced[k] * later_forced[k];
            }
            add_lanes(qp->hessian + j * (n + 1) + lag, outputs->weight * sum);
        }
        add_lanes(qp->gradient + lag, outputs->weight * slope);
    }
}

void condense_output_costs(const Condenser *condenser, const Response *first, double first_weight,
                           const Response *second, double second_weight)
{
    OutputPair outputs;
    outputs.weight = (Pair){first_weight, second_weight};
    for (size_t k = 0; k < condenser->steps; k++) {
        outputs.free[k] = (Pair){first->free[k], second->free[k]};
        outputs.forced[k] = (Pair){first->forced[k], second->forced[k]};
    }
    /* A loop of one or two iterations costs more than its products, unless the compiler knows it.
     */
    if (condenser->stride == 1) {
        add_diagonals(condenser, &outputs, 1);
    } else if (condenser->stride == 2) {
        add_diagonals(condenser, &outputs, 2);
    } else {
        add_diagonals(condenser, &outputs, condenser->stride);
    }
}

void condense_output_cost(const Condenser *condenser, const Response *output, double weight)
{
    if (weight != 0) {
        condense_output_costs(condenser, output, weight, output, 0);
    }
}

void condense_move_cost(const Condenser *condenser, double weight, const double *targets)
{
    Qp *qp = condenser->qp;
    double per_move = weight * (double)condenser->stride;
    for (size_t j = 0; j < condenser->moves; j++) {
        qp->hessian[j * qp->variables + j] += per_move;
        qp->gradient[j] -= targets != NULL ? per_move * targets[j] : 0;
    }
}

void condense_final_cost(const Condenser *condenser, const Response *const outputs[3],
                         const FinalWeights *weights)
{
    Qp *qp = condenser->qp;
    size_t moves = condenser->moves;
    size_t last = condenser->steps - 1;

    /* Two moves at a time. An odd one is paired with the slack, which has no effect. */
    Pair effect[HORIZON_MAX / 2][3];
    size_t pairs = (moves + 1) / 2;
    for (size_t p = 0; p < pairs; p++) {
        size_t k = last - 2 * p * condenser->stride;
        for (size_t a = 0; a < 3; a++) {
            const double *forced = outputs[a]->forced;
            effect[p][a] = (Pair){forced[k], 2 * p + 1 < moves ? forced[k - condenser->stride] : 0};
        }
    }
    for (size_t p = 0; p < pairs; p++) {
        Pair weighted[3];
        Pair slope = pair_load(qp->gradient + 2 * p);
        for (size_t a = 0; a < 3; a++) {
            const double *row = weights->at[a];
            weighted[a] = row[0] * effect[p][0] + row[1] * effect[p][1] + row[2] * effect[p][2];
            slope += weighted[a] * outputs[a]->free[last];
        }
        pair_store(qp->gradient + 2 * p, slope);
        double *columns = qp->hessian + 2 * p * qp->variables;
        for (size_t q = p; q < pairs; q++) {
            for (size_t lane = 0; lane < 2; lane++) {
                double *entries = columns + lane * qp->variables + 2 * q;
                Pair sum = weighted[0][lane] * effect[q][0] + weighted[1][lane] * effect[q][1] +
                           weighted[2][lane] * effect[q][2];
                pair_store(entries, pair_load(entries) + sum);
            }
        }
    }
}

void condense_limit(const Condenser *condenser, size_t slot, const Response *output, Interval range,
                    double softness)
{
    const Qp qp = *condenser->qp;
    size_t moves = condenser->moves;
    size_t stride = condenser->stride;
    size_t first = qp.variables + slot * moves;
    /* Two diagonals of A at a time. No move acts on the past, so those above stay zero. */
    for (size_t i = 0; i < moves; i += 2) {
        size_t k = (i + 1) * stride - 1;
        double *entry = qp.matrix + slot * moves + i;
        if (i + 1 < moves) {
            Pair free = {output->free[k], output->free[k + stride]};
            Pair effect = {output->forced[k], output->forced[k + stride]};
            pair_store(qp.low + first + i, range.low - free);
            pair_store(qp.high + first + i, range.high - free);
            pair_store(qp.softness + first + i, (Pair){softness, softness});
            for (size_t row = i + 1; row < moves; row++, entry += qp.rows + 1) {
                pair_store(entry, effect);
            }
        } else {
            qp.low[first + i] = range.low - output->free[k];
            qp.high[first + i] = range.high - output->free[k];
            qp.softness[first + i] = softness;
        }
        *entry = output->forced[k];
    }
}
