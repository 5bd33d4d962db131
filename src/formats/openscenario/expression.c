#include "formats/openscenario/expression.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/scalar.h"

typedef struct {
    const char *at;
    ExpressionNames *names;
    int depth;
} Evaluator;

static double sign_of(double x)
{
    return (x > 0) - (x < 0);
}

static const struct {
    const char *name;
    double (*of_one)(double);
    double (*of_two)(double, double);
} functions[] = {
    {"round", rint, NULL}, {"floor", floor, NULL}, {"ceil", ceil, NULL},    {"sqrt", sqrt, NULL},
    {"sin", sin, NULL},    {"cos", cos, NULL},     {"tan", tan, NULL},      {"asin", asin, NULL},
    {"acos", acos, NULL},  {"atan", atan, NULL},   {"sign", sign_of, NULL}, {"abs", fabs, NULL},
    {"pow", NULL, pow},    {"min", NULL, fmin},    {"max", NULL, fmax},
};

/* From the loosest binding to the tightest. */
typedef enum {
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_NOT,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_OPERAND,
} Level;

static size_t word_length(const char *text)
{
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_') {
        length++;
    }
    return length;
}

static bool take(Evaluator *evaluator, const char *token)
{
    while (isspace((unsigned char)*evaluator->at)) {
        evaluator->at++;
    }
    size_t length = strlen(token);
    bool is_next = strncmp(evaluator->at, token, length) == 0 &&
                   (!isalpha((unsigned char)token[0]) || word_length(evaluator->at) == length);
    evaluator->at += is_next ? length : 0;
    return is_next;
}

static bool refuse(Evaluator *evaluator, const char *what)
{
    snprintf(evaluator->names->fault, sizeof evaluator->names->fault, "%s, %s%.20s%s", what,
             *evaluator->at ? "before '" : "at the end", evaluator->at, *evaluator->at ? "'" : "");
    return false;
}

static bool is_of_kind(Evaluator *evaluator, ExpressionValue value, bool boolean)
{
    /* The standard lets 0 and 1 stand for false and true. */
    if (boolean) {
        return value.number == 0 || value.number == 1 ||
               refuse(evaluator, "not, and and or take true or false");
    }
    return !value.is_boolean || refuse(evaluator, "arithmetic takes numbers, not true or false");
}

static bool give_number(Evaluator *evaluator, double number, ExpressionValue *value)
{
    *value = (ExpressionValue){number == 0 ? 0 : number, false};
    return isfinite(number) ||
           refuse(evaluator, "the result is no finite number, as after a division by zero");
}

static bool evaluate(Evaluator *evaluator, Level level, ExpressionValue *value);

static bool evaluate_nested(Evaluator *evaluator, Level level, ExpressionValue *value)
{
    bool done = (++evaluator->depth <= EXPRESSION_MAX_DEPTH ||
                 refuse(evaluator, "past the limit of brackets nested 64 deep")) &&
                evaluate(evaluator, level, value);
    evaluator->depth--;
    return done;
}

static bool evaluate_number(Evaluator *evaluator, Level level, ExpressionValue *value)
{
    return evaluate_nested(evaluator, level, value) && is_of_kind(evaluator, *value, false);
}

static bool evaluate_call(Evaluator *evaluator, size_t index, ExpressionValue *value)
{
    ExpressionValue first = {0};
    ExpressionValue second = {0};
    if (functions[index].of_one != NULL) {
        return evaluate_number(evaluator, LEVEL_OPERAND, &first) &&
               give_number(evaluator, functions[index].of_one(first.number), value);
    }
    return (take(evaluator, "(") || refuse(evaluator, "expected '('")) &&
           evaluate_number(evaluator, LEVEL_OR, &first) &&
           (take(evaluator, ",") || refuse(evaluator, "expected ','")) &&
           evaluate_number(evaluator, LEVEL_OR, &second) &&
           (take(evaluator, ")") || refuse(evaluator, "expected ')'")) &&
           give_number(evaluator, functions[index].of_two(first.number, second.number), value);
}

static bool evaluate_operand(Evaluator *evaluator, ExpressionValue *value)
{
    if (take(evaluator, "$")) {
        const char *name = evaluator->at;
        size_t length = word_length(name);
        evaluator->at += length;
        return length > 0 ? evaluator->names->find(evaluator->names, name, length, value)
                          : refuse(evaluator, "expected a parameter's name");
    }
    if (take(evaluator, "(")) {
        return evaluate_nested(evaluator, LEVEL_OR, value) &&
               (take(evaluator, ")") || refuse(evaluator, "expected ')'"));
    }
    if (take(evaluator, "-")) {
        return evaluate_number(evaluator, LEVEL_OPERAND, value) &&
               give_number(evaluator, -value->number, value);
    }
    double number = 0;
    const char *end = number_scan(evaluator->at, &number);
    if (end != NULL) {
        evaluator->at = end;
        return give_number(evaluator, number, value);
    }
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        if (take(evaluator, functions[i].name)) {
            return evaluate_call(evaluator, i, value);
        }
    }
    if (take(evaluator, "pi")) {
        return give_number(evaluator, PI, value);
    }
    *value = (ExpressionValue){take(evaluator, "true"), true};
    return value->number == 1 || take(evaluator, "false") ||
           refuse(evaluator, "expected a number, a $parameter or a function");
}

/* The first letter of the operator that was taken; 0 if none of this level is next. */
static int take_operator(Evaluator *evaluator, Level level)
{
    static const char *const operators[][4] = {[LEVEL_OR] = {"or"},
                                               [LEVEL_AND] = {"and"},
                                               [LEVEL_SUM] = {"+", "-"},
                                               [LEVEL_PRODUCT] = {"*", "/", "%"}};
    for (const char *const *token = operators[level]; *token != NULL; token++) {
        if (take(evaluator, *token)) {
            return **token;
        }
    }
    return 0;
}

static double combine(int sign, double a, double b)
{
    // clang-format off
    switch (sign) {
    case 'o': return greater(a, b);
    case '+': return a + b;
    case '-': return a - b;
    case '/': return a / b;
    case '%': return remainder(a, b);
    default: return a * b; /* also `and` */
    }
    // clang-format on
}

static bool evaluate(Evaluator *evaluator, Level level, ExpressionValue *value)
{
    if (level == LEVEL_OPERAND) {
        return evaluate_operand(evaluator, value);
    }
    if (level == LEVEL_NOT && take(evaluator, "not")) {
        bool done = evaluate_nested(evaluator, level, value) && is_of_kind(evaluator, *value, true);
        *value = (ExpressionValue){1 - value->number, true};
        return done;
    }
    const bool boolean = level < LEVEL_SUM;
    bool done = evaluate(evaluator, level + 1, value);
    for (int sign = 0; done && (sign = take_operator(evaluator, level)) != 0;) {
        ExpressionValue other = {0};
        done = is_of_kind(evaluator, *value, boolean) && evaluate(evaluator, level + 1, &other) &&
               is_of_kind(evaluator, other, boolean) &&
               give_number(evaluator, combine(sign, value->number, other.number), value);
        value->is_boolean = boolean;
    }
    return done;
}

bool expression_evaluate(const char *text, ExpressionNames *names, ExpressionValue *value)
{
    Evaluator evaluator = {text, names, 0};
    *value = (ExpressionValue){0};
    if (strlen(text) > EXPRESSION_MAX_LENGTH) {
        snprintf(names->fault, sizeof names->fault, "past the limit of %d characters",
                 EXPRESSION_MAX_LENGTH);
        return false;
    }
    return (take(&evaluator, "${") || refuse(&evaluator, "expected '${'")) &&
           evaluate(&evaluator, LEVEL_OR, value) &&
           (take(&evaluator, "}") || refuse(&evaluator, "expected an operator or '}'")) &&
           ((take(&evaluator, "") && *evaluator.at == '\0') ||
            refuse(&evaluator, "expected nothing after '}'"));
}
