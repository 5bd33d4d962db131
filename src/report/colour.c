#include "report/colour.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "report/escape.h"
#include "sim/judge.h"
#include "studies/claims/paper.h"

bool colour_wanted(FILE *out)
{
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return (refusal == NULL || refusal[0] == '\0') && terminal != NULL &&
           strcmp(terminal, "dumb") != 0 && isatty(fileno(out));
}

Colour colour_of_result(const char *word)
{
    int outcome = text_index(outcome_names, word);
    int verdict = text_index(verdict_names, word);
    if (outcome == OUTCOME_SUCCESS || verdict == VERDICT_REPRODUCED) {
        return COLOUR_GREEN;
    }
    if (outcome == OUTCOME_STUCK || outcome == OUTCOME_TIMEOUT ||
        verdict == VERDICT_SAME_DIRECTION) {
        return COLOUR_YELLOW;
    }
    return outcome >= 0 || verdict >= 0 ? COLOUR_RED : COLOUR_NONE;
}

void put_coloured(FILE *out, const char *text, Colour colour)
{
    if (colour != COLOUR_NONE) {
        fprintf(out, "\033[%dm", (int)colour);
    }
    put_plain(out, text);
    if (colour != COLOUR_NONE) {
        fputs("\033[0m", out);
    }
}
