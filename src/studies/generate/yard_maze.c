/* The layout `dead-ends` of `clutter`: a maze with one way through, between two doors. */
#include "studies/generate/yard.h"

enum {
    COLUMNS = 3, /* along the yard */
    ROWS = 4,
    CELLS = COLUMNS * ROWS,
    LEAST_CELLS_ON_THE_WAY = 5,
    LEAST_CELLS_OFF_IT = 4,
    NO_CELL = -1
};

/* A cell's number is column * ROWS + row. */
typedef struct {
    int next[CELLS]; /* on the way to the exit, which is its own next */
    Vec2 corner;     /* the middle of the walls' crossing at the first cell's low corner */
    double pitch;
} Maze;

static int draw_new_neighbor(const Maze *maze, int cell, Random *random)
{
    const int row = cell % ROWS;
    const int around[] = {cell - ROWS, cell + ROWS, row > 0 ? cell - 1 : NO_CELL,
                          row + 1 < ROWS ? cell + 1 : NO_CELL};
    int found[COUNT_OF(around)];
    int count = 0;
    for (size_t i = 0; i < COUNT_OF(around); i++) {
        if (around[i] >= 0 && around[i] < CELLS && maze->next[around[i]] == NO_CELL) {
            found[count++] = around[i];
        }
    }
    return count > 0 ? found[random_int(random, 0, count - 1)] : NO_CELL;
}

/* A depth-first search in random order, whose branches are long. */
static void carve(Maze *maze, int last, Random *random)
{
    for (int cell = 0; cell < CELLS; cell++) {
        maze->next[cell] = cell == last ? last : NO_CELL;
    }
    for (int cell = last, left = CELLS - 1; left > 0;) {
        const int neighbor = draw_new_neighbor(maze, cell, random);
        if (neighbor == NO_CELL) {
            cell = maze->next[cell];
        } else {
            maze->next[neighbor] = cell;
            cell = neighbor;
            left--;
        }
    }
}

static Vec2 center_of(const Maze *maze, int cell)
{
    const int column = cell / ROWS;
    return vec_step(maze->corner, (Vec2){column + 0.5, cell % ROWS + 0.5}, maze->pitch);
}

static bool are_joined(const Maze *maze, int a, int b)
{
    return maze->next[a] == b || maze->next[b] == a;
}

static void add_wall_unless_joined(Yard *yard, const Maze *maze, int a, int b)
{
    if (!are_joined(maze, a, b)) {
        const double thin = 0.5 * yard_wall_thickness(yard);
        const double wide = 0.5 * maze->pitch + thin;
        const Vec2 half = b == a + 1 ? (Vec2){wide, thin} : (Vec2){thin, wide};
        const Vec2 middle = vec_lerp(center_of(maze, a), center_of(maze, b), 0.5);
        yard_add_wall(yard, vec_sub(middle, half), vec_add(middle, half));
    }
}

/* Whether the way is long, and has a branch that sets out towards the goal. */
static bool misleads(const Maze *maze, int entry)
{
    int length = 1;
    bool has_branch = false;
    for (int cell = entry, before = NO_CELL; maze->next[cell] != cell; cell = maze->next[cell]) {
        const int ahead = cell + ROWS;
        has_branch |= ahead < CELLS && ahead != before && maze->next[ahead] == cell;
        before = cell;
        length++;
    }
    return has_branch && length >= LEAST_CELLS_ON_THE_WAY && CELLS - length >= LEAST_CELLS_OFF_IT;
}

/* The ego can turn round in every cell, so no dead end is final. */
bool yard_dead_ends(Yard *yard, Random *random)
{
    const double thickness = yard_wall_thickness(yard);
    const int entry = random_int(random, 0, ROWS - 1);
    const int last = random_int(random, CELLS - ROWS, CELLS - 1);
    Maze maze = {.pitch = 1.3 * yard->room + thickness};
    maze.corner = (Vec2){2 * yard->room, -0.5 * ROWS * maze.pitch};
    yard->half_width = -maze.corner.y - 0.5 * thickness;
    carve(&maze, last, random);
    if (!misleads(&maze, entry)) {
        return false;
    }

    PivotRoute *witness = &yard->witness;
    const double first_x = maze.corner.x - 0.5 * thickness;
    const double last_x = first_x + COLUMNS * maze.pitch;
    yard_add_barrier(yard, first_x, thickness, center_of(&maze, entry).y);
    for (int cell = entry; cell != last; cell = maze.next[cell]) {
        pivot_route_add(witness, center_of(&maze, cell));
    }
    pivot_route_add(witness, center_of(&maze, last));
    yard_add_barrier(yard, last_x, thickness, center_of(&maze, last).y);
    yard_finish(yard, random, last_x + thickness);

    for (int cell = 0; cell < CELLS; cell++) {
        if (cell % ROWS + 1 < ROWS) {
            add_wall_unless_joined(yard, &maze, cell, cell + 1);
        }
        if (cell + ROWS < CELLS) {
            add_wall_unless_joined(yard, &maze, cell, cell + ROWS);
        }
    }
    return true;
}
