/* The lanelets of a CommonRoad file, with their speed limits. */
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "formats/commonroad/import.h"

/* The elements of one name, in order of id and then of line. */
typedef struct {
    const char *id;
    const XmlNode *node;
} IdEntry;

typedef struct {
    IdEntry *entries;
    size_t count;
} IdIndex;

static int by_id(const void *a, const void *b)
{
    return strcmp(((const IdEntry *)a)->id, ((const IdEntry *)b)->id);
}

static int by_id_and_place(const void *a, const void *b)
{
    size_t first = ((const IdEntry *)a)->node->line;
    size_t second = ((const IdEntry *)b)->node->line;
    return by_id(a, b) != 0 ? by_id(a, b) : (first > second) - (first < second);
}

/* Of several with one id, the first counts. */
static IdIndex index_of(Import *import, const XmlNode *root, const char *name)
{
    size_t room = 0;
    XML_EACH (node, root, name) {
        room++;
    }
    IdIndex index = {import_alloc(import, room, sizeof(IdEntry)), 0};
    if (index.entries == NULL) {
        return index;
    }
    XML_EACH (node, root, name) {
        index.entries[index.count++] = (IdEntry){import_attribute(import, node, "id"), node};
    }
    qsort(index.entries, room, sizeof(IdEntry), by_id_and_place);
    index.count = 0;
    for (size_t i = 0; i < room; i++) {
        if (i == 0 || by_id(&index.entries[i], &index.entries[index.count - 1]) != 0) {
            index.entries[index.count++] = index.entries[i];
        }
    }
    return index;
}

static const IdEntry *look_up(const IdIndex *index, const char *id)
{
    const IdEntry key = {id, NULL};
    return id != NULL && index->count > 0
               ? bsearch(&key, index->entries, index->count, sizeof key, by_id)
               : NULL;
}

bool is_speed_sign(const char *id)
{
    /* Germany and those who borrow its signs, with its zones; the USA; Spain; France; Belgium;
     * Argentina; Croatia; Greece, with a rho; Russia. */
    static const char *const signs[] = {"274", "274.1", "R2-1", "r301",      "B14",
                                        "C43", "R15",   "B31",  "\u03a1-32", "3.24"};
    size_t length = strcspn(id, "< \t\r\n");
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        if (strlen(signs[i]) == length && text_starts_with(id, signs[i])) {
            return true;
        }
    }
    return false;
}

static double lower_limit(double limit, const XmlNode *value)
{
    double given = 0;
    bool usable = value != NULL && number_parse(value->text, &given) && given > 0 && given <= 150;
    return usable && !(given > limit) ? given : limit;
}

static double speed_limit(const XmlNode *lanelet, const IdIndex *signs)
{
    double limit = lower_limit(NAN, xml_child(lanelet, "speedLimit"));
    XML_EACH (reference, lanelet, "trafficSignRef") {
        const IdEntry *sign = look_up(signs, xml_attribute(reference, "ref"));
        XML_EACH (element, sign != NULL ? sign->node : NULL, "trafficSignElement") {
            const XmlNode *id = xml_child(element, "trafficSignID");
            if (id != NULL && is_speed_sign(id->text)) {
                limit = lower_limit(limit, xml_child(element, "additionalValue"));
            }
        }
    }
    return limit;
}

static bool is_closed(const XmlNode *lanelet)
{
    static const char *const types[] = {"sidewalk", "crosswalk", "bicycleLane", NULL};
    XML_EACH (type, lanelet, "laneletType") {
        if (text_index(types, type->text) >= 0) {
            return true;
        }
    }
    return false;
}

/* Bounds of different lengths are paired by repeating points of the shorter. */
static void put_bounds(Import *import, const XmlNode *lanelet, cJSON *object)
{
    size_t lefts = 0;
    size_t rights = 0;
    const Vec2 *left = import_points(import, import_child(import, lanelet, "leftBound"), &lefts);
    const Vec2 *right = import_points(import, import_child(import, lanelet, "rightBound"), &rights);
    if (lefts < 2 || rights < 2) {
        import_fault(import, lanelet, "needs two or more points in each bound");
        return;
    }
    RowList rows =
        import_put_rows(import, object, "bounds", lefts == rights ? lefts : lefts + rights, 4);
    for (size_t l = 0, r = 0; l < lefts && r < rights;) {
        import_add_row(&rows, (const double[]){left[l].x, left[l].y, right[r].x, right[r].y});
        bool both = lefts == rights;
        bool left_next =
            r + 1 == rights || (l + 1 < lefts && vec_distance(left[l + 1], right[r]) <
                                                     vec_distance(left[l], right[r + 1]));
        l += both || left_next;
        r += both || !left_next;
    }
}

/* A link to a lanelet that is not in the file, as maps cut from larger ones have, is left out. */
static void put_neighbor(Import *import, const XmlNode *link, const IdIndex *lanelets,
                         cJSON *object)
{
    const IdEntry *other = look_up(lanelets, xml_attribute(link, "ref"));
    if (other == NULL) {
        return;
    }
    bool left = xml_is(link, "adjacentLeft");
    import_put_text(import, object, left ? "left" : "right", other->id);
    if (text_same(import_attribute(import, link, "drivingDir"), "opposite")) {
        import_put(import, object, left ? "left_oncoming" : "right_oncoming", cJSON_CreateTrue());
    }
}

static void add_successor(Import *import, cJSON *list, const char *id)
{
    enum {
        CHECKED = 64
    };
    const cJSON *known = list != NULL ? list->child : NULL;
    for (int i = 0; known != NULL && i < CHECKED; i++, known = known->next) {
        if (strcmp(known->valuestring, id) == 0) {
            return;
        }
    }
    import_put_text(import, list, NULL, id);
}

/* A link may be written at either of its ends. */
static void put_successors(Import *import, const IdIndex *lanelets, cJSON *const *lists)
{
    for (size_t i = 0; i < lanelets->count; i++) {
        const IdEntry *entry = &lanelets->entries[i];
        for (const XmlNode *link = entry->node->child; link != NULL; link = link->next) {
            const IdEntry *other = look_up(lanelets, xml_attribute(link, "ref"));
            if (other != NULL && xml_is(link, "successor")) {
                add_successor(import, lists[i], other->id);
            } else if (other != NULL && xml_is(link, "predecessor") &&
                       xml_child(other->node, "successor") == NULL) {
                add_successor(import, lists[other - lanelets->entries], entry->id);
            }
        }
    }
}

void import_lanelets(Import *import, const XmlNode *root, cJSON *list)
{
    import_child(import, root, "lanelet");
    const IdIndex lanelets = index_of(import, root, "lanelet");
    const IdIndex signs = index_of(import, root, "trafficSign");
    cJSON **successors = import_alloc(import, lanelets.count, sizeof(cJSON *));
    for (size_t i = 0; i < lanelets.count && !import->failed; i++) {
        const XmlNode *node = lanelets.entries[i].node;
        cJSON *object = import_put(import, list, NULL, cJSON_CreateObject());
        import_put_text(import, object, "id", lanelets.entries[i].id);
        put_bounds(import, node, object);
        put_neighbor(import, xml_child(node, "adjacentLeft"), &lanelets, object);
        put_neighbor(import, xml_child(node, "adjacentRight"), &lanelets, object);
        import_put_number(import, object, "speed_limit", speed_limit(node, &signs));
        if (is_closed(node)) {
            import_put(import, object, "closed", cJSON_CreateTrue());
        }
        successors[i] = import_put(import, object, "successors", cJSON_CreateArray());
    }
    if (!import->failed) {
        put_successors(import, &lanelets, successors);
    }
}
