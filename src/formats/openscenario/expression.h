/* OpenSCENARIO's expressions, the text inside `${...}` (ASAM OpenSCENARIO XML 1.3, section 9.2):
 *
 *     numbers    + - * / % round floor ceil sqrt pow sin cos tan asin acos atan sign abs min max pi
 *     booleans   not and or true false
 *
 * `%` and `round` are those of IEEE 754: 7 % 4 is -1, and a half rounds to the even number. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    EXPRESSION_MAX_DEPTH = 64, /* of brackets, signs and functions */
    EXPRESSION_MAX_LENGTH = 10000
};

typedef struct {
    double number; /* finite; 0 or 1 for a boolean */
    bool is_boolean;
} ExpressionValue;

typedef struct ExpressionNames {
    /* False if the name has no value, with `fault` written. */
    bool (*find)(struct ExpressionNames *self, const char *name, size_t length,
                 ExpressionValue *value);
    char fault[600];
} ExpressionNames;

/* `text` runs from the `${` to the `}`. On failure, names->fault says what is wrong. */
bool expression_evaluate(const char *text, ExpressionNames *names, ExpressionValue *value);
