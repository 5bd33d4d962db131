#include "planners/qian/potential.h"

static const double descent_tolerance = 0.004; /* m */

/* Within this share of the radius the potential is level, as eq. 17 is infinite at the centre. */
static const double core_share = 0.05;

enum {
    MAX_DESCENT = 64
};

/* The d / r of eq. 17, squared. */
static double squared_share(const QianRepeller *repeller, double d)
{
    return square(repeller->along) + square((d - repeller->center) / repeller->reach);
}

double qian_section_potential(const QianSection *section, double d)
{
    double potential = 0.5 * square(d - section->attractor);
    for (size_t i = 0; i < section->count; i++) {
        const QianRepeller *repeller = &section->repellers[i];
        double share = clamp(sqrt(squared_share(repeller, d)), core_share, 1);
        potential +=
            0.5 * section->ratio * repeller->across * square(repeller->reach * (1 / share - 1));
    }
    return potential;
}

double qian_section_force(const QianSection *section, double d)
{
    double force = section->attractor - d;
    for (size_t i = 0; i < section->count; i++) {
        const QianRepeller *repeller = &section->repellers[i];
        double squared = greater(squared_share(repeller, d), square(core_share));
        if (squared < 1) {
            force += section->ratio * repeller->across * (1 - sqrt(squared)) / square(squared) *
                     (d - repeller->center);
        }
    }
    return force;
}

double qian_section_descend(const QianSection *section, double d, double step)
{
    double before = 0;
    bool bracketed = false;
    for (int i = 0; i < MAX_DESCENT && step > descent_tolerance; i++) {
        double force = qian_section_force(section, d);
        bracketed |= force * before < 0;
        step *= bracketed ? 0.5 : 1;
        double next = clamp(d + copysign(step, force), section->bounds.low, section->bounds.high);
        if (fabs(force) < descent_tolerance || next == d) {
            break;
        }
        d = next;
        before = force;
    }
    return d;
}

/* The force is taken where the step ends, since eq. 18 is too stiff for an explicit step. That is
 * the balance of the field and a spring to d, which merges with the attraction. */
double qian_section_advance(const QianSection *section, double d, double lead, double step)
{
    double attracted = (section->attractor + lead * d) / (1 + lead);
    if (section->count == 0) {
        return attracted;
    }
    QianSection held = *section;
    held.attractor = attracted;
    held.ratio /= 1 + lead;
    held.bounds = interval_with(section->bounds, attracted);
    return qian_section_descend(&held, attracted, step);
}

size_t qian_section_contact(const QianSection *section, double d)
{
    for (size_t i = 0; i < section->count; i++) {
        const QianRepeller *repeller = &section->repellers[i];
        if (repeller->along == 0 && fabs(d - repeller->center) < repeller->contact) {
            return i;
        }
    }
    return section->count;
}

double qian_section_anneal(const QianSection *section, double d, const QianAnnealing *annealing,
                           Random *random)
{
    double potential = qian_section_potential(section, d);
    double temperature = annealing->temperature * potential;
    double best = NAN;
    double lowest = INFINITY;
    for (int i = 0; i < annealing->moves; i++) {
        double angle = random_uniform(random, -annealing->max_angle, annealing->max_angle);
        double trial =
            clamp(d + annealing->stride * sin(angle), section->bounds.low, section->bounds.high);
        double rise = qian_section_potential(section, trial) - potential;
        if (rise <= 0 || random_uniform(random, 0, 1) < exp(-rise / temperature)) {
            d = trial;
            potential += rise;
            if (potential < lowest && qian_section_contact(section, d) == section->count) {
                best = d;
                lowest = potential;
            }
        }
        temperature *= annealing->cooling;
    }
    return best;
}
