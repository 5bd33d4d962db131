#include "base/scale.h"

#include <math.h>
#include <stdlib.h>

#include "base/text.h"

Dimension unit_dimension(Unit unit)
{
    static const Dimension dimensions[] = {
        [UNIT_M] = {1, 0},          [UNIT_S] = {0, 1},      [UNIT_MPS] = {1, -1},
        [UNIT_MPS2] = {1, -2},      [UNIT_MPS3] = {1, -3},  [UNIT_RADPS] = {0, -1},
        [UNIT_RADPS2] = {0, -2},    [UNIT_PER_M] = {-1, 0}, [UNIT_PER_S] = {0, -1},
        [UNIT_KG] = {3, 0},         [UNIT_KGM2] = {5, 0},   [UNIT_N] = {4, -2},
        [UNIT_N_PER_RAD] = {4, -2}, [UNIT_NPS] = {4, -3},   [UNIT_NM] = {5, -2},
        [UNIT_W] = {5, -3},
    };
    return dimensions[unit];
}

double scale_quantity(Scale scale, Dimension dimension, double value)
{
    double factor = pow(scale.size, dimension.size) * pow(scale.time, dimension.time);
    if (fabs(factor - 1) < 1e-12 || value == 0 || !isfinite(value)) {
        return value;
    }
    double shift = pow(10, 11 - floor(log10(fabs(value * factor))));
    return round(value * factor * shift) / shift;
}

static void append_power(DimensionText *out, const char *name, int power)
{
    if (power == 0) {
        return;
    }
    const char *joint = power > 0 ? " " : "/";
    if (out->text[0] == '\0') {
        joint = power > 0 ? "" : "1/";
    }
    text_append(out->text, sizeof out->text, "%s%s", joint, name);
    if (abs(power) > 1) {
        text_append(out->text, sizeof out->text, "^%d", abs(power));
    }
}

DimensionText dimension_text(Dimension dimension)
{
    DimensionText out = {""};
    append_power(&out, "size", dimension.size);
    append_power(&out, "time", dimension.time);
    return out;
}
