#include "traffic/idm.h"

const Param idm_params[] = {
    PARAM_REAL(Idm, time_gap, UNIT_S, 1.5, 0.1, 10, CHOSEN, "time kept to the leader"),
    PARAM_REAL(Idm, min_gap, UNIT_M, 2, 0.1, 50, CHOSEN, "gap kept at a standstill"),
    PARAM_REAL(Idm, max_accel, UNIT_MPS2, 1.4, 0.1, 10, CHOSEN, "acceleration from rest"),
    PARAM_REAL(Idm, comfort_decel, UNIT_MPS2, 2, 0.1, 10, CHOSEN, "braking that it aims for"),
    PARAM_REAL(Idm, max_decel, UNIT_MPS2, 8, 0.1, 20, CHOSEN,
               "what its brakes can give, if the road's friction allows"),
    PARAM_BOOL(Idm, lane_changes, false, CHOSEN, "change lanes by MOBIL"),
    PARAM_END,
};

const Param mobil_params[] = {
    PARAM_REAL(Mobil, politeness, UNIT_NONE, 0.3, 0, 1, CHOSEN,
               "weight of what a lane change gains or costs the followers"),
    PARAM_REAL(Mobil, threshold, UNIT_MPS2, 0.2, 0, 10, CHOSEN,
               "least gain for which it changes lanes"),
    PARAM_REAL(Mobil, safe_decel, UNIT_MPS2, 3, 0.1, 20, CHOSEN,
               "hardest braking that a lane change may ask of anybody"),
    PARAM_REAL(Mobil, change_time, UNIT_S, 4, 0.5, 30, CHOSEN, "how long a lane change takes"),
    PARAM_END,
};

const Param driver_params[] = {
    PARAM_GROUP(Driver, idm, idm_params),
    PARAM_GROUP(Driver, mobil, mobil_params),
    PARAM_END,
};
