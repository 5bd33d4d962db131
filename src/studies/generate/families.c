/* How each family of scenes is drawn. Draws stand in statements of their own, because C leaves the
 * order within an initialiser open and a seed must give the same scene with every compiler. */
#include "studies/generate/draft.h"

static const double lane_change_time = 3.6; /* s: 1.6 m/s2 at most, over one lane */
static const double sidestep_time = 6;      /* s, on open ground */

enum {
    PLACING_TRIES = 50
};

/* In tenths, so that files are short and a speed is written exactly. */
static double draw(Random *random, double low, double high)
{
    return random_int(random, (int)ceil(10 * low - 1e-9), (int)floor(10 * high + 1e-9)) / 10.0;
}

static int draw_side(Random *random)
{
    return 2 * random_int(random, 0, 1) - 1;
}

static double lane_center(int lane)
{
    return (lane + 0.5) * DRAFT_LANE_WIDTH;
}

static void add_move(Witness *witness, WitnessMove move)
{
    witness->moves[witness->move_count++] = move;
}

/* From a small car to a van, and one time in five a lorry. */
static Actor draw_vehicle(Random *random)
{
    bool lorry = random_int(random, 0, 4) == 0;
    Actor actor = {0};
    actor.length = lorry ? draw(random, 6, 9) : draw(random, 3.8, 5.5);
    actor.width = lorry ? draw(random, 2.2, 2.5) : draw(random, 1.6, 2);
    return actor;
}

static void start_on_road(SceneDraft *draft, int lanes, int lane, double speed)
{
    *draft = (SceneDraft){.lanes = lanes, .length = 4.5, .width = 1.8, .margin = 0.5};
    draft->witness = (Witness){.y = lane_center(lane), .speed = speed};
}

/* The witness changes lane between two vehicles whenever the next one stands in its lane. */
bool draft_parked(SceneDraft *draft, Random *random)
{
    int lane = random_int(random, 0, 1);
    double speed = draw(random, 10, 22);
    int count = random_int(random, 2, 4);
    start_on_road(draft, 2, lane, speed);

    Actor parked[WITNESS_MAX_MOVES];
    double passed = draft->length / 2;
    for (int i = 0; i < count; i++) {
        int its_lane = random_int(random, 0, 1);
        double gap = speed * draw(random, 4.6, 7);
        parked[i] = draw_vehicle(random);
        parked[i].position.x = round(passed + gap + parked[i].length / 2);
        parked[i].position.y = lane_center(its_lane) + draw(random, -0.4, 0.4);
        if (its_lane == lane) {
            double start = (passed + gap / 2) / speed - lane_change_time / 2;
            double shift = lane_center(1 - lane) - lane_center(lane);
            add_move(&draft->witness, (WitnessMove){start, lane_change_time, .shift = shift});
            lane = 1 - lane;
        }
        passed = parked[i].position.x + parked[i].length / 2;
    }
    draft->goal_x = round(passed + 5 * speed);
    draft->witness.arrival = draft->goal_x / speed;
    draft->duration = ceil(1.5 * draft->witness.arrival);

    bool fits = draft->witness.move_count > 0;
    for (int i = 0; fits && i < count; i++) {
        fits = draft_try_add(draft, parked[i]);
    }
    return fits;
}

/* A vehicle in a lane beside the ego's; `side` is +1 ahead of it and -1 behind. */
static bool add_neighbor(SceneDraft *draft, Random *random, int lane, int side)
{
    double speed = draft->witness.speed;
    for (int i = 0; i < PLACING_TRIES; i++) {
        Actor actor = draw_vehicle(random);
        actor.position = (Vec2){side * round(speed * draw(random, 0.8, 5)), lane_center(lane)};
        actor.speed = draw(random, 0.7 * speed, 1.15 * speed);
        if (draft_try_add(draft, actor)) {
            return true;
        }
    }
    return false;
}

/* The witness holds its speed and passes the leader in the next lane. */
bool draft_three_lane(SceneDraft *draft, Random *random)
{
    int lane = random_int(random, 0, 2);
    double speed = draw(random, 16, 25);
    start_on_road(draft, 3, lane, speed);
    draft->headway = 0.5 * speed;

    Actor leader = draw_vehicle(random);
    leader.id = "leader";
    leader.speed = draw(random, 0.45 * speed, 0.7 * speed);
    double catch_up = draw(random, 5.5, 8); /* s */
    double bumpers = (draft->length + leader.length) / 2;
    leader.position = (Vec2){round(bumpers + catch_up * (speed - leader.speed)), lane_center(lane)};

    double shift = DRAFT_LANE_WIDTH * (lane == 1 ? draw_side(random) : 1 - lane);
    add_move(&draft->witness, (WitnessMove){draw(random, 0.5, 1.5), lane_change_time, 0, shift});
    draft->goal_x = round(speed * (catch_up + 18));
    draft->witness.arrival = draft->goal_x / speed;
    draft->duration = floor(1.2 * draft->witness.arrival);

    bool needs_overtake = leader.position.x + leader.speed * draft->duration < draft->goal_x;
    bool fits = needs_overtake && draft_try_add(draft, leader);
    for (int other = 0; fits && other < draft->lanes; other++) {
        fits = other == lane ||
               (add_neighbor(draft, random, other, 1) && add_neighbor(draft, random, other, -1));
    }
    return fits;
}

static void start_on_open_ground(SceneDraft *draft, Random *random)
{
    *draft = (SceneDraft){.length = 4, .width = 2.2, .margin = 1};
    draft->witness.speed = draw(random, 4, 6);
}

static void turn_at_random(SceneDraft *draft, Random *random)
{
    draft->witness.turn = round(1e4 * random_uniform(random, -PI, PI)) / 1e4;
}

/* Starts an actor where its speed and heading bring it to `point` at `time`. */
static void aim(Actor *actor, Vec2 point, double time)
{
    actor->position = vec_step(point, vec_from_angle(actor->heading), -actor->speed * time);
}

/* The witness slows down for as long as the other vehicle needs to cross. */
bool draft_meeting(SceneDraft *draft, Random *random)
{
    static const double ramp_time = 4; /* s */
    start_on_open_ground(draft, random);
    Witness *witness = &draft->witness;
    double meeting = draw(random, 7, 10); /* s */
    draft->goal_x = round(witness->speed * (meeting + draw(random, 6, 8)));

    Actor crossing = draw_vehicle(random);
    crossing.id = "crossing";
    crossing.heading = draw(random, 40, 140) * DEGREE;
    crossing.heading *= draw_side(random);
    crossing.speed = draw(random, 2.5, 6);
    aim(&crossing, (Vec2){witness->speed * meeting, 0}, meeting + draw(random, -0.3, 0.3));

    double drop = 0.7 * witness->speed;
    for (int wait = 0; wait <= 10; wait++) {
        witness->move_count = 0;
        add_move(witness, (WitnessMove){1, ramp_time, .speed_gain = -drop});
        add_move(witness, (WitnessMove){1 + ramp_time + wait, ramp_time, .speed_gain = drop});
        witness->arrival = (draft->goal_x + drop * (ramp_time + wait)) / witness->speed;
        draft->duration = ceil(2 * witness->arrival);
        if (draft_try_add(draft, crossing)) {
            turn_at_random(draft, random);
            return true;
        }
    }
    return false;
}

static Actor draw_crowd_member(Random *random, bool moving)
{
    Actor actor = {.round = random_int(random, 0, 1) == 0};
    actor.length = actor.round ? 2 * draw(random, 0.4, 1.5) : draw(random, 2, 5);
    actor.width = actor.round ? actor.length : draw(random, 1.5, 2.5);
    actor.heading = random_uniform(random, -PI, PI);
    actor.speed = moving ? draw(random, 1, 4) : 0;
    return actor;
}

/* One that is within `reach` of the straight way to the goal about when the ego would pass. */
static bool add_to_crowd(SceneDraft *draft, Random *random, bool moving, double reach)
{
    for (int i = 0; i < PLACING_TRIES; i++) {
        Actor actor = draw_crowd_member(random, moving);
        double time = draw(random, 4, draft->witness.arrival - 3);
        Vec2 point = {draft->witness.speed * time, draw(random, -reach, reach)};
        aim(&actor, point, time + draw(random, -2, 2));
        if (draft_try_add(draft, actor)) {
            return true;
        }
    }
    return false;
}

/* The witness swings out to one side, past an obstacle that stands on the straight way. */
bool draft_crowd(SceneDraft *draft, Random *random)
{
    start_on_open_ground(draft, random);
    Witness *witness = &draft->witness;
    draft->goal_x = round(witness->speed * draw(random, 20, 24));
    witness->arrival = draft->goal_x / witness->speed;
    draft->duration = ceil(2 * witness->arrival);

    double shift = draw(random, 4.5, 6.5);
    shift *= draw_side(random);
    double back = witness->arrival - sidestep_time - draw(random, 1, 3);
    add_move(witness, (WitnessMove){draw(random, 1, 3), sidestep_time, .shift = shift});
    add_move(witness, (WitnessMove){back, sidestep_time, .shift = -shift});

    int standing = random_int(random, 3, 5);
    int moving = random_int(random, 3, 4);
    bool fits = add_to_crowd(draft, random, false, 0.8);
    for (int i = 1; fits && i < standing + moving; i++) {
        fits = i < standing ? add_to_crowd(draft, random, false, 12)
                            : add_to_crowd(draft, random, true, 4);
    }
    turn_at_random(draft, random);
    return fits;
}
