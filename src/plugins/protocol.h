/* The public headers' structs as JSON lines, under the same names. NAN is null. */
#pragma once

#include <stdio.h>
#include <veer/tracker.h>

void protocol_put_mission(FILE *out, const VeerMission *mission);
void protocol_put_observation(FILE *out, const VeerObservation *seen);
void protocol_put_tracking(FILE *out, const VeerTracking *now);

/* Fills in `plan`, and returns what a plug-in would. An invalid line is VEER_ERROR, with its
 * reason. */
int protocol_read_answer(const char *line, VeerPlan *plan);
