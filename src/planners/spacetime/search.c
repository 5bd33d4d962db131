#include "planners/spacetime/search.h"

enum {
    LAYER_KNOTS = 5,
    MAX_LAYERS = MAX_KNOTS / LAYER_KNOTS + 2,
    NEAR_LAYERS = 3, /* later ones have fewer moves, and keep half as many states */
    NARROW_WIDTH = 4,
    MOST_CELLS = 12 * 6 * 12 * 2,
    MAX_OFFSETS = 6,
    ACCELS = 8,
    SIDEWAYS_ACCELS = 4 /* moves to another offset are tried with the first few only */
};

_Static_assert(2 * (ACCELS + (MAX_OFFSETS - 1) * SIDEWAYS_ACCELS) <= COARSE_MAX_MOVES,
               "a batch holds every move from a state, and a swerve for each");

/* How many cells a layer is cut into. Each also tells apart whether the goal has been met. */
typedef struct {
    int s, speed, d;
} CellCounts;

/* The finest that leaves few enough states is used. */
static const CellCounts grids[] = {{12, 6, 12}, {8, 4, 12}, {6, 3, 9}, {5, 2, 7}, {4, 2, 5}};
static const double least_breadth = 8.4; /* m across that a grid spans */

typedef struct CoarseNode {
    CoarseProgress reached;
    const struct CoarseNode *parent;
    CoarseMove move; /* from the parent */
} CoarseNode;

/* Where a child lies among those of its layer, from 0 to less than 1. */
typedef struct {
    double s, speed, d;
} CellShares;

struct SpacetimeSearch {
    const SpacetimeProblem *problem;
    size_t most_kept;
    CoarseNode *kept;     /* most_kept for each layer */
    CoarseNode *children; /* of one layer */
    CellShares *shares;   /* of each child */
    size_t child_count;
    const CoarseNode *cells[MOST_CELLS];
    CoarseLayer layer; /* its bound is the cost of the best whole way so far */
    CoarseBatch batch;
};

SpacetimeSearch *spacetime_search_create(const SpacetimeSettings *settings, Arena *arena)
{
    SpacetimeSearch *search = ARENA_NEW(arena, SpacetimeSearch, 1);
    if (search == NULL) {
        return NULL;
    }
    size_t most = search->most_kept = (size_t)settings->search_width;
    search->kept = ARENA_NEW(arena, CoarseNode, MAX_LAYERS * most);
    search->children = ARENA_NEW(arena, CoarseNode, most * COARSE_MAX_MOVES);
    search->shares = ARENA_NEW(arena, CellShares, most * COARSE_MAX_MOVES);
    return search->kept != NULL && search->children != NULL && search->shares != NULL ? search
                                                                                      : NULL;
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

static void list_moves(const SpacetimeProblem *problem, const CoarseNode *node, size_t first,
                       CoarseBatch *batch)
{
    const CoarseState *state = &node->reached.state;
    const SpacetimeSettings *settings = problem->settings;
    const Mission *mission = problem->mission;
    double drive = lesser(lesser(problem->limits.accel, problem->limits.grip),
                          vehicle_accel_limit(&mission->vehicle, mission->friction, state->speed));
    double brake = lesser(problem->limits.decel, problem->limits.grip);
    double easy_drive = lesser(settings->comfort_accel, 0.7 * drive);
    double easy_brake = lesser(settings->comfort_decel, 0.7 * brake);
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
    size_t sideways_accels = is_near ? SIDEWAYS_ACCELS : SIDEWAYS_ACCELS - 1;
    size_t offset_count = offsets_from(problem, state, is_near, offsets);
    /* A swerve is for now, or to end one: later there is time for an ordinary move. */
    bool may_swerve = first == 1 || (node->move.is_swerve && first <= LAYER_KNOTS);
    size_t count = 0;
    for (size_t i = 0; i < offset_count; i++) {
        for (size_t a = 0; a < (i == 0 ? ACCELS : sideways_accels); a++) {
            if (state->speed == 0 && (accels[a] < 0 || (accels[a] == 0 && i > 0))) {
                continue;
            }
            batch->moves[count++] = (CoarseMove){accels[a], offsets[i], false};
            if (may_swerve) {
                batch->moves[count++] = (CoarseMove){accels[a], offsets[i], true};
            }
        }
    }
    batch->count = count;
}

/* Adds the children of a node that cost less than the bound. */
static void expand(SpacetimeSearch *search, const CoarseNode *node)
{
    CoarseBatch *batch = &search->batch;
    list_moves(search->problem, node, search->layer.first, batch);
    coarse_drive(search->problem, &search->layer, &node->reached, batch);
    for (size_t i = 0; i < batch->count; i++) {
        if (batch->cost[i] < search->layer.bound) {
            search->children[search->child_count++] = (CoarseNode){
                {coarse_state_of(batch, i), batch->cost[i], batch->miss[i]}, node, batch->moves[i]};
        }
    }
}

static double share_within(Interval range, double value)
{
    /* The odd factor keeps evenly spread values off the cells' borders, where rounding decides. */
    return (value - range.low) / (range.high - range.low + 1e-3) * 0.987;
}

static void measure_shares(SpacetimeSearch *search)
{
    Interval s = {INFINITY, -INFINITY};
    Interval d = s;
    Interval speed = s;
    for (size_t i = 0; i < search->child_count; i++) {
        const CoarseState *state = &search->children[i].reached.state;
        s = interval_with(s, state->place.s);
        d = interval_with(d, state->place.d);
        speed = interval_with(speed, state->speed);
    }
    d.high = greater(d.high, d.low + least_breadth);
    for (size_t i = 0; i < search->child_count; i++) {
        const CoarseState *state = &search->children[i].reached.state;
        search->shares[i] =
            (CellShares){share_within(s, state->place.s), share_within(speed, state->speed),
                         share_within(d, state->place.d)};
    }
}

static int cell_count(CellCounts grid)
{
    return 2 * grid.s * grid.speed * grid.d;
}

/* Puts the cheapest child of each cell in `cells`. Gives up once more than `most` cells have one.
 */
static bool fill_cells(SpacetimeSearch *search, CellCounts grid, size_t most)
{
    for (int i = 0; i < cell_count(grid); i++) {
        search->cells[i] = NULL;
    }
    size_t filled = 0;
    for (size_t i = 0; i < search->child_count && filled <= most; i++) {
        const CoarseNode *child = &search->children[i];
        CellShares at = search->shares[i];
        int index = (int)(at.s * grid.s) * grid.speed + (int)(at.speed * grid.speed);
        index = index * grid.d + (int)(at.d * grid.d);
        const CoarseNode **cell = &search->cells[2 * index + (child->reached.miss == 0)];
        filled += *cell == NULL;
        if (*cell == NULL || child->reached.cost < (*cell)->reached.cost - 1e-9) {
            *cell = child;
        }
    }
    return filled <= most;
}

/* Keeps the cells' nodes, less the dearest where there are more than `most`. */
static size_t keep_cheapest(SpacetimeSearch *search, size_t most, CoarseNode *kept)
{
    const CellCounts *grid = grids;
    const CellCounts *coarsest = &grids[COUNT_OF(grids) - 1];
    measure_shares(search);
    while (!fill_cells(search, *grid, grid < coarsest ? 3 * most / 2 : MOST_CELLS)) {
        grid++;
    }
    /* An insertion sort, into the cells that have been read. */
    const CoarseNode **sorted = search->cells;
    size_t count = 0;
    for (int i = 0; i < cell_count(*grid); i++) {
        const CoarseNode *node = search->cells[i];
        if (node == NULL) {
            continue;
        }
        size_t at = count;
        for (; at > 0 && sorted[at - 1]->reached.cost > node->reached.cost; at--) {
            sorted[at] = sorted[at - 1];
        }
        sorted[at] = node;
        count += count < most;
    }
    for (size_t i = 0; i < count; i++) {
        kept[i] = *sorted[i];
    }
    return count;
}

static double whole_cost(const SpacetimeProblem *problem, const CoarseProgress *end)
{
    if (!goal_is_due(problem, end->state.place.s)) {
        return end->cost;
    }
    double miss = isfinite(end->miss) ? end->miss : coarse_squared_miss(problem, &end->state);
    return end->cost + goal_miss_cost(&problem->settings->weights, miss);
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
        CoarseState state = node->parent->reached.state;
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
    const CoarseNode root = {.reached = {.state = way[0], .miss = INFINITY}};
    CoarseLayer *layer = &search->layer;
    const CoarseNode *nodes = &root;
    size_t count = 1;
    size_t layers = 0;
    for (layer->first = 1; layer->first < problem->count; layers++) {
        if (layers > 0) {
            CoarseNode *kept = search->kept + layers * search->most_kept;
            count = keep_cheapest(search, layers <= NEAR_LAYERS ? width : width / 2, kept);
            nodes = kept;
        }
        layer->last = last_knot_of(problem, layers);
        search->child_count = 0;
        for (size_t i = 0; i < count; i++) {
            expand(search, &nodes[i]);
        }
        layer->first = layer->last + 1;
    }
    for (size_t i = 0; i < search->child_count; i++) {
        double cost = whole_cost(problem, &search->children[i].reached);
        if (cost < layer->bound - 1e-9) {
            layer->bound = cost;
            write_way(problem, &search->children[i], layers, way);
        }
    }
}

void spacetime_search(SpacetimeSearch *search, const SpacetimeProblem *problem, double slack,
                      CoarseState way[MAX_KNOTS])
{
    search->problem = problem;
    search->layer = (CoarseLayer){.slack = slack, .bound = INFINITY};
    for (size_t k = 0; k < problem->count; k++) {
        way[k] = way[0];
    }
    /* A narrow pass is quick, and its cost prunes most of the wide one. */
    search_layers(search, NARROW_WIDTH, way);
    search_layers(search, search->most_kept, way);
}
