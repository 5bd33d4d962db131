/* A road of parallel lanes along a reference line. Lanes count from 0 at the right edge.
 *
 * On a lanelet map the line is the route, smoothed, with the route's lane centred on d = 0. The
 * lanes are then nominal, and the functions that take an s tell what is really there. */
#pragma once

#include "base/param.h"
#include "geometry/frame.h"
#include "geometry/shape.h"
#include "road/lanelet.h"
#include "road/map_settings.h"
#include "road/reference_line.h"

enum {
    ROAD_MAX_LANES = 32,
    SECTION_MAX_LANES = 8
};

/* The d of the right and the left edge. Where there is no road, both intervals are {0, 0}. */
typedef struct {
    Interval own;   /* of the route's lane and those beside it that run the same way */
    Interval paved; /* of the oncoming lanes too */
} RoadEdges;

/* A cross-section of a lanelet map. */
typedef struct {
    RoadEdges edges;
    double centers[SECTION_MAX_LANES]; /* of the lanes within edges.own, from the right */
    size_t lane_count;
    double speed_limit; /* m/s; NAN if there is none */
} RoadSection;

typedef struct {
    int lanes;
    double lane_width;
    double right_edge; /* d of the right edge */
    double length;
    double friction;
    const Vec2 *reference; /* as written; NULL for the x axis */
    size_t reference_count;
    ReferenceSettings reference_settings;
    ReferenceLine line; /* what `frame` runs through, if there is a reference */
    Frame frame;
    bool revisits; /* it passes some place more than once; see road/passes.h */

    const LaneletMap *map;       /* the true ground; NULL for a plain road */
    const RoadSection *sections; /* with a map: one for each `section_spacing` of s, from 0 */
    size_t section_count;
    double section_spacing;
    Interval mapped;    /* the s between which there is road; read it through road_extent */
    double route_start; /* the s of the ego's start */
    MapSettings map_settings;
} Road;

extern const Param road_params[];

/* Builds the frame of a plain road through its `line`. False when out of memory. */
bool road_lay_frame(Road *road, Arena *arena);

/* The d of the right and the left edge. */
static inline Interval road_edges(const Road *road)
{
    return (Interval){road->right_edge, road->right_edge + road->lanes * road->lane_width};
}

static inline double road_lane_center(const Road *road, int lane)
{
    return road->right_edge + (lane + 0.5) * road->lane_width;
}

/* The lane that holds d, or the nearest one. */
static inline int road_lane_at(const Road *road, double d)
{
    return (int)clamp((d - road->right_edge) / road->lane_width, 0, road->lanes - 1);
}

/* The s at which the road begins and ends; infinite for a plain road and for a ring. */
static inline Interval road_extent(const Road *road)
{
    return road->map != NULL ? road->mapped : (Interval){-INFINITY, INFINITY};
}

/* The section nearest to s; NULL on a plain road, and outside the extent. */
static inline const RoadSection *road_section_at(const Road *road, double s)
{
    if (road->map == NULL || !(s >= road->mapped.low && s <= road->mapped.high)) {
        return NULL;
    }
    double last = (double)(road->section_count - 1);
    s = frame_wrap(&road->frame, s);
    return &road->sections[(size_t)clamp(s / road->section_spacing + 0.5, 0, last)];
}

static inline RoadEdges road_edges_at(const Road *road, double s)
{
    if (road->map == NULL) {
        return (RoadEdges){road_edges(road), road_edges(road)};
    }
    const RoadSection *section = road_section_at(road, s);
    return section != NULL ? section->edges : (RoadEdges){{0, 0}, {0, 0}};
}

/* The d of each lane within the `own` edges at s, from the right. Returns how many there are. */
size_t road_lane_centers_at(const Road *road, double s, double centers[ROAD_MAX_LANES]);

/* How far the worst corner of a box near `s` is over an edge, in m; negative while on the road. */
double road_overhang(const Road *road, const Box *box, double s);

/* The road's direction beside a point, in rad. */
double road_heading_near(const Road *road, Vec2 point);
