#include "studies/generate/clutter.h"

#include "base/text.h"
#include "formats/reader.h"
#include "io/json_compact.h"
#include "studies/generate/yard.h"

enum {
    YARD_TRIES = 1000
};

/* The duration, over the witness's time. It knows the map, but stops at every corner. */
static const double time_allowance = 2;

/* Of a generated set, in vehicle widths. */
static const double grades[] = {5, 3, 2, 1.5, 1.25, 1.1};

/* In the order of ClutterLayout and ClutterSize. */
static const char *const layout_names[] = {"rocks",     "corridors", "doorways",
                                           "dead-ends", "crowd",     NULL};
static bool (*const layouts[])(Yard *yard, Random *random) = {
    yard_rocks, yard_corridors, yard_doorways, yard_dead_ends, yard_crowd};
static const char *const size_names[] = {"small", "large", NULL};

/* The witness's speed is also the target speed. */
static const struct {
    const char *json;
    double length, width;
    PivotLimits witness;
} vehicles[] = {
    {"\"small-robot\"", 0.508, 0.43, {.speed = 1.5, .accel = 1.5, .yaw_rate = 1.5, .yaw_accel = 3}},
    {"{\"kind\": \"tracked\", \"length\": 6, \"width\": 3, \"mass\": 12000, \"max_speed\": 10, "
     "\"max_accel\": 2, \"max_decel\": 5, \"max_yaw_rate\": 1, \"max_yaw_accel\": 1.5}",
     6,
     3,
     {.speed = 5, .accel = 1.5, .yaw_rate = 0.75, .yaw_accel = 0.75}},
};

const Param clutter_case_params[] = {
    PARAM_CHOICE(ClutterCase, layout, layout_names, CLUTTER_ROCKS, CHOSEN, "what fills the yard"),
    PARAM_CHOICE(ClutterCase, vehicle, size_names, CLUTTER_SMALL, CHOSEN,
                 "the preset small-robot, or a tracked vehicle of 6 by 3 m"),
    PARAM_REAL(ClutterCase, passage_widths, UNIT_NONE, 1.5, 1.02, 5, CHOSEN,
               "the narrowest passage of the widest way, in vehicle widths"),
    PARAM_INT(ClutterCase, seed, 0, 0, 1000000000, CHOSEN, "which of such scenes"),
    PARAM_END,
};

ClutterCase clutter_case_at(size_t index)
{
    const size_t round = index / CLUTTER_LAYOUTS;
    return (ClutterCase){.layout = (int)(index % CLUTTER_LAYOUTS),
                         .vehicle = (int)(round % CLUTTER_SIZES),
                         .passage_widths = grades[round / CLUTTER_SIZES % COUNT_OF(grades)]};
}

Random clutter_stream(const ClutterCase *wanted)
{
    char name[64] = "";
    text_append(name, sizeof name, "%s %s %ld", layout_names[wanted->layout],
                size_names[wanted->vehicle], lround(1e6 * wanted->passage_widths));
    return random_stream((uint64_t)wanted->seed, name);
}

static void start_yard(Yard *yard, const ClutterCase *wanted)
{
    const double length = vehicles[wanted->vehicle].length;
    const double width = vehicles[wanted->vehicle].width;
    const double passage = wanted->passage_widths * width;
    *yard = (Yard){
        .length = length,
        .width = width,
        .passage = passage,
        .room = hypot(length, width) + passage - width,
        .witness = {.limits = vehicles[wanted->vehicle].witness, .facing = {1, 0}, .count = 1},
        .block_count = YARD_OUTER_WALLS,
    };
}

static Vec2 goal_of(const Yard *yard)
{
    return yard->witness.corners[yard->witness.count - 1];
}

/* Checked for every layout alike, whatever its own reasons to be sure. */
static bool meets_guarantees(const Yard *yard)
{
    const double rounding = 1e-9;
    const YardBlock straight = yard_strip((Vec2){0, 0}, goal_of(yard), 0.25 * yard->width);
    bool is_blocked = false;
    for (size_t i = 0; i < yard->block_count; i++) {
        if (yard_gap_to_witness(yard, &yard->blocks[i]) < -rounding) {
            return false;
        }
        is_blocked |= yard_block_gap(&straight, &yard->blocks[i]) < 0;
    }
    return is_blocked &&
           yard_narrowest_passage(yard) <= (1 + YARD_PASSAGE_TOLERANCE) * yard->passage;
}

static void turn_yard(Yard *yard, Vec2 axis)
{
    yard->witness.facing = axis;
    for (size_t i = 0; i < yard->witness.count; i++) {
        yard->witness.corners[i] = vec_from_frame(yard->witness.corners[i], axis);
    }
    for (size_t i = 0; i < yard->block_count; i++) {
        Box *box = &yard->blocks[i].box;
        box->center = vec_from_frame(box->center, axis);
        box->axis = vec_from_frame(box->axis, axis);
    }
    for (size_t i = 0; i < yard->walker_count; i++) {
        Vec2 *ends = yard->walkers[i].ends;
        ends[0] = vec_from_frame(ends[0], axis);
        ends[1] = vec_from_frame(ends[1], axis);
    }
}

/* Five decimals keep the far end of a long wall within a millimetre. Adding 0 turns -0 into 0. */
static cJSON *rounded(double value)
{
    return json_number(round(value * 1e5) / 1e5 + 0.0);
}

static bool put_point(cJSON *object, Vec2 point)
{
    return json_put(object, "x", rounded(point.x)) && json_put(object, "y", rounded(point.y));
}

static bool push_block(cJSON *list, const YardBlock *block)
{
    const Box *box = &block->box;
    cJSON *obstacle = cJSON_CreateObject();
    if (!json_push(list, obstacle) || !put_point(obstacle, box->center)) {
        return false;
    }
    return block->radius > 0 ? json_put(obstacle, "radius", rounded(block->radius))
                             : json_put(obstacle, "heading", rounded(vec_angle(box->axis))) &&
                                   json_put(obstacle, "length", rounded(2 * box->half_length)) &&
                                   json_put(obstacle, "width", rounded(2 * box->half_width));
}

static bool push_walker(cJSON *list, const YardWalker *walker, double duration)
{
    cJSON *obstacle = cJSON_CreateObject();
    bool whole = json_push(list, obstacle) && put_point(obstacle, walker_position(walker, 0)) &&
                 json_put(obstacle, "radius", rounded(walker->radius));
    cJSON *waypoints = whole ? cJSON_AddArrayToObject(obstacle, "waypoints") : NULL;
    double time = 0;
    for (int leg = 1; whole && time < duration; leg++) {
        time = leg * walker_leg_time(walker) - walker->head_start;
        const Vec2 end = walker->ends[leg % 2];
        cJSON *waypoint = cJSON_CreateArray();
        whole = json_push(waypoints, waypoint) && json_push(waypoint, rounded(time)) &&
                json_push(waypoint, rounded(end.x)) && json_push(waypoint, rounded(end.y));
    }
    return whole;
}

static bool put_ego_and_goal(cJSON *root, const Yard *yard, const char *vehicle)
{
    cJSON *ego = cJSON_AddObjectToObject(root, "ego");
    cJSON *goal = cJSON_AddObjectToObject(root, "goal");
    return put_point(ego, yard->witness.corners[0]) &&
           json_put(ego, "heading", rounded(vec_angle(yard->witness.facing))) &&
           json_put(ego, "speed", rounded(0)) &&
           json_put(ego, "target_speed", rounded(yard->witness.limits.speed)) &&
           json_put(ego, "vehicle", cJSON_Parse(vehicle)) && put_point(goal, goal_of(yard)) &&
           json_put(goal, "radius", rounded(yard->width));
}

static const char *yard_text(const Yard *yard, const ClutterCase *wanted, const char *name,
                             Arena *arena)
{
    const double passage = yard_narrowest_passage(yard);
    const double duration = ceil(time_allowance * pivot_route_arrival(&yard->witness));
    char description[160] = "";
    text_append(description, sizeof description,
                "Layout %s, %s vehicle. The narrowest passage is %.3f m, or %.2f vehicle widths.",
                layout_names[wanted->layout], size_names[wanted->vehicle], passage,
                passage / yard->width);
    cJSON *root = cJSON_CreateObject();
    bool whole = json_put(root, "format", rounded(FORMAT_VERSION)) &&
                 write_text(root, "name", name) && write_text(root, "description", description) &&
                 json_put(root, "duration", rounded(duration)) &&
                 put_ego_and_goal(root, yard, vehicles[wanted->vehicle].json);
    cJSON *obstacles = cJSON_AddArrayToObject(root, "obstacles");
    for (size_t i = 0; whole && i < yard->block_count; i++) {
        whole = push_block(obstacles, &yard->blocks[i]);
    }
    for (size_t i = 0; whole && i < yard->walker_count; i++) {
        whole = push_walker(obstacles, &yard->walkers[i], duration);
    }
    const char *text = whole ? json_print_compact(root, arena) : NULL;
    cJSON_Delete(root);
    return text;
}

const char *clutter_scene(const ClutterCase *wanted, Random *random, const char *name, Arena *arena,
                          PivotRoute *witness, Error *error)
{
    Yard yard;
    for (int i = 0; i < YARD_TRIES; i++) {
        start_yard(&yard, wanted);
        if (layouts[wanted->layout](&yard, random) && meets_guarantees(&yard)) {
            turn_yard(&yard, vec_from_angle(round(1e4 * random_uniform(random, -PI, PI)) / 1e4));
            if (witness != NULL) {
                *witness = yard.witness;
            }
            const char *text = yard_text(&yard, wanted, name, arena);
            return text != NULL || fail_memory(error) ? text : NULL;
        }
    }
    fail(error, "%s: no solvable scene in %d draws; try another seed", name, YARD_TRIES);
    return NULL;
}
