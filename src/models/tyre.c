#include "models/tyre.h"

static const char *const law_names[] = {"linear", "magic-formula", NULL};

const Param tyre_params[] = {
    PARAM_CHOICE(TyreSettings, tyres, law_names, TYRES_LINEAR, CHOSEN,
                 "how the side force grows with the slip angle"),
    PARAM_REAL(TyreSettings, tyre_shape, UNIT_NONE, 1.3, 1, 1.9, CHOSEN,
               "the magic formula's shape factor C"),
    PARAM_REAL(TyreSettings, tyre_curvature, UNIT_NONE, -1, -3, 0.9, CHOSEN,
               "the magic formula's curvature factor E"),
    PARAM_END,
};

/* Up to this argument the series below are exact to 1e-10. */
static const double series_range = 0.1;

/* atan(x) / x */
static double atan_ratio(double x)
{
    if (x > series_range) {
        return atan(x) / x;
    }
    double x2 = x * x;
    double x4 = x2 * x2;
    return (1 - x2 * (1.0 / 3)) + x4 * ((1.0 / 5 - x2 * (1.0 / 7)) + x4 * (1.0 / 9));
}

/* sin(x) / x */
static double sin_ratio(double x)
{
    if (x > series_range) {
        return sin(x) / x;
    }
    double x2 = x * x;
    return (1 - x2 * (1.0 / 6)) + x2 * x2 * (1.0 / 120 - x2 * (1.0 / 5040));
}

/* Pacejka's D sin(C atan(Ba - E (Ba - atan Ba))) as a share of the linear force BCDa. */
static double magic_share(const Tyres *tyres, double slip)
{
    double shape = tyres->law.tyre_shape;
    double x = slip * (tyres->stiffness / (shape * tyres->grip));
    double bent = 1 - tyres->law.tyre_curvature * (1 - atan_ratio(x));
    double share = bent * atan_ratio(x * bent);
    return share * sin_ratio(shape * x * share);
}

TyreResponse tyre_response(const Tyres *tyres, Vec2 velocity, double drive_force)
{
    double rolling_speed = greater(fabs(velocity.x), 1e-9);
    double tangent = fabs(velocity.y) / rolling_speed;
    double slip_share = atan_ratio(tangent);
    double secant = tyres->stiffness * slip_share;
    if (tyres->law.tyres == TYRES_MAGIC_FORMULA) {
        secant *= magic_share(tyres, tangent * slip_share);
    }

    /* Two demands that exceed the friction circle together shrink onto it in proportion. */
    double demand2 = square(drive_force) + square(lesser(secant * tangent, tyres->grip));
    double grip2 = square(tyres->grip);
    double along = demand2 > grip2 ? drive_force * sqrt(grip2 / demand2) : drive_force;
    return (TyreResponse){along, rolling_speed / secant, sqrt(greater(grip2 - square(along), 0))};
}
