/* Reads OpenDRIVE files (1.1 to 1.8) as flat road networks, with their lanelets. */
#pragma once

#include "formats/linked_files.h"
#include "formats/opendrive/network.h"
#include "io/xml.h"

/* In a scenario's `road`: the file that it is read from. */
#define OPENDRIVE_KEY "opendrive"

/* The network borrows from the tree. NULL on failure. */
const OdrNetwork *opendrive_read(const XmlNode *root, const char *source, Arena *arena,
                                 Error *error);

/* Adds a line on what was passed over, if anything was. `notes` may be NULL. */
void opendrive_note(const OdrNetwork *network, Error *notes);

/* The network in a .xodr file, which is read only once. NULL on failure. */
const OdrNetwork *opendrive_load(LinkedFiles *files, const char *path, Error *error);
