/* What a paper claims, as data: the runs that it takes, and how each figure comes out of them.
 * docs/claims.md describes the file. */
#pragma once

#include "api/job.h"
#include "numeric/formula.h"
#include "planners/grid/search.h"
#include "sim/loop.h"

enum {
    MAX_PAPER_RUNS = 64,
    MAX_PAPER_CLAIMS = 128,
    MAX_FIGURES = 16,
    MAX_STAGES = 64
};

/* A bit for each of a paper's runs, or for each of its stages. */
typedef uint64_t RunMask;
typedef uint64_t StageMask;
_Static_assert(MAX_PAPER_RUNS <= 64 && MAX_STAGES <= 64, "a mask has a bit for each");

static inline RunMask run_bit(size_t run)
{
    return UINT64_C(1) << run;
}

static inline StageMask stage_bit(size_t stage)
{
    return UINT64_C(1) << stage;
}

typedef enum {
    TAKE_FIRST,
    TAKE_LAST,
    TAKE_MIN,
    TAKE_MAX,
    TAKE_MEAN,
    TAKE_MAX_CHANGE
} Take;

/* A number of the paper's own, read from one of a run's tables or from its modes. */
typedef struct {
    const char *name;
    const char *modes; /* a pattern; NULL if the rest applies */
    const char *file;
    const char *value, *where; /* formulas over the file's columns; `where` may be NULL */
    Take take;
} Figure;

/* What a run yields. The values of run r start at r * RUN_VALUES. */
enum {
    VALUE_OUTCOMES = METRIC_COUNT, /* 1 for the one that it had */
    VALUE_FIGURES = VALUE_OUTCOMES + OUTCOME_OPEN,
    VALUE_GRID = VALUE_FIGURES + MAX_FIGURES, /* as grid_value_names has them */
    RUN_VALUES = VALUE_GRID + 5,
};

extern const char *const grid_value_names[];

typedef struct {
    int neighborhood, maps;
    Heuristic heuristic;
    double steering_cost;
} GridRun;

extern const Param grid_run_params[];

typedef struct {
    const char *name;
    bool is_grid;     /* searches on seeded maps, in place of a drive */
    bool is_baseline; /* what the method is compared with */
    GridRun grid;
    Job job;

    /* Of the figures that some claim takes from this run. */
    bool wants[MAX_FIGURES];
    Formula values[MAX_FIGURES], conditions[MAX_FIGURES];
} PaperRun;

typedef enum {
    CLAIM_VALUE,
    CLAIM_REDUCTION,
    CLAIM_AT_MOST,
    CLAIM_AT_LEAST,
    CLAIM_HOLDS
} ClaimKind;

/* From best to worst. */
typedef enum {
    VERDICT_REPRODUCED,
    VERDICT_SAME_DIRECTION,
    VERDICT_DIFFERS
} ClaimVerdict;

extern const char *const claim_kind_names[];
extern const char *const verdict_names[];

typedef struct {
    const char *id, *quantity, *unit, *where, *note, *cause;
    ClaimKind kind;
    double paper_value;
    bool exact; /* a count, which has no tolerance */
    ClaimVerdict expect;
    Formula figure, baseline;
    Formula condition; /* without which the figure says nothing; has no steps if there is none */
    double unit_in_si;
    RunMask runs;           /* that the formulas read */
    const char *variant_of; /* the id of the published claim that it restates; "" if it is one */
} Claim;

#define ALL_STAGES "all"

/* The one key of a scene that is varied, and so may be among the given ones. */
#define DURATION_KEY "duration"

/* A part of the method that can be switched off. */
typedef struct {
    const char *name;
    ParamSource source; /* CHOSEN for what the paper does not have */
    const Override *off;
    size_t off_count;
    bool is_joint; /* ALL_STAGES */
} Stage;

const char *stage_source_name(const Stage *stage);

/* How far the scenes are moved, either way, to see whether a claim is robust. */
typedef struct {
    double along, across;   /* m */
    double speed, friction; /* shares */
} Perturbation;

typedef struct {
    const char *name, *description;
    Perturbation perturbation;
    Figure figures[MAX_FIGURES];
    size_t figure_count;
    PaperRun *runs;
    size_t run_count;
    Claim *claims;
    size_t claim_count;
    Stage stages[MAX_STAGES];
    size_t stage_count;
    const char **given;        /* keys whose values the paper states; ends with NULL */
    const cJSON *counterparts; /* checked, for counterparts_read; may be NULL */
} Paper;

/* From a file or a built-in. Everything lives in the arena. */
bool paper_load(const char *name, Arena *arena, Paper *paper, Error *error);
bool paper_read(const Document *document, Arena *arena, Paper *paper, Error *error);

/* For when its runs are changed: forgets what the file says of their results, which is the claims'
 * causes and the counterparts' findings. False when out of memory. */
bool paper_drop_findings(Paper *paper, Arena *arena);

/* Whether a formula reads a value of that run. */
bool formula_uses_run(const Formula *formula, size_t run);
