/* A finished draft as a scenario file. */
#include "formats/reader.h"
#include "io/json_compact.h"
#include "studies/generate/draft.h"

static const double goal_radius = 2; /* m */

/* Adding 0 turns -0 into 0. */
static bool put_rounded(cJSON *object, const char *key, double value, double steps_per_unit)
{
    return json_put(object, key, json_number(round(value * steps_per_unit) / steps_per_unit + 0.0));
}

static bool put_number(cJSON *object, const char *key, double value)
{
    return put_rounded(object, key, value, 100);
}

static bool put_position(cJSON *object, const SceneDraft *draft, Vec2 position)
{
    position = vec_from_frame(position, vec_from_angle(draft->witness.turn));
    return put_number(object, "x", position.x) && put_number(object, "y", position.y);
}

/* On a road, everything faces along it by default. */
static bool put_heading(cJSON *object, const SceneDraft *draft, double heading)
{
    return draft->lanes > 0 ||
           put_rounded(object, "heading", wrap_angle(heading + draft->witness.turn), 1e4);
}

static bool put_size(cJSON *object, double length, double width)
{
    return put_number(object, "length", length) && put_number(object, "width", width);
}

static bool put_road(cJSON *root, const SceneDraft *draft)
{
    cJSON *road = cJSON_AddObjectToObject(root, "road");
    return put_number(road, "lanes", draft->lanes) &&
           put_number(road, "lane_width", DRAFT_LANE_WIDTH) && put_number(road, "right_edge", 0);
}

static bool put_ego(cJSON *root, const SceneDraft *draft)
{
    cJSON *ego = cJSON_AddObjectToObject(root, "ego");
    bool whole = put_position(ego, draft, (Vec2){0, draft->witness.y}) &&
                 put_heading(ego, draft, 0) && put_number(ego, "speed", draft->witness.speed);
    cJSON *vehicle = cJSON_AddObjectToObject(ego, "vehicle");
    return whole && write_text(vehicle, "kind", draft->lanes > 0 ? "car" : "tracked") &&
           put_size(vehicle, draft->length, draft->width);
}

static bool put_goal(cJSON *root, const SceneDraft *draft)
{
    cJSON *goal = cJSON_AddObjectToObject(root, "goal");
    return draft->lanes > 0 ? put_number(goal, "x", draft->goal_x)
                            : put_position(goal, draft, (Vec2){draft->goal_x, 0}) &&
                                  put_number(goal, "radius", goal_radius);
}

static bool push_obstacle(cJSON *list, const SceneDraft *draft, const Actor *actor)
{
    cJSON *obstacle = cJSON_CreateObject();
    bool moves = actor->speed != 0;
    return json_push(list, obstacle) && write_text(obstacle, "id", actor->id) &&
           put_position(obstacle, draft, actor->position) &&
           ((actor->round && !moves) || put_heading(obstacle, draft, actor->heading)) &&
           (!moves || put_number(obstacle, "speed", actor->speed)) &&
           (actor->round ? put_number(obstacle, "radius", actor->length / 2)
                         : put_size(obstacle, actor->length, actor->width));
}

const char *draft_text(const SceneDraft *draft, const char *name, const char *description,
                       Arena *arena)
{
    cJSON *root = cJSON_CreateObject();
    bool whole = put_number(root, "format", FORMAT_VERSION) && write_text(root, "name", name) &&
                 write_text(root, "description", description) &&
                 put_number(root, "duration", draft->duration) &&
                 (draft->lanes == 0 || put_road(root, draft)) && put_ego(root, draft) &&
                 put_goal(root, draft);
    cJSON *obstacles = cJSON_AddArrayToObject(root, "obstacles");
    whole = whole && obstacles != NULL;
    for (size_t i = 0; whole && i < draft->actor_count; i++) {
        whole = push_obstacle(obstacles, draft, &draft->actors[i]);
    }
    const char *text = whole ? json_print_compact(root, arena) : NULL;
    cJSON_Delete(root);
    return text;
}
