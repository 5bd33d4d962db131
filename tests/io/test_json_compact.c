#include <criterion/criterion.h>

#include "io/json.h"
#include "io/json_compact.h"

Test(json_compact, members_and_their_items_get_a_line_each_and_text_is_escaped)
{
    static const char text[] = "{\n"
                               "  \"a \\\"key\\\"\": \"two\\nlines\",\n"
                               "  \"ego\": {\"x\": 1.5, \"at\": [1, 2], \"car\": {}},\n"
                               "  \"list\": [\n"
                               "    {\"on\": true, \"off\": null},\n"
                               "    [3, 4]\n"
                               "  ]\n"
                               "}\n";
    Arena arena = {0};
    const cJSON *document = json_parse(text, "text", &arena, &(Error){0});
    cr_assert_str_eq(json_print_compact(document, &arena), text);
    arena_free(&arena);
}
