/* XML text as a tree in an arena, read by Expat. A document that declares entities is refused, so
 * nothing is expanded or fetched. A line break between > and < is dropped, in CDATA too. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

enum {
    XML_MAX_DEPTH = 32,
    XML_MAX_ELEMENTS = 3000000
};

typedef struct XmlNode {
    const char *name;        /* without a namespace's prefix */
    const char *text;        /* of an element with no children, trimmed; else "" */
    const char **attributes; /* names and values in turn, then NULL; NULL if there are none */
    const struct XmlNode *child, *next;
    size_t line;
} XmlNode;

/* Whether text opens as XML does, and as JSON cannot. */
bool is_xml(const char *text);

/* `text` is UTF-8, whatever it declares. NULL on failure. */
const XmlNode *xml_parse(const char *text, const char *source, Arena *arena, Error *error);

/* Each takes NULL for a node, and gives NULL if there is nothing of that name. */
const XmlNode *xml_child(const XmlNode *node, const char *name);
const XmlNode *xml_next(const XmlNode *node); /* the next sibling with the same name */
const char *xml_attribute(const XmlNode *node, const char *name);

bool xml_is(const XmlNode *node, const char *name);

#define XML_EACH(item, parent, name)                                          \
    for (const XmlNode *(item) = xml_child((parent), (name)); (item) != NULL; \
         (item) = xml_next(item))
