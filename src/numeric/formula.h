/* Arithmetic over named values, as users write it in a file of claims:
 *
 *     max(slow.max_slip_angle, fast.max_slip_angle)
 *     plain.stuck and not method.collision and abs(method.final_speed - 20) < 0.5
 *
 * It has + - * /, comparisons, and, or, not, brackets, min, max, abs, sqrt, sin, cos and atan. True
 * is 1 and false 0; a comparison with NAN is false. */
#pragma once

#include "base/arena.h"

enum {
    FORMULA_MAX_STEPS = 128
};

typedef struct {
    int operation;
    int slot; /* of the value that it reads; -1 for none */
    double number;
} FormulaStep;

typedef struct {
    const FormulaStep *steps; /* in postfix order */
    size_t count;             /* 0 for no formula */
} Formula;

typedef struct FormulaNames {
    /* A name's place among the values; -1 if it is unknown, with `fault` written. */
    int (*find)(struct FormulaNames *self, const char *name);
    char fault[600];
} FormulaNames;

/* On failure, names->fault says what is wrong. */
bool formula_compile(const char *text, FormulaNames *names, Arena *arena, Formula *formula);

double formula_value(const Formula *formula, const double *values);
