/* --report, for the commands that write a folder of results. */
#pragma once

#include "cli/command.h"

extern const Option report_option;

/* Locks --out until the command ends, and refuses now a --report that could not be written later.
 * Every command that has --out calls it once, after its input is read and before it writes. */
bool take_out_folder(const Arguments *arguments, Error *error);

/* Does a command's work, and then writes the report if it is asked for: also after a failed check,
 * which is when it is wanted most. */
bool with_report(bool (*work)(const Arguments *, Error *), const Arguments *arguments,
                 Error *error);
