#include "studies/generate/r157.h"

#include "base/scalar.h"
#include "base/text.h"
#include "formats/reader.h"
#include "geometry/vec2.h"
#include "io/json_compact.h"

static const double car_length = 4.3, car_width = 1.9, lane_width = 3.5; /* m */
static const double duration = 35;                                       /* s */
static const double lateral_accel = 1.5;                                 /* m/s2, of a cut-in */
static const double headway = 2;                                         /* s, behind a leader */
static const double reveal_offset = 0.375; /* m that a leader swerves before the car is seen */
static const double kmh = 1 / 3.6;

enum {
    LATERAL_SPEEDS = 18, /* of a cut-in: 0 to 1.7 m/s */
    LOW_PAIRS = 15,      /* of speeds, with the ego at 20 to 60 km/h */
    LOW_GAPS = 59,
    HIGH_GAPS = 60,
    LOW_CASES = LOW_PAIRS * LOW_GAPS * LATERAL_SPEEDS,

    CUT_OUT_SPEEDS = 13,
    CUT_OUT_GAPS = 30,
    CUT_OUT_LATERAL_SPEEDS = 15,
    CUT_OUT_CASES = CUT_OUT_SPEEDS * CUT_OUT_GAPS * CUT_OUT_LATERAL_SPEEDS,

    LEADER_SPEEDS = 59,
    LEADER_DECELS = 19,
};

/* The ego's speed and the other's, in km/h. */
static const int speed_pairs[][2] = {
    {20, 10},  {30, 10},  {30, 20},   {40, 10},  {40, 20},  {40, 30},  {50, 10},
    {50, 20},  {50, 30},  {50, 40},   {60, 10},  {60, 20},  {60, 30},  {60, 40},
    {60, 50},  {70, 10},  {70, 40},   {90, 10},  {90, 40},  {90, 70},  {110, 10},
    {110, 40}, {110, 70}, {110, 100}, {130, 10}, {130, 40}, {130, 70}, {130, 100},
};

bool r157_case_is_possible(const R157Case *test_case)
{
    return test_case->test != R157_CUT_OUT ||
           test_case->gap * test_case->lateral_speed >= car_width * test_case->ego_speed;
}

/* Takes the last digit off a number whose digits have different bases. */
static double take_digit(size_t *index, size_t base)
{
    size_t digit = *index % base;
    *index /= base;
    return (double)digit;
}

static R157Case cut_in_case(size_t index)
{
    const bool is_low = index < LOW_CASES;
    index -= is_low ? 0 : LOW_CASES;
    double lateral_speed = take_digit(&index, LATERAL_SPEEDS) / 10;
    double gap = is_low ? 1 + take_digit(&index, LOW_GAPS) : 1 + 2 * take_digit(&index, HIGH_GAPS);
    const int *speeds = speed_pairs[index + (is_low ? 0 : LOW_PAIRS)];
    return (R157Case){R157_CUT_IN, speeds[0] * kmh, speeds[1] * kmh, gap, lateral_speed, 0};
}

/* Counts the possible cut-outs up to the one of that index, and leaves that one in `found`. */
static size_t count_cut_outs(size_t index, R157Case *found)
{
    size_t count = 0;
    for (size_t i = 0; i < CUT_OUT_CASES && count <= index; i++) {
        size_t digits = i;
        *found = (R157Case){.test = R157_CUT_OUT};
        found->lateral_speed = (1 + 2 * take_digit(&digits, CUT_OUT_LATERAL_SPEEDS)) / 10;
        found->gap = 2 + 5 * take_digit(&digits, CUT_OUT_GAPS);
        found->ego_speed = 10 * (double)(digits + 1) * kmh;
        count += r157_case_is_possible(found);
    }
    return count;
}

size_t r157_grid_size(R157Test test)
{
    if (test == R157_CUT_IN) {
        return LOW_CASES + (COUNT_OF(speed_pairs) - LOW_PAIRS) * HIGH_GAPS * LATERAL_SPEEDS;
    }
    return test == R157_CUT_OUT ? count_cut_outs(CUT_OUT_CASES, &(R157Case){0})
                                : (size_t)LEADER_SPEEDS * LEADER_DECELS;
}

R157Case r157_grid_case(R157Test test, size_t index)
{
    R157Case found = {.test = test};
    if (test == R157_CUT_IN) {
        found = cut_in_case(index);
    } else if (test == R157_CUT_OUT) {
        count_cut_outs(index, &found);
    } else {
        found.decel = 0.05 * (1 + take_digit(&index, LEADER_DECELS)) * GRAVITY;
        found.ego_speed = (12 + 2 * (double)index) * kmh;
    }
    return found;
}

/* Rounds to a billionth, so that a file shows 5.3 and not 5.300000000000001. */
static bool put_number(cJSON *object, const char *key, double value)
{
    return json_put(object, key, json_number(round(value * 1e9) / 1e9));
}

static bool put_size(cJSON *object)
{
    return put_number(object, "length", car_length) && put_number(object, "width", car_width);
}

static bool put_motion(cJSON *object, Vec2 position, double speed)
{
    return put_number(object, "x", position.x) && put_number(object, "y", position.y) &&
           put_number(object, "speed", speed);
}

/* These two return NULL when out of memory. */
static cJSON *push_object(cJSON *list)
{
    cJSON *object = cJSON_CreateObject();
    return json_push(list, object) ? object : NULL;
}

static cJSON *push_car(cJSON *obstacles, const char *id)
{
    cJSON *car = push_object(obstacles);
    return car != NULL && write_text(car, "id", id) && put_size(car) ? car : NULL;
}

static cJSON *put_slide(cJSON *car, int lane, double lateral_speed)
{
    cJSON *event = push_object(cJSON_AddArrayToObject(car, "events"));
    return put_number(event, "t", 0) && put_number(event, "lane", lane) &&
                   put_number(event, "lateral_speed", lateral_speed)
               ? event
               : NULL;
}

/* The scene starts while the lateral speed is still 0, so further ahead and further aside. */
static bool put_cut_in(cJSON *obstacles, const R157Case *test_case)
{
    const double build_up = test_case->lateral_speed / lateral_accel;
    const double closing = test_case->ego_speed - test_case->other_speed;
    const Vec2 start = {car_length + test_case->gap + closing * build_up,
                        lane_width + 0.5 * test_case->lateral_speed * build_up};
    cJSON *car = push_car(obstacles, "cutter");
    return put_motion(car, start, test_case->other_speed) &&
           (test_case->lateral_speed == 0 || put_number(put_slide(car, 0, test_case->lateral_speed),
                                                        "lateral_accel", lateral_accel));
}

static bool push_standing_state(cJSON *recording, double time, double x)
{
    cJSON *state = push_object(recording);
    return put_number(state, "t", time) && put_motion(state, (Vec2){x, 0}, 0) &&
           put_number(state, "heading", 0);
}

/* The standing car is a recording, which is absent until it is to be seen. */
static bool put_hidden_car(cJSON *obstacles, const R157Case *test_case, double x)
{
    const double seen = reveal_offset / test_case->lateral_speed;
    cJSON *recording = cJSON_AddArrayToObject(push_car(obstacles, "standing"), "recording");
    return push_standing_state(recording, seen, x) &&
           push_standing_state(recording, seen + 10 * duration, x);
}

static bool put_obstacles(cJSON *obstacles, const R157Case *test_case)
{
    if (test_case->test == R157_CUT_IN) {
        return put_cut_in(obstacles, test_case);
    }
    const double x = car_length + headway * test_case->ego_speed;
    cJSON *leader = push_car(obstacles, "leader");
    if (!put_motion(leader, (Vec2){x, 0}, test_case->ego_speed)) {
        return false;
    }
    return test_case->test == R157_BRAKING_LEADER
               ? put_number(leader, "accel", -test_case->decel)
               : put_slide(leader, 1, test_case->lateral_speed) != NULL &&
                     put_hidden_car(obstacles, test_case, x + car_length + test_case->gap);
}

static bool put_description(cJSON *root, const R157Case *test_case)
{
    static const char *const names[] = {"cut-in", "cut-out", "braking leader"};
    char text[160] = "";
    text_append(text, sizeof text, "UN R157 %s: ego %g km/h", names[test_case->test],
                test_case->ego_speed / kmh);
    if (test_case->test == R157_CUT_IN) {
        text_append(text, sizeof text, ", other %g km/h", test_case->other_speed / kmh);
    }
    if (test_case->test == R157_BRAKING_LEADER) {
        text_append(text, sizeof text, ", braking %g g.", test_case->decel / GRAVITY);
    } else {
        text_append(text, sizeof text, ", gap %g m, lateral speed %g m/s.", test_case->gap,
                    test_case->lateral_speed);
    }
    return write_text(root, "description", text);
}

static bool put_road_and_ego(cJSON *root, double speed)
{
    cJSON *road = cJSON_AddObjectToObject(root, "road");
    cJSON *ego = cJSON_AddObjectToObject(root, "ego");
    return put_number(road, "lanes", 2) && put_number(road, "lane_width", lane_width) &&
           put_number(road, "right_edge", -0.5 * lane_width) &&
           put_motion(ego, (Vec2){0, 0}, speed) &&
           put_size(cJSON_AddObjectToObject(ego, "vehicle"));
}

const char *r157_scene(const R157Case *test_case, const char *name, Arena *arena)
{
    cJSON *root = cJSON_CreateObject();
    bool whole = put_number(root, "format", FORMAT_VERSION) && write_text(root, "name", name) &&
                 put_description(root, test_case) && put_number(root, "duration", duration) &&
                 put_road_and_ego(root, test_case->ego_speed) &&
                 put_obstacles(cJSON_AddArrayToObject(root, "obstacles"), test_case);
    const char *text = whole ? json_print_compact(root, arena) : NULL;
    cJSON_Delete(root);
    return text;
}
