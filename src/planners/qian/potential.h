/* The potential field of Qian et al. (2023), section 2.3, across the road at one station: the force
 * that moves a point, and the simulated annealing that leaves a local minimum. */
#pragma once

#include "base/random.h"
#include "base/scalar.h"

enum {
    QIAN_MAX_REPELLERS = 16
};

/* An obstacle's field is an ellipse: r long, and `reach` wide to either side of `center`. */
typedef struct {
    double along; /* the gap along the road over r; 0 beside it */
    double center, reach;
    double contact; /* the vehicle's centre is too near within this of `center` */
    double across;  /* the share of its force that acts across the road; 1 beside it */
} QianRepeller;

typedef struct {
    double attractor;
    double ratio; /* k_rep / k_att */
    Interval bounds;
    QianRepeller repellers[QIAN_MAX_REPELLERS];
    size_t count;
} QianSection;

/* Eqs. 6 and 17 over k_att, in m2. */
double qian_section_potential(const QianSection *section, double d);

/* Eqs. 7 and 18 over k_att, to the left. */
double qian_section_force(const QianSection *section, double d);

/* Where the force carries a point from d, in steps that begin at `step` metres. */
double qian_section_descend(const QianSection *section, double d, double step);

/* The next point of the path from d. The attracting point lies `lead` steps down the road, so the
 * resultant moves the point across by the force over `lead`. */
double qian_section_advance(const QianSection *section, double d, double lead, double step);

/* The first repeller that the vehicle at d would touch, or `count` for none. */
size_t qian_section_contact(const QianSection *section, double d);

typedef struct {
    double temperature; /* at first, as a multiple of the potential in the local minimum */
    double cooling;
    double stride;    /* m of one move */
    double max_angle; /* of a move to the road (eq. 20) */
    int moves;
} QianAnnealing;

/* The lowest place free of contact that a Metropolis walk from d finds; NAN if it finds none. */
double qian_section_anneal(const QianSection *section, double d, const QianAnnealing *annealing,
                           Random *random);
