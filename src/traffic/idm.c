#include "traffic/idm.h"

const Param idm_params[] = {
    PARAM_REAL(Idm, time_gap, UNIT_S, 1.5, 0.1, 10, CHOSEN, "time kept to the leader"),
    PARAM_REAL(Idm, min_gap, UNIT_M, 2, 0.1, 50, CHOSEN, "gap kept at a standstill"),
    PARAM_REAL(Idm, max_accel, UNIT_MPS2, 1.4, 0.1, 10, CHOSEN, "acceleration from rest"),
    PARAM_REAL(Idm, comfort_decel, UNIT_MPS2, 2, 0.1, 10, CHOSEN, "braking that it aims for"),
    PARAM_REAL(Idm, max_decel, UNIT_MPS2, 8, 0.1, 20, CHOSEN,
               "what its brakes can give, if the road's friction allows"),
    PARAM_BOOL(Idm, lane_changes, false, CHOSEN, "change lanes by MOBIL"),
    PARAM_REAL(Idm, side_margin, UNIT_M, 0.25, 0, 5, CHOSEN | ADVANCED,
               "anything this close beside its path counts as a leader"),
    PARAM_REAL(
        Idm, look_range, UNIT_M, 200, 0, 1e4, CHOSEN | ADVANCED,
        "how far it looks along the road, besides twice the gap it wants to a standing vehicle"),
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
    PARAM_REAL(Mobil, length_ratio, UNIT_NONE, 3, 1, 20, CHOSEN | ADVANCED,
               "a lane change is at least this many times as long as it is wide"),
    PARAM_REAL(Mobil, decision_period, UNIT_S, 0.5, 0, 60, CHOSEN | ADVANCED,
               "time between decisions whether to change lanes"),
    PARAM_REAL(Mobil, settle_time, UNIT_S, 2, 0, 60, CHOSEN | ADVANCED,
               "time from the end of a lane change to the next decision"),
    PARAM_END,
};

const Param driver_params[] = {
    PARAM_GROUP(Driver, idm, idm_params),
    PARAM_GROUP(Driver, mobil, mobil_params),
    PARAM_END,
};
