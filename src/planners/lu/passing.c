#include "planners/lu/passing.h"

#include "prediction/forecast.h"

const Param lu_passing_params[] = {
    PARAM_BOOL(LuPassingSettings, footprint_gaps, true, CHOSEN,
               "keep key points to where the footprints clear; otherwise the field alone says"),
    PARAM_REAL(LuPassingSettings, passing_time_margin, UNIT_S, 0.5, 0, 5, CHOSEN | ADVANCED,
               "a moving obstacle counts as longer at each end by this time at its speed"),
    PARAM_REAL(LuPassingSettings, min_steering_time, UNIT_S, 2, 0, 10, CHOSEN | ADVANCED,
               "obstacles less than this apart are passed at one offset, if any clears both"),
    PARAM_REAL(LuPassingSettings, corner_margin, UNIT_M, 0.05, 0, 1, CHOSEN | ADVANCED,
               "added to min_clearance, because a corner swings out as the path levels off"),
    PARAM_END,
};

static double station_at(const Schedule *schedule, double time)
{
    double position = time / SPEED_STEP;
    size_t index = (size_t)clamp(position, 0, SPEED_POINTS - 2);
    return lerp(schedule->points[index].s, schedule->points[index + 1].s, position - (double)index);
}

/* The first stretch of time in which the two are within `reach` of each other along the road. */
static bool find_encounter(const Schedule *schedule, const ObservedObstacle *obstacle, double reach,
                           LuEncounter *encounter)
{
    const Forecast *forecast = obstacle->forecast;
    double middle = interval_middle(obstacle->s);
    Interval times = {INFINITY, -INFINITY};
    double level_time = NAN;
    double to = schedule->points[0].s - middle;
    for (size_t i = 1; i < SPEED_POINTS; i++) {
        double time = (double)i * SPEED_STEP;
        double from = to;
        to = schedule->points[i].s - middle - forecast_shift(forecast, time).s;
        if (lesser(from, to) > reach || greater(from, to) < -reach) {
            if (times.low <= times.high) {
                break;
            }
            continue;
        }
        double rate = fabs(to - from) > 1e-9 ? (to - from) / SPEED_STEP : 0;
        double early = rate != 0 ? (from - clamp(from, -reach, reach)) / rate : 0;
        double late = rate != 0 ? (to - clamp(to, -reach, reach)) / rate : 0;
        times = (Interval){lesser(times.low, time - SPEED_STEP - early), time - late};
        if (rate != 0 && from * to <= 0) {
            level_time = time - to / rate;
        }
    }
    if (times.low > times.high) {
        return false;
    }
    level_time = isnan(level_time) ? times.low : level_time;
    *encounter = (LuEncounter){
        .obstacle = obstacle,
        .beside = {station_at(schedule, times.low), station_at(schedule, times.high)},
        .times = times,
        .level = station_at(schedule, level_time),
        .time = level_time,
    };
    return true;
}

static size_t find_encounters(LuEncounter *encounters, const LuField *field,
                              const Observation *seen, const Schedule *schedule, double time_margin)
{
    const Vehicle *vehicle = &field->mission->vehicle;
    size_t count = 0;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &seen->obstacles[i];
        double reach = 0.5 * (obstacle->s.high - obstacle->s.low + vehicle->length) +
                       time_margin * fabs(obstacle->rate.s);
        LuEncounter encounter;
        if (lu_field_includes(field, seen, obstacle) &&
            !is_follower(obstacle, seen->place, vehicle) &&
            find_encounter(schedule, obstacle, reach, &encounter)) {
            size_t place = count++;
            for (; place > 0 && encounters[place - 1].times.low > encounter.times.low; place--) {
                encounters[place] = encounters[place - 1];
            }
            encounters[place] = encounter;
        }
    }
    return count;
}

/* The offsets that the vehicle's centre must avoid during an encounter. */
static Interval blocked_offsets(const LuEncounter *encounter, double reach)
{
    const Forecast *forecast = encounter->obstacle->forecast;
    double first = forecast_shift(forecast, encounter->times.low).d;
    double last = forecast_shift(forecast, encounter->times.high).d;
    return (Interval){encounter->obstacle->d.low + lesser(first, last) - reach,
                      encounter->obstacle->d.high + greater(first, last) + reach};
}

/* The passing with one more encounter, which is the next in the list. */
static LuPassing extended(const LuPassing *passing, Interval blocked)
{
    const LuEncounter *encounter = &passing->encounters[passing->encounter_count];
    LuPassing longer = *passing;
    longer.encounter_count++;
    longer.beside = interval_with(passing->beside, encounter->beside.high);
    longer.level = interval_with(passing->level, encounter->level);
    longer.end_time = greater(passing->end_time, encounter->times.high);
    longer.gap_count = 0;
    for (const Interval *gap = passing->gaps; gap < passing->gaps + passing->gap_count; gap++) {
        Interval sides[] = {{gap->low, lesser(gap->high, blocked.low)},
                            {greater(gap->low, blocked.high), gap->high}};
        for (size_t i = 0; i < 2 && longer.gap_count < LU_MAX_GAPS; i++) {
            if (sides[i].low <= sides[i].high) {
                longer.gaps[longer.gap_count++] = sides[i];
            }
        }
    }
    return longer;
}

void lu_passings_find(LuPassings *passings, const LuPassingSettings *settings, const LuField *field,
                      const Observation *seen, const Schedule *schedule, double min_clearance)
{
    double clearance = min_clearance + settings->corner_margin;
    size_t count =
        find_encounters(passings->encounters, field, seen, schedule, settings->passing_time_margin);
    LuPassing *last = NULL;
    passings->count = 0;
    for (const LuEncounter *encounter = passings->encounters;
         encounter < passings->encounters + count; encounter++) {
        Interval blocked =
            settings->footprint_gaps
                ? blocked_offsets(encounter, 0.5 * field->mission->vehicle.width + clearance)
                : (Interval){INFINITY, INFINITY};
        if (last != NULL && encounter->times.low < last->end_time + settings->min_steering_time) {
            LuPassing longer = extended(last, blocked);
            if (longer.gap_count > 0 || encounter->times.low < last->end_time) {
                *last = longer;
                continue;
            }
        }
        if (passings->count == LU_MAX_PASSINGS || (last != NULL && last->gap_count == 0)) {
            return;
        }
        LuPassing empty = {.encounters = encounter,
                           .beside = encounter->beside,
                           .level = {encounter->level, encounter->level},
                           .gaps = {field->drivable},
                           .gap_count = 1};
        last = &passings->items[passings->count++];
        *last = extended(&empty, blocked);
    }
}

/* A gap less `room` at each end that is an obstacle's. The road's edges have their own margin. */
static Interval narrowed(Interval gap, const LuField *field, double room)
{
    double right = gap.low > field->drivable.low ? room : 0;
    double left = gap.high < field->drivable.high ? room : 0;
    double share = lesser((gap.high - gap.low) / greater(right + left, 1e-9), 1);
    double low = gap.low + share * right;
    return (Interval){low, greater(gap.high - share * left, low)};
}

double lu_passing_key_offset(const LuPassing *passing, const LuField *field, double room)
{
    double lane_d = field->mission->home_d;
    double key = lane_d;
    double least = INFINITY;
    for (size_t i = 0; i < passing->gap_count; i++) {
        Interval range = narrowed(passing->gaps[i], field, room);
        double furthest = clamp(lane_d, range.low, range.high);
        double potential = 0;
        for (size_t j = 0; j < passing->encounter_count; j++) {
            const LuEncounter *encounter = &passing->encounters[j];
            LuSection section = lu_field_section(field, encounter->level, encounter->time);
            double d = lu_section_lowest(&section, range);
            furthest = fabs(d - lane_d) > fabs(furthest - lane_d) ? d : furthest;
            potential += lu_section_potential(&section, d);
        }
        /* Equal gaps are told apart by more than rounding, and the left one is taken. */
        if (potential <= least * (1 + 1e-4)) {
            least = potential;
            key = furthest;
        }
    }
    return key;
}

double lu_passing_nearest(const LuPassing *passing, const LuField *field, double d, double room)
{
    double nearest = INFINITY;
    for (size_t i = 0; i < passing->gap_count; i++) {
        Interval range = narrowed(passing->gaps[i], field, room);
        double candidate = clamp(d, range.low, range.high);
        nearest = fabs(candidate - d) <= fabs(nearest - d) ? candidate : nearest;
    }
    return nearest;
}

double lu_passing_slack(const LuPassing *passing, double d, double side)
{
    for (const Interval *gap = passing->gaps; gap < passing->gaps + passing->gap_count; gap++) {
        if (d >= gap->low - 1e-9 && d <= gap->high + 1e-9) {
            return greater(side > 0 ? gap->high - d : d - gap->low, 0);
        }
    }
    return -1;
}
