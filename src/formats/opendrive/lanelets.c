#include "formats/opendrive/lanelets.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/map_json.h"
#include "formats/opendrive/reading.h"
#include "formats/opendrive/stations.h"

static const double least_length = 0.01; /* m of a section, for lanelets of its own */
static const double least_width = 0.01;  /* m that a lane must reach somewhere */

enum {
    MAX_ID = ODR_MAX_ID + 64,
    MAX_SKIPPED = 4 /* sections in a row that are too short for lanelets */
};

typedef struct {
    OdrNetwork *network;
    Arena *arena, *scratch;
    Error *error;
    Lanelet *lanelets;
    size_t count, room;
    size_t points;
    OdrStations cuts, stations;
} LaneletBuilder;

static void write_id(const OdrLane *lane, size_t piece, char id[static MAX_ID])
{
    char suffix[24] = "";
    if (piece > 0) {
        snprintf(suffix, sizeof suffix, ".%zu", piece);
    }
    snprintf(id, MAX_ID, "%.*s/%td%s/%d", ODR_MAX_ID, lane->road->id,
             lane->section - lane->road->sections, suffix, lane->id);
}

/* NULL if there is none, also for a `lane` that is NULL. */
static Lanelet *lanelet_of(const LaneletMap *map, const OdrLane *lane, size_t piece)
{
    if (lane == NULL || piece >= lane->section->piece_count) {
        return NULL;
    }
    char id[MAX_ID];
    write_id(lane, piece, id);
    return bsearch(&(Lanelet){.id = id}, map->lanelets, map->count, sizeof(Lanelet),
                   lanelet_compare_ids);
}

const Lanelet *odr_lanelet(const OdrNetwork *network, const OdrLane *lane, double s)
{
    size_t piece = 0;
    while (piece + 1 < lane->section->piece_count && lane->section->cuts[piece + 1] <= s) {
        piece++;
    }
    return lanelet_of(&network->map, lane, piece);
}

static bool past_limit(const LaneletBuilder *builder, const OdrRoad *road, int limit,
                       const char *what)
{
    return fail(builder->error,
                "%s: line %zu: <road>: past the limit of %d %s; use a smaller part "
                "of the network",
                builder->network->source, road->line, limit, what);
}

/* To a micrometre, which keeps run.json short. */
static Vec2 rounded(Vec2 point)
{
    return (Vec2){rint(point.x * 1e6) / 1e6 + 0.0, rint(point.y * 1e6) / 1e6 + 0.0};
}

/* `edges` has a row of points for each station. */
static bool add_lanelet(LaneletBuilder *builder, const OdrLane *lane, size_t piece,
                        const Vec2 *edges)
{
    const OdrSection *section = lane->section;
    const size_t count = builder->stations.count;
    Vec2 *points = ARENA_NEW(builder->arena, Vec2, 2 * count);
    if (points == NULL) {
        return fail_memory(builder->error);
    }
    double widest = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t row = lane->is_forward ? i : count - 1 - i;
        const Vec2 *pair =
            &edges[row * (section->lane_count + 1) + (size_t)(lane - section->lanes)];
        points[i] = rounded(pair[lane->is_forward]);
        points[count + i] = rounded(pair[!lane->is_forward]);
        widest = greater(widest, vec_distance(pair[0], pair[1]));
    }
    for (size_t i = 0; i < 2 * count; i++) {
        if (!(fabs(points[i].x) <= ODR_MAX_COORDINATE && fabs(points[i].y) <= ODR_MAX_COORDINATE)) {
            return fail(builder->error,
                        "%s: line %zu: <lane>: reaches past the limit of %d m from "
                        "the origin; check its width and its road's geometry",
                        builder->network->source, lane->line, ODR_MAX_COORDINATE);
        }
    }
    if (widest < least_width) {
        return true;
    }
    if (builder->count == MAX_LANELETS) {
        return past_limit(builder, lane->road, MAX_LANELETS, "lanelets");
    }
    char id[MAX_ID];
    write_id(lane, piece, id);
    const double middle = (section->cuts[piece] + section->cuts[piece + 1]) / 2;
    const Lanelet lanelet = {.id = arena_text(builder->arena, id),
                             .left = points,
                             .right = points + count,
                             .count = count,
                             .speed_limit = odr_speed_limit(lane, middle),
                             .closed = !lane->is_open};
    builder->lanelets = arena_grow(builder->arena, builder->lanelets, builder->count,
                                   &builder->room, sizeof lanelet);
    if (lanelet.id == NULL || builder->lanelets == NULL) {
        return fail_memory(builder->error);
    }
    builder->lanelets[builder->count++] = lanelet;
    return true;
}

static bool add_piece(LaneletBuilder *builder, const OdrSection *section, size_t piece)
{
    const Interval span = {section->cuts[piece], section->cuts[piece + 1]};
    const OdrStations *stations = &builder->stations;
    const size_t across = section->lane_count + 1;
    if (!odr_sample_stations(section, span, MAX_BOUND_POINTS, builder->scratch,
                             &builder->stations)) {
        return fail_memory(builder->error);
    }
    builder->points += stations->count * across;
    if (stations->count > MAX_BOUND_POINTS) {
        return past_limit(builder, section->lanes->road, MAX_BOUND_POINTS, "points on one edge");
    }
    if (builder->points > ODR_MAX_POINTS) {
        return past_limit(builder, section->lanes->road, ODR_MAX_POINTS, "points on all edges");
    }
    Vec2 *edges = ARENA_NEW(builder->scratch, Vec2, stations->count * across + ODR_MAX_LANES);
    if (edges == NULL) {
        return fail_memory(builder->error);
    }
    for (size_t i = 0; i < stations->count; i++) {
        odr_edge_points(section, span, stations->items[i], &edges[i * across]);
    }
    bool whole = true;
    for (size_t i = 0; whole && i < section->lane_count; i++) {
        whole =
            !section->lanes[i].is_roadway || add_lanelet(builder, &section->lanes[i], piece, edges);
    }
    return whole;
}

static bool add_section(LaneletBuilder *builder, OdrSection *section)
{
    if (section->lane_count == 0 || section->end - section->start < least_length) {
        return true;
    }
    double *cuts = odr_speed_cuts(section, builder->scratch, &builder->cuts)
                       ? ARENA_NEW(builder->arena, double, builder->cuts.count)
                       : NULL;
    if (cuts == NULL) {
        return fail_memory(builder->error);
    }
    section->cuts = memcpy(cuts, builder->cuts.items, builder->cuts.count * sizeof *cuts);
    section->piece_count = builder->cuts.count - 1;
    bool whole = true;
    for (size_t piece = 0; whole && piece < section->piece_count; piece++) {
        whole = add_piece(builder, section, piece);
    }
    return whole;
}

typedef struct {
    const Lanelet *items[MAX_SUCCESSORS];
    size_t count;
    size_t visits;
} Successors;

static void add_successor(Successors *successors, const Lanelet *lanelet)
{
    for (size_t i = 0; i < successors->count; i++) {
        lanelet = successors->items[i] != lanelet ? lanelet : NULL;
    }
    if (lanelet != NULL && successors->count < MAX_SUCCESSORS) {
        successors->items[successors->count++] = lanelet;
    }
}

static void add_next_lanes(const LaneletMap *map, const OdrLane *lane, int skipped,
                           Successors *successors)
{
    for (size_t i = 0; i < lane->next_count; i++) {
        const OdrLane *next = lane->next[i];
        const size_t pieces = next->section->piece_count;
        if (pieces > 0) {
            add_successor(successors, lanelet_of(map, next, next->is_forward ? 0 : pieces - 1));
        } else if (skipped < MAX_SKIPPED && successors->visits++ < MAX_SUCCESSORS) {
            add_next_lanes(map, next, skipped + 1, successors);
        }
    }
}

/* Towards greater or lesser t, past lanes of the roadway that have no width. */
static LaneletNeighbor neighbor_of(const LaneletMap *map, const OdrLane *lane, size_t piece,
                                   ptrdiff_t step)
{
    const OdrSection *section = lane->section;
    for (ptrdiff_t i = lane - section->lanes + step;
         i >= 0 && i < (ptrdiff_t)section->lane_count && section->lanes[i].is_roadway; i += step) {
        const Lanelet *found = lanelet_of(map, &section->lanes[i], piece);
        if (found != NULL) {
            return found->closed && lane->is_open
                       ? (LaneletNeighbor){0}
                       : (LaneletNeighbor){found, section->lanes[i].is_forward != lane->is_forward};
        }
    }
    return (LaneletNeighbor){0};
}

static bool link_lane(const LaneletBuilder *builder, const OdrLane *lane)
{
    const LaneletMap *map = &builder->network->map;
    const ptrdiff_t ahead = lane->is_forward ? 1 : -1;
    for (size_t piece = 0; piece < lane->section->piece_count; piece++) {
        Lanelet *lanelet = lanelet_of(map, lane, piece);
        if (lanelet == NULL) {
            continue;
        }
        Successors successors = {0};
        if (piece == (lane->is_forward ? lane->section->piece_count - 1 : 0)) {
            add_next_lanes(map, lane, 0, &successors);
        } else {
            add_successor(&successors,
                          lanelet_of(map, lane, lane->is_forward ? piece + 1 : piece - 1));
        }
        lanelet->successors = arena_alloc(builder->arena, successors.count, sizeof(Lanelet *));
        if (lanelet->successors == NULL) {
            return fail_memory(builder->error);
        }
        memcpy(lanelet->successors, successors.items, successors.count * sizeof(Lanelet *));
        lanelet->successor_count = successors.count;
        lanelet->beside[LANELET_LEFT] = neighbor_of(map, lane, piece, ahead);
        lanelet->beside[LANELET_RIGHT] = neighbor_of(map, lane, piece, -ahead);
    }
    return true;
}

static bool link_section(LaneletBuilder *builder, OdrSection *section)
{
    bool whole = true;
    for (size_t i = 0; whole && i < section->lane_count; i++) {
        whole = link_lane(builder, &section->lanes[i]);
    }
    return whole;
}

static bool each_section(LaneletBuilder *builder, bool (*visit)(LaneletBuilder *, OdrSection *))
{
    for (size_t i = 0; i < builder->network->road_count; i++) {
        const OdrRoad *road = &builder->network->roads[i];
        for (size_t k = 0; k < road->section_count; k++) {
            if (!visit(builder, &road->sections[k])) {
                return false;
            }
        }
    }
    return true;
}

bool odr_build_lanelets(OdrNetwork *network, Arena *arena, Error *error)
{
    Arena scratch = {0};
    LaneletBuilder builder = {
        .network = network, .arena = arena, .scratch = &scratch, .error = error};
    const bool is_sampled = each_section(&builder, add_section);
    arena_free(&scratch);
    if (!is_sampled) {
        return false;
    }
    if (builder.count == 0) {
        return fail(error, "%s: has no lane to drive on; give one a width and type=\"driving\"",
                    network->source);
    }
    qsort(builder.lanelets, builder.count, sizeof(Lanelet), lanelet_compare_ids);
    network->map = (LaneletMap){.lanelets = builder.lanelets, .count = builder.count};
    return each_section(&builder, link_section) &&
           (lanelet_map_build(&network->map, builder.lanelets, builder.count, arena) ||
            fail_memory(error));
}
