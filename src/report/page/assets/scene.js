// A replay's scene: read from the JSON that replay.c writes, and looked at through a camera.
"use strict";

// The inverse of track_write in track.c: rows of [at, x, y, heading, speed], as far as given.
function decodeTrack(changes, channels) {
    const stepsPerUnit = [1000, 100, 100, 1000, 100].slice(0, channels + 1);
    const sums = stepsPerUnit.map(() => 0);
    const rows = [];
    for (let i = 0; i < changes.length; i += channels + 1) {
        rows.push(stepsPerUnit.map((steps, k) => (sums[k] += changes[i + k]) / steps));
    }
    return rows;
}

// The last row that starts at or before `at`; -1 if there is none.
function rowIndex(rows, at) {
    let [low, high] = [0, rows.length];
    while (low < high) {
        const middle = (low + high) >> 1;
        [low, high] = rows[middle][0] <= at ? [middle + 1, high] : [low, middle];
    }
    return low - 1;
}

function sample(rows, at) {
    const index = Math.max(rowIndex(rows, at), 0);
    const [from, to = from] = [rows[index], rows[index + 1]];
    const share = to[0] > from[0] ? Math.max(at - from[0], 0) / (to[0] - from[0]) : 0;
    const [, x, y, heading, speed] = from.map((value, k) => value + share * (to[k] - value));
    return { x, y, heading, speed };
}

// An obstacle may come and go, and come again. Times are rounded to a millisecond.
const isPresent = ({ track, absences }, time) =>
    time > track[0][0] - 1e-3 && time < track.at(-1)[0] + 1e-3 &&
    !absences.some(([from, to]) => time > from + 1e-3 && time < to - 1e-3);

const pointsOf = (rows) => rows.map(([, x, y]) => [x, y]);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function boxOutline(length, width) {
    return [[1, 1], [-1, 1], [-1, -1], [1, -1]].map(([x, y]) => [x * length / 2, y * width / 2]);
}

// A width of 0 stands for a circle.
function decodeObstacle([index, length, width, id, track, polygon, ...absences]) {
    const outline = polygon ? pointsOf(decodeTrack(polygon, 2)) : boxOutline(length, width);
    return { index, id, length, width: width || length, track: decodeTrack(track, 3), absences,
             outline: width > 0 ? outline : null };
}

function decodeRun(run) {
    const ego = decodeTrack(run.ego, 4);
    return {
        ...run,
        ego,
        end: ego.at(-1)[0],
        outline: boxOutline(run.length, run.width),
        obstacles: new Map(run.obstacles.map((item) => [item[0], decodeObstacle(item)])),
        plans: run.plans.map(([time, track]) => [time, pointsOf(decodeTrack(track, 2))]),
    };
}

// The edges and the lane marks, from right to left.
function roadLines({ lanes, laneWidth, rightEdge, line }) {
    const rows = decodeTrack(line, 3);
    return Array.from({ length: lanes + 1 }, (_, lane) => {
        const d = rightEdge + lane * laneWidth;
        return rows.map(([, x, y, turn]) => [x - d * Math.sin(turn), y + d * Math.cos(turn)]);
    });
}

function decodeScene(data) {
    const runs = data.runs.map(decodeRun);
    const end = Math.max(...runs.map((run) => run.end));
    const outlines = (tracks = []) => tracks.map((track) => pointsOf(decodeTrack(track, 2)));
    return { ...data, runs, end, lines: data.road && !data.lanelets ? roadLines(data.road) : [],
             lanelets: outlines(data.lanelets), goalAreas: outlines(data.goalAreas) };
}

// A camera is a centre, an angle in rad that points to the right, and pixels per metre.

// The middle and the size of what holds `points`, seen at an angle.
function extent(points, angle) {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const [[left, right], [bottom, top]] = [[cos, sin], [-sin, cos]].map(([a, b]) =>
        points.reduce(([low, high], [x, y]) =>
            [Math.min(low, a * x + b * y), Math.max(high, a * x + b * y)], [Infinity, -Infinity]));
    const [u, v] = [(left + right) / 2, (bottom + top) / 2];
    return { x: u * cos - v * sin, y: u * sin + v * cos, long: right - left, wide: top - bottom };
}

// The scene keeps its own axes, unless turning it would show it much larger.
function wholeCamera(scene, width, height) {
    const points = scene.runs.flatMap((run) => pointsOf(run.ego));
    if (scene.goalDisc) {
        points.push(scene.goalDisc);
    }
    const { road, runs: [{ length }] } = scene;
    const margin = Math.max(2.5 * length, road ? 1.5 * road.lanes * road.laneWidth : 0);
    const [plain, turned] = [0, scene.course].map((angle) => {
        const { x, y, long, wide } = extent(points, angle);
        const scale = Math.min((width - 24) / (long + margin), (height - 12) / (wide + margin));
        return { x, y, angle, scale };
    });
    return turned.scale > 1.5 * plain.scale ? turned : plain;
}

// The direction from the start to the furthest place that a run reaches.
function courseOf(scene) {
    const [, x0, y0, heading] = scene.runs[0].ego[0];
    const away = ([, x, y]) => Math.hypot(x - x0, y - y0);
    const far = scene.runs.flatMap((run) => run.ego).reduce((a, b) => (away(b) > away(a) ? b : a));
    return away(far) > 1 ? Math.atan2(far[2] - y0, far[1] - x0) : heading;
}

// Where the ego is along the road, per row of its track, so that the camera can ride the road and
// a lane change shows as the car's move, not the road's.
function stationsOf(run, line) {
    let index = null;
    return run.ego.map(([time, x, y]) => {
        const foot = (i) => {
            const [[s0, x0, y0], [s1, x1, y1]] = [line[i], line[i + 1]];
            const [dx, dy] = [x1 - x0, y1 - y0];
            const share = clamp(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 0, 1);
            return { i, s: s0 + share * (s1 - s0),
                     off: Math.hypot(x0 + share * dx - x, y0 + share * dy - y) };
        };
        const first = index === null ? 0 : Math.max(index - 40, 0);
        const last = Math.min(index === null ? Infinity : index + 40, line.length - 2);
        let best = foot(first);
        for (let i = first + 1; i <= last; i++) {
            best = foot(i).off < best.off ? foot(i) : best;
        }
        index = best.i;
        return [time, best.s];
    });
}

function followCamera(scene, run, time, width, height) {
    const ego = sample(run.ego, time);
    const { road } = scene;
    const across = road ? road.lanes * road.laneWidth : 0;
    const span = clamp(width / 11, 42, 90) * clamp(run.length / 4.5, 0.2, 3); // m
    const ahead = 0.18 * span;
    if (!road || across > span / 2) {
        const angle = road ? scene.course : wholeCamera(scene, width, height).angle;
        const lead = ahead * Math.cos(scene.course - angle);
        return { x: ego.x + lead * Math.cos(angle), y: ego.y + lead * Math.sin(angle), angle,
                 scale: width / span };
    }
    scene.line ??= decodeTrack(road.line, 3);
    run.stations ??= stationsOf(run, scene.line);
    const { x, y, heading } = sample(scene.line, sample(run.stations, time).x);
    const [cos, sin, d] = [Math.cos(heading), Math.sin(heading), road.rightEdge + across / 2];
    return { x: x + ahead * cos - d * sin, y: y + ahead * sin + d * cos, angle: heading,
             scale: Math.min(width / span, height / (across + 6)) };
}
