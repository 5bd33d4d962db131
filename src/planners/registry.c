#include "planners/planner.h"

extern const PlannerType cruise_planner;
extern const PlannerType pfbm_planner;
extern const PlannerType hpfsm_planner;
extern const PlannerType astar_planner;
extern const PlannerType astar_wide_planner;
extern const PlannerType astar_apf_planner;
extern const PlannerType bezier_risk_planner;
extern const PlannerType apf_planner;
extern const PlannerType apf_droplet_planner;
extern const PlannerType dwa_planner;
extern const PlannerType bezier_planner;
extern const PlannerType frenet_planner;
extern const PlannerType spacetime_planner;
extern const PlannerType mppi_planner;
extern const PlannerType careful_driver_planner;
extern const PlannerType r157_rule_planner;
extern const PlannerType rss_planner;
extern const PlannerType fsm_planner;

const PartInfo *const planner_registry[] = {
    &cruise_planner.info,
    &pfbm_planner.info,
    &hpfsm_planner.info,
    &astar_planner.info,
    &astar_wide_planner.info,
    &astar_apf_planner.info,
    &bezier_risk_planner.info,
    &apf_planner.info,
    &apf_droplet_planner.info,
    &dwa_planner.info,
    &bezier_planner.info,
    &frenet_planner.info,
    &spacetime_planner.info,
    &mppi_planner.info,
    &careful_driver_planner.info,
    &r157_rule_planner.info,
    &rss_planner.info,
    &fsm_planner.info,
    NULL,
};
