/* An OpenDRIVE road network in the standard's own terms, and positions on it. s runs along a road's
 * reference line and t to the left of it; lanes count 1, 2, ... to the left and -1, -2, ... to the
 * right. A network lives in one arena, and is read-only once read. */
#pragma once

#include "formats/opendrive/plan_view.h"
#include "road/lanelet.h"

enum {
    ODR_MAX_LANES = 64 /* of one section */
};

typedef struct OdrRoad OdrRoad;
typedef struct OdrSection OdrSection;
typedef struct OdrLane OdrLane;

/* A function of s, in pieces that each hold from their `s` on. It is 0 before the first. */
typedef struct {
    double s;
    OdrCubic cubic; /* of the distance past s */
} OdrPiece;

typedef struct {
    const OdrPiece *pieces; /* in order of s */
    size_t count;
} OdrProfile;

struct OdrLane {
    int id;
    const OdrRoad *road;
    const OdrSection *section;
    const char *type; /* as written */
    size_t line;      /* in the file */
    bool is_open;     /* to cars */
    bool is_roadway;  /* open, or level with those and fit to drive on, as a hard shoulder is */
    bool is_forward;  /* its traffic runs towards greater s */
    bool has_border;  /* `width` is the t of its outer edge */
    OdrProfile width;
    OdrProfile speed_limit; /* m/s; NAN where it says that there is none */
    const OdrLane **next;   /* the lanes that its traffic goes on to, through junctions too */
    size_t next_count;
};

struct OdrSection {
    double start, end; /* s */
    OdrLane *lanes;    /* from the right, without the centre lane */
    size_t lane_count, right_count;
    const double *cuts; /* the s at which its lanelets begin, and then `end` */
    size_t piece_count; /* lanelets in a row on each lane; 0 if it is too short for any */
};

struct OdrRoad {
    const char *id;
    const char *junction; /* the id of the one that it lies in; NULL if none */
    size_t line;          /* in the file */
    double length;
    bool keeps_left;
    OdrPlanView plan_view;
    OdrProfile lane_offset;
    OdrProfile speed_limit; /* for lanes that have none of their own */
    OdrSection *sections;   /* in order of s; one or more */
    size_t section_count;
    Vec2 middle;
    double reach; /* m from there, past which it has no lane; see odr_road_bound */
};

typedef struct {
    const char *source;
    OdrRoad *roads; /* in order of id, by strcmp */
    size_t road_count;
    LaneletMap map;          /* see opendrive/lanelets.h */
    double friction;         /* that all open lanes state; NAN if they do not */
    const char *passed_over; /* as "road marks, elevation"; "" if nothing was */
} OdrNetwork;

/* NULL if there is none. */
const OdrRoad *odr_road(const OdrNetwork *network, const char *id);

/* Sets `middle` and `reach` of a road that is otherwise whole. */
void odr_road_bound(OdrRoad *road);

/* The section that holds s, or the nearest one. */
const OdrSection *odr_section_at(const OdrRoad *road, double s);

/* NULL if there is none, as for 0. */
const OdrLane *odr_lane(const OdrSection *section, int id);

/* The t of a lane's right and left edge at s, as seen towards greater s. */
Interval odr_lane_span(const OdrLane *lane, double s);

/* In m/s; NAN if there is none. */
double odr_speed_limit(const OdrLane *lane, double s);

/* The t of every edge of a section's lanes at s, from the right: one more than there are lanes. */
void odr_section_edges(const OdrRoad *road, const OdrSection *section, double s,
                       double edges[static ODR_MAX_LANES + 1]);

/* The point at (s, t), with the heading of the reference line and the curvature of the line at that
 * t. Past either end, the road runs on straight. */
OdrPoint odr_road_point(const OdrRoad *road, double s, double t);

/* The point `offset` towards greater t from a lane's middle. The heading is that of the lane's
 * middle towards greater s, whichever way its traffic runs. */
OdrPoint odr_lane_point(const OdrLane *lane, double s, double offset);

typedef struct {
    const OdrRoad *road;
    const OdrLane *lane; /* that holds the point, or the nearest; NULL if the road has none there */
    double s, t;
    double offset; /* towards greater t from the lane's middle */
    double gap;    /* m outside the lane; 0 inside */
} OdrPlace;

/* Where a point is on the nearest road. Where lanes overlap, as in a junction, an open one whose
 * traffic runs along `heading` is preferred, and then the nearest middle. `heading` may be NAN. */
OdrPlace odr_locate(const OdrNetwork *network, Vec2 point, double heading);
