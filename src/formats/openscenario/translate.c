#include "formats/openscenario/translate.h"

cJSON *openscenario_translate(const XmlNode *root, const OdrNetwork *network, const char *ego_name,
                              Arena *arena, Error *error, Error *warnings)
{
    (void)network;
    (void)ego_name;
    (void)arena;
    (void)warnings;
    osc_fault(error, xml_child(root, "Storyboard"), "is not supported");
    return NULL;
}
