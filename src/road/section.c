#include "road/section.h"

/* Tolerances for maps whose lanelets do not quite meet, or do not declare their neighbours. */
static const double probe_depth = 0.4;    /* m past an edge at which the next lane is looked for */
static const double probe_range = 0.25;   /* m */
static const double least_parallel = 0.8; /* cosine of the angle between lanes side by side */
static const double least_parallel_undeclared =
    0.999;                              /* the same, where the map declares no neighbour */
static const double half_car_width = 1; /* m to either side of the line */

enum {
    MAX_FIXES = 16,
    MAX_WALK = 200,
    MAX_LANES_BESIDE = 12
};

/* The d at which a bound crosses the normal, looked for from point i; past its end, that end's. */
static double crossing(const Vec2 *bound, size_t count, size_t i, double direction,
                       const FramePoint *at)
{
    Vec2 here = vec_to_frame(vec_sub(bound[i], at->position), at->tangent);
    bool onwards = direction * here.x < 0;
    for (int step = 0; step < MAX_WALK && (onwards ? i + 1 < count : i > 0); step++) {
        i = onwards ? i + 1 : i - 1;
        Vec2 next = vec_to_frame(vec_sub(bound[i], at->position), at->tangent);
        if (here.x * next.x <= 0 && here.x != next.x) {
            return lerp(here.y, next.y, here.x / (here.x - next.x));
        }
        if (fabs(next.x) > fabs(here.x) + half_car_width) {
            break; /* the inside of a tight bend turns away before it gets there */
        }
        here = next;
    }
    return here.y;
}

/* `direction` is +1 for a lanelet that runs with the frame, and -1 for one against it. */
static Interval span_of(const Lanelet *lanelet, double s, double direction, const FramePoint *at)
{
    size_t patch = lanelet_patch_at(lanelet, s);
    double left = crossing(lanelet->left, lanelet->count, patch, direction, at);
    double right = crossing(lanelet->right, lanelet->count, patch, direction, at);
    return (Interval){lesser(left, right), greater(left, right)};
}

typedef struct {
    const Lanelet *lanelet; /* NULL if there is none */
    double direction;
    Interval span;
} SectionLane;

/* The lane on the left (`side` +1) or the right (-1). It need not be the neighbour that the map
 * declares, since lanelets side by side need not end together. */
static SectionLane next_lane(const LaneletMap *map, const FramePoint *at, SectionLane from,
                             double side)
{
    const Lanelet *declared =
        from.lanelet->beside[side * from.direction > 0 ? LANELET_LEFT : LANELET_RIGHT].lanelet;
    double edge = side > 0 ? from.span.high : from.span.low;
    SectionLane best = {0};
    bool expected = declared != NULL || side * edge < half_car_width;
    LaneletProjection fixes[MAX_FIXES];
    Vec2 probe = vec_step(at->position, vec_left(at->tangent), edge + side * probe_depth);
    size_t count = lanelet_map_find(map, probe, probe_range, fixes, MAX_FIXES);
    double best_score = 0;
    for (const LaneletProjection *fix = fixes; fix < fixes + count; fix++) {
        double along = vec_dot(fix->tangent, at->tangent);
        double score = fabs(along) + (declared != NULL && fix->lanelet == declared);
        if (fabs(along) < (expected ? least_parallel : least_parallel_undeclared) ||
            score <= best_score || fix->lanelet->closed) {
            continue;
        }
        double direction = along > 0 ? 1 : -1;
        Interval span = span_of(fix->lanelet, fix->s, direction, at);
        double gain = side * ((side > 0 ? span.high : span.low) - edge);
        bool abuts = gain > span.high - span.low - probe_depth;
        if (gain > probe_depth - probe_range && (expected || abuts)) {
            best = (SectionLane){fix->lanelet, direction, span};
            best_score = score;
        }
    }
    return best;
}

static void add_lane(RoadSection *section, double center)
{
    if (section->lane_count == SECTION_MAX_LANES) {
        return;
    }
    size_t i = section->lane_count++;
    for (; i > 0 && section->centers[i - 1] > center; i--) {
        section->centers[i] = section->centers[i - 1];
    }
    section->centers[i] = center;
}

static void widen(const Road *road, const FramePoint *at, SectionLane lane, double side,
                  RoadSection *section)
{
    RoadEdges *edges = &section->edges;
    bool own = true;
    for (int i = 0; i < MAX_LANES_BESIDE; i++) {
        lane = next_lane(road->map, at, lane, side);
        if (lane.lanelet == NULL) {
            return;
        }
        double edge = side > 0 ? lane.span.high : lane.span.low;
        own = own && lane.direction > 0;
        edges->paved = interval_with(edges->paved, edge);
        if (own) {
            edges->own = interval_with(edges->own, edge);
        }
        if (own && lane.span.high - lane.span.low >= road->map_settings.min_lane_width) {
            add_lane(section, interval_middle(lane.span));
        }
    }
}

RoadSection section_across(const Road *road, const FramePoint *at, const CenterlineSample *sample,
                           double *lane_width)
{
    SectionLane lane = {sample->lanelet, 1, span_of(sample->lanelet, sample->s, 1, at)};
    RoadSection section = {.edges = {lane.span, lane.span},
                           .speed_limit = sample->lanelet->speed_limit};
    add_lane(&section, -sample->offset);
    widen(road, at, lane, -1, &section);
    widen(road, at, lane, 1, &section);
    *lane_width = lane.span.high - lane.span.low;
    return section;
}
