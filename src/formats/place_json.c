#include "formats/place_json.h"

#include <string.h>

#include "base/text.h"
#include "road/passes.h"

/* Each list holds the ways to say one thing, the world's first. */
static const char *const along_keys[] = {"x", "s", NULL};
static const char *const across_keys[] = {"y", "lane", "d", NULL};
static const char *const facing_keys[] = {"heading", "oncoming", NULL};

typedef struct {
    const Reader *reader;
    const cJSON *object;
    const KeyPath *path;
    const Road *road;
    StartFields start;
} Placing;

static bool is_given(const Placing *placing, const char *key)
{
    return json_member(placing->object, key) != NULL &&
           (!text_same(key, "oncoming") || placing->start.place->oncoming);
}

/* The number from 1 of the last override that sets a key, or 0. */
static size_t override_rank(const Placing *placing, const char *key)
{
    const char *prefix = "scenario.";
    KeyPathText own = key_path_text(AT_KEY(placing->path, key));
    char for_all[32] = "";
    text_append(for_all, sizeof for_all, "obstacles.*.%s", key);
    for (size_t i = placing->reader->override_count; i > 0; i--) {
        const char *set = placing->reader->overrides[i - 1].key;
        set += text_starts_with(set, prefix) ? strlen(prefix) : 0;
        if (text_same(set, own.text) || (!placing->start.is_ego && text_same(set, for_all))) {
            return i;
        }
    }
    return 0;
}

/* The one of `keys` that counts, or "" if none is given. */
static const char *chosen_key(const Placing *placing, const char *const *keys)
{
    const char *chosen = "";
    for (const char *const *key = keys; *key != NULL; key++) {
        if (!is_given(placing, *key)) {
            continue;
        }
        if (chosen[0] == '\0' || override_rank(placing, *key) > override_rank(placing, chosen)) {
            chosen = *key;
        } else if (override_rank(placing, chosen) == 0) {
            read_fault(placing->reader, placing->path, "has both %s and %s; keep one of them",
                       chosen, *key);
        }
    }
    return chosen;
}

static double lane_center(const Placing *placing, double s, double lane)
{
    double centers[ROAD_MAX_LANES];
    size_t count = road_lane_centers_at(placing->road, s, centers);
    if (lane == floor(lane) && lane < (double)count) {
        return centers[(size_t)lane];
    }
    if (count == 0) {
        read_fault(placing->reader, AT_KEY(placing->path, "s"),
                   "the route has no lane at %g m; it ends at %.1f m", s,
                   road_extent(placing->road).high);
    } else {
        read_fault(placing->reader, AT_KEY(placing->path, "lane"),
                   "expected a whole number from 0 (at the right edge) to %zu, got %g", count - 1,
                   lane);
    }
    return 0;
}

/* The place that x and y stand for, as far as they tell it. */
static Frenet written_place(const Placing *placing)
{
    const StartFields *start = &placing->start;
    if (placing->road->reference == NULL) {
        return (Frenet){*start->x, *start->y};
    }
    bool has_x = is_given(placing, "x");
    bool has_y = is_given(placing, "y");
    if (start->is_ego ? !has_x && !has_y : !has_x || !has_y) {
        return start->is_ego ? (Frenet){0, 0} : (Frenet){NAN, NAN};
    }
    Vec2 facing = isnan(*start->heading) ? (Vec2){0, 0} : vec_from_angle(*start->heading);
    return road_locate_start(placing->road, (Pose){{*start->x, *start->y}, facing});
}

/* On a road that is not the x axis, x and y mean something only as a pair. */
static bool is_mixed(const Placing *placing, const char *along, const char *across)
{
    const char *world = text_same(along, "x") ? along : text_same(across, "y") ? across : NULL;
    const char *other = world == along ? across : along;
    if (placing->road->reference == NULL || world == NULL ||
        override_rank(placing, other) > override_rank(placing, world)) {
        return false;
    }
    return !read_fault(placing->reader, placing->path,
                       "%s does not go with %s on this road; give x and y, or s with lane or d",
                       world, other);
}

static void place_on_road(const Placing *placing, const char *along, const char *across)
{
    const StartFields *start = &placing->start;
    const Frame *frame = &placing->road->frame;
    RoadPlace *place = start->place;
    const Frenet written = written_place(placing);
    bool by_lane = text_same(across, "lane");
    Frenet at = {text_same(along, "s") ? place->s : written.s,
                 by_lane || text_same(across, "d") ? given_or(place->d, 0) : written.d};
    if (isnan(at.s) || isnan(at.d)) {
        read_fault(placing->reader, placing->path, "has no %s; give s, with lane or d",
                   isnan(at.s) ? "place along the road" : "place across the road");
        return;
    }
    at.d = by_lane ? lane_center(placing, at.s, place->lane) : at.d;
    FramePoint line = frame_at(frame, at.s);
    if (line.curvature * at.d >= 1) {
        read_fault(placing->reader, placing->path,
                   "lies past the centre of a bend of radius %.3g m; give x and y",
                   1 / fabs(line.curvature));
    }
    *place = (RoadPlace){at.s, by_lane ? place->lane : NAN, by_lane ? NAN : at.d, place->oncoming,
                         true, !isnan(*start->heading)};
    Vec2 position = frame_to_world(frame, at);
    *start->x = position.x;
    *start->y = position.y;
    if (!place->has_heading) {
        *start->heading = vec_angle(line.tangent) + (place->oncoming ? PI : 0);
    } else if (is_given(placing, "x") && isfinite(written.s) &&
               override_rank(placing, "heading") == 0) {
        /* Moved from the command line, it keeps its angle to the road. */
        *start->heading += vec_turn(frame_at(frame, written.s).tangent, line.tangent);
    }
}

void place_resolve(const Reader *reader, const cJSON *object, const KeyPath *path, const Road *road,
                   StartFields start)
{
    const Placing placing = {reader, object, path, road, start};
    const int faults = reader->error->count;
    const char *along = chosen_key(&placing, along_keys);
    const char *across = chosen_key(&placing, across_keys);
    const bool oncoming = text_same(chosen_key(&placing, facing_keys), "oncoming");
    const char *by_road = text_same(along, "s")                 ? along
                          : text_index(across_keys, across) > 0 ? across
                                                                : NULL;
    const char *used = by_road != NULL ? by_road : oncoming ? "oncoming" : NULL;
    start.place->oncoming = oncoming;
    *start.heading = oncoming ? NAN : *start.heading;
    if (used == NULL || reader->error->count > faults) {
        return;
    }
    if (road == NULL) {
        read_fault(reader, AT_KEY(path, used),
                   "needs a road; on open ground give x, y and heading");
    } else if (road->map != NULL && start.is_ego) {
        read_fault(reader, AT_KEY(path, used),
                   "on lanelets the road is found from the ego's start; give x, y and heading");
    } else if (road->map != NULL && road->sections == NULL) {
        return; /* an earlier fault has left it without a route */
    } else if (by_road == NULL) {
        *start.heading =
            road_heading_near(road, (Vec2){given_or(*start.x, 0), given_or(*start.y, 0)}) + PI;
    } else if (!is_mixed(&placing, along, across)) {
        place_on_road(&placing, along, across);
    }
}

void place_trim(cJSON *object, const RoadPlace *place)
{
    static const char *const world_keys[] = {"x", "y", NULL};
    static const char *const road_keys[] = {"s", "lane", "d", NULL};
    for (const char *const *key = place->is_set ? world_keys : road_keys; *key != NULL; key++) {
        cJSON_DeleteItemFromObject(object, *key);
    }
    if (place->is_set && !place->has_heading) {
        cJSON_DeleteItemFromObject(object, "heading");
    }
    if (!place->is_set || !place->oncoming) {
        cJSON_DeleteItemFromObject(object, "oncoming");
    }
}
