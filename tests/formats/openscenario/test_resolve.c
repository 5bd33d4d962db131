#include <string.h>

#include "base/number.h"
#include "base/scalar.h"
#include "formats/openscenario/distribution.h"
#include "support/check.h"

#define DECLARE(name, type, value) \
    "<ParameterDeclaration name='" #name "' parameterType='" #type "' value='" value "'/>"
#define DECLARED(list) "<ParameterDeclarations>" list "</ParameterDeclarations>"
#define SOME                                                                               \
    DECLARED(DECLARE(x, double, "2.5") DECLARE(n, int, "-3") DECLARE(yes, boolean, "true") \
                 DECLARE(model, string, "van"))

static Arena arena;
static Error error;

static void finish(void)
{
    arena_free(&arena);
}

TestSuite(osc_parameters, .fini = finish);

static OscFile file_of(const char *body)
{
    error = (Error){0};
    const char *text = arena_printf(&arena, "<OpenSCENARIO>%s</OpenSCENARIO>", body);
    const OscFile file = {"s.xosc", "s.xosc", xml_parse(text, "s.xosc", &arena, &error),
                          linked_files_new(&arena)};
    assert_that(file.root != NULL, "%s", error.message);
    return file;
}

/* The attribute v of the element <Use>; the fault, if there is one. */
static const char *used(const char *body, const char *key, const char *value)
{
    const OscFile file = file_of(body);
    const Reader reader = {.overrides = &(Override){key, value, "--set"},
                           .override_count = key != NULL,
                           .arena = &arena,
                           .error = &error};
    const XmlNode *root = osc_resolve(&reader, &file);
    return root != NULL ? xml_attribute(xml_child(root, "Use"), "v") : error.message;
}

static const char *value_of(const char *text)
{
    return used(arena_printf(&arena, SOME "\n<Use v='%s'/>", text), NULL, NULL);
}

#define assert_says(text, words)                                \
    do {                                                        \
        const char *text_ = (text);                             \
        cr_assert(strstr(text_, (words)) != NULL, "%s", text_); \
    } while (0)

Test(osc_parameters, expressions_have_the_standards_operators_and_their_order)
{
    static const char *const cases[][2] = {
        {"$model", "van"},
        {"${1 + 2 * 3 - 4 / 8}", "6.5"},
        {"${10 - 3 - 2}", "5"},
        {"${-$n * -(1 + 1)}", "-6"},
        {"${1/2}", "0.5"},
        {"${9 % 4 + 7 % 4}", "0"},
        {"${round($x) + round(3.5) + floor(-0.5) + ceil(0.1)}", "6"},
        {"${pow(2, 10) + sqrt(16)}", "1028"},
        {"${sign($n) * abs($n) + min(1, 2) * max(1, 2)}", "-1"},
        {"${round(1000 * (sin(pi / 6) + cos(0) + tan(pi / 4)))}", "2500"},
        {"${round(180 / pi * (asin(0.5) + acos(0.5) + atan(1)))}", "135"},
        {"${not $yes or $yes and false}", "false"},
        {"${true or true and false}", "true"},
        {"5 $ each", "5 $ each"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_assert_str_eq(value_of(cases[i][0]), cases[i][1], "%s", cases[i][0]);
    }
}

Test(osc_parameters, a_faulty_expression_is_refused_with_its_line)
{
    assert_says(value_of("${1 / 0}"),
                "s.xosc: line 2: <Use>: in ${1 / 0}: the result is no finite");
    assert_says(value_of("${sqrt(-1)}"), "no finite number");
    assert_says(value_of("${$yes + 1}"), "arithmetic takes numbers");
    assert_says(value_of("${not $x}"), "take true or false");
    assert_says(value_of("${$model * 2}"), "$model is the text 'van'");
    assert_says(value_of("${2 ^ 3}"), "expected an operator");
    assert_says(value_of("${1} + 1"), "expected nothing after");
    assert_says(value_of("$modle"), "did you mean 'model'?");
    char deep[200] = "${";
    memset(deep + 2, '(', 100);
    assert_says(value_of(deep), "past the limit");
}

Test(osc_parameters, the_nearest_declaration_counts_and_only_below_its_element)
{
#define INNER DECLARED(DECLARE(x, double, "${$x * 2}") DECLARE(own, int, "1"))
    cr_assert_str_eq(used(SOME "<Use v='$x'>" INNER "</Use>", NULL, NULL), "5");
    cr_assert_str_eq(used(SOME "<Story>" INNER "</Story><Use v='$x'/>", NULL, NULL), "2.5");
    assert_says(used(SOME "<Story>" INNER "</Story><Use v='$own'/>", NULL, NULL),
                "not declared here");
}

Test(osc_parameters, a_declaration_may_be_repeated_but_not_contradicted)
{
#define TWICE(second) DECLARED(DECLARE(x, double, "1") DECLARE(x, double, second)) "<Use v='$x'/>"
    cr_assert_str_eq(used(TWICE("1"), NULL, NULL), "1");
    cr_assert_not_null(strstr(used(TWICE("2"), NULL, NULL), "declared on line 1 already"));
}

Test(osc_parameters, an_override_reaches_what_is_derived_in_any_order_but_a_circle)
{
#define CHAIN(last) DECLARED(DECLARE(a, double, "${$b + 1}") DECLARE(b, int, last)) "<Use v='$a'/>"
    cr_assert_str_eq(used(CHAIN("1"), "parameters.b", "7"), "8");
    assert_says(used(CHAIN("$a"), NULL, NULL), "depends on itself");
    assert_says(used(CHAIN("1"), "parameters.b", "1.5"),
                "b takes a whole number, but --set gives '1.5'");
    assert_says(used(CHAIN("1"), "parameters.speed", "1"), "s.xosc declares a, b");
}

Test(osc_parameters, a_value_must_meet_all_constraints_of_any_one_group)
{
    static const char body[] = DECLARED(DECLARE(
        top, double,
        "5") "<ParameterDeclaration name='a' parameterType='double' value='1'>"
             "<ConstraintGroup><ValueConstraint rule='greaterThan' value='0'/>"
             "<ValueConstraint rule='lessOrEqual' value='$top'/></ConstraintGroup>"
             "<ConstraintGroup><ValueConstraint rule='equalTo' value='-2.0'/></ConstraintGroup>"
             "</ParameterDeclaration>") "<Use v='ok'/>";
    for (int a = -3; a <= 6; a++) {
        assert_says(used(body, "parameters.a", number_exact(a).text),
                    (a > 0 && a <= 5) || a == -2 ? "ok" : "breaks its constraints");
    }
}

static const cJSON *factors_of(const char *body)
{
    const OscFile scenario = file_of(SOME);
    const Reader reader = {.source = "d.xosc", .arena = &arena, .error = &error};
    return distribution_read(&reader, file_of(body).root, &scenario);
}

Test(osc_parameters, a_range_reaches_its_limit_and_a_value_set_falls_back_on_the_declaration)
{
    const cJSON *factors = factors_of(
        "<Deterministic><DeterministicSingleParameterDistribution parameterName='x'>"
        "<DistributionRange stepWidth='0.1'><Range lowerLimit='-0.1' upperLimit='0.2'/>"
        "</DistributionRange></DeterministicSingleParameterDistribution>"
        "<DeterministicMultiParameterDistribution><ValueSetDistribution>"
        "<ParameterValueSet><ParameterAssignment parameterRef='n' value='1'/></ParameterValueSet>"
        "<ParameterValueSet><ParameterAssignment parameterRef='model' "
        "value='bus'/></ParameterValueSet>"
        "</ValueSetDistribution></DeterministicMultiParameterDistribution></Deterministic>");
    cr_assert_not_null(factors, "%s", error.message);
    cr_assert_str_eq(arena_adopt(&arena, cJSON_PrintUnformatted(factors), cJSON_free),
                     "[{\"parameters.x\":[\"-0.1\",\"0\",\"0.1\",\"0.2\"]},"
                     "{\"parameters.n\":[\"1\",\"-3\"],\"parameters.model\":[\"van\",\"bus\"]}]");
    assert_near(distribution_cases(factors), 8, 0);
}

static const cJSON *draws(const char *name, double runs, int seed, const char *kind)
{
    const cJSON *factors = factors_of(
        arena_printf(&arena,
                     "<Stochastic numberOfTestRuns='%.0f' randomSeed='%d'><StochasticDistribution "
                     "parameterName='%s'>%s</StochasticDistribution></Stochastic>",
                     runs, seed, name, kind));
    return factors != NULL ? factors->child->child : NULL;
}

/* The mean must lie within four standard errors. */
static void expect_moments(const char *name, const char *kind, double mean, double variance)
{
    const double runs = 4000;
    const cJSON *list = draws(name, runs, 1, kind);
    cr_assert_not_null(list, "%s", error.message);
    double sum = 0;
    double squares = 0;
    for (const cJSON *item = list->child; item != NULL; item = item->next) {
        double value = NAN;
        number_parse(item->valuestring, &value);
        sum += value;
        squares += square(value - mean);
    }
    assert_near(sum / runs, mean, 4 * sqrt(variance / runs));
    assert_near(squares / runs, variance, 0.12 * variance);
}

#define RANGE(low, high) "<Range lowerLimit='" #low "' upperLimit='" #high "'/>"
#define UNIFORM "<UniformDistribution>" RANGE(1, 4) "</UniformDistribution>"

Test(osc_parameters, draws_have_the_mean_and_variance_of_their_distribution)
{
    expect_moments("x", UNIFORM, 2.5, 0.75);
    expect_moments("n", UNIFORM, 2.5, 1.25);
    expect_moments("x", "<NormalDistribution expectedValue='5' variance='9'/>", 5, 9);
    expect_moments(
        "x",
        "<NormalDistribution expectedValue='0' variance='1'>" RANGE(0, 99) "</NormalDistribution>",
        sqrt(2 / PI), 1 - 2 / PI);
    expect_moments("n", "<PoissonDistribution expectedValue='6'/>", 6, 6);
    expect_moments("x",
                   "<Histogram><Bin weight='3'>" RANGE(0, 1) "</Bin><Bin weight='1'>" RANGE(
                       2, 3) "</Bin></Histogram>",
                   1, 0.75 + 1.0 / 12);
    expect_moments(
        "x",
        "<ProbabilityDistributionSet><Element value='0' weight='3'/><Element value='9' weight='0'/>"
        "<Element value='4' weight='1'/></ProbabilityDistributionSet>",
        1, 3);
}

Test(osc_parameters, draws_follow_from_the_seed_and_have_a_limit)
{
    cr_assert(cJSON_Compare(draws("x", 5, 1, UNIFORM), draws("x", 5, 1, UNIFORM), true));
    cr_assert(!cJSON_Compare(draws("x", 5, 1, UNIFORM), draws("x", 5, 2, UNIFORM), true));
    cr_assert_null(draws("x", 1e9, 1, UNIFORM));
    assert_says(error.message, "past the limit");
    cr_assert_null(draws("x", 5, 1, "<UserDefinedDistribution type='script'/>"));
    assert_says(error.message, "d.xosc: line 1: <UserDefinedDistribution>: is not supported");
}
