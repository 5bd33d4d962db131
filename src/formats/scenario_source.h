/* A scenario's file in any format: veer's own JSON, CommonRoad or OpenSCENARIO. */
#pragma once

#include "formats/document.h"

/* The formats of XML, by the name of the outermost element. */
bool is_openscenario(const char *text);
bool is_opendrive(const char *text);

/* Whether it is an OpenSCENARIO file that holds a catalog. */
bool is_catalog(const char *text);

/* A quick look, which is true of every scenario that names a road or a catalog. */
bool scenario_may_name_files(const char *text);

/* Gives a document that has its text the means to read the files that it names. */
bool scenario_source_link(Document *document, Arena *arena, Error *error);

/* That, and then its text is parsed. An OpenSCENARIO file gets `openscenario`, and an empty `root`.
 */
bool scenario_source_parse(Document *document, Arena *arena, Error *error);

/* Of a document's text, and of the roads and catalogs that it names. */
uint64_t scenario_source_checksum(const Document *document);
