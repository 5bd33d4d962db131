#include "studies/benchmark/family_case.h"

#include "base/text.h"
#include "io/json_compact.h"
#include "studies/generate/clutter.h"
#include "studies/generate/r157.h"

/* In the order of R157Test. */
static const char *const r157_families[] = {"r157-cut-in", "r157-cut-out", "r157-braking", NULL};

const Param r157_case_params[] = {
    PARAM_REAL(R157Case, ego_speed, UNIT_MPS, 15, 0.1, 70, CHOSEN,
               "the ego's speed, and a leader's"),
    PARAM_REAL(R157Case, other_speed, UNIT_MPS, 5, 0, 70, CHOSEN, "speed of the car that cuts in"),
    PARAM_REAL(R157Case, gap, UNIT_M, 30, 0, 1000, CHOSEN,
               "between bumpers: from the ego to a cut-in, or from the leader to a standing car"),
    PARAM_REAL(R157Case, lateral_speed, UNIT_MPS, 1, 0, 10, CHOSEN, "of a cut-in or a cut-out"),
    PARAM_REAL(R157Case, decel, UNIT_MPS2, 6, 0, 15, CHOSEN, "of a braking leader"),
    PARAM_END,
};

bool family_takes_cases(const char *family)
{
    return text_index(r157_families, family) >= 0 || text_same(family, CLUTTER_FAMILY);
}

static const char *scene_of_r157(const Reader *reader, const cJSON *parsed, const KeyPath *path,
                                 const char *family)
{
    R157Case test_case = {.test = (R157Test)text_index(r157_families, family)};
    if (!read_params(reader, parsed, path, r157_case_params, &test_case, NULL)) {
        return NULL;
    }
    if (!r157_case_is_possible(&test_case)) {
        read_fault(reader, path,
                   "the leader would hit the standing car; leave such cases out with `where`");
        return NULL;
    }
    const char *text = r157_scene(&test_case, family, reader->arena);
    return text != NULL || fail_memory(reader->error) ? text : NULL;
}

static const char *scene_of_clutter(const Reader *reader, const cJSON *parsed, const KeyPath *path)
{
    ClutterCase wanted = {0};
    if (!read_params(reader, parsed, path, clutter_case_params, &wanted, NULL)) {
        return NULL;
    }
    Random random = clutter_stream(&wanted);
    return clutter_scene(&wanted, &random, CLUTTER_FAMILY, reader->arena, NULL, reader->error);
}

const char *family_case_scene(const Reader *reader, const cJSON *filled, const KeyPath *path,
                              const char *family)
{
    /* The filled numbers are kept as digits, which only parsing turns into values. */
    const char *text = json_print_line(filled, reader->arena);
    const cJSON *parsed = text != NULL || fail_memory(reader->error)
                              ? json_parse(text, reader->source, reader->arena, reader->error)
                              : NULL;
    if (parsed == NULL) {
        return NULL;
    }
    return text_same(family, CLUTTER_FAMILY) ? scene_of_clutter(reader, parsed, path)
                                             : scene_of_r157(reader, parsed, path, family);
}
