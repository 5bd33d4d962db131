#include "planners/reference/safety.h"

static double closing_speed(const Encounter *encounter)
{
    return encounter->speed - encounter->other_speed;
}

static double braking_distance(double speed, double decel)
{
    return square(speed) / (2 * decel);
}

static bool has_ttc_within(const Encounter *encounter, double time)
{
    return closing_speed(encounter) > 0 && encounter->gap <= time * closing_speed(encounter);
}

static bool cuts_in(const SafetySettings *settings, const Encounter *encounter)
{
    return encounter->approach > settings->cut_in_speed;
}

/* The study's drivers react at once to a leader that brakes, and to a standing car that comes into
 * view. Here that waits until it is near, or they would stop for a parked car 200 m short of it. */
static bool is_near_leader(const SafetySettings *settings, const Encounter *encounter)
{
    const LeaderSettings *leader = &settings->leader;
    const double closing = greater(closing_speed(encounter), 0);
    const bool brakes = encounter->other_accel < -leader->noticed_decel;
    return encounter->side_gap <= 0 && (closing > 0 || brakes) &&
           encounter->gap <= encounter->stop_gap + leader->alert_headway * encounter->speed +
                                 braking_distance(closing, settings->max_decel);
}

double careful_driver_braking(const SafetySettings *settings, const Encounter *encounter)
{
    bool is_critical =
        encounter->side_gap <= 0 && has_ttc_within(encounter, settings->critical_ttc);
    return is_critical || is_near_leader(settings, encounter) ? settings->max_decel : 0;
}

double r157_rule_braking(const SafetySettings *settings, const Encounter *encounter)
{
    double least_ttc = closing_speed(encounter) / (2 * settings->max_decel) +
                       settings->reaction_time + settings->ttc_margin;
    bool is_critical =
        encounter->side_gap <= settings->side_margin && has_ttc_within(encounter, least_ttc);
    return is_critical || (!cuts_in(settings, encounter) && is_near_leader(settings, encounter))
               ? settings->max_decel
               : 0;
}

/* The way that something covers which speeds up for the response time, and then brakes. */
static double worst_case_way(double speed, double response, double accel, double decel)
{
    return speed * response + 0.5 * accel * square(response) +
           braking_distance(speed + accel * response, decel);
}

double rss_gap(const SafetySettings *settings, double speed, double other_speed)
{
    const double time = settings->reaction_time;
    const double accel = settings->response_accel;
    const double decel = settings->assumed_decel;
    double own = worst_case_way(speed, time, accel, decel);
    return other_speed >= -settings->standing_speed
               ? own - braking_distance(other_speed, decel)
               : own + worst_case_way(-other_speed, time, accel, decel);
}

double rss_side_gap(const SafetySettings *settings, double approach)
{
    return settings->side_margin + worst_case_way(greater(approach, 0), settings->reaction_time,
                                                  settings->side_accel, settings->side_accel);
}

double rss_braking(const SafetySettings *settings, const Encounter *encounter)
{
    return encounter->gap < rss_gap(settings, encounter->speed, encounter->other_speed) &&
                   encounter->side_gap < rss_side_gap(settings, encounter->approach)
               ? settings->max_decel
               : 0;
}

/* 0 at the safe distance, rising to 1 at the unsafe one. */
static double unsafety(double gap, double safe, double unsafe)
{
    return gap >= safe ? 0 : gap <= unsafe ? 1 : (safe - gap) / (safe - unsafe);
}

double fuzzy_proactive(const SafetySettings *settings, const Encounter *encounter)
{
    const double speed = encounter->speed;
    const double others_way = copysign(
        braking_distance(encounter->other_speed, settings->leader_decel), encounter->other_speed);
    const double common = speed * settings->reaction_time - others_way;
    return unsafety(encounter->gap - settings->gap_margin,
                    common + braking_distance(speed, settings->mild_decel) + settings->safe_margin,
                    common + braking_distance(speed, settings->max_decel));
}

double fuzzy_critical(const SafetySettings *settings, const Encounter *encounter)
{
    const double closing = closing_speed(encounter);
    if (closing <= 0) {
        return 0;
    }
    const double time = settings->reaction_time;
    const double later = closing + time * greater(encounter->accel, -settings->mild_decel);
    if (later < 0) {
        return encounter->gap < braking_distance(closing, fabs(encounter->accel));
    }
    const double meanwhile = 0.5 * (closing + later) * time;
    return unsafety(encounter->gap, meanwhile + braking_distance(later, settings->mild_decel),
                    meanwhile + braking_distance(later, settings->max_decel));
}

/* Whether it is in the way, or will be before the ego has passed it. */
static bool comes_in_the_way(const SafetySettings *settings, const Encounter *encounter)
{
    if (encounter->side_gap <= 0) {
        return true;
    }
    const double closing = closing_speed(encounter);
    return encounter->approach > 0 && closing > 0 &&
           encounter->side_gap / encounter->approach <=
               (encounter->gap + encounter->lengths) / closing + settings->pass_margin;
}

double fsm_braking(const SafetySettings *settings, const Encounter *encounter)
{
    if (!comes_in_the_way(settings, encounter)) {
        return 0;
    }
    /* Braking by CFS tends to a gap of exactly 0, so it would touch a car that has long stood. */
    Encounter nearer = *encounter;
    nearer.gap -= cuts_in(settings, encounter) ? 0 : encounter->stop_gap;
    double critical = fuzzy_critical(settings, &nearer);
    return critical > 0 ? lerp(settings->mild_decel, settings->max_decel, critical)
                        : settings->mild_decel * fuzzy_proactive(settings, encounter);
}
