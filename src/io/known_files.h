/* Knows veer's files by their names and first bytes, where no manifest lists them: in a folder that
 * release 0.1.0 wrote, or that was copied without its manifest. New kinds of file need no entry. */
#pragma once

#include <stdbool.h>

bool known_by_content(const char *folder, const char *name);

/* Whether `name` is that of such a file, whatever it holds. */
bool known_by_name(const char *name);

/* Files that hold clock readings or a command line, or still grow. A manifest leaves them out, to
 * have the same bytes whenever the results do, so they always go by their content. Ends with NULL.
 */
extern const char *const unlisted_files[];

/* Whether a regular file starts with this text. */
bool file_starts_with(const char *path, const char *start);

/* Whether a name has the form NNN-KIND.svg, .png, .pdf, .gp or NNN-KIND-N.csv, and its KIND. */
typedef struct {
    char text[64];
} FigureKind;
bool is_figure_name(const char *name, FigureKind *kind);

/* Whether a name has the form FAMILY-NNNNN.json. */
bool is_generated_name(const char *name);
