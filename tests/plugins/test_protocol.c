#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "base/scalar.h"
#include "plugins/fields.h"
#include "plugins/protocol.h"

Test(protocol, a_rounded_number_is_the_one_that_a_program_reads)
{
    for (uint64_t i = 0; i < 2000; i++) {
        const double share = (double)(hash_combine(7, i) >> 11) / 0x1p53 - 0.5;
        VeerBody ego = {.x = share * pow(10, (double)(i % 16) - 7)};
        char *text = NULL;
        size_t size = 0;
        FILE *out = open_memstream(&text, &size);
        protocol_put_observation(out, &(VeerObservation){.ego = &ego});
        fclose(out);
        fields_round(body_fields, &ego);
        cr_assert_eq(strtod(strstr(text, "\"x\":") + 4, NULL), ego.x, "%s", text);
        free(text);
    }
}

Test(protocol, a_number_that_json_lacks_is_named_with_its_key)
{
    static const char *const cases[][2] = {
        {"{\"command\": {\"accel\": NaN, \"steer\": 0}}", "the answer's \"accel\" is NaN"},
        {"{\"command\":{\"accel\":0,\"steer\":-nan}}", "the answer's \"steer\" is NaN"},
        {"{\"mode\": \"a \\\" NaN, {\", \"points\": [{\"t\": -Infinity}]}",
         "the answer's \"t\" is infinite, in point 0 of the plan"},
        {"loss NaN", "the answer 'loss NaN' is not JSON; print anything else to standard error"},
        {"{\"NaN \\", "the answer '{\"NaN \\' is not JSON; print anything else to standard error"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        VeerPlan plan = {0};
        cr_assert_eq(protocol_read_answer(cases[i][0], &plan), VEER_ERROR);
        cr_assert_str_eq(plan.reason, cases[i][1]);
    }
}
