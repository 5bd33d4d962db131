#include "planners/frenet/goal_box.h"
#include "support/check.h"

Test(frenet_motion, a_change_of_speed_covers_the_mean_speed_and_peaks_at_one_and_a_half_times)
{
    FrenetProfile profile = profile_to_speed((Longitudinal){0, 10, 0}, 20, 4, FRENET_CRUISE);
    assert_near(profile_at(&profile, 4).s, 60, 1e-9);
    assert_near(profile_at(&profile, 2).accel, 1.5 * 10 / 4, 1e-9);
    assert_near(profile_at(&profile, 6).s, 100, 1e-9);
    assert_near(profile.blend.terms[5], 0, 1e-9);
}

Test(frenet_motion, held_braking_stops_in_the_textbook_distance_and_stays)
{
    FrenetProfile profile = profile_to_accel((Longitudinal){0, 20, -5}, -5, 0.5, 0);
    assert_near(profile_at(&profile, 4).s, 20.0 * 20 / (2 * 5), 1e-9);
    assert_near(profile_at(&profile, 9).s, 40, 1e-9);
    assert_near(profile_at(&profile, 9).speed, 0, 1e-12);
}

Test(frenet_motion, a_later_move_is_half_done_in_its_middle)
{
    FrenetCandidate candidate = {
        .profile = profile_to_speed((Longitudinal){0, 10, 0}, 10, 1, FRENET_CRUISE),
        .shift = {blend_between((Interval){0, 1}, (Lateral){0}, (Lateral){0}), 0, 1, 4, 2, 3},
    };
    assert_near(frenet_candidate_at(&candidate, 2).lateral.d, 0, 1e-12);
    assert_near(frenet_candidate_at(&candidate, 3.5).lateral.d, 2, 1e-12);
    assert_near(frenet_candidate_at(&candidate, 3.5).lateral.slope, 15.0 / 8 * 4 / 30, 1e-12);
}

Test(frenet_motion, the_wanted_speed_is_in_the_goal_during_its_window)
{
    FrenetSettings settings;
    param_defaults(frenet_params, &settings);
    GoalBox goal = {true, true, {10, 12}, {60, 80}, {-1, 1}, {0, 50}, {-1, 1}};
    assert_near(goal_box_speed(&settings.goal, &goal, 20), 80.0 / 10, 1e-12);
    assert_near(goal_box_speed(&settings.goal, &goal, 1), 60.0 / 12, 1e-12);
    assert_near(goal_box_speed(&settings.goal, &goal, 6), 6, 0);
}

Test(frenet_motion, a_profile_misses_the_goal_by_what_is_left_when_the_window_closes)
{
    FrenetSettings settings;
    param_defaults(frenet_params, &settings);
    GoalBox goal = {true, true, {2, 3}, {40, 50}, {-1, 1}, {0, 50}, {-1, 1}};
    FrenetProfile slow = profile_to_speed((Longitudinal){0, 10, 0}, 10, 1, FRENET_CRUISE);
    FrenetProfile fast = profile_to_speed((Longitudinal){0, 18, 0}, 18, 1, FRENET_CRUISE);
    assert_near(goal_box_miss(&settings.goal, &goal, &slow, 5).miss, 10, 1e-9);
    assert_near(goal_box_miss(&settings.goal, &goal, &fast, 5).miss, 0, 0);
}
