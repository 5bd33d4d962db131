/* Says before a run why it cannot be a valid solution of its CommonRoad file. */
#pragma once

#include "formats/reader.h"
#include "sim/config.h"

void commonroad_warn(const Reader *reader, const Setup *setup);
