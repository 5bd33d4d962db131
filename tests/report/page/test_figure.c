#include "report/page/figure.h"

#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "base/scalar.h"
#include "base/text.h"
#include "io/encoding.h"
#include "io/folder.h"
#include "io/input.h"
#include "io/output.h"
#include "support/check.h"
#include "support/scratch.h"

static Arena arena;
static Error error;
static char root[] = "/tmp/veer-figure-XXXXXX";
static const char *folder, *figures;

static void set_up(void)
{
    cr_assert_not_null(mkdtemp(root));
    folder = arena_printf(&arena, "%s/it's \"a\" `b` $c @d \\\n%%s 道", root);
    figures = arena_printf(&arena, "%s/figures", folder);
}

static void tear_down(void)
{
    scratch_remove(root);
    arena_free(&arena);
}

TestSuite(figure, .init = set_up, .fini = tear_down);

static FigureSet *open_figure_set(unsigned formats)
{
    FigureSet *figures = figure_set_open(folder, formats, &arena, &error);
    cr_assert_not_null(figures, "%s", error.message);
    return figures;
}

static FigureSet *figure_set_with_gnuplot(unsigned formats)
{
    FigureSet *figures = open_figure_set(formats);
    if (!figure_set_has_gnuplot(figures)) {
        cr_skip_test("gnuplot is not installed");
    }
    return figures;
}

static Plot *line_plot(FigureSet *figures)
{
    Plot *plot = plot_begin(figures, "line", 400, 300, &error);
    const char *name = NULL;
    fputs("0,0\n1,1\n", plot_data(plot, &name));
    plot_code(plot, "plot %s with lines", name);
    return plot;
}

static const char *finish(Plot *plot)
{
    Picture picture;
    cr_assert(plot_finish(plot, &picture, &error), "%s", error.message);
    return picture.svg;
}

static bool is_visible(const char *name)
{
    return name[0] != '.';
}

static const char *files(void)
{
    Listing listing;
    cr_assert(folder_list(figures, is_visible, &arena, &listing, &(Error){0}));
    const char *names = "";
    for (size_t i = 0; i < listing.count; i++) {
        names =
            arena_printf(&arena, "%s%s%s", names, i > 0 ? " " : "", path_name(listing.paths[i]));
    }
    return names;
}

/* How often the SVG has an element with just that text. */
static int times_shown(const char *svg, const char *text)
{
    const char *wanted = ">";
    for (; *text != '\0'; text++) {
        const char *entity = *text == '<' ? "&lt;" : *text == '&' ? "&amp;" : NULL;
        wanted = arena_printf(&arena, "%s%s", wanted, entity != NULL ? entity : (char[]){*text, 0});
    }
    wanted = arena_printf(&arena, "%s</t", wanted);
    int count = 0;
    for (; (svg = strstr(svg, wanted)) != NULL; svg++) {
        count++;
    }
    return count;
}

/* Each text as a label, a tic, a title in the key, and a label and a tic from a data file. */
static const char *draw_texts(const char *const *texts, size_t count)
{
    Plot *plot = plot_begin(figure_set_with_gnuplot(0), "texts", 4000, 4000, &error);
    const char *name = NULL;
    FILE *data = plot_data(plot, &name);
    for (size_t i = 0; i < count; i++) {
        fprintf(data, "%zu,", i);
        plot_cell(data, texts[i]);
        fputc('\n', data);
        plot_code(plot, "set label ");
        plot_text(plot, texts[i]);
        plot_code(plot, " at 0,0; set ytics add (");
        plot_tic(plot, texts[i]);
        plot_code(plot, " %zu.5)\n", i);
    }
    plot_code(plot, "plot [-1:%zu][-1:%zu] %s using 1:1:2 with labels, '' using 1:1:xticlabels(2)",
              count, count, name);
    for (size_t i = 0; i < count; i++) {
        plot_code(plot, ", 0 title ");
        plot_text(plot, texts[i]);
    }
    return finish(plot);
}

Test(figure, odd_names_come_out_as_they_are_wherever_they_stand)
{
    static const char *const names[] = {
        "say \"7\"", "it's",         "`echo x`",  "$HOME $1", "@format",      "a\\nb\\",
        "<script>",  "a_b^c {/b d}", "100% %s%n", "避障 Ωж",  "=1+1",         "a,b; c # d",
        "&amp;~",    "\\U+0041",     "-x",        "''",       "\".format.\"",
    };
    const char *svg = draw_texts(names, COUNT_OF(names));
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        cr_expect_eq(times_shown(svg, names[i]), 5, "%s", names[i]);
    }
}

Test(figure, any_run_of_special_characters_comes_out_as_it_is)
{
    static const char letters[] = "\"'`\\@$%#,;{}_^&<~!()=+-017nU";
    const char *texts[60];
    Random random = random_stream(7, "names");
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        char text[13] = "";
        for (size_t j = 0; j + 1 < sizeof text; j++) {
            text[j] = letters[random_int(&random, 0, sizeof letters - 2)];
        }
        texts[i] = arena_text(&arena, text);
    }
    const char *svg = draw_texts(texts, COUNT_OF(texts));
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_that(times_shown(svg, texts[i]) == 5, "%s", texts[i]);
    }
}

Test(figure, what_xml_forbids_stays_out_of_the_svg)
{
    char long_name[601] = "";
    for (int i = 0; i < 200; i++) {
        text_append(long_name, sizeof long_name, "道");
    }
    const char *texts[] = {"two\nlines\x01.", "cut \xe9\x81", "a]]>b", long_name};
    const char *svg = draw_texts(texts, COUNT_OF(texts));
    cr_expect_eq(times_shown(svg, "two lines ."), 5);
    cr_expect_eq(times_shown(svg, "cut ??"), 5);
    cr_expect_null(strstr(svg, "]]>"));
    cr_expect_not_null(strstr(svg, "道…</t"));
    cr_expect(is_utf8(svg, strlen(svg)));
}

Test(figure, each_format_asked_for_is_drawn_beside_the_script_and_data)
{
    const char *svg = finish(line_plot(figure_set_with_gnuplot(IMAGE_PNG | IMAGE_PDF)));
    cr_assert_str_eq(files(), "001-line-1.csv 001-line.gp 001-line.pdf 001-line.png 001-line.svg");
    cr_expect_null(strstr(svg, "<script"));
}

Test(figure, without_gnuplot_the_script_and_data_are_still_written)
{
    setenv("PATH", root, 1);
    cr_assert_null(finish(line_plot(open_figure_set(IMAGE_PNG))));
    cr_assert_str_eq(files(), "001-line-1.csv 001-line.gp");
}

Test(figure, a_failure_carries_gnuplots_message_and_leaves_no_picture)
{
    Plot *plot = line_plot(figure_set_with_gnuplot(0));
    plot_code(plot, "\nplot no_such_thing");
    cr_assert_not(plot_finish(plot, &(Picture){0}, &error));
    cr_assert_eq(error.status, STATUS_SYSTEM);
    cr_assert_not_null(strstr(error.message, "undefined variable: no_such_thing"));
    cr_assert_str_eq(files(), "001-line-1.csv 001-line.gp");
}

Test(figure, a_plot_that_is_given_up_leaves_no_file)
{
    line_plot(open_figure_set(0));
    cr_assert_str_eq(files(), "");
}

Test(figure, sixteen_planners_differ_in_colour_and_neighbours_in_dashes_too)
{
    for (size_t i = 0; i < 16; i++) {
        for (size_t j = 0; j < i; j++) {
            cr_assert_str_neq(palette_colour(i), palette_colour(j));
        }
        cr_assert_str_neq(palette_dashes(i), palette_dashes(i + 1));
    }
}
