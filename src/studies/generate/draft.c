#include "studies/generate/draft.h"

#include "base/number.h"
#include "base/text.h"

static const double start_room = 5;    /* m between the ego and any obstacle at the start */
static const double goal_radius = 2;   /* m */
static const double spare_room = 0.1;  /* m, which covers the rounding of what is written */
static const double least_step = 2e-3; /* s; at 25 m/s it uses half of the spare room */

static Box actor_box(const Actor *actor, double time)
{
    Vec2 facing = vec_from_angle(actor->heading);
    Pose pose = {vec_step(actor->position, facing, actor->speed * time), facing};
    return box_at(pose, actor->length, actor->width);
}

static Box witness_box(const Draft *draft, double time)
{
    return box_at(witness_pose(&draft->witness, time), draft->length + 2 * draft->headway,
                  draft->width);
}

/* Whether `actor` keeps the margin to `other`, or for NULL to the witness. Each step is as long as
 * the two need at least to use up the room between them. */
static bool stays_clear(const Draft *draft, const Actor *actor, const Actor *other)
{
    double end = other != NULL ? draft->duration : draft->witness.arrival;
    /* No corner of the witness moves at twice its starting speed. */
    double closing = actor->speed + (other != NULL ? other->speed : 2 * draft->witness.speed);
    for (double time = 0; time <= end;) {
        Box own = actor_box(actor, time);
        Box theirs = other != NULL ? actor_box(other, time) : witness_box(draft, time);
        double room = box_separation(&own, &theirs) - draft->margin - spare_room;
        if (room < 0) {
            return false;
        }
        time += greater(room / greater(closing, 1e-9), least_step);
    }
    return true;
}

bool draft_admit(Draft *draft, Actor actor)
{
    Box own = actor_box(&actor, 0);
    Box ego = box_at(witness_pose(&draft->witness, 0), draft->length, draft->width);
    bool fits = draft->actor_count < DRAFT_MAX_ACTORS &&
                box_gap(&own, &ego) >= start_room + spare_room && stays_clear(draft, &actor, NULL);
    for (size_t i = 0; fits && i < draft->actor_count; i++) {
        fits = stays_clear(draft, &actor, &draft->actors[i]);
    }
    if (fits) {
        draft->actors[draft->actor_count++] = actor;
    }
    return fits;
}

typedef struct {
    char text[4096];
} Page;

static void put(Page *page, const char *text)
{
    text_append(page->text, sizeof page->text, "%s", text);
}

/* Adding 0 turns -0 into 0. */
static void put_rounded(Page *page, const char *before, double value, double parts)
{
    put(page, before);
    put(page, number_exact(round(value * parts) / parts + 0.0).text);
}

static void put_number(Page *page, const char *before, double value)
{
    put_rounded(page, before, value, 100);
}

static void put_position(Page *page, const Draft *draft, Vec2 position)
{
    position = vec_from_frame(position, vec_from_angle(draft->witness.turn));
    put_number(page, "\"x\": ", position.x);
    put_number(page, ", \"y\": ", position.y);
}

static void put_heading(Page *page, const Draft *draft, double heading)
{
    if (draft->lanes == 0) {
        put_rounded(page, ", \"heading\": ", wrap_angle(heading + draft->witness.turn), 1e4);
    }
}

static void put_ego_and_goal(Page *page, const Draft *draft)
{
    put(page, "  \"ego\": {");
    put_position(page, draft, (Vec2){0, draft->witness.y});
    put_heading(page, draft, 0);
    put_number(page, ", \"speed\": ", draft->witness.speed);
    put(page, ", \"vehicle\": {\"kind\": ");
    put(page, draft->lanes > 0 ? "\"car\"" : "\"tracked\"");
    put_number(page, ", \"length\": ", draft->length);
    put_number(page, ", \"width\": ", draft->width);
    put(page, "}},\n  \"goal\": {");
    if (draft->lanes > 0) {
        put_number(page, "\"x\": ", draft->goal_x);
    } else {
        put_position(page, draft, (Vec2){draft->goal_x, 0});
        put_number(page, ", \"radius\": ", goal_radius);
    }
    put(page, "},\n");
}

static void put_actor(Page *page, const Draft *draft, const Actor *actor)
{
    put(page, "    {");
    if (actor->id != NULL) {
        text_append(page->text, sizeof page->text, "\"id\": \"%s\", ", actor->id);
    }
    put_position(page, draft, actor->position);
    if (actor->speed != 0 || !actor->round) {
        put_heading(page, draft, actor->heading);
    }
    if (actor->speed != 0) {
        put_number(page, ", \"speed\": ", actor->speed);
    }
    if (actor->round) {
        put_number(page, ", \"radius\": ", actor->length / 2);
    } else {
        put_number(page, ", \"length\": ", actor->length);
        put_number(page, ", \"width\": ", actor->width);
    }
    put(page, "}");
}

char *draft_text(const Draft *draft, const char *name, const char *description, Arena *arena)
{
    Page page = {""};
    text_append(page.text, sizeof page.text,
                "{\n  \"format\": 1,\n  \"name\": \"%s\",\n  \"description\": \"%s\",\n", name,
                description);
    put_number(&page, "  \"duration\": ", draft->duration);
    if (draft->lanes > 0) {
        put_number(&page, ",\n  \"road\": {\"lanes\": ", draft->lanes);
        put_number(&page, ", \"lane_width\": ", DRAFT_LANE_WIDTH);
        put(&page, ", \"right_edge\": 0}");
    }
    put(&page, ",\n");
    put_ego_and_goal(&page, draft);
    put(&page, "  \"obstacles\": [\n");
    for (size_t i = 0; i < draft->actor_count; i++) {
        put_actor(&page, draft, &draft->actors[i]);
        put(&page, i + 1 < draft->actor_count ? ",\n" : "\n");
    }
    put(&page, "  ]\n}\n");
    return arena_text(arena, page.text);
}
