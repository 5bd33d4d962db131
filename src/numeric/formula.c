#include "numeric/formula.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/scalar.h"
#include "base/text.h"

/* Those from OP_OR on take two values. */
enum {
    OP_NUMBER,
    OP_VALUE,
    OP_NEGATE,
    OP_NOT,
    OP_ABS,
    OP_SQRT,
    OP_SIN,
    OP_COS,
    OP_ATAN,
    OP_OR,
    OP_AND,
    OP_AT_MOST,
    OP_AT_LEAST,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_BELOW,
    OP_ABOVE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_MIN,
    OP_MAX
};

enum {
    PRECEDENCE_NOT = 3,
    PRECEDENCE_SIGN = 7,
    MAX_DEPTH = 32
};

static const struct {
    const char *sign;
    int operation, precedence;
} infixes[] = {
    {"or", OP_OR, 1},    {"and", OP_AND, 2},    {"<=", OP_AT_MOST, 4}, {">=", OP_AT_LEAST, 4},
    {"==", OP_EQUAL, 4}, {"!=", OP_UNEQUAL, 4}, {"<", OP_BELOW, 4},    {">", OP_ABOVE, 4},
    {"+", OP_ADD, 5},    {"-", OP_SUBTRACT, 5}, {"*", OP_MULTIPLY, 6}, {"/", OP_DIVIDE, 6},
};

typedef struct {
    const char *at;
    FormulaNames *names;
    FormulaStep steps[FORMULA_MAX_STEPS];
    size_t count;
    int depth;
} FormulaParser;

static bool is_name_letter(char c)
{
    return isalnum((unsigned char)c) || c == '_' || c == '.';
}

static bool expected(FormulaParser *parser, const char *what)
{
    snprintf(parser->names->fault, sizeof parser->names->fault, "expected %s at %s%.20s%s", what,
             *parser->at ? "'" : "the end", parser->at, *parser->at ? "'" : "");
    return false;
}

static bool accept(FormulaParser *parser, const char *sign)
{
    parser->at += strspn(parser->at, " \t\r\n");
    if (!text_starts_with(parser->at, sign) ||
        (is_name_letter(sign[0]) && is_name_letter(parser->at[strlen(sign)]))) {
        return false;
    }
    parser->at += strlen(sign);
    return true;
}

static bool emit(FormulaParser *parser, int operation, int slot, double number)
{
    if (parser->count == FORMULA_MAX_STEPS) {
        return expected(parser, "a shorter formula");
    }
    parser->steps[parser->count++] = (FormulaStep){operation, slot, number};
    return true;
}

static bool parse(FormulaParser *parser, int precedence);

static bool parse_call(FormulaParser *parser, int operation)
{
    bool parsed = (accept(parser, "(") || expected(parser, "'('")) && parse(parser, 0);
    while (parsed && operation >= OP_OR && accept(parser, ",")) {
        parsed = parse(parser, 0) && emit(parser, operation, -1, 0);
    }
    return parsed && (operation >= OP_OR || emit(parser, operation, -1, 0)) &&
           (accept(parser, ")") || expected(parser, "')'"));
}

static bool parse_leaf(FormulaParser *parser)
{
    double number = 0;
    const char *end = number_scan(parser->at, &number);
    if (end != NULL) {
        parser->at = end;
        return emit(parser, OP_NUMBER, -1, number);
    }
    char name[128] = "";
    for (size_t i = 0; i + 1 < sizeof name && is_name_letter(*parser->at); i++) {
        name[i] = *parser->at++;
    }
    if (name[0] == '\0') {
        return expected(parser, "a name or a number");
    }
    int slot = parser->names->find(parser->names, name);
    return slot >= 0 && emit(parser, OP_VALUE, slot, 0);
}

static bool parse_operand(FormulaParser *parser)
{
    if (accept(parser, "(")) {
        return parse(parser, 0) && (accept(parser, ")") || expected(parser, "')'"));
    }
    if (accept(parser, "-")) {
        return parse(parser, PRECEDENCE_SIGN) && emit(parser, OP_NEGATE, -1, 0);
    }
    if (accept(parser, "not")) {
        return parse(parser, PRECEDENCE_NOT) && emit(parser, OP_NOT, -1, 0);
    }
    return accept(parser, "abs")    ? parse_call(parser, OP_ABS)
           : accept(parser, "sqrt") ? parse_call(parser, OP_SQRT)
           : accept(parser, "sin")  ? parse_call(parser, OP_SIN)
           : accept(parser, "cos")  ? parse_call(parser, OP_COS)
           : accept(parser, "atan") ? parse_call(parser, OP_ATAN)
           : accept(parser, "min")  ? parse_call(parser, OP_MIN)
           : accept(parser, "max")  ? parse_call(parser, OP_MAX)
                                    : parse_leaf(parser);
}

/* Precedence climbing: takes operators that bind more tightly than `precedence`. */
static bool parse(FormulaParser *parser, int precedence)
{
    bool parsed = (++parser->depth <= MAX_DEPTH || expected(parser, "fewer brackets")) &&
                  parse_operand(parser);
    for (size_t i = 0; parsed && i < COUNT_OF(infixes);) {
        if (infixes[i].precedence > precedence && accept(parser, infixes[i].sign)) {
            parsed =
                parse(parser, infixes[i].precedence) && emit(parser, infixes[i].operation, -1, 0);
            i = 0;
        } else {
            i++;
        }
    }
    parser->depth--;
    return parsed;
}

bool formula_compile(const char *text, FormulaNames *names, Arena *arena, Formula *formula)
{
    FormulaParser parser = {.at = text, .names = names};
    if (!parse(&parser, 0) || (*parser.at != '\0' && !expected(&parser, "an operator"))) {
        return false;
    }
    FormulaStep *steps = ARENA_NEW(arena, FormulaStep, parser.count);
    if (steps == NULL) {
        return expected(&parser, "more memory");
    }
    *formula = (Formula){memcpy(steps, parser.steps, parser.count * sizeof *steps), parser.count};
    return true;
}

static bool is_true(double value)
{
    return value < 0 || value > 0;
}

static double apply(int operation, double a, double b)
{
    // clang-format off
    switch (operation) {
    case OP_NEGATE: return -b;
    case OP_NOT: return !is_true(b);
    case OP_ABS: return fabs(b);
    case OP_SQRT: return sqrt(b);
    case OP_SIN: return sin(b);
    case OP_COS: return cos(b);
    case OP_ATAN: return atan(b);
    case OP_OR: return is_true(a) || is_true(b);
    case OP_AND: return is_true(a) && is_true(b);
    case OP_AT_MOST: return a <= b;
    case OP_AT_LEAST: return a >= b;
    case OP_EQUAL: return a == b;
    case OP_UNEQUAL: return a < b || a > b;
    case OP_BELOW: return a < b;
    case OP_ABOVE: return a > b;
    case OP_ADD: return a + b;
    case OP_SUBTRACT: return a - b;
    case OP_MULTIPLY: return a * b;
    case OP_DIVIDE: return a / b;
    case OP_MIN: return isnan(a) ? a : lesser(a, b);
    default: return isnan(a) ? a : greater(a, b);
    }
    // clang-format on
}

double formula_value(const Formula *formula, const double *values)
{
    double stack[FORMULA_MAX_STEPS + 1];
    size_t top = 0;
    stack[0] = NAN;
    for (const FormulaStep *step = formula->steps; step < formula->steps + formula->count; step++) {
        if (step->operation <= OP_VALUE) {
            stack[++top] = step->operation == OP_VALUE ? values[step->slot] : step->number;
        } else {
            double last = stack[top];
            top -= step->operation >= OP_OR && top > 0;
            stack[top] = apply(step->operation, stack[top], last);
        }
    }
    return stack[top];
}
