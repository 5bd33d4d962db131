#include "io/xml.h"

#include <expat.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const char blanks[] = " \t\r\n";

enum {
    SLAB_BYTES = 1 << 16,
    NAME_SLOTS = 256,
    MAX_TEXT = 255 /* of one element; prose, which nothing reads, is cut */
};

typedef struct {
    const char *whole, *local; /* with and without its prefix */
} ElementName;

typedef struct {
    XML_Parser parser;
    const char *source;
    Arena *arena;
    Error *error;
    bool stopped;

    uint32_t
        *line_ends; /* per line, in the bytes that the parser is given; UINT32_MAX in the last */
    size_t line;    /* that it has come to, from 0 */

    char *slab; /* a large file has a million small pieces */
    size_t slab_left;
    size_t elements;
    size_t depth;
    XmlNode *open[XML_MAX_DEPTH + 1];
    XmlNode *last[XML_MAX_DEPTH + 1]; /* the latest element at each depth, under `open` */
    ElementName names[NAME_SLOTS];
    char text[MAX_TEXT + 1];
    size_t text_length;
} TreeBuilder;

/* Expat's own count would read every byte a second time. */
static size_t line_now(TreeBuilder *builder)
{
    const XML_Index index = XML_GetCurrentByteIndex(builder->parser);
    while (index >= 0 && builder->line_ends[builder->line] <= (uint32_t)index) {
        builder->line++;
    }
    return builder->line + 1;
}

static void stop(TreeBuilder *builder)
{
    builder->stopped = true;
    XML_StopParser(builder->parser, XML_FALSE);
}

static void *slab_alloc(TreeBuilder *builder, size_t size)
{
    size += (sizeof(void *) - size % sizeof(void *)) % sizeof(void *);
    if (size > builder->slab_left) {
        builder->slab_left = size + SLAB_BYTES;
        builder->slab =
            builder->stopped ? NULL : arena_alloc(builder->arena, builder->slab_left, 1);
    }
    if (builder->slab == NULL) {
        if (!builder->stopped) {
            fail_memory(builder->error);
            stop(builder);
        }
        return NULL;
    }
    builder->slab += size;
    builder->slab_left -= size;
    return builder->slab - size;
}

static const char *copy_text(TreeBuilder *builder, const char *text, size_t length)
{
    char *copy = slab_alloc(builder, length + 1);
    return copy != NULL ? memcpy(copy, text, length) : "";
}

/* A file repeats a few names, so the latest copy of each is used again. */
static const char *local_name(TreeBuilder *builder, const char *name)
{
    unsigned hash = 0;
    for (const char *letter = name; *letter != '\0'; letter++) {
        hash = 31 * hash + (unsigned char)*letter;
    }
    ElementName *slot = &builder->names[hash % NAME_SLOTS];
    if (slot->whole == NULL || strcmp(slot->whole, name) != 0) {
        slot->whole = copy_text(builder, name, strlen(name));
        const char *colon = strchr(slot->whole, ':');
        slot->local = colon != NULL ? colon + 1 : slot->whole;
    }
    return slot->local;
}

static const char **copy_attributes(TreeBuilder *builder, const char **attributes)
{
    size_t count = 0;
    while (attributes[count] != NULL) {
        count++;
    }
    const char **copies = count > 0 ? slab_alloc(builder, (count + 1) * sizeof *copies) : NULL;
    for (size_t i = 0; copies != NULL && i < count; i++) {
        copies[i] = copy_text(builder, attributes[i], strlen(attributes[i]));
    }
    return copies;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\n' || c == '\t' || c == '\r';
}

static void on_text(void *self, const char *text, int length)
{
    TreeBuilder *builder = self;
    const char *end = text + length;
    while (builder->text_length == 0 && text < end && is_blank(*text)) {
        text++;
    }
    size_t room = MAX_TEXT - builder->text_length;
    size_t taken = (size_t)(end - text) < room ? (size_t)(end - text) : room;
    if (taken > 0) {
        memcpy(builder->text + builder->text_length, text, taken);
        builder->text_length += taken;
    }
}

static void on_start(void *self, const char *name, const char **attributes)
{
    TreeBuilder *builder = self;
    if (!builder->stopped && builder->depth == XML_MAX_DEPTH) {
        fail(builder->error, "%s: line %zu: past the limit of elements nested %d deep",
             builder->source, line_now(builder), XML_MAX_DEPTH);
        stop(builder);
    } else if (!builder->stopped && ++builder->elements > XML_MAX_ELEMENTS) {
        fail(builder->error, "%s: line %zu: past the limit of %d elements", builder->source,
             line_now(builder), XML_MAX_ELEMENTS);
        stop(builder);
    }
    XmlNode *node = builder->stopped ? NULL : slab_alloc(builder, sizeof *node);
    if (node == NULL) {
        return;
    }
    *node = (XmlNode){.name = local_name(builder, name),
                      .text = "",
                      .attributes = copy_attributes(builder, attributes),
                      .line = line_now(builder)};
    XmlNode *before = builder->last[builder->depth];
    *(before != NULL ? &before->next : &builder->open[builder->depth]->child) = node;
    builder->last[builder->depth++] = node;
    builder->open[builder->depth] = node;
    builder->last[builder->depth] = NULL;
    builder->text_length = 0;
    XML_SetCharacterDataHandler(builder->parser, on_text);
}

static void on_end(void *self, const char *name)
{
    (void)name;
    TreeBuilder *builder = self;
    if (builder->stopped) {
        return;
    }
    XmlNode *node = builder->open[builder->depth--];
    while (builder->text_length > 0 && is_blank(builder->text[builder->text_length - 1])) {
        builder->text_length--;
    }
    if (node->child == NULL) {
        node->text = copy_text(builder, builder->text, builder->text_length);
    }
    builder->text_length = 0;
    XML_SetCharacterDataHandler(builder->parser, NULL); /* the parent's text is not kept */
}

static void on_doctype(void *self, const char *name, const char *system_id, const char *public_id,
                       int has_definitions)
{
    (void)name;
    (void)public_id;
    TreeBuilder *builder = self;
    if (has_definitions || system_id != NULL) {
        fail(builder->error, "%s: line %zu: entities and DTDs are not read; remove the <!DOCTYPE>",
             builder->source, line_now(builder));
        stop(builder);
    }
}

bool is_xml(const char *text)
{
    return text[strspn(text, blanks)] == '<';
}

/* Half of a typical file is the breaks and the indentation between tags, which Expat would read a
 * byte at a time and report in two pieces a line. This copies the rest, and returns its size. */
static size_t copy_unindented(const char *text, char *copy, uint32_t *line_ends)
{
    const char line_break = strchr(text, '\n') != NULL ? '\n' : '\r';
    for (; is_blank(*text); text++) {
        *line_ends = 0;
        line_ends += *text == line_break;
    }
    size_t size = 0;
    for (const char *end = NULL; (end = strchr(text, line_break)) != NULL;) {
        const char *next = end + 1 + strspn(end + 1, " \t");
        end -= end > text && end[-1] == '\r';
        bool is_between_tags = end > text && end[-1] == '>' && *next == '<';
        size_t length = (size_t)((is_between_tags ? end : next) - text);
        memcpy(copy + size, text, length);
        size += length;
        *line_ends++ = (uint32_t)size;
        text = next;
    }
    *line_ends = UINT32_MAX;
    return (size_t)(stpcpy(copy + size, text) - copy);
}

static bool parse(TreeBuilder *builder, const char *text)
{
    const size_t room = strlen(text) + 1;
    char *buffer = XML_GetBuffer(builder->parser, (int)room);
    if (buffer == NULL || (builder->line_ends = malloc(room * sizeof(uint32_t))) == NULL) {
        builder->stopped = true;
        return fail_memory(builder->error);
    }
    size_t size = copy_unindented(text, buffer, builder->line_ends);
    return XML_ParseBuffer(builder->parser, (int)size, XML_TRUE) == XML_STATUS_OK;
}

const XmlNode *xml_parse(const char *text, const char *source, Arena *arena, Error *error)
{
    XmlNode document = {0};
    TreeBuilder builder = {.parser = XML_ParserCreate("UTF-8"),
                           .source = source,
                           .arena = arena,
                           .error = error,
                           .open = {&document}};
    if (builder.parser == NULL) {
        fail_memory(error);
        return NULL;
    }
    XML_SetUserData(builder.parser, &builder);
    XML_SetElementHandler(builder.parser, on_start, on_end);
    XML_SetStartDoctypeDeclHandler(builder.parser, on_doctype);
    bool parsed = parse(&builder, text);
    if (!parsed && !builder.stopped) {
        fail(error,
             "%s: line %zu: not valid XML (%s); check the tags there, and that the file is whole",
             source, line_now(&builder), XML_ErrorString(XML_GetErrorCode(builder.parser)));
    }
    XML_ParserFree(builder.parser);
    free(builder.line_ends);
    return parsed && !builder.stopped ? document.child : NULL;
}

bool xml_is(const XmlNode *node, const char *name)
{
    return node != NULL && node->name[0] == name[0] &&
           (node->name == name || strcmp(node->name, name) == 0);
}

static const XmlNode *first_called(const XmlNode *node, const char *name)
{
    while (node != NULL && !xml_is(node, name)) {
        node = node->next;
    }
    return node;
}

const XmlNode *xml_child(const XmlNode *node, const char *name)
{
    return node != NULL ? first_called(node->child, name) : NULL;
}

const XmlNode *xml_next(const XmlNode *node)
{
    return node != NULL ? first_called(node->next, node->name) : NULL;
}

const char *xml_attribute(const XmlNode *node, const char *name)
{
    const char **pair = node != NULL ? node->attributes : NULL;
    for (; pair != NULL && *pair != NULL; pair += 2) {
        if (strcmp(pair[0], name) == 0) {
            return pair[1];
        }
    }
    return NULL;
}
