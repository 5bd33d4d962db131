/* What the readers of OpenSCENARIO and OpenDRIVE share: faults that name file, line and element. */
#pragma once

#include <stdarg.h>

#include "io/xml.h"

/* Each adds "SOURCE: line N: <Element>: message" and returns false. */
bool xml_fault(Error *error, const char *source, const XmlNode *node, const char *format, ...)
    PRINTF_LIKE(4);
bool xml_fault_list(Error *error, const char *source, const XmlNode *node, const char *format,
                    va_list arguments) __attribute__((format(printf, 4, 0)));

/* Of the children with that name. `node` may be NULL. */
size_t xml_count(const XmlNode *node, const char *name);
