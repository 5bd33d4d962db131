#include "formats/behavior_json.h"

static const double default_duration = 3; /* s */
static const double default_length_ratio = 3;
static const double max_angle_to_road = 15 * DEGREE; /* from the road, for one that has events */

static void read_driver(const Reader *reader, const cJSON *idm, const KeyPath *path,
                        Obstacle *obstacle)
{
    if (obstacle->behavior == BEHAVIOR_IDM) {
        read_params(reader, idm, AT_KEY(path, "idm"), driver_params, &obstacle->driver, NULL);
        if (obstacle->accel != 0) {
            read_fault(reader, AT_KEY(path, "accel"),
                       "an idm driver chooses its own; use target_speed, or an event");
        }
    } else if (idm != NULL) {
        read_fault(reader, AT_KEY(path, "idm"), "has no effect; add \"behavior\": \"idm\"");
    }
}

static void check_slide(const Reader *reader, const KeyPath *path, const Event *event)
{
    if (!event_moves_across(event)) {
        read_fault(reader, AT_KEY(path, "lateral_speed"), "leads nowhere; give lane or offset");
    } else if (!isnan(event->duration) || !isnan(event->length_ratio)) {
        read_fault(reader, AT_KEY(path, "lateral_speed"),
                   "sets how long the move takes; leave out duration and length_ratio");
    }
}

static void check_move_across(const Reader *reader, const KeyPath *path, const Road *road,
                              Event *event)
{
    if (!isnan(event->lane) && (event->lane != floor(event->lane) || event->lane >= road->lanes)) {
        read_fault(reader, AT_KEY(path, "lane"),
                   "expected a whole number from 0 (at the right edge) to %d, got %g",
                   road->lanes - 1, event->lane);
    }
    if (!isnan(event->lateral_speed)) {
        check_slide(reader, path, event);
    } else if (!isnan(event->lateral_accel)) {
        read_fault(reader, AT_KEY(path, "lateral_accel"), "builds up a lateral_speed; give one");
    } else if (event_moves_across(event)) {
        event->duration = given_or(event->duration, default_duration);
        event->length_ratio = given_or(event->length_ratio, default_length_ratio);
    } else if (!isnan(event->length_ratio)) {
        read_fault(reader, AT_KEY(path, "length_ratio"),
                   "is for a move to a lane or an offset; leave it out");
    } else if (!isnan(event->duration)) {
        read_fault(reader, AT_KEY(path, "duration"),
                   "is for a move to a lane or an offset; end braking with target_speed");
    }
}

static void check_event(const Reader *reader, const KeyPath *path, const Obstacle *obstacle,
                        const Event *event)
{
    if (isnan(event->t) && isnan(event->gap) && isnan(event->lead)) {
        read_fault(reader, path, "has no trigger; give t, gap or lead");
    }
    if (event->lead > event->gap) {
        read_fault(reader, path, "can never fire; make lead less than gap");
    }
    if (!event_moves_across(event) && !event_changes_speed(event)) {
        read_fault(reader, path, "does nothing; give lane, offset, accel or target_speed");
    } else if (event->accel >= 0 && isnan(event->target_speed)) {
        read_fault(reader, path, "does not brake; make accel negative, or give target_speed");
    } else if (event_changes_speed(event) && given_or(event->accel, 0) == 0 &&
               obstacle->behavior != BEHAVIOR_IDM) {
        read_fault(reader, path, "only an idm driver finds its own way to a speed; give accel");
    }
}

static bool can_have_events(const Reader *reader, const KeyPath *path, const Road *road,
                            const Obstacle *obstacle)
{
    if (road == NULL) {
        return read_fault(reader, path, "need a road; on open ground use waypoints");
    }
    if (obstacle->behavior == BEHAVIOR_STORYBOARD) {
        return read_fault(reader, path,
                          "would move it beside the storyboard; make them actions there");
    }
    if (obstacle->waypoint_count > 0 || obstacle->yaw_rate != 0) {
        return read_fault(reader, path, "keep it to the road; drop waypoints and yaw_rate");
    }
    double angle = obstacle->heading - road_heading_near(road, obstacle->start.position);
    if (obstacle->behavior == BEHAVIOR_SCRIPTED && fabs(sin(angle)) > sin(max_angle_to_road)) {
        return read_fault(reader, path,
                          "are for a vehicle that heads along the road; use waypoints to cross it");
    }
    return true;
}

static void read_events(const Reader *reader, const cJSON *list, const KeyPath *path,
                        const Road *road, Obstacle *obstacle)
{
    size_t count = read_list(reader, list, path, MAX_EVENTS);
    if (count == 0 || !can_have_events(reader, path, road, obstacle)) {
        return;
    }
    Event *events = reader_alloc(reader, count, sizeof *events);
    const cJSON *item = events != NULL ? list->child : NULL;
    obstacle->events = events;
    for (size_t i = 0; item != NULL; item = item->next, i++) {
        if (read_params(reader, item, AT_INDEX(path, i), event_params, &events[i], NULL)) {
            check_move_across(reader, AT_INDEX(path, i), road, &events[i]);
            check_event(reader, AT_INDEX(path, i), obstacle, &events[i]);
        }
        obstacle->event_count++;
    }
}

void behavior_read(const Reader *reader, const cJSON *object, const KeyPath *path, const Road *road,
                   Obstacle *obstacle)
{
    read_driver(reader, json_member(object, "idm"), path, obstacle);
    read_events(reader, json_member(object, "events"), AT_KEY(path, "events"), road, obstacle);
    if (obstacle_depends_on_others(obstacle) && obstacle->speed < 0) {
        read_fault(reader, AT_KEY(path, "speed"),
                   "cannot be negative with idm, events or a storyboard; for oncoming traffic turn "
                   "its heading");
    }
}

static bool write_driver(cJSON *object, const Driver *driver)
{
    cJSON *idm = write_section(object, "idm", idm_params, &driver->idm);
    return idm != NULL &&
           (!driver->idm.lane_changes || write_params(idm, mobil_params, &driver->mobil));
}

bool behavior_write(cJSON *object, const Obstacle *obstacle)
{
    cJSON *list = obstacle->event_count > 0 ? cJSON_AddArrayToObject(object, "events") : NULL;
    for (size_t i = 0; i < obstacle->event_count; i++) {
        cJSON *event = cJSON_CreateObject();
        if (!json_push(list, event) || !write_params(event, event_params, &obstacle->events[i])) {
            return false;
        }
    }
    return obstacle->behavior != BEHAVIOR_IDM || write_driver(object, &obstacle->driver);
}
