#include "formats/openscenario/grammar.h"

#include <string.h>

typedef enum {
    HOLDS_ANY,    /* of its children, each once unless it is marked + */
    HOLDS_ONE,    /* of them */
    HOLDS_UNREAD, /* it is not looked into */
} ElementContent;

typedef struct {
    const char *names; /* these three are lists of words */
    const char *attributes;
    const char *children;
    ElementContent content;
} ElementRule;

#define POSITIONS                                                                           \
    "WorldPosition RelativeWorldPosition RelativeObjectPosition RoadPosition LanePosition " \
    "RelativeRoadPosition RelativeLanePosition RoutePosition TrajectoryPosition"
#define DISTANCE "value rule freespace coordinateSystem relativeDistanceType routingAlgorithm"
#define DECLARED "ParameterDeclarations "

// clang-format off
static const ElementRule rules[] = {
    {"FileHeader ParameterDeclarations MonitorDeclarations CatalogLocations Properties SceneGraphFile "
     "TrafficSignals UsedArea ObjectController ControllerAction ActivateControllerAction "
     "AppearanceAction EnvironmentAction InfrastructureAction SetMonitorAction VisibilityAction "
     "TrailerHitch TrailerCoupler AdditionalAxle None DeleteEntityAction", NULL, NULL, HOLDS_UNREAD},
    {"OpenSCENARIO OpenScenario", NULL, DECLARED "FileHeader VariableDeclarations MonitorDeclarations "
     "CatalogLocations RoadNetwork Entities Storyboard", HOLDS_ANY},
    {"VariableDeclarations", "", "VariableDeclaration+", HOLDS_ANY},
    {"VariableDeclaration", "name variableType value", "", HOLDS_ANY},
    {"RoadNetwork", "", "LogicFile SceneGraphFile TrafficSignals UsedArea", HOLDS_ANY},
    {"LogicFile", "filepath", "", HOLDS_ANY},

    {"Entities", "", "ScenarioObject+", HOLDS_ANY},
    {"ScenarioObject", "name", "Vehicle Pedestrian MiscObject ObjectController+", HOLDS_ANY},
    {"Vehicle", "name vehicleCategory mass model3d role", DECLARED "BoundingBox Performance Axles "
     "Properties TrailerHitch TrailerCoupler Trailer", HOLDS_ANY},
    {"Trailer", "", "TrailerRef", HOLDS_ANY},
    {"Pedestrian MiscObject", "name pedestrianCategory miscObjectCategory mass model model3d role",
     DECLARED "BoundingBox Properties", HOLDS_ANY},
    {"BoundingBox", "", "Center Dimensions", HOLDS_ANY},
    {"Center", "x y z", "", HOLDS_ANY},
    {"Dimensions", "length width height", "", HOLDS_ANY},
    {"Performance", "maxSpeed maxAcceleration maxDeceleration maxAccelerationRate "
     "maxDecelerationRate", "", HOLDS_ANY},
    {"Axles", "", "FrontAxle RearAxle AdditionalAxle+", HOLDS_ANY},
    {"FrontAxle RearAxle", "maxSteering wheelDiameter trackWidth positionX positionZ", "", HOLDS_ANY},

    {"Storyboard", "", "Init Story+ StopTrigger", HOLDS_ANY},
    {"Init", "", "Actions", HOLDS_ANY},
    {"Actions", "", "GlobalAction+ Private+", HOLDS_ANY},
    {"Private", "entityRef", "PrivateAction+", HOLDS_ANY},
    {"Story", "name", DECLARED "Act+", HOLDS_ANY},
    {"Act", "name", "ManeuverGroup+ StartTrigger StopTrigger", HOLDS_ANY},
    {"ManeuverGroup", "name maximumExecutionCount", "Actors Maneuver+", HOLDS_ANY},
    {"Actors", "selectTriggeringEntities", "EntityRef+", HOLDS_ANY},
    {"EntityRef TrailerRef", "entityRef", "", HOLDS_ANY},
    {"Maneuver", "name", DECLARED "Event+", HOLDS_ANY},
    {"Event", "name priority maximumExecutionCount", "Action+ StartTrigger", HOLDS_ANY},
    {"Action", "name", "GlobalAction PrivateAction", HOLDS_ONE},

    {"GlobalAction", "", "EntityAction VariableAction ParameterAction EnvironmentAction "
     "InfrastructureAction SetMonitorAction", HOLDS_ONE},
    {"EntityAction", "entityRef", "AddEntityAction DeleteEntityAction", HOLDS_ONE},
    {"VariableAction ParameterAction", "variableRef parameterRef parameterValue parameterType",
     "SetAction ModifyAction", HOLDS_ONE},
    {"ModifyAction", "", "Rule", HOLDS_ONE},
    {"Rule", "", "AddValue MultiplyByValue", HOLDS_ONE},
    {"SetAction AddValue MultiplyByValue AbsoluteTargetSpeed AbsoluteTargetLane "
     "AbsoluteTargetLaneOffset TraveledDistanceCondition Knot", "value", "", HOLDS_ANY},
    {"PrivateAction", "", "LongitudinalAction LateralAction SynchronizeAction TeleportAction "
     "RoutingAction ControllerAction ActivateControllerAction AppearanceAction VisibilityAction",
     HOLDS_ONE},
    {"LongitudinalAction", "", "SpeedAction LongitudinalDistanceAction", HOLDS_ONE},
    {"SpeedAction", "", "SpeedActionDynamics SpeedActionTarget", HOLDS_ANY},
    {"SpeedActionDynamics LaneChangeActionDynamics", "dynamicsShape dynamicsDimension value "
     "followingMode", "", HOLDS_ANY},
    {"SpeedActionTarget", "", "AbsoluteTargetSpeed RelativeTargetSpeed", HOLDS_ONE},
    {"RelativeTargetSpeed", "entityRef value speedTargetValueType continuous", "", HOLDS_ANY},
    {"LongitudinalDistanceAction", "entityRef continuous distance timeGap freespace displacement "
     "coordinateSystem", "DynamicConstraints", HOLDS_ANY},
    {"DynamicConstraints", "maxSpeed maxAcceleration maxDeceleration", "", HOLDS_ANY},
    {"LateralAction", "", "LaneChangeAction LaneOffsetAction", HOLDS_ONE},
    {"LaneChangeAction", "targetLaneOffset", "LaneChangeActionDynamics LaneChangeTarget", HOLDS_ANY},
    {"LaneChangeTarget", "", "AbsoluteTargetLane RelativeTargetLane", HOLDS_ONE},
    {"RelativeTargetLane RelativeTargetLaneOffset", "entityRef value", "", HOLDS_ANY},
    {"LaneOffsetAction", "continuous", "LaneOffsetActionDynamics LaneOffsetTarget", HOLDS_ANY},
    {"LaneOffsetActionDynamics", "dynamicsShape maxLateralAcc", "", HOLDS_ANY},
    {"LaneOffsetTarget", "", "AbsoluteTargetLaneOffset RelativeTargetLaneOffset", HOLDS_ONE},
    {"SynchronizeAction", "masterEntityRef targetTolerance targetToleranceMaster",
     "TargetPositionMaster TargetPosition FinalSpeed", HOLDS_ANY},
    {"FinalSpeed", "", "AbsoluteSpeed RelativeSpeedToMaster", HOLDS_ONE},
    {"AbsoluteSpeed RelativeSpeedToMaster", "value speedTargetValueType",
     "TargetDistanceSteadyState TargetTimeSteadyState", HOLDS_ANY},
    {"TargetDistanceSteadyState", "distance", "", HOLDS_ANY},
    {"TargetTimeSteadyState", "time", "", HOLDS_ANY},
    {"TeleportAction AddEntityAction AcquirePositionAction", "", "Position", HOLDS_ONE},
    {"RoutingAction", "", "AssignRouteAction FollowTrajectoryAction AcquirePositionAction", HOLDS_ONE},
    {"AssignRouteAction RouteRef", "", "Route", HOLDS_ONE},
    {"Route", "name closed", DECLARED "Waypoint+", HOLDS_ANY},
    {"Waypoint", "routeStrategy", "Position", HOLDS_ONE},
    {"FollowTrajectoryAction", "initialDistanceOffset", "Trajectory TrajectoryRef TimeReference "
     "TrajectoryFollowingMode", HOLDS_ANY},
    {"TrajectoryRef", "", "Trajectory", HOLDS_ONE},
    {"TimeReference", "", "None Timing", HOLDS_ANY},
    {"Timing", "domainAbsoluteRelative offset scale", "", HOLDS_ANY},
    {"TrajectoryFollowingMode", "followingMode", "", HOLDS_ANY},
    {"Trajectory", "name closed", DECLARED "Shape", HOLDS_ANY},
    {"Shape", "", "Polyline Clothoid ClothoidSpline Nurbs", HOLDS_ONE},
    {"Nurbs", "order", "ControlPoint+ Knot+", HOLDS_ANY},
    {"ControlPoint", "time weight", "Position", HOLDS_ONE},
    {"Polyline", "", "Vertex+", HOLDS_ANY},
    {"Vertex", "time", "Position", HOLDS_ONE},
    {"Clothoid", "curvature curvatureDot curvaturePrime length startTime stopTime", "Position", HOLDS_ONE},
    {"ClothoidSpline", "timeEnd", "ClothoidSplineSegment+", HOLDS_ANY},
    {"ClothoidSplineSegment", "curvatureStart curvatureEnd length hOffset timeStart",
     "PositionStart", HOLDS_ANY},

    {"Position PositionStart TargetPosition TargetPositionMaster", "", POSITIONS, HOLDS_ONE},
    {"WorldPosition", "x y z h p r", "", HOLDS_ANY},
    {"RelativeWorldPosition RelativeObjectPosition", "entityRef dx dy dz", "Orientation", HOLDS_ANY},
    {"RoadPosition", "roadId s t", "Orientation", HOLDS_ANY},
    {"LanePosition", "roadId laneId s offset", "Orientation", HOLDS_ANY},
    {"RelativeRoadPosition", "entityRef ds dt", "Orientation", HOLDS_ANY},
    {"RelativeLanePosition", "entityRef dLane ds dsLane offset", "Orientation", HOLDS_ANY},
    {"RoutePosition", "", "RouteRef InRoutePosition Orientation", HOLDS_ANY},
    {"InRoutePosition", "", "FromRoadCoordinates FromLaneCoordinates", HOLDS_ONE},
    {"FromRoadCoordinates", "pathS t", "", HOLDS_ANY},
    {"FromLaneCoordinates", "pathS laneId laneOffset", "", HOLDS_ANY},
    {"TrajectoryPosition", "s t", "TrajectoryRef Orientation", HOLDS_ANY},
    {"Orientation", "type h p r", "", HOLDS_ANY},

    {"StartTrigger StopTrigger", "", "ConditionGroup+", HOLDS_ANY},
    {"ConditionGroup", "", "Condition+", HOLDS_ANY},
    {"Condition", "name delay conditionEdge", "ByValueCondition ByEntityCondition", HOLDS_ONE},
    {"ByValueCondition", "", "SimulationTimeCondition StoryboardElementStateCondition "
     "ParameterCondition VariableCondition", HOLDS_ONE},
    {"SimulationTimeCondition", "value rule", "", HOLDS_ANY},
    {"StoryboardElementStateCondition", "storyboardElementType storyboardElementRef state", "", HOLDS_ANY},
    {"ParameterCondition VariableCondition", "variableRef parameterRef parameterValue parameterType "
     "value rule", "", HOLDS_ANY},
    {"ByEntityCondition", "", "TriggeringEntities EntityCondition", HOLDS_ANY},
    {"TriggeringEntities", "triggeringEntitiesRule", "EntityRef+", HOLDS_ANY},
    {"EntityCondition", "", "SpeedCondition RelativeSpeedCondition AccelerationCondition "
     "StandStillCondition TraveledDistanceCondition ReachPositionCondition DistanceCondition "
     "RelativeDistanceCondition TimeHeadwayCondition TimeToCollisionCondition CollisionCondition "
     "AngleCondition RelativeAngleCondition EndOfRoadCondition OffroadCondition", HOLDS_ONE},
    {"SpeedCondition AccelerationCondition", "value rule direction", "", HOLDS_ANY},
    {"RelativeSpeedCondition", "entityRef value rule direction", "", HOLDS_ANY},
    {"StandStillCondition EndOfRoadCondition OffroadCondition", "duration", "", HOLDS_ANY},
    {"ReachPositionCondition", "tolerance", "Position", HOLDS_ONE},
    {"DistanceCondition", DISTANCE " alongRoute", "Position", HOLDS_ONE},
    {"RelativeDistanceCondition TimeHeadwayCondition", DISTANCE " alongRoute entityRef", "", HOLDS_ANY},
    {"TimeToCollisionCondition", DISTANCE " alongRoute", "TimeToCollisionConditionTarget", HOLDS_ONE},
    {"TimeToCollisionConditionTarget", "", "Position EntityRef", HOLDS_ONE},
    {"CollisionCondition", "", "EntityRef", HOLDS_ONE},
    {"AngleCondition", "angleType angle angleTolerance coordinateSystem", "", HOLDS_ANY},
    {"RelativeAngleCondition", "entityRef angleType angle angleTolerance coordinateSystem", "", HOLDS_ANY},
};
// clang-format on

/* Where the word ends among `words`; NULL if it is not there. */
static const char *find_word(const char *words, const char *word)
{
    const size_t length = strlen(word);
    for (const char *at = strstr(words, word); at != NULL && length > 0;
         at = strstr(at + 1, word)) {
        if ((at == words || at[-1] == ' ') && strchr(" +", at[length]) != NULL) {
            return at + length;
        }
    }
    return NULL;
}

static void check_attributes(Translation *translation, const XmlNode *node, const char *allowed)
{
    for (const char **name = node->attributes; name != NULL && *name != NULL; name += 2) {
        if (find_word(allowed, *name) == NULL && strchr(*name, ':') == NULL &&
            strcmp(*name, "xmlns") != 0) {
            OSC_REFUSE(translation, node, "the attribute %.60s is not supported; veer reads: %s",
                       *name, allowed[0] != '\0' ? allowed : "none");
        }
    }
}

static void refuse_child(Translation *translation, const XmlNode *node, const XmlNode *child,
                         const char *allowed)
{
    char listed[400] = "none";
    size_t length = 0;
    for (; *allowed != '\0' && length + 1 < sizeof listed; allowed++) {
        if (*allowed != '+') {
            listed[length++] = *allowed;
            listed[length] = '\0';
        }
    }
    OSC_REFUSE(translation, child, "is not supported; in <%s> veer reads: %s", node->name, listed);
}

static void check_element(Translation *translation, const XmlNode *node)
{
    const ElementRule *rule = rules;
    while (rule + 1 < rules + COUNT_OF(rules) && find_word(rule->names, node->name) == NULL) {
        rule++;
    }
    if (rule->content == HOLDS_UNREAD) {
        return;
    }
    if (rule->attributes != NULL) {
        check_attributes(translation, node, rule->attributes);
    }
    if (rule->content == HOLDS_ONE && (node->child == NULL || node->child->next != NULL)) {
        OSC_REFUSE(translation, node, "must hold just one of: %s", rule->children);
    }
    for (const XmlNode *child = node->child;
         child != NULL && !error_limit_reached(translation->error); child = child->next) {
        const char *end = find_word(rule->children, child->name);
        if (end == NULL) {
            refuse_child(translation, node, child, rule->children);
        } else if (*end != '+' && xml_child(node, child->name) != child) {
            OSC_REFUSE(translation, child, "is the second in its <%s>; keep one", node->name);
        } else {
            check_element(translation, child);
        }
    }
}

bool osc_check_grammar(Translation *translation)
{
    const int faults = translation->error->count;
    check_element(translation, translation->root);
    return translation->error->count == faults;
}
