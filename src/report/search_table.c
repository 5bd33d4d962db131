#include "report/search_table.h"

#include <stdarg.h>

bool add_sentence(cJSON *lines, const char *format, ...)
{
    char text[1200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    text_drop_partial_character(text);
    return json_push(lines, cJSON_CreateString(text));
}

Cell run_cell(uint64_t run)
{
    return cell_number(run != NO_RUN ? (double)run : NAN);
}
