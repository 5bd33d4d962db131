#include <string.h>

#include "base/random.h"
#include "formats/opendrive/lanelets.h"
#include "formats/opendrive/opendrive.h"
#include "support/check.h"

#define WIDTH(a) "<width sOffset='0' a='" #a "' b='0' c='0' d='0'/>"
#define LANE(id, inside) "<lane id='" #id "' type='driving'>" inside "</lane>"
#define SECTION(s, left, right) \
    "<laneSection s='" #s "'><left>" left "</left><right>" right "</right></laneSection>"
#define TWO_WAY SECTION(0, LANE(1, WIDTH(3)), LANE(-1, WIDTH(4)))
#define ROAD(attributes, more, lanes)                                                         \
    "<road id='r' length='100' " attributes "><planView><geometry s='0' x='0' y='0' hdg='0' " \
    "length='100'><line/></geometry></planView>\n" more "<lanes>" lanes "</lanes></road>"

static Arena arena;
static Error error;

static void finish(void)
{
    arena_free(&arena);
}

TestSuite(opendrive, .fini = finish);

static const OdrNetwork *try_read(const char *roads)
{
    error = (Error){0};
    const char *text = arena_printf(&arena, "<OpenDRIVE>%s</OpenDRIVE>", roads);
    const XmlNode *root = xml_parse(text, "r.xodr", &arena, &error);
    return root != NULL ? opendrive_read(root, "r.xodr", &arena, &error) : NULL;
}

static const OdrNetwork *network_of(const char *roads)
{
    const OdrNetwork *network = try_read(roads);
    assert_that(network != NULL, "%s", error.message);
    return network;
}

static const OdrRoad *road_of(const char *start, double length, const char *shape)
{
    return network_of(arena_printf(&arena,
                                   "<road id='r' length='%.17g'><planView><geometry s='0' %s "
                                   "length='%.17g'>%s</geometry></planView><lanes>" TWO_WAY
                                   "</lanes></road>",
                                   length, start, length, shape))
        ->roads;
}

static void expect_point(const OdrRoad *road, double s, double x, double y, double heading)
{
    const OdrPoint point = odr_road_point(road, s, 0);
    assert_near(point.position.x, x, 1e-8);
    assert_near(point.position.y, y, 1e-8);
    assert_near(point.heading, heading, 1e-8);
}

static void expect_refusal(const char *roads, const char *words)
{
    cr_assert(try_read(roads) == NULL && strstr(error.message, words) != NULL, "%s: %s", words,
              error.message);
}

Test(opendrive, an_arc_is_a_circle_and_runs_on_straight_past_its_end)
{
    const OdrRoad *road = road_of("x='1' y='2' hdg='0'", 10 * PI, "<arc curvature='-0.05'/>");
    expect_point(road, 10 * PI, 21, -18, -PI / 2);
    expect_point(road, 10 * PI + 5, 21, -23, -PI / 2);
    assert_near(odr_road_point(road, 3, -4).curvature, -1.0 / 16, 1e-12);
}

/* The figures of these tests are from SciPy's fresnel, quad and brentq. */
Test(opendrive, a_spiral_follows_the_fresnel_integrals)
{
    const OdrRoad *road = road_of("x='0' y='0' hdg='0'", 300,
                                  "<spiral curvStart='0' curvEnd='0.09424777960769379'/>");
    expect_point(road, 100, 77.98934003768229, 43.82591473903547, PI / 2);
    expect_point(road, 300, 60.57207892976856, 49.63129989673750, 4.5 * PI);
    road = road_of("x='10' y='-5' hdg='0.3'", 80, "<spiral curvStart='0.02' curvEnd='-0.05'/>");
    expect_point(road, 33, 39.34348663422873, 9.95117963891293, 0.4835625);
    expect_point(road, 80, 82.53940841618851, 8.148096041218187, -0.9);
}

Test(opendrive, s_on_a_poly3_is_the_length_of_its_curve)
{
    /* v = u^2 / 40 from u = 0 to 20 is 10 (sqrt 2 + asinh 1) long. */
    const double length = 10 * (sqrt(2) + asinh(1));
    const OdrRoad *road =
        road_of("x='0' y='0' hdg='0'", 30, "<poly3 a='0' b='0' c='0.025' d='0'/>");
    expect_point(road, length, 20, 10, PI / 4);
    assert_near(odr_road_point(road, 0, 0).curvature, 0.05, 1e-12);
}

Test(opendrive, a_param_poly3_is_the_same_curve_in_either_range_of_p)
{
    const double l = 37.664709524523495;
    const char *const shapes[] = {
        "<paramPoly3 aU='0' bU='40' cU='-6' dU='2' aV='0' bV='0' cV='15' dV='-5'/>",
        arena_printf(&arena,
                     "<paramPoly3 aU='0' bU='%.17g' cU='%.17g' dU='%.17g' aV='0' bV='0' cV='%.17g' "
                     "dV='%.17g' pRange='arcLength'/>",
                     40 / l, -6 / l / l, 2 / l / l / l, 15 / l / l, -5 / l / l / l)};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        const OdrRoad *road = road_of("x='0' y='0' hdg='0'", l, shapes[i]);
        expect_point(road, l / 3, 12.449285115955083, 1.4159323734412725, 0.21895946061554067);
        expect_point(road, l, 36, 10, atan2(15, 34));
    }
}

Test(opendrive, widths_add_up_from_the_lane_offset_and_count_from_their_section)
{
    const OdrRoad *road =
        network_of(ROAD("", "",
                        "<laneOffset s='20' a='1' b='0.01' c='0' d='0'/>" TWO_WAY SECTION(
                            50, "",
                            LANE(-2, WIDTH(2)) LANE(
                                -1, WIDTH(3) "<width sOffset='10' a='3' b='0.1' c='0' d='0'/>"))))
            ->roads;
    const OdrLane *outer = odr_lane(odr_section_at(road, 70), -2);
    assert_near(odr_lane_span(outer, 70).high, 1.5 - 4, 1e-12);
    assert_near(odr_lane_point(outer, 70, 0.25).position.y, 1.5 - 5 + 0.25, 1e-12);
    assert_near(odr_lane_point(outer, 70, 0).heading, atan(0.01 - 0.1), 1e-12);
    assert_near(odr_lane_span(odr_lane(odr_section_at(road, 10), 1), 10).high, 3, 0);
    cr_assert_null(odr_lane(odr_section_at(road, 70), 1));
}

Test(opendrive, a_border_is_the_outer_edge_of_its_lane)
{
    const OdrRoad *road =
        network_of(ROAD("", "",
                        SECTION(0, "",
                                LANE(-1, "<border sOffset='0' a='-3' b='0' c='0' d='0'/>") LANE(
                                    -2, "<border sOffset='0' a='-5' b='-0.02' c='0' d='0'/>"))))
            ->roads;
    const Interval span = odr_lane_span(odr_lane(road->sections, -2), 50);
    cr_assert(span.low == -6 && span.high == -3);
}

Test(opendrive, lanelets_run_the_way_that_the_driving_side_says)
{
    for (int keeps_left = 0; keeps_left < 2; keeps_left++) {
        const OdrNetwork *network =
            network_of(keeps_left ? ROAD("rule='LHT'", "", TWO_WAY) : ROAD("", "", TWO_WAY));
        const Lanelet *south = odr_lanelet(network, odr_lane(network->roads->sections, -1), 0);
        cr_assert_str_eq(south->id, "r/0/-1");
        assert_near(south->left[0].x, keeps_left ? 100 : 0, 0);
        assert_near(south->left[0].y, keeps_left ? -4 : 0, 0);
        const LaneletNeighbor other = south->beside[keeps_left ? LANELET_RIGHT : LANELET_LEFT];
        cr_assert(other.oncoming && strcmp(other.lanelet->id, "r/0/1") == 0);
        cr_assert_null(south->beside[keeps_left ? LANELET_LEFT : LANELET_RIGHT].lanelet);
    }
}

Test(opendrive, a_section_of_no_length_does_not_break_a_lane)
{
#define LINKED LANE(-1, "<link><successor id='-1'/></link>" WIDTH(3))
    const LaneletMap *map =
        &network_of(
             ROAD("", "", SECTION(0, "", LINKED) SECTION(50, "", LINKED) SECTION(50, "", LINKED)))
             ->map;
    cr_assert(map->count == 2 && map->lanelets[0].successor_count == 1);
    cr_assert_str_eq(map->lanelets[0].successors[0]->id, "r/2/-1");
}

Test(opendrive, where_roads_cross_a_point_is_on_the_one_that_runs_its_way)
{
    const OdrNetwork *network =
        network_of(ROAD("", "", TWO_WAY) "<road id='north' length='400'><planView><geometry s='0' "
                                         "x='50' y='-20' hdg='1.5707963' "
                                         "length='400'><line/></geometry></planView><lanes>" TWO_WAY
                                         "</lanes></road>");
    cr_assert_str_eq(odr_locate(network, (Vec2){51, -1}, 0).road->id, "r");
    cr_assert_str_eq(odr_locate(network, (Vec2){51, -1}, PI / 2).road->id, "north");
    const OdrPlace past = odr_locate(network, (Vec2){130, -1}, NAN);
    cr_assert(past.s == 100 && past.lane->id == -1 && past.gap == 30);
}

static const char *random_road(Random *random)
{
    const double length = random_uniform(random, 10, 60);
    const double bend = random_uniform(random, -0.04, 0.04);
    const double other = random_uniform(random, -0.04, 0.04);
    const char *const shapes[] = {
        "<line/>", arena_printf(&arena, "<arc curvature='%g'/>", bend),
        arena_printf(&arena, "<spiral curvStart='%g' curvEnd='%g'/>", bend, other),
        arena_printf(&arena, "<poly3 a='0' b='0' c='%g' d='%g'/>", bend / 4, other / 12 / length)};
    const char *shape = shapes[random_int(random, 0, 3)];
    return arena_printf(
        &arena,
        "<road id='r' length='%g'><planView><geometry s='0' x='7' y='-3' hdg='%g' length='%g'>%s"
        "</geometry></planView><lanes><laneOffset s='0' a='0' b='0' c='%g' d='%g'/>" SECTION(
            0, LANE(1, WIDTH(3)),
            LANE(-1, WIDTH(3) "<width sOffset='5' a='3' b='%g' c='0' d='0'/>")) "</lanes></road>",
        length, 100 * other, length, shape, 3 / square(length), -2 / square(length) / length, bend);
}

static double distance_to_bound(const Vec2 *bound, size_t count, Vec2 point)
{
    double least = INFINITY;
    for (size_t i = 1; i < count; i++) {
        least = lesser(least, vec_distance(point, segment_nearest(bound[i - 1], bound[i], point)));
    }
    return least;
}

Test(opendrive, edges_keep_their_tolerance_and_points_find_their_way_back)
{
    Random random = random_stream(1, "roads");
    for (int trial = 0; trial < 100; trial++) {
        const OdrNetwork *network = network_of(random_road(&random));
        const OdrRoad *road = network->roads;
        const OdrLane *lane = odr_lane(road->sections, -1);
        const Lanelet *lanelet = odr_lanelet(network, lane, 0);
        for (int i = 0; i < 50; i++) {
            const double s = random_uniform(&random, 0, road->length);
            const Vec2 edge = odr_road_point(road, s, odr_lane_span(lane, s).low).position;
            assert_near(distance_to_bound(lanelet->right, lanelet->count, edge), 0, ODR_TOLERANCE);
            const OdrPlace place = odr_locate(network, odr_lane_point(lane, s, 0.2).position, NAN);
            assert_that(place.lane == lane && place.gap == 0, "trial %d: another lane", trial);
            assert_near(place.s, s, 1e-6);
            assert_near(place.offset, 0.2, 1e-6);
        }
    }
}

Test(opendrive, what_changes_motion_is_refused_by_name_and_line)
{
    expect_refusal(ROAD("", "<objects><object s='9' t='-2' height='1'/></objects>", TWO_WAY),
                   "r.xodr: line 2: <object>: stands in lane -1");
    expect_refusal(
        ROAD("",
             "<lateralProfile><superelevation s='0' a='0' b='0.004' c='0' d='0'/></lateralProfile>",
             TWO_WAY),
        "<superelevation>: banking of 0.4 rad");
    expect_refusal(
        ROAD("", "", SECTION(0, "", LANE(-1, WIDTH(3) "<material sOffset='9' friction='0.2'/>"))),
        "<material>: a friction of 0.2");
    expect_refusal(ROAD("", "", TWO_WAY) "<junction id='1' type='virtual'/>", "virtual junctions");
    expect_refusal(ROAD("", "<include file='more.xml'/>", TWO_WAY), "<include>: is not supported");
}

Test(opendrive, faulty_roads_are_refused)
{
    expect_refusal(ROAD("", "", TWO_WAY) ROAD("", "", TWO_WAY), "has the id 'r' too");
    expect_refusal(ROAD("", "", SECTION(0, "", LANE(-2, WIDTH(3)))), "number the lanes");
    expect_refusal(ROAD("", "", SECTION(0, "", LANE(-1, ""))), "needs a <width>");
    expect_refusal(ROAD("", "", SECTION(0, "", LANE(-1, WIDTH(nan)))), "a is 'nan'");
    expect_refusal(ROAD("", "", SECTION(0, "", LANE(-1, WIDTH(1e20)))), "past the limit");
    expect_refusal(ROAD("rule='left'", "", TWO_WAY), "rule is 'left'");
    expect_refusal(ROAD("", "", TWO_WAY SECTION(120, "", "")), "from 0 to 100");
}

Test(opendrive, looks_are_passed_over_and_one_friction_is_kept)
{
    const OdrNetwork *network = network_of(ROAD(
        "", "<objects><object s='9' t='-6' height='1'/></objects>",
        SECTION(0, "", LANE(-1, WIDTH(3) "<roadMark/><material sOffset='0' friction='0.4'/>"))));
    cr_assert_str_eq(network->passed_over, "road marks, objects (none can be hit)");
    assert_near(network->friction, 0.4, 0);
}
