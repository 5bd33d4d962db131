#include "geometry/course.h"

#include "base/scalar.h"

/* In body lengths: a move this long is no wobble, and a shorter one is believed if a turn of this
 * radius leads into it. */
static const double least_move = 0.1;
static const double least_radius = 0.5;

static const double same_way = 30 * DEGREE;

static double turn_between(double from, double to)
{
    return fabs(wrap_angle(to - from));
}

static double facing_for(const Move *move, double direction, double heading)
{
    bool reverses = move->may_reverse && turn_between(heading + PI, direction) < same_way;
    return reverses ? wrap_angle(direction + PI) : direction;
}

/* Short moves that have added up to a real one were no wobble, as far back as they went its way. */
static void take_back(Move *moves, size_t last, double direction, double heading)
{
    for (size_t i = last + 1;
         i-- > 0 && moves[i].is_wobble && turn_between(moves[i].direction, direction) < same_way;) {
        moves[i].is_wobble = false;
        moves[i].heading = heading;
    }
}

void course_headings(Move *moves, size_t count, Vec2 start, double heading, double length)
{
    Vec2 anchor = start;        /* where the heading was last known */
    const Move *unsure = moves; /* the first move since */
    for (size_t i = 0; i < count; i++) {
        Move *move = &moves[i];
        Vec2 chord = vec_sub(move->position, anchor);
        double facing = facing_for(move, move->direction, heading);
        move->is_wobble = false;
        if (!isnan(move->heading)) {
            heading = move->heading;
        } else if (!isnan(facing) &&
                   (move->length >= least_move * length ||
                    turn_between(heading, facing) * least_radius * length <= move->length)) {
            heading = facing;
        } else if (vec_length(chord) >= least_move * length) {
            heading = facing_for(unsure, vec_angle(chord), heading);
            move->is_wobble = true;
            take_back(moves, i, vec_angle(chord), heading);
        } else {
            move->is_wobble = !isnan(facing);
            move->heading = heading;
            unsure += unsure == move && isnan(facing) && i + 1 < count;
            continue;
        }
        move->heading = heading;
        anchor = move->position;
        unsure = move + 1;
    }
}
