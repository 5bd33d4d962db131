#include "formats/opendrive/road_json.h"

#include "formats/opendrive/opendrive.h"

static const OdrNetwork *load(const Reader *reader, const char *named)
{
    LinkedFiles *files = reader->files != NULL ? reader->files : linked_files_new(reader->arena);
    const char *path =
        linked_path(reader->origin != NULL ? reader->origin : "", named, reader->arena);
    if (files == NULL || path == NULL) {
        fail_memory(reader->error);
        return NULL;
    }
    return opendrive_load(files, path, reader->error);
}

void opendrive_road_read(const Reader *reader, const cJSON *object, const KeyPath *path, Road *road)
{
    const char *named = read_text(reader, object, path, OPENDRIVE_KEY, NULL);
    if (json_member(object, "lanelets") != NULL) {
        read_fault(reader, path, "has both lanelets and " OPENDRIVE_KEY "; leave one out");
        return;
    }
    const OdrNetwork *network = named != NULL ? load(reader, named) : NULL;
    if (network == NULL) {
        return;
    }
    road->map = &network->map;
    if (json_member(object, "friction") == NULL && !isnan(network->friction)) {
        ParamList list;
        param_list(road_params, &list);
        const Param *friction = param_find(&list, "friction");
        road->friction = network->friction;
        if (!param_allows(friction, road->friction)) {
            fail(reader->error, "%s: its lanes have a friction of %g; set road.friction to %s",
                 network->source, road->friction, param_expectation(friction).text);
        }
    }
    opendrive_note(network, reader->warnings);
}
