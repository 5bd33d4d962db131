/* The files of scenarios/ and configs/ and the report's assets, compiled in by scripts/embed.sh. */
#pragma once

typedef struct {
    const char *path; /* e.g. "scenarios/parked-cars.json" */
    const char *text;
    unsigned char sha256[32]; /* by which a page's security policy admits its script and style */
} EmbeddedFile;

/* In order of path; ends with {0}. */
extern const EmbeddedFile embedded_files[];
