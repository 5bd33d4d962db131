/* From what the user asked for to a Setup that is ready to run. */
#pragma once

#include "formats/document.h"
#include "formats/reader.h"
#include "sim/config.h"

typedef struct {
    Document scenario;
    Document config;           /* its root is NULL for the defaults */
    const Override *overrides; /* later wins */
    size_t override_count;
    uint64_t seed;
    Error *warnings;           /* takes a line for each likely mistake; may be NULL */
    const char *other_version; /* set for a run.json that another version of veer wrote */
} Job;

/* Sets the job's scenario from a file or a built-in. A run.json also sets its config and seed. */
bool job_load(Job *job, const char *scenario, Arena *arena, Error *error);

/* The same, for a document whose text has been found. */
bool job_take(Job *job, const Document *found, Arena *arena, Error *error);

/* The version that wrote a parsed run.json. NULL if it is this one, or for any other document. */
const char *run_record_other_version(const Document *document);

/* For the job's scenario and its overrides. */
Reader job_reader(const Job *job, Arena *arena, Error *error);

/* Leaves the job's documents as they are, so threads may share them. The setup lives in the arena
 * and borrows from the job. Refuses parts that do not fit the scenario. */
bool job_prepare(const Job *job, Arena *arena, Setup *setup, Error *error);
