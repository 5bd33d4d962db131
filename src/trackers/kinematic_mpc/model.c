#include "trackers/kinematic_mpc/model.h"

KinematicRates kinematic_rates(const CarChassis *car, double heading, double steer)
{
    /* tan(slip angle) = share tan(steer) */
    double share = car->rear_axle / (car->front_axle + car->rear_axle);
    Vec2 wheel = vec_from_angle(steer);
    Vec2 slip = {wheel.x, share * wheel.y};
    double scale = 1 / vec_length(slip);
    slip = vec_scale(slip, scale);
    double slip_by_steer = share * square(scale);

    Vec2 course = vec_from_frame(slip, vec_from_angle(heading));
    return (KinematicRates){
        .across = {course.y, course.x, course.x * slip_by_steer},
        .turn = {slip.y / car->rear_axle, 0, slip.x * slip_by_steer / car->rear_axle},
    };
}
