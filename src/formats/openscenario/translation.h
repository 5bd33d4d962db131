/* What the parts of the translation share: its state, and the reading of attributes into JSON.
 * After a fault they go on with harmless values, so that one pass finds all faults. */
#pragma once

#include "formats/opendrive/network.h"
#include "formats/openscenario/resolve.h"

/* A position of the file, on the ground. */
typedef struct {
    Vec2 position;
    double heading;
    bool has_heading;    /* the file gives it; else it is the road's */
    const OdrLane *lane; /* that it is in or beside; NULL if that is not known yet */
    double s, t;
} OscPlace;

/* A stretch of one lane, in the direction of its traffic. */
typedef struct {
    const OdrLane *lane;
    double from, to; /* s */
} OscLeg;

typedef struct {
    OscLeg *legs;
    size_t count, room;
} OscRoute;

typedef struct {
    Vec2 position;
    double heading; /* NAN: along the way */
    double t, s;
} OscVertex;

typedef struct {
    OscVertex *vertices;
    size_t count, room;
    bool from_actor; /* the vertices count from the pose that the actor has at the start */
    const struct OscEntity *from_entity; /* or that this one has then, unless it is NULL */
} OscPolyline;

typedef enum {
    OSC_UNKNOWN,
    OSC_PENDING,
    OSC_KNOWN,
} OscProgress;

typedef struct OscEntity {
    const char *name;
    const XmlNode *object, *body; /* the <ScenarioObject>, and its <Vehicle> or the like */
    double length, width;
    Vec2 center; /* of its footprint, from its origin */

    /* After <Init>. */
    OscProgress place_progress, speed_progress;
    bool is_placed;
    OscPlace start;
    double speed;
    const XmlNode *first_action; /* the <FollowTrajectoryAction> that puts it at its start */
    OscPolyline first_trajectory;

    bool is_actor, is_added;
} OscEntity;

/* A storyboard element, or a condition that watches one. */
typedef struct {
    const XmlNode *node;
    const char *path; /* the names from the story down, joined by :: */
    cJSON *json;
} OscElement;

typedef struct {
    OscElement *items;
    size_t count, room;
} OscElementList;

typedef struct {
    const XmlNode *root;
    const OdrNetwork *network; /* NULL on open ground */
    int minor_version;
    const char *route_sides; /* see ROUTE_SIDES_KEY; NULL if it is not set */
    Arena *arena;
    Error *error, *warnings;

    OscEntity *entities;
    size_t entity_count;
    OscEntity *ego;
    int depth;        /* of entities that wait for each other's starts */
    bool is_at_start; /* <Init> is being read, so a relative position is known */
    size_t vertices;  /* of all trajectories so far */

    cJSON *document, *ego_json, *variables;
    cJSON *texts; /* a list of the strings that variables hold; each stands for its index */
    double set_speed;
    bool needs_lanes; /* the storyboard's `lanes` */
    OscElementList elements, watchers;
    const char *scope; /* the path of the element that is being read */

    /* What the run may need time for. */
    double latest_time, delays, farthest;

    char passed_over[200];
} Translation;

/* Adds "FILE: line N: <Element>: message", and returns false. */
#define OSC_REFUSE(translation, ...) osc_fault((translation)->error, __VA_ARGS__)

/* Adds a warning of the same form. */
void osc_warn(Translation *translation, const XmlNode *node, const char *message);

/* Adds to the one note on what has no effect on a run. */
void osc_pass_over(Translation *translation, const char *what);

/* The scenario's "road", which is added at the first call. */
cJSON *osc_road_json(Translation *translation);

/* A child that must be there; NULL and a fault if it is not. For a NULL node, just NULL. */
const XmlNode *osc_child(Translation *translation, const XmlNode *node, const char *name);

/* Attributes. The first of each kind must be there; the second gives `fallback` if it is not. */
const char *osc_text(Translation *translation, const XmlNode *node, const char *name);
double osc_number(Translation *translation, const XmlNode *node, const char *name);
double osc_number_or(Translation *translation, const XmlNode *node, const char *name,
                     double fallback);
int osc_integer(Translation *translation, const XmlNode *node, const char *name);
bool osc_flag(Translation *translation, const XmlNode *node, const char *name);
bool osc_flag_or(Translation *translation, const XmlNode *node, const char *name, bool fallback);

/* Like osc_number, and it must not be negative. */
double osc_size(Translation *translation, const XmlNode *node, const char *name);

/* `words` has pairs of the file's word and veer's, and then NULL. Returns veer's. With a NULL
 * `fallback` the attribute must be there. */
const char *osc_word(Translation *translation, const XmlNode *node, const char *name,
                     const char *const *words, const char *fallback);

/* The entity that an attribute names; the ego after a fault. */
OscEntity *osc_entity(Translation *translation, const XmlNode *node, const char *name);

/* Each adds to an object, or with a NULL key to a list, and reports a lack of memory. The first
 * returns the value, or NULL. A number that is NAN is left out. */
cJSON *osc_put(Translation *translation, cJSON *parent, const char *key, cJSON *value);
void osc_put_text(Translation *translation, cJSON *parent, const char *key, const char *text);
void osc_put_number(Translation *translation, cJSON *parent, const char *key, double value);
void osc_put_flag(Translation *translation, cJSON *parent, const char *key, bool value);
cJSON *osc_put_point(Translation *translation, cJSON *parent, const char *key, Vec2 point);

/* `items` with room for one more; NULL and a fault when out of memory. */
void *osc_grow(Translation *translation, void *items, size_t count, size_t *room, size_t size);
