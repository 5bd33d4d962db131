/* Parameter tables. A part declares each parameter once, against a field of its settings struct;
 * parsing, validation, --set, sweeps, `list`, run.json and the manual all read that table.
 *
 *     static const Param params[] = {
 *         PARAM_REAL(Settings, preview, UNIT_S, 0.6, 0.1, 3, PAPER, "how far ahead to look"),
 *         PARAM_GROUP(Settings, profiler, profiler_params),
 *         PARAM_END,
 *     };
 *
 * A name means the same in every planner that has it, because `--planner` carries values over. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "base/scale.h"

typedef enum {
    TYPE_END,
    TYPE_REAL,   /* double; a default of NAN means "not set" */
    TYPE_INT,    /* int */
    TYPE_BOOL,   /* bool */
    TYPE_CHOICE, /* an enum, whose values index `choices` */
    TYPE_GROUP,  /* a nested struct, whose parameters count as this table's own */
} ParamType;

/* Where a default comes from. */
typedef enum {
    CHOSEN,
    PAPER,
} ParamSource;

/* Marks a parameter that few users need, as in `CHOSEN | ADVANCED`. Only `list --all` shows it; in
 * every other way it is like the rest. */
#define ADVANCED 2

/* Marks a default that follows the vehicle, as in `CHOSEN | SCALED`. The table holds the value for
 * the standard vehicle, and the unit says how it changes with vehicle_scale(). A gain whose unit is
 * not written names the powers of size and time itself, each from -8 to 7. */
#define SCALED 4
#define SCALED_BY(size, time) (SCALED | ((size) + 8) << 4 | ((time) + 8) << 8)

typedef struct Param {
    const char *name;
    ParamType type;
    Unit unit;
    ParamSource source;
    bool advanced;
    unsigned scaling; /* read it with param_dimension() */
    size_t offset;
    double preset, min, max;
    const char *help;
    const char *const *choices; /* ends with NULL */
    const struct Param *group;
} Param;

// clang-format off
#define PARAM_ROW(Struct, field, type, unit, preset, min, max, source, help, choices, group) \
    {#field, type, unit, (source) & PAPER, ((source) & ADVANCED) != 0, \
     (source) & ~(PAPER | ADVANCED), offsetof(Struct, field), preset, min, max, help, choices, group}
#define PARAM_END {0}
// clang-format on
#define PARAM_REAL(Struct, field, unit, preset, min, max, source, help) \
    PARAM_ROW(Struct, field, TYPE_REAL, unit, preset, min, max, source, help, NULL, NULL)
#define PARAM_INT(Struct, field, preset, min, max, source, help) \
    PARAM_ROW(Struct, field, TYPE_INT, UNIT_NONE, preset, min, max, source, help, NULL, NULL)
#define PARAM_BOOL(Struct, field, preset, source, help) \
    PARAM_ROW(Struct, field, TYPE_BOOL, UNIT_NONE, preset, 0, 1, source, help, NULL, NULL)
#define PARAM_CHOICE(Struct, field, choices, preset, source, help) \
    PARAM_ROW(Struct, field, TYPE_CHOICE, UNIT_NONE, preset, 0, 0, source, help, choices, NULL)
#define PARAM_GROUP(Struct, field, table) \
    PARAM_ROW(Struct, field, TYPE_GROUP, UNIT_NONE, 0, 0, 0, CHOSEN, NULL, NULL, table)

enum {
    PARAM_MAX = 224
};

/* A table with its groups opened; offsets count from the outermost struct. */
typedef struct {
    size_t count;
    Param items[PARAM_MAX];
} ParamList;

/* `table` may be NULL, for a part with no parameters. */
void param_list(const Param *table, ParamList *list);

/* Letter case is ignored. NULL if there is none. */
const Param *param_find(const ParamList *list, const char *name);

/* How the default follows the vehicle; both powers are 0 if it does not. */
Dimension param_dimension(const Param *param);

/* The defaults as listed, and those at another scale, which stay within their ranges. */
void param_defaults(const Param *table, void *settings);
void param_scaled_defaults(const Param *table, Scale scale, void *settings);

/* A field of any type as a number: a choice is its index, a flag 0 or 1. */
double param_load(const Param *param, const void *settings);
void param_store(const Param *param, void *settings, double value);

/* Reads a value as users type it. False if it is not of the parameter's type. */
bool param_parse(const Param *param, const char *text, double *value);
bool param_allows(const Param *param, double value);

typedef struct {
    char text[256];
} ParamText;

/* What the parameter takes, e.g. "a number from 0 to 70 m/s". */
ParamText param_expectation(const Param *param);

/* A value as users would type it, without its unit. */
ParamText param_value_text(const Param *param, double value);

/* For a number that names no unit: a warning if it looks like degrees given for radians, or km/h
 * for m/s. Empty if it does not. */
ParamText param_unit_warning(const Param *param, double value);
