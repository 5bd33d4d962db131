#include "report/page/page.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "io/embedded.h"
#include "io/output.h"
#include "report/escape.h"
#include "report/page/replay.h"
#include "report/wording.h"
#include "studies/claims/paper.h"

/* Text that is gathered in memory, because the contents come before what they list. */
typedef struct {
    FILE *file;
    char *text;
    size_t size;
} TextBuffer;

struct Page {
    PageSetup setup;
    Arena *arena;
    Error *error;
    FigureSet *figures;
    TextBuffer body, contents;
    const char *figure_name, *figure_lead; /* see page_name_figures */
    size_t chapters, figure_count, replays;
    const char **labels; /* in the order of their colours */
    size_t label_count, label_room;
};

static void release_buffer(void *object)
{
    TextBuffer *buffer = object;
    fclose(buffer->file);
    free(buffer->text);
}

static bool open_buffer(TextBuffer *buffer, Arena *arena)
{
    buffer->file = open_memstream(&buffer->text, &buffer->size);
    return buffer->file != NULL && arena_adopt(arena, buffer, release_buffer) != NULL;
}

static bool buffer_is_whole(TextBuffer *buffer)
{
    return fflush(buffer->file) == 0 && !ferror(buffer->file);
}

Page *page_open(const PageSetup *setup, Arena *arena, Error *error)
{
    Page *page = ARENA_NEW(arena, Page, 1);
    if (page == NULL || !open_buffer(&page->body, arena) || !open_buffer(&page->contents, arena)) {
        fail_memory(error);
        return NULL;
    }
    page->setup = *setup;
    page->arena = arena;
    page->error = error;
    page->figures = figure_set_open(setup->folder, setup->extra_formats, arena, error);
    return page->figures != NULL ? page : NULL;
}

FigureSet *page_figure_set(Page *page)
{
    return page->figures;
}

/* label_count if it has no colour yet. */
static size_t find_label(const Page *page, const char *label)
{
    size_t index = 0;
    while (index < page->label_count && strcmp(page->labels[index], label) != 0) {
        index++;
    }
    return index;
}

size_t page_colour(Page *page, const char *label)
{
    size_t index = find_label(page, label);
    if (index == page->label_count) {
        const char *copy = arena_text(page->arena, label);
        const char **labels =
            arena_grow(page->arena, (void *)page->labels, index, &page->label_room, sizeof *labels);
        if (copy == NULL || labels == NULL) {
            fail_memory(page->error);
            return 0;
        }
        page->labels = labels;
        labels[page->label_count++] = copy;
    }
    return index;
}

static void put_element(FILE *out, const char *tag, const char *text)
{
    fprintf(out, "<%s>", tag);
    put_xml(out, text);
    fprintf(out, "</%s>", tag);
}

void page_heading(Page *page, int level, const char *text)
{
    FILE *out = page->body.file;
    if (level > 1) {
        put_element(out, level == 2 ? "h3" : "h4", text);
        fputc('\n', out);
        return;
    }
    fprintf(out, "<h2 id=\"part-%zu\">", ++page->chapters);
    put_xml(out, text);
    fputs("</h2>\n", out);
    fprintf(page->contents.file, "<li><a href=\"#part-%zu\">", page->chapters);
    put_xml(page->contents.file, text);
    fputs("</a></li>\n", page->contents.file);
}

void page_paragraph(Page *page, const char *format, ...)
{
    char text[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    text_drop_partial_character(text);
    put_element(page->body.file, "p", text);
    fputc('\n', page->body.file);
}

void page_name_figures(Page *page, const char *name, const char *lead)
{
    page->figure_name = name;
    page->figure_lead = lead;
}

static void put_caption_start(FILE *out, const char *name, const char *lead)
{
    fputs("<b>", out);
    put_xml(out, name);
    fputs(".</b> ", out);
    put_xml(out, lead != NULL ? lead : "");
    fputs(lead != NULL ? " " : "", out);
}

static void put_command(Page *page, FILE *out, const char *const *words)
{
    const char *line = shell_line(words, page->arena);
    fputs("<pre><code>veer ", out);
    put_xml(out, line != NULL || fail_memory(page->error) ? line : "");
    fputs("</code></pre>\n", out);
}

/* The class that marks an outcome or a verdict; NULL for other text. */
static const char *mark_of(const char *text)
{
    int outcome = text_index(outcome_names, text);
    int verdict = text_index(verdict_names, text);
    if (outcome >= 0) {
        return outcome == OUTCOME_SUCCESS ? "good" : "bad";
    }
    return verdict < 0                     ? NULL
           : verdict == VERDICT_REPRODUCED ? "good"
           : verdict == VERDICT_DIFFERS    ? "bad"
                                           : "fair";
}

static void put_cell(const Page *page, const Table *table, size_t index)
{
    FILE *out = page->body.file;
    NumberText buffer;
    const char *text = cell_readable(table->cells[index], &buffer);
    const char *heading = table->cells[index % table->width].text;
    /* The first column names the row, and there `success` is the metric. */
    const char *mark = index >= table->width && index % table->width > 0 ? mark_of(text) : NULL;
    size_t colour = find_label(page, text);
    if (index >= table->width && heading != NULL && strcmp(heading, "command") == 0) {
        put_element(out, "code", text);
    } else if (mark != NULL) {
        fprintf(out, "<span class=\"mark %s\">%s</span>", mark, text);
    } else {
        if (colour < page->label_count && table->cells[index].text != NULL) {
            fprintf(out,
                    "<svg class=\"swatch\" viewBox=\"0 0 2 2\" aria-hidden=\"true\">"
                    "<circle cx=\"1\" cy=\"1\" r=\"1\" fill=\"%s\"/></svg>",
                    palette_colour(colour));
        }
        Unit unit = UNIT_NONE;
        bool is_unit = heading != NULL && strcmp(heading, "unit") == 0 &&
                       unit_find(text, &unit, &(double){0}) && strcmp(text, unit_symbol(unit)) == 0;
        put_xml(out, is_unit ? unit_typeset(unit) : text);
    }
}

static void put_table(Page *page, const Table *table)
{
    enum {
        LONG_TEXT = 32 /* bytes; such a cell may wrap */
    };
    FILE *out = page->body.file;
    bool *numeric = ARENA_NEW(page->arena, bool, table->width);
    if (table->broken || numeric == NULL) {
        fail_memory(page->error);
        return;
    }
    fputs("<div class=\"scroll\" tabindex=\"0\"><table><thead>\n", out);
    for (size_t i = 0; i < table->count; i++) {
        size_t column = i % table->width;
        const char *text = table->cells[i].text;
        const char *tag = i == column ? "th" : "td";
        numeric[column] = i == column ? table_is_numeric(table, column) : numeric[column];
        fprintf(out, "%s<%s%s>", column == 0 ? "<tr>" : "", tag,
                numeric[column]                            ? " class=\"number\""
                : text != NULL && strlen(text) > LONG_TEXT ? " class=\"long\""
                                                           : "");
        put_cell(page, table, i);
        fprintf(out, "</%s>%s", tag, column + 1 == table->width ? "</tr>\n" : "");
        fputs(i + 1 == table->width ? "</thead><tbody>\n" : "", out);
    }
    fputs("</tbody></table></div>\n", out);
}

void page_table(Page *page, const Table *table)
{
    if (page->figure_name != NULL) {
        fputs("<p>", page->body.file);
        put_caption_start(page->body.file, page->figure_name, page->figure_lead);
        fputs("</p>\n", page->body.file);
    }
    if (table->broken) {
        fail_memory(page->error);
    }
    for (size_t next = 0; next < table->width;) {
        const Table block = table_block(table, true, &next);
        put_table(page, &block);
    }
}

void page_figure(Page *page, Plot *plot, const char *caption)
{
    FILE *out = page->body.file;
    Picture picture;
    if (plot == NULL || !plot_finish(plot, &picture, page->error) || picture.svg == NULL) {
        return;
    }
    char serial[32] = "";
    if (page->figure_name == NULL) {
        snprintf(serial, sizeof serial, "Figure %zu", ++page->figure_count);
    }
    const char *name = page->figure_name != NULL ? page->figure_name : serial;
    fputs("<figure><img alt=\"", out);
    put_xml(out, name);
    fputs("\" src=\"data:image/svg+xml;base64,", out);
    put_base64(out, picture.svg, strlen(picture.svg));
    fputs("\">\n<figcaption>", out);
    put_caption_start(out, name, page->figure_lead);
    put_xml(out, caption);
    fputs(" <span class=\"files\">figures/", out);
    put_xml(out, picture.name);
    fprintf(out, ".{svg,%s%sgp}</span></figcaption></figure>\n",
            page->setup.extra_formats & IMAGE_PNG ? "png," : "",
            page->setup.extra_formats & IMAGE_PDF ? "pdf," : "");
}

void page_replay(Page *page, RunGroup group)
{
    FILE *out = page->body.file;
    if (group.count == 0) {
        return;
    }
    page->replays++;
    fputs("<div class=\"replay\"><noscript>The replay needs JavaScript.</noscript>\n"
          "<script type=\"application/json\">",
          out);
    replay_write(out, group, page->error);
    fputs("</script></div>\n", out);
}

static const char *const scripts[] = {"/assets/scene.js", "/assets/paint.js", "/assets/player.js"};

static const EmbeddedFile *asset(const char *name)
{
    const EmbeddedFile *file = embedded_files;
    while (file[1].path != NULL && !text_ends_with(file->path, name)) {
        file++;
    }
    return file;
}

static void put_hash(FILE *out, const EmbeddedFile *file)
{
    fputs(" 'sha256-", out);
    put_base64(out, file->sha256, sizeof file->sha256);
    fputc('\'', out);
}

/* The content security policy allows the page's own style and scripts by their hashes, and nothing
 * from elsewhere.
 */
static void put_head(FILE *out, const char *title)
{
    const EmbeddedFile *style = asset("/assets/page.css");
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
          "base-uri 'none'; form-action 'none'; img-src data:; style-src",
          out);
    put_hash(out, style);
    fputs("; script-src", out);
    for (size_t i = 0; i < COUNT_OF(scripts); i++) {
        put_hash(out, asset(scripts[i]));
    }
    fputs("\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<link rel=\"icon\" href=\"data:,\">\n",
          out);
    put_element(out, "title", title);
    fprintf(out, "\n<style>%s</style>\n</head>\n", style->text);
}

static void put_page_header(Page *page, FILE *out)
{
    const PageSetup *setup = &page->setup;
    fputs("<header>\n", out);
    put_element(out, "h1", setup->title);
    fputs("\n<p class=\"origin\">Report by veer " VEER_VERSION, out);
    if (setup->version != NULL) {
        fputs(", of results from veer ", out);
        put_xml(out, setup->version);
    }
    fputs(setup->command != NULL ? ". This command gives them:</p>\n" : ".</p>\n", out);
    if (setup->command != NULL) {
        put_command(page, out, setup->command);
    }
    if (!figure_set_has_gnuplot(page->figures)) {
        fputs("<p class=\"notice\">The figures are left out, because gnuplot was not found. "
              "Install it (on Debian: <code>apt install gnuplot-nox</code>) and run "
              "<code>veer report</code> on this folder again.</p>\n",
              out);
    }
    if (page->chapters > 1) {
        fprintf(out, "<nav aria-label=\"Contents\"><ul>\n%s</ul></nav>\n", page->contents.text);
    }
    fputs("</header>\n", out);
}

bool page_close(Page *page)
{
    Output output;
    if (!buffer_is_whole(&page->body) || !buffer_is_whole(&page->contents)) {
        return fail_memory(page->error);
    }
    if (page->error->count > 0 ||
        !output_open(&output, page->setup.folder, REPORT_FILE, page->error)) {
        return false;
    }
    put_head(output.file, page->setup.title);
    fputs("<body>\n", output.file);
    put_page_header(page, output.file);
    fprintf(output.file, "<main>\n%s</main>\n", page->body.text);
    for (size_t i = 0; page->replays > 0 && i < COUNT_OF(scripts); i++) {
        fprintf(output.file, "<script>%s</script>\n", asset(scripts[i])->text);
    }
    fputs("</body>\n</html>\n", output.file);
    return outputs_close(&output, 1, page->error);
}

char *shell_line(const char *const *words, Arena *arena)
{
    TextBuffer *line = ARENA_NEW(arena, TextBuffer, 1);
    if (line == NULL || !open_buffer(line, arena)) {
        return NULL;
    }
    for (size_t i = 0; words[i] != NULL; i++) {
        fputs(i > 0 ? " " : "", line->file);
        put_shell(line->file, words[i]);
    }
    return buffer_is_whole(line) ? line->text : NULL;
}
