#include <stdlib.h>
#include <string.h>

#include "base/scalar.h"
#include "io/csv_writer.h"
#include "support/check.h"

/* The rows fall differently across the buffer's end each time, and some texts exceed its room. */
Test(csv_writer, a_buffer_keeps_plain_quoted_and_long_texts_in_order_across_its_flushes)
{
    static CsvBuffer buffer;
    char *written = NULL;
    char *expected = NULL;
    size_t sizes[2];
    FILE *file = open_memstream(&written, &sizes[0]);
    FILE *reference = open_memstream(&expected, &sizes[1]);
    cr_assert(file != NULL && reference != NULL);
    csv_buffer_start(&buffer, file);

    char word[2 * CSV_ROOM] = "";
    for (int i = 0; i + 1 < (int)sizeof word; i++) {
        word[i] = i % 300 == 299 ? '7' : 'w';
        bool odd = i % 200 == 0;
        const Cell cells[] = {cell_number(i + 0.5),
                              cell_text(word),
                              cell_number(NAN),
                              cell_text(odd ? "-a" : "a-b"),
                              cell_text(odd ? "x,\"y" : ""),
                              cell_digits("-12")};
        buffer.sink.add(&buffer.sink, cells, COUNT_OF(cells));
        fprintf(reference, "%d.5,%s,,%s,-12\n", i, word, odd ? "\"'-a\",\"x,\"\"y\"" : "a-b,");
    }
    csv_buffer_flush(&buffer);
    fclose(file);
    fclose(reference);
    cr_assert(strcmp(written, expected) == 0);
    free(written);
    free(expected);
}
