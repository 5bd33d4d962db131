#include "planners/spacetime/search.h"

enum {
    LAYER_KNOTS = 5,
    MAX_LAYERS = MAX_KNOTS / LAYER_KNOTS + 2,
    NEAR_LAYERS = 3, /* later ones have fewer moves, and keep half as many states */
    NARROW_WIDTH = 4,
    MOST_CELLS = 12 * 6 * 12 * 2,
    MAX_OFFSETS = 6,
    ACCELS = 8
};

/* How many cells a layer is cut into. Each also tells apart whether the goal has been met. */
typedef struct {
    size_t s, speed, d;
} CellCounts;

/* The finest that leaves few enough states is used. */
static const CellCounts grids[] = {{12, 6, 12}, {8, 4, 12}, {6, 3, 9}, {5, 2, 7}, {4, 2, 5}};
static const double least_breadth = 8.4; /* m across that a grid spans */

typedef struct CoarseNode {
    CoarseState state;
    double cost;
    double miss; /* the least squared miss of the goal so far */
    const struct CoarseNode *parent;
    CoarseMove move; /* from the parent */
} CoarseNode;

struct SpacetimeSearch {
    const SpacetimeProblem *problem;
    size_t most_kept;
    CoarseNode *kept;     /* most_kept for each layer */
    CoarseNode *children; /* of one layer */
    size_t child_count;
    const CoarseNode *cells[MOST_CELLS];
    double slack;
    double bound; /* the cost of the best whole way so far */
};

SpacetimeSearch *spacetime_search_create(const SpacetimeSettings *settings, Arena *arena)
{
    SpacetimeSearch *search = ARENA_NEW(arena, SpacetimeSearch, 1);
    if (search == NULL) {
        return NULL;
    }
    size_t most = search->most_kept = (size_t)settings->search_width;
    search->kept = ARENA_NEW(arena, CoarseNode, MAX_LAYERS * most);
    search->children = ARENA_NEW(arena, CoarseNode, most * MAX_OFFSETS * ACCELS * 2);
    return search->kept != NULL && search->children != NULL ? search : NULL;
}

static double miss_at(const SpacetimeProblem *problem, const CoarseState *state)
{
    return goal_excess_squared(goal_region_excess(&problem->goal, &problem->settings->weights,
                                                  state->place, state->speed, NAN));
}

/* Drives a node over the knots up to `last`. False once it costs more than the bound. */
static bool drive_layer(const SpacetimeSearch *search, CoarseNode *node, size_t first, size_t last)
{
    const SpacetimeProblem *problem = search->problem;
    const SpacetimeWeights *weights = &problem->settings->weights;
    node->cost += 0.5 * weights->jerk_weight * square(node->move.accel - node->state.accel);
    for (size_t k = first; k <= last && node->cost < search->bound; k++) {
        const Knot *knot = &problem->knots[k];
        double step = knot->time - knot[-1].time;
        CoarseState next = coarse_step(problem, node->state, node->move, k);
        double share = node->miss == 0 ? weights->after_goal_share : 1;
        node->cost +=
            step * (coarse_driving_cost(problem, &next, (next.drift - node->state.drift) / step) +
                    share * coarse_hazard_cost(problem, search->slack, &next, knot));
        node->state = next;
        if (knot->is_in_window && node->miss > 0) {
            node->miss = lesser(node->miss, miss_at(problem, &next));
            if (knot->time > problem->goal.time.high - 1e-6) {
                node->cost += goal_miss_cost(weights, node->miss);
                node->miss = 0;
            }
        }
    }
    return node->cost < search->bound;
}

/* The first is the lane's centre. */
static size_t offsets_from(const SpacetimeProblem *problem, const CoarseState *state, bool is_near,
                           double offsets[MAX_OFFSETS])
{
    double d = state->place.d;
    double lane = corridor_lane_near(&problem->corridor, state->place);
    double nudge = problem->settings->nudge;
    double width = problem->mission->road->lane_width;
    const double tried[] = {d, lane + width, lane - width, d + nudge, d - nudge};
    Interval edges = corridor_edges(&problem->corridor, state->place.s + state->speed).d;
    double room = 0.5 * problem->mission->vehicle.width + problem->settings->edge_clearance;
    size_t count = 0;
    offsets[count++] = lane;
    for (size_t i = 0; i < COUNT_OF(tried) - (is_near ? 0 : 2); i++) {
        double offset = clamp(tried[i], edges.low + room, edges.high - room);
        bool is_new = true;
        for (size_t k = 0; k < count; k++) {
            is_new = is_new && fabs(offset - offsets[k]) > 0.4 * nudge;
        }
        if (is_new) {
            offsets[count++] = offset;
        }
    }
    return count;
}

static void try_move(SpacetimeSearch *search, const CoarseNode *node, CoarseMove move, size_t first,
                     size_t last)
{
    CoarseNode *child = &search->children[search->child_count];
    *child = (CoarseNode){node->state, node->cost, node->miss, node, move};
    search->child_count += drive_layer(search, child, first, last);
}

static void expand(SpacetimeSearch *search, const CoarseNode *node, size_t first, size_t last)
{
    const SpacetimeProblem *problem = search->problem;
    const SpacetimeSettings *settings = problem->settings;
    const Mission *mission = problem->mission;
    double drive =
        lesser(lesser(problem->limits.accel, problem->limits.grip),
               vehicle_accel_limit(&mission->vehicle, mission->friction, node->state.speed));
    double brake = lesser(problem->limits.decel, problem->limits.grip);
    double easy_drive = lesser(settings->comfort_accel, 0.7 * drive);
    double easy_brake = lesser(settings->comfort_decel, 0.7 * brake);
    /* Sideways moves are tried with the first few only. */
    const double accels[ACCELS] = {0,
                                   easy_drive,
                                   -0.5 * easy_brake,
                                   -easy_brake,
                                   0.4 * easy_drive,
                                   -0.2 * easy_brake,
                                   lesser(2.2 * easy_drive, drive),
                                   -brake};
    double offsets[MAX_OFFSETS];
    bool is_near = first < (size_t)NEAR_LAYERS * LAYER_KNOTS;
    size_t sideways_accels = is_near ? 4 : 3;
    size_t offset_count = offsets_from(problem, &node->state, is_near, offsets);
    for (size_t i = 0; i < offset_count; i++) {
        /* A swerve is for now, or to end one: later there is time for an ordinary move. */
        bool may_swerve = first == 1 || (node->move.is_swerve && first <= LAYER_KNOTS);
        for (size_t a = 0; a < (i == 0 ? ACCELS : sideways_accels); a++) {
            if (node->state.speed == 0 && (accels[a] < 0 || (accels[a] == 0 && i > 0))) {
                continue;
            }
            try_move(search, node, (CoarseMove){accels[a], offsets[i], false}, first, last);
            if (may_swerve) {
                try_move(search, node, (CoarseMove){accels[a], offsets[i], true}, first, last);
            }
        }
    }
}

static size_t cell_within(Interval range, double value, size_t count)
{
    /* The odd factor keeps evenly spread values off the cells' borders, where rounding decides. */
    return (size_t)((value - range.low) / (range.high - range.low + 1e-3) * 0.987 * (double)count);
}

/* Puts the cheapest child of each cell in `cells`. Returns how many cells have one. */
static size_t fill_cells(SpacetimeSearch *search, CellCounts grid)
{
    Interval s = {INFINITY, -INFINITY};
    Interval d = s;
    Interval speed = s;
    const CoarseNode *end = search->children + search->child_count;
    for (const CoarseNode *child = search->children; child < end; child++) {
        s = interval_with(s, child->state.place.s);
        d = interval_with(d, child->state.place.d);
        speed = interval_with(speed, child->state.speed);
    }
    d.high = greater(d.high, d.low + least_breadth);
    for (size_t i = 0; i < MOST_CELLS; i++) {
        search->cells[i] = NULL;
    }
    size_t filled = 0;
    for (const CoarseNode *child = search->children; child < end; child++) {
        size_t i = cell_within(s, child->state.place.s, grid.s);
        i = i * grid.speed + cell_within(speed, child->state.speed, grid.speed);
        i = i * grid.d + cell_within(d, child->state.place.d, grid.d);
        const CoarseNode **cell = &search->cells[2 * i + (child->miss == 0)];
        filled += *cell == NULL;
        *cell = *cell == NULL || child->cost < (*cell)->cost - 1e-9 ? child : *cell;
    }
    return filled;
}

/* Keeps the cells' nodes, less the dearest where there are more than `most`. */
static size_t keep_cheapest(SpacetimeSearch *search, size_t most, CoarseNode *kept)
{
    size_t grid = 0;
    while (2 * fill_cells(search, grids[grid]) > 3 * most && grid + 1 < COUNT_OF(grids)) {
        grid++;
    }
    size_t count = 0;
    for (size_t i = 0; i < MOST_CELLS; i++) {
        const CoarseNode *node = search->cells[i];
        if (node == NULL || (count == most && node->cost >= kept[count - 1].cost)) {
            continue;
        }
        size_t at = count < most ? count++ : count - 1;
        for (; at > 0 && kept[at - 1].cost > node->cost; at--) {
            kept[at] = kept[at - 1];
        }
        kept[at] = *node;
    }
    return count;
}

static double whole_cost(const SpacetimeProblem *problem, const CoarseNode *node)
{
    double miss = isfinite(node->miss) ? node->miss : miss_at(problem, &node->state);
    bool is_due = goal_is_due(problem, node->state.place.s);
    return node->cost + (is_due ? goal_miss_cost(&problem->settings->weights, miss) : 0);
}

static size_t last_knot_of(const SpacetimeProblem *problem, size_t layer)
{
    size_t last = (layer + 1) * LAYER_KNOTS - 1;
    return last + 2 < problem->count ? last : problem->count - 1;
}

static void write_way(const SpacetimeProblem *problem, const CoarseNode *node, size_t layers,
                      CoarseState *way)
{
    for (size_t layer = layers; layer-- > 0; node = node->parent) {
        CoarseState state = node->parent->state;
        size_t first = layer > 0 ? last_knot_of(problem, layer - 1) + 1 : 1;
        for (size_t k = first; k <= last_knot_of(problem, layer); k++) {
            way[k] = state = coarse_step(problem, state, node->move, k);
        }
    }
}

/* Replaces `way` if it finds a cheaper one. */
static void search_layers(SpacetimeSearch *search, size_t width, CoarseState *way)
{
    const SpacetimeProblem *problem = search->problem;
    const CoarseNode root = {.state = way[0], .miss = INFINITY};
    const CoarseNode *nodes = &root;
    size_t count = 1;
    size_t layers = 0;
    for (size_t first = 1; first < problem->count; layers++) {
        size_t last = last_knot_of(problem, layers);
        search->child_count = 0;
        for (size_t i = 0; i < count; i++) {
            expand(search, &nodes[i], first, last);
        }
        CoarseNode *kept = search->kept + layers * search->most_kept;
        count = keep_cheapest(search, layers < NEAR_LAYERS ? width : width / 2, kept);
        nodes = kept;
        first = last + 1;
    }
    for (size_t i = 0; i < search->child_count; i++) {
        double cost = whole_cost(problem, &search->children[i]);
        if (cost < search->bound - 1e-9) {
            search->bound = cost;
            write_way(problem, &search->children[i], layers, way);
        }
    }
}

void spacetime_search(SpacetimeSearch *search, const SpacetimeProblem *problem, double slack,
                      CoarseState way[MAX_KNOTS])
{
    search->problem = problem;
    search->slack = slack;
    search->bound = INFINITY;
    for (size_t k = 0; k < problem->count; k++) {
        way[k] = way[0];
    }
    /* A narrow pass is quick, and its cost prunes most of the wide one. */
    search_layers(search, NARROW_WIDTH, way);
    search_layers(search, search->most_kept, way);
}
