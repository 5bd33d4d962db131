#include "studies/generate/draft.h"

static const double start_room = 5;    /* m between the ego and any obstacle at the start */
static const double spare_room = 0.1;  /* m, which covers the rounding of what is written */
static const double least_step = 2e-3; /* s; at 25 m/s it uses half of the spare room */

static Box actor_box(const Actor *actor, double time)
{
    Vec2 facing = vec_from_angle(actor->heading);
    Pose pose = {vec_step(actor->position, facing, actor->speed * time), facing};
    return box_at(pose, actor->length, actor->width);
}

static Box witness_box(const SceneDraft *draft, double time)
{
    return box_at(witness_pose(&draft->witness, time), draft->length + 2 * draft->headway,
                  draft->width);
}

/* Whether `actor` keeps the margin to `other`, or for NULL to the witness. Each step is as long as
 * the two need at least to use up the room between them. */
static bool stays_clear(const SceneDraft *draft, const Actor *actor, const Actor *other)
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

bool draft_try_add(SceneDraft *draft, Actor actor)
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
