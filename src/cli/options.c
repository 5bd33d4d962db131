#include "cli/options.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/param.h"
#include "base/text.h"

static bool words_add(Words *words, const char *word, size_t room, Arena *arena)
{
    if (words->items == NULL) {
        words->items = ARENA_NEW(arena, const char *, room);
    }
    if (words->items == NULL || word == NULL) {
        return false;
    }
    words->items[words->count++] = word;
    return true;
}

static const Option *const *find_option(const Arguments *arguments, const char *word, Error *error)
{
    const char *name = arena_printf(arguments->arena, "%.*s", (int)strcspn(word, "="), word);
    Suggestion suggestion = {.typed = name != NULL ? name : word};
    for (const Option *const *option = arguments->options; *option != NULL; option++) {
        if (strcmp((*option)->name, suggestion.typed) == 0) {
            return option;
        }
        suggestion_offer(&suggestion, (*option)->name);
    }
    fail(error, "%s has no option %s; %s", arguments->command, suggestion.typed,
         suggestion_advice(&suggestion));
    return NULL;
}

/* Takes the option at words[*at], and its value if that is the next word. */
static bool take_option(Arguments *arguments, char *const *words, size_t count, size_t *at,
                        Error *error)
{
    const Option *const *found = find_option(arguments, words[*at], error);
    if (found == NULL) {
        return false;
    }
    const Option *option = *found;
    Words *values = &arguments->values[found - arguments->options];
    const char *equals = strchr(words[*at], '=');
    const char *value = equals != NULL ? equals + 1 : "";
    if (option->value == NULL && equals != NULL) {
        return fail(error, "%s takes no value", option->name);
    }
    if (option->value != NULL && equals == NULL && *at + 1 < count &&
        !text_starts_with(words[*at + 1], "--")) {
        value = words[++*at];
    }
    if (option->value != NULL && value[0] == '\0') {
        return fail(error, "%s needs a value: %s %s", option->name, option->name, option->value);
    }
    if (values->count > 0 && !option->repeats) {
        return fail(error, "%s is given twice; %s takes one", option->name, arguments->command);
    }
    return words_add(values, value, count, arguments->arena) || fail_memory(error);
}

bool arguments_parse(Arguments *arguments, char *const *words, size_t count, Error *error)
{
    size_t option_count = 0;
    while (arguments->options[option_count] != NULL) {
        option_count++;
    }
    arguments->values = ARENA_NEW(arguments->arena, Words, option_count);
    if (arguments->values == NULL) {
        return fail_memory(error);
    }
    bool only_operands = false;
    for (size_t i = 0; i < count && !arguments->wants_help; i++) {
        const char *word = words[i];
        if (only_operands || word[0] != '-' || word[1] == '\0') {
            if (!words_add(&arguments->operands, word, count, arguments->arena)) {
                return fail_memory(error);
            }
        } else if (strcmp(word, "--") == 0) {
            only_operands = true;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            arguments->wants_help = true;
        } else if (!take_option(arguments, words, count, &i, error)) {
            return false;
        }
    }
    return true;
}

static const Words *values_of(const Arguments *arguments, const Option *option)
{
    for (size_t i = 0; arguments->options[i] != NULL; i++) {
        if (strcmp(arguments->options[i]->name, option->name) == 0) {
            return &arguments->values[i];
        }
    }
    return NULL;
}

bool option_known(const Arguments *arguments, const Option *option)
{
    return values_of(arguments, option) != NULL;
}

bool option_repeats(const Arguments *arguments, const Option *option)
{
    const Words *values = values_of(arguments, option);
    return values != NULL && arguments->options[values - arguments->values]->repeats;
}

Words option_values(const Arguments *arguments, const Option *option)
{
    const Words *values = values_of(arguments, option);
    return values != NULL ? *values : (Words){NULL, 0};
}

const char *option_value(const Arguments *arguments, const Option *option)
{
    Words values = option_values(arguments, option);
    return values.count > 0 ? values.items[values.count - 1] : NULL;
}

bool option_count(const Arguments *arguments, const Option *option, uint64_t least, uint64_t most,
                  uint64_t *value, Error *error)
{
    const char *text = option_value(arguments, option);
    double number = 0;
    if (text == NULL) {
        return true;
    }
    if (!number_parse(text, &number) || number != floor(number) || number < (double)least ||
        number > (double)most) {
        return fail(error, "%s: expected a whole number from %" PRIu64 " to %" PRIu64 ", got '%s'",
                    option->name, least, most, text);
    }
    *value = (uint64_t)number;
    return true;
}

bool option_choice(const Arguments *arguments, const Option *option, const char *const *choices,
                   int *value, Error *error)
{
    const char *text = option_value(arguments, option);
    if (text != NULL && text_index(choices, text) < 0) {
        const Param choice = {.type = TYPE_CHOICE, .choices = choices};
        return fail(error, "%s: expected %s, got '%s'", option->name,
                    param_expectation(&choice).text, text);
    }
    *value = text != NULL ? text_index(choices, text) : *value;
    return true;
}

bool option_list(const Arguments *arguments, const Option *option, Words *list, Error *error)
{
    Words values = option_values(arguments, option);
    size_t room = 0;
    for (size_t i = 0; i < values.count; i++) {
        room += strlen(values.items[i]);
    }
    *list = (Words){NULL, 0};
    for (size_t i = 0; i < values.count; i++) {
        for (const char *rest = values.items[i];; rest++) {
            rest += strspn(rest, " ");
            int length = (int)text_field_length(rest, ',');
            if (length == 0) {
                return fail(error, "%s %s: a name between the commas is missing", option->name,
                            values.items[i]);
            }
            if (!words_add(list, arena_printf(arguments->arena, "%.*s", length, rest), room,
                           arguments->arena)) {
                return fail_memory(error);
            }
            rest += length;
            if (*rest == '\0') {
                break;
            }
        }
    }
    return true;
}
