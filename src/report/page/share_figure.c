#include "report/page/share_figure.h"

#include <string.h>

#include "base/text.h"
#include "io/csv_writer.h"

enum {
    LONGEST_LABEL = 40
};

void share_figure(Page *page, const NamedShare *shares, size_t count, const char *axis,
                  const char *caption, Error *error)
{
    Plot *plot = plot_begin(page_figure_set(page), "shares", 720, 90 + 26 * (int)count, error);
    const char *name = NULL;
    FILE *file = plot != NULL ? plot_data(plot, &name) : NULL;
    if (file != NULL) {
        size_t longest = 0;
        fputs("place,percent,low,high\n", file);
        for (size_t i = 0; i < count; i++) {
            const Cell cells[] = {cell_number((double)i), cell_number(100 * shares[i].share),
                                  cell_number(100 * shares[i].interval.low),
                                  cell_number(100 * shares[i].interval.high)};
            char label[LONGEST_LABEL] = "";
            text_append(label, sizeof label, "%s", shares[i].label);
            longest = strlen(label) > longest ? strlen(label) : longest;
            csv_put_row(file, cells, COUNT_OF(cells));
            plot_code(plot, "set label ");
            plot_text(plot, label);
            plot_code(plot, " at graph 0, first %zu right offset -1, 0\n", i);
        }
        plot_code(plot,
                  "set lmargin %zu\nunset key\nset xrange [-2:102]\nset yrange [%zu - 0.4:-0.6]\n"
                  "set ytics 1 format '' scale 0\nset xlabel '%s (%%), with its 95%% "
                  "interval'\nplot \\\n",
                  longest + 3, count, axis);
        for (size_t i = 0; i < count; i++) {
            plot_code(plot,
                      "  %s skip 1 every ::%zu::%zu using 2:1:3:4 with xerrorbars lw 2 pt 7 lc rgb "
                      "'%s'%s\n",
                      name, i, i,
                      shares[i].colour != NO_COLOUR ? palette_colour(shares[i].colour) : "#333333",
                      i + 1 < count ? ", \\" : "");
        }
    }
    page_figure(page, plot, caption);
}
