/* The elements and attributes that the translation reads or knowingly passes over. Whatever else a
 * file has is refused here, so that nothing is left unread in silence. */
#pragma once

#include "formats/openscenario/translation.h"

/* If it is true, every element that is a choice has just one child. */
bool osc_check_grammar(Translation *translation);
