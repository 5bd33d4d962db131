#include "planners/frenet/kernel.h"

#include <string.h>

#include "planners/frenet/kernel_math.h"

/* Numerical tolerances. */
static const float reversing_speed = -0.02F;   /* m/s */
static const float overhang_tolerance = 0.02F; /* m */

/* Bounds within which the frame and the series below hold. */
static const float min_frame_scale = 0.05F;
static const float max_slip_angle = 0.7F; /* rad */

/* A value and its first two derivatives. */
typedef struct {
    float value, first, second;
} FloatDerivatives;

/* `c` points to the lowest term, and the others follow at `stride`; x is the share of the span. */
SIMD_BODY FloatDerivatives quintic(const float *c, size_t stride, float x, float per_span)
{
    float c1 = c[stride];
    float c2 = c[2 * stride];
    float c3 = c[3 * stride];
    float c4 = c[4 * stride];
    float c5 = c[5 * stride];
    return (FloatDerivatives){
        c[0] + x * (c1 + x * (c2 + x * (c3 + x * (c4 + x * c5)))),
        (c1 + x * (2 * c2 + x * (3 * c3 + x * (4 * c4 + x * (5 * c5))))) * per_span,
        (2 * c2 + x * (6 * c3 + x * (12 * c4 + x * (20 * c5)))) * squared(per_span),
    };
}

SIMD_BODY FloatDerivatives longitudinal_at(const ProfileArrays *p, size_t i, float time)
{
    float per_duration = 1 / p->duration[i];
    FloatDerivatives at = quintic(&p->terms[0][i], FRENET_MAX_PROFILES,
                                  float_min(time * per_duration, 1), per_duration);
    float after = time - p->duration[i];
    float tail = float_min(positive_part(after), p->tail[i]);
    float tail_accel = p->tail_accel[i];
    float speed = at.first + tail_accel * tail;
    float later_accel = after < p->tail[i] ? tail_accel : 0;
    return (FloatDerivatives){at.value + 0.5F * (at.first + speed) * tail +
                                  speed * (positive_part(after) - tail),
                              speed, after < 0 ? at.second : later_accel};
}

SIMD_BODY float longitudinal_cost(const KernelParams *params, float speed, float accel, float jerk)
{
    float error = speed - params->wanted_speed;
    float discomfort = positive_part(accel - params->discomfort_accel) +
                       positive_part(-accel - params->discomfort_decel) +
                       positive_part(jerk - params->discomfort_jerk);
    return params->jerk_weight * squared(jerk) + params->accel_weight * squared(accel) +
           params->progress_weight * fabsf(error) +
           params->speeding_weight * squared(positive_part(error)) +
           params->discomfort_weight * discomfort;
}

SIMD_BODY void sample_body(ProfileArrays *restrict p, const KernelParams *restrict shared)
{
    const KernelParams params = *shared;
    const size_t count = frenet_padded_count(p->count);
    const float per_step = 1 / params.step;
    for (size_t i = 0; i < count; i++) {
        FloatDerivatives at = longitudinal_at(p, i, 0);
        p->s[0][i] = p->cost[i] = p->excess[i] = 0;
        p->speed[0][i] = p->slowest[i] = at.first;
        p->accel[0][i] = at.second;
    }
    for (int k = 1; k < FRENET_POINTS; k++) {
        for (size_t i = 0; i < count; i++) {
            FloatDerivatives at = longitudinal_at(p, i, (float)k * params.step);
            float jerk = fabsf(at.second - p->accel[k - 1][i]) * per_step;
            p->s[k][i] = at.value;
            p->speed[k][i] = positive_part(at.first);
            p->accel[k][i] = at.second;
            p->cost[i] += params.step * longitudinal_cost(&params, at.first, at.second, jerk);
            p->slowest[i] = float_min(p->slowest[i], at.first - reversing_speed);
            p->excess[i] += positive_part(at.second - params.max_accel) +
                            positive_part(-at.second - params.max_decel) +
                            positive_part(jerk - params.max_jerk) +
                            positive_part(at.first - params.max_speed);
        }
    }
}

/* The offset and its derivatives by s. */
SIMD_BODY FloatDerivatives offset_at(const ShiftArrays *shifts, size_t j, const StationSample *at)
{
    float per_span = shifts->per_span[j];
    FloatDerivatives d =
        quintic(&shifts->terms[0][j], FRENET_MAX_SHIFTS, float_min(at->u * per_span, 1), per_span);

    float per_step = shifts->per_step_span[j];
    float x = clamp01((at->u - shifts->step_start[j]) * per_step);
    float hump = x * (1 - x);
    float rise = shifts->step[j] * per_step * hump;
    d.value += shifts->step[j] * x * x * x * (10 + x * (6 * x - 15));
    d.first += 30 * rise * hump;
    d.second += 60 * rise * per_step * (1 - 2 * x);
    return (FloatDerivatives){d.value, d.first * at->u_slope,
                              d.second * squared(at->u_slope) + d.first * at->u_bend};
}

/* A candidate at one point, in the world frame (Werling et al., appendix). */
typedef struct {
    float d, axis_x, axis_y;
    float curvature; /* the body's yaw per metre, which is what the steering sets */
    float accel, lat_accel;
    float shift_accel; /* the lateral acceleration that the road's own bend does not explain */
} BodyState;

SIMD_BODY BodyState body_state_at(const ShiftArrays *shifts, size_t j, const StationSample *at,
                                  float before)
{
    FloatDerivatives d = offset_at(shifts, j, at);
    float scale = float_max(1 - at->curvature * d.value, min_frame_scale);
    float scale_rate = -(at->curvature_rate * d.value + at->curvature * d.first);
    float stretch = sqrtf(squared(scale) + squared(d.first));
    float inverse = 1 / stretch;
    float along = scale * inverse;
    float across = d.first * inverse;
    float turn = (along * d.second - across * scale_rate) * inverse;
    float curvature = before + ((at->curvature + turn) * inverse - before) * at->curvature_gain;
    float lag = float_max(float_min(at->lag * curvature, max_slip_angle), -max_slip_angle);
    float lag_cos = 1 - 0.5F * squared(lag);
    float speed2 = squared(at->speed);
    return (BodyState){
        .d = d.value,
        .axis_x = along * lag_cos + across * lag,
        .axis_y = across * lag_cos - along * lag,
        .curvature = curvature,
        .accel = at->accel * stretch + speed2 * (along * scale_rate + across * d.second),
        .lat_accel = speed2 * stretch * (at->curvature + turn),
        .shift_accel = speed2 * stretch * turn,
    };
}

SIMD_BODY float overhang(float d, float reach, FloatInterval edges)
{
    return float_max(d + reach - edges.high, edges.low - d + reach);
}

/* The d of a point at (x, y) in a station's axes. The road bends away under it, and less so on the
 * outside of the bend. The scale is a series, which spares a division. */
SIMD_BODY float offset_of(float x, float y, float curvature)
{
    float inward = float_max(curvature * y, -0.5F);
    return y - 0.5F * curvature * squared(x) * (1 + inward * (1 + 0.65F * inward));
}

/* How far the corners of one end are over the edges; `lever` is to that end, from the centre. */
SIMD_BODY float end_overhang(const BodyState *now, float lever, float half_width, float curvature,
                             FloatInterval edges)
{
    float x = lever * now->axis_x;
    float y = now->d + lever * now->axis_y;
    float skew = half_width * now->axis_y;
    float reach = half_width * fabsf(now->axis_x);
    return float_max(offset_of(x - skew, y + reach, curvature) - edges.high,
                     edges.low - offset_of(x + skew, y - reach, curvature));
}

/* How far the body is over the paved edges. */
SIMD_BODY float body_overhang(const BodyState *now, const StationSample *at,
                              const KernelParams *params)
{
    float width = params->half_width;
    return float_max(
        float_max(end_overhang(now, params->half_length, width, at->curvature, at->front),
                  end_overhang(now, -params->half_length, width, at->curvature, at->rear)),
        overhang(now->d, width, at->middle));
}

SIMD_BODY float shift_cost(const KernelParams *params, const BodyState *now, float lat_jerk)
{
    float discomfort = positive_part(fabsf(now->lat_accel) - params->discomfort_lat_accel) +
                       positive_part(lat_jerk - params->discomfort_lat_jerk);
    return params->jerk_weight * squared(lat_jerk) +
           params->accel_weight * squared(now->shift_accel) +
           params->discomfort_weight * discomfort;
}

SIMD_BODY void evaluate_body(CandidateBatch *restrict out, const ShiftArrays *restrict shifts,
                             const StationSample *restrict stations,
                             const KernelParams *restrict shared)
{
    const KernelParams params = *shared;
    const size_t count = frenet_padded_count(shifts->count);
    const float per_step = 1 / params.step;
    const float per_curvature = 1 / params.max_curvature;
    const float per_grip2 = 1 / squared(params.grip);
    const float steering_scale = params.wheelbase * per_step / params.max_steer_rate;
    float curvature[FRENET_MAX_SHIFTS];
    float shift_accel[FRENET_MAX_SHIFTS];

    /* All candidates share the start. If it is over an edge, that much overhang is allowed. */
    const BodyState start = body_state_at(shifts, 0, &stations[0], params.body_curvature);
    const float allowed_overhang = float_max(
        body_overhang(&start, &stations[0], &params) + overhang_tolerance, params.edge_slack);
    out->count = shifts->count;
    memset(out->violation, 0, sizeof out->violation);
    for (size_t j = 0; j < count; j++) {
        out->cost[j] = shifts->cost[j];
        curvature[j] = start.curvature;
        shift_accel[j] = start.shift_accel;
    }
    for (int k = 1; k < FRENET_POINTS; k++) {
        const StationSample at = stations[k];
        /* The path error from steering that lags grows with the square of the speed. */
        const float steering_factor =
            params.steering_excess_floor + squared(at.speed / params.steering_excess_speed);
        for (size_t j = 0; j < count; j++) {
            BodyState now = body_state_at(shifts, j, &at, curvature[j]);
            float steering = fabsf(now.curvature - curvature[j]) * steering_scale /
                             (1 + squared(params.wheelbase * now.curvature));
            float over = body_overhang(&now, &at, &params);
            float inside_margin = over + params.near_edge_margin +
                                  params.near_edge_margin_growth * fabsf(now.lat_accel);
            float grip = (squared(now.accel) + squared(now.lat_accel)) * per_grip2;
            out->cost[j] +=
                params.step *
                (shift_cost(&params, &now, fabsf(now.shift_accel - shift_accel[j]) * per_step) +
                 params.end_offset_weight * squared(now.d - shifts->target[j]) +
                 params.steer_rate_cost * squared(steering) +
                 params.near_edge_weight * squared(float_min(positive_part(inside_margin), 1)) +
                 params.oncoming_lane_weight *
                     positive_part(overhang(now.d, params.half_width, at.own)));
            out->violation[VIOLATION_CURVATURE][j] +=
                positive_part(fabsf(now.curvature) * per_curvature - 1);
            out->violation[VIOLATION_STEERING][j] += positive_part(steering - 1) * steering_factor;
            out->violation[VIOLATION_FRICTION][j] += positive_part(grip - 1);
            out->violation[VIOLATION_EDGE][j] += positive_part(over - allowed_overhang);
            out->d[k][j] = now.d;
            out->axis_x[k][j] = now.axis_x;
            out->axis_y[k][j] = now.axis_y;
            curvature[j] = now.curvature;
            shift_accel[j] = now.shift_accel;
        }
    }
}

/* The separating-axis test on both boxes' axes, with the obstacle swept over the step. */
SIMD_BODY void check_contact_body(CandidateBatch *restrict out,
                                  const NearbyObstacle *restrict nearby, size_t total,
                                  const KernelParams *restrict params)
{
    const size_t count = frenet_padded_count(out->count);
    const float length = params->half_length;
    const float width = params->half_width;
    const float per_comfort = 1 / params->comfort_clearance;
    const float contact_sharpness = params->contact_sharpness;
    float worst[FRENET_MAX_SHIFTS] = {0};
    for (size_t n = 0; n < total; n++) {
        const NearbyObstacle o = nearby[n];
        const float its_length = o.half_length + fabsf(o.sweep_x * o.axis_x + o.sweep_y * o.axis_y);
        const float its_width = o.half_width + fabsf(o.sweep_y * o.axis_x - o.sweep_x * o.axis_y);
        for (size_t j = 0; j < count; j++) {
            float ax = out->axis_x[o.point][j];
            float ay = out->axis_y[o.point][j];
            float y = o.y - out->d[o.point][j];
            float c = fabsf(ax * o.axis_x + ay * o.axis_y);
            float s = fabsf(ax * o.axis_y - ay * o.axis_x);
            float ahead = fabsf(o.x * ax + y * ay) - length - o.half_length * c - o.half_width * s -
                          fabsf(o.sweep_x * ax + o.sweep_y * ay);
            float beside = fabsf(y * ax - o.x * ay) - width - o.half_length * s - o.half_width * c -
                           fabsf(o.sweep_y * ax - o.sweep_x * ay);
            float its_ahead =
                fabsf(o.x * o.axis_x + y * o.axis_y) - its_length - length * c - width * s;
            float its_beside =
                fabsf(y * o.axis_x - o.x * o.axis_y) - its_width - length * s - width * c;
            float gap =
                float_max(float_max(ahead, beside), float_max(its_ahead, its_beside)) - o.radius;
            float depth = clamp01((o.clearance - gap) * contact_sharpness);
            float in_path = squared(clamp01(1 - its_ahead * o.per_path_length)) *
                            clamp01(1 - (its_beside - o.radius) * per_comfort);
            float nearness = clamp01(1 - gap * (y > 0 ? o.per_comfort_right : o.per_comfort_left));
            worst[j] = float_max(worst[j], o.contact_cost * depth);
            out->cost[j] += o.path_cost * in_path + o.near_cost * squared(nearness);
            out->violation[VIOLATION_CONTACT][j] += o.rejects * depth;
        }
    }
    for (size_t j = 0; j < count; j++) {
        out->cost[j] += worst[j];
    }
}

SIMD_BODY void tabulate_body(OffsetTable *restrict table, const ShiftArrays *restrict shifts,
                             const float *restrict u)
{
    const size_t count = frenet_padded_count(shifts->count);
    float low[FRENET_MAX_SHIFTS];
    float high[FRENET_MAX_SHIFTS];
    for (size_t j = 0; j < FRENET_MAX_SHIFTS; j++) {
        low[j] = INFINITY;
        high[j] = -INFINITY;
    }
    for (int k = 1; k < FRENET_POINTS; k++) {
        const StationSample at = {.u = u[k]};
        for (size_t j = 0; j < count; j++) {
            float d = table->d[k][j] = offset_at(shifts, j, &at).value;
            low[j] = float_min(low[j], d);
            high[j] = float_max(high[j], d);
        }
    }
    table->count = shifts->count;
    table->range = (FloatInterval){INFINITY, -INFINITY};
    for (size_t j = 0; j < shifts->count; j++) {
        table->range = (FloatInterval){float_min(table->range.low, low[j]),
                                       float_max(table->range.high, high[j])};
    }
}

SIMD_WIDE static void sample_wide(ProfileArrays *profiles, const KernelParams *params)
{
    sample_body(profiles, params);
}

SIMD_WIDE static void evaluate_wide(CandidateBatch *batch, const ShiftArrays *shifts,
                                    const StationSample *stations, const KernelParams *params)
{
    evaluate_body(batch, shifts, stations, params);
}

SIMD_WIDE static void check_contact_wide(CandidateBatch *batch, const NearbyObstacle *nearby,
                                         size_t count, const KernelParams *params)
{
    check_contact_body(batch, nearby, count, params);
}

SIMD_WIDE static void tabulate_wide(OffsetTable *table, const ShiftArrays *shifts, const float *u)
{
    tabulate_body(table, shifts, u);
}

static void sample_portable(ProfileArrays *profiles, const KernelParams *params)
{
    sample_body(profiles, params);
}

static void evaluate_portable(CandidateBatch *batch, const ShiftArrays *shifts,
                              const StationSample *stations, const KernelParams *params)
{
    evaluate_body(batch, shifts, stations, params);
}

static void check_contact_portable(CandidateBatch *batch, const NearbyObstacle *nearby,
                                   size_t count, const KernelParams *params)
{
    check_contact_body(batch, nearby, count, params);
}

static void tabulate_portable(OffsetTable *table, const ShiftArrays *shifts, const float *u)
{
    tabulate_body(table, shifts, u);
}

const FrenetKernels *frenet_kernels(void)
{
    static const FrenetKernels wide = {sample_wide, evaluate_wide, tabulate_wide,
                                       check_contact_wide};
    static const FrenetKernels portable = {sample_portable, evaluate_portable, tabulate_portable,
                                           check_contact_portable};
    return simd_is_wide() ? &wide : &portable;
}
