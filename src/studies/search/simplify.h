/* Makes a failure easier to understand: its keys go back towards the scene's own values, and its
 * obstacles are removed, as long as it stays a failure of its kind. */
#pragma once

#include "studies/search/failure.h"

/* Each replaces `failure` by a simpler trial, within the target's budget, and clears `is_whole` if
 * that has cut it short. */
bool simplify_keys(FalsifyTarget *target, Trial *failure, bool *is_whole);

/* The point's sets are then the removals, in the search's arena. */
bool simplify_obstacles(FalsifyTarget *target, Trial *failure, bool *is_whole);
