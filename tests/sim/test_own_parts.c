#include <criterion/criterion.h>

#include "base/scalar.h"
#include "sim/own_parts.h"

Test(own_parts, a_name_splits_into_its_label_and_its_part)
{
    static const char *const cases[][3] = {
        {"frenet", "frenet", "frenet"},
        {"Ours=frenet", "Ours", "frenet"},
        {"k=3=frenet", "k=3", "frenet"},
        {"w/o map=serve:A=1 python3 a.py --b=2", "w/o map", "serve:A=1 python3 a.py --b=2"},
        {"exec:A=1 ./a", "exec:A=1 ./a", "exec:A=1 ./a"},
        {"./rate=1/a.so", "./rate=1/a.so", "./rate=1/a.so"},
        {"Ours=../rate=1/a.so", "Ours", "../rate=1/a.so"},
        {"=frenet", "=frenet", "=frenet"},
        {"Ours=", "Ours", ""},
    };
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_assert_str_eq(name_shown(cases[i][0], &arena), cases[i][1]);
        cr_assert_str_eq(name_without_label(cases[i][0]), cases[i][2]);
    }
    arena_free(&arena);
}

Test(own_parts, a_label_neither_hides_code_nor_makes_a_name_code)
{
    cr_assert(name_refers_to_code("frenet=exec:true"));
    cr_assert(name_refers_to_code("Ours=a.so"));
    cr_assert_not(name_refers_to_code("w/o map=frenet"));
    cr_assert_null(role_find(ROLE_PLANNER, "frenet=exec:true"));
}
