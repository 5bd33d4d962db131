#include "report/junit.h"

#include "io/output.h"
#include "report/escape.h"

#define JUNIT_START "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites tests=\""

void junit_case(FILE *out, const GateCase *verdict)
{
    fputs("    <testcase classname=\"", out);
    put_xml(out, verdict->group);
    fputs("\" name=\"", out);
    put_xml(out, verdict->name);
    if (verdict->failure[0] == '\0') {
        fputs("\"/>\n", out);
        return;
    }
    fputs("\">\n      <failure message=\"", out);
    put_xml(out, verdict->failure);
    fputs("\"/>\n    </testcase>\n", out);
}

bool junit_save(const char *path, const char *cases, size_t count, size_t failures, Error *error)
{
    Output output;
    if (!output_open_path(&output, path, JUNIT_START, error)) {
        return false;
    }
    fprintf(output.file,
            JUNIT_START
            "%zu\" failures=\"%zu\">\n"
            "  <testsuite name=\"veer check\" tests=\"%zu\" failures=\"%zu\" errors=\"0\">\n%s"
            "  </testsuite>\n</testsuites>\n",
            count, failures, count, failures, cases);
    return outputs_close(&output, 1, error);
}
