/* Units of measure. Values are held in SI; text may name any unit of the same dimension. */
#pragma once

#include <stdbool.h>

typedef enum {
    UNIT_NONE,
    UNIT_M,
    UNIT_S,
    UNIT_MPS,
    UNIT_MPS2,
    UNIT_MPS3,
    UNIT_RAD,
    UNIT_RADPS,
    UNIT_RADPS2,
    UNIT_PER_M,
    UNIT_PER_S,
    UNIT_KG,
    UNIT_KGM2,
    UNIT_N,
    UNIT_NPS,
    UNIT_N_PER_RAD,
    UNIT_NM,
    UNIT_W,
} Unit;

/* The SI symbol; "" for a pure number. */
const char *unit_symbol(Unit unit);

/* "deg" for an angle and "deg/s" for its rate, which people read in degrees; else NULL. */
const char *unit_symbol_in_degrees(Unit unit);

/* Reads "16.7", "60 km/h" or "60km/h" as a finite SI value. False if the text is anything else. */
bool quantity_parse(const char *text, Unit unit, double *value);

/* The unit that a symbol such as "deg/s" measures, and what one of it is in SI. */
bool unit_find(const char *symbol, Unit *unit, double *in_si);

/* The symbols accepted for `unit`, as "m/s, km/h, mph". */
typedef struct {
    char text[96];
} UnitSpellings;
UnitSpellings unit_spellings(Unit unit);
