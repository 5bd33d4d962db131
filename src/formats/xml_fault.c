#include "formats/xml_fault.h"

#include <stdio.h>

bool xml_fault_list(Error *error, const char *source, const XmlNode *node, const char *format,
                    va_list arguments)
{
    char message[900];
    vsnprintf(message, sizeof message, format, arguments);
    return fail(error, "%s: line %zu: <%.60s>: %s", source, node->line, node->name, message);
}

bool xml_fault(Error *error, const char *source, const XmlNode *node, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    xml_fault_list(error, source, node, format, arguments);
    va_end(arguments);
    return false;
}

size_t xml_count(const XmlNode *node, const char *name)
{
    size_t count = 0;
    XML_EACH (child, node, name) {
        count++;
    }
    return count;
}
