#include "planners/common/conflict.h"

#include "base/random.h"
#include "geometry/blend.h"
#include "prediction/fixture.h"

/* A change of lane at an even acceleration, which may end in a stop. */
static void draw_path(Random *random, const Frame *frame, TimedPath *timed)
{
    Blend across = blend_between((Interval){0, random_uniform(random, 30, 150)}, (Lateral){0},
                                 (Lateral){.d = 3.5 * random_int(random, 0, 2)});
    Ramp ramp = {random_uniform(random, 0, 30), random_uniform(random, -4, 2), NAN};
    timed->count = 50;
    for (size_t i = 0; i < timed->count; i++) {
        RampState now = ramp_progress(ramp, (double)i * SPEED_STEP);
        timed->progress[i] = (Progress){now.distance, now.speed, now.accel};
        timed->lateral[i] = blend_at(&across, now.distance);
        timed->world[i] = frame_path_point(frame, now.distance, timed->lateral[i]);
    }
}

Test(conflict, the_extent_of_a_path_rules_out_no_conflict)
{
    static const PathExtent unbounded = {{-INFINITY, INFINITY}, {-INFINITY, INFINITY}};
    static TimedPath timed;
    Random random = random_stream(1, "conflict");
    ConflictSettings settings;
    param_defaults(conflict_params, &settings);
    PredictionFixture fixture;
    fixture_init(&fixture);
    fixture_start(&fixture);
    const Mission *mission = &fixture.mission;
    int conflicts = 0;
    for (int round = 0; round < 3000; round++) {
        draw_path(&random, &mission->frame, &timed);
        SensedMotion motion = {.position.x = random_uniform(&random, -60, 120)};
        motion.position.y = random_uniform(&random, -4, 9);
        motion.heading = random_uniform(&random, -PI, PI) * (round % 3 == 0 ? 1 : 0.03);
        motion.speed = random_uniform(&random, -5, 30);
        motion.accel = random_uniform(&random, -5, 2);
        fixture.settings.motion_model =
            round % 5 == 0 ? MOTION_MODEL_CONSTANT_TURN : MOTION_MODEL_LANES;
        const ObservedObstacle *obstacle = fixture_see(&fixture, motion);
        const ConflictMargins margins = {0.3, round % 2};
        const PathExtent extent = path_extent(&mission->vehicle, &timed);
        double quick = first_conflict(&settings, mission, &timed, &extent, obstacle, margins).time;
        double full =
            first_conflict(&settings, mission, &timed, &unbounded, obstacle, margins).time;
        assert_that(quick == full, "round %d: %g s, and %g s at every step", round, quick, full);
        conflicts += isfinite(full) != 0;
    }
    cr_assert_gt(conflicts, 200);
    arena_free(&fixture.arena);
}
