// Draws a scene of scene.js at one time.
"use strict";

const INK = "#1c2128";
const ALARM = "#b3261e";
const GROUND = "#f3f5f1";
const LEAST_RADIUS = 2.5; // pixels, so that a pedestrian shows from afar
const FONT = "12px system-ui, sans-serif";

// Points are projected here in doubles: a canvas's own transform works in single
// precision, which is too coarse for map coordinates.
class Painter {
    constructor(canvas, chooseCamera) {
        const ratio = window.devicePixelRatio || 1;
        const { width, height } = canvas.getBoundingClientRect();
        const pixels = [Math.round(width * ratio), Math.round(height * ratio)];
        if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) {
            [canvas.width, canvas.height] = pixels;
        }
        Object.assign(this, { width, height, camera: chooseCamera(width, height) });
        this.pen = canvas.getContext("2d");
        this.pen.setTransform(ratio, 0, 0, ratio, 0, 0);
        Object.assign(this.pen, { fillStyle: GROUND, lineJoin: "round", font: FONT });
        this.pen.fillRect(0, 0, width, height);
    }

    project([x, y]) {
        const { x: x0, y: y0, angle, scale } = this.camera;
        const [cos, sin] = [scale * Math.cos(angle), scale * Math.sin(angle)];
        return [this.width / 2 + (x - x0) * cos + (y - y0) * sin,
                this.height / 2 + (x - x0) * sin - (y - y0) * cos];
    }

    trace(points) {
        this.pen.beginPath();
        points.forEach((point) => this.pen.lineTo(...this.project(point)));
    }

    finish({ fill, stroke, width = 1, dash = [], alpha = 1 }) {
        const { pen } = this;
        if (fill) {
            Object.assign(pen, { fillStyle: fill, globalAlpha: alpha }).fill();
        }
        pen.globalAlpha = 1;
        if (stroke) {
            pen.setLineDash(dash);
            Object.assign(pen, { strokeStyle: stroke, lineWidth: width }).stroke();
        }
    }

    line(points, style) {
        this.trace(points);
        this.finish(style);
    }

    disc(centre, pixels, style) {
        this.pen.beginPath();
        this.pen.arc(...this.project(centre), pixels, 0, 2 * Math.PI);
        this.finish(style);
    }

    body({ outline, length }, { x, y, heading }, style) {
        if (!outline) {
            this.disc([x, y], Math.max(this.camera.scale * length / 2, LEAST_RADIUS), style);
            return;
        }
        const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
        this.trace(outline.map(([u, v]) => [x + u * cos - v * sin, y + u * sin + v * cos]));
        this.pen.closePath();
        this.finish(style);
    }

    text(words, [x, y], colour, textAlign = "center") {
        Object.assign(this.pen, { fillStyle: colour, textAlign, textBaseline: "middle" });
        this.pen.fillText(words, x, y);
    }
}

// 1, 2 or 5 times a power of ten, in m, that is at most so many pixels long.
function roundLength(painter, pixels) {
    const most = pixels / painter.camera.scale;
    const power = 10 ** Math.floor(Math.log10(most));
    return Number((power * ([5, 2].find((factor) => factor * power <= most) ?? 1)).toPrecision(1));
}

// On open ground only a grid shows that the camera moves.
function drawGrid(painter) {
    const { x, y, scale } = painter.camera;
    const step = roundLength(painter, 80);
    const count = Math.ceil(Math.hypot(painter.width, painter.height) / 2 / scale / step) + 1;
    const [x0, y0] = [x, y].map((value) => step * Math.round(value / step));
    const [reach, style] = [count * step, { stroke: "#e2e6df" }];
    for (let i = -count; i <= count; i++) {
        painter.line([[x0 + i * step, y0 - reach], [x0 + i * step, y0 + reach]], style);
        painter.line([[x0 - reach, y0 + i * step], [x0 + reach, y0 + i * step]], style);
    }
}

function drawGround(painter, scene) {
    const { lines, lanelets, goalLine, goalDisc, goalAreas } = scene;
    const { scale } = painter.camera;
    if (lanelets.length > 0) {
        lanelets.forEach((points) => painter.line(points, { fill: "#dde1e6" }));
        lanelets.forEach((points) => painter.line(points, { stroke: "#aab2bb", width: 0.6 }));
    } else if (lines.length === 0) {
        drawGrid(painter);
    } else {
        painter.line([...lines[0], ...[...lines.at(-1)].reverse()], { fill: "#dde1e6" });
    }
    lines.forEach((points, index) => {
        if (index === 0 || index === lines.length - 1) {
            painter.line(points, { stroke: "#7c8691", width: clamp(0.15 * scale, 0.5, 1.5) });
        } else if (scale > 1) {
            painter.line(points, { stroke: "#fff", width: clamp(0.18 * scale, 0.7, 2),
                                   dash: [3 * scale, 6 * scale] });
        }
    });
    for (const points of goalAreas) {
        painter.line([...points, points[0]],
                     { fill: "#fff", alpha: 0.5, stroke: INK, width: 1.5, dash: [3, 3] });
    }
    if (goalLine) {
        painter.line([goalLine.slice(0, 2), goalLine.slice(2)], { stroke: "#fff", width: 3 });
    } else if (goalDisc) {
        painter.disc(goalDisc, goalDisc[2] * scale, { fill: "#fff" });
    }
    if (goalLine || goalDisc) {
        painter.finish({ stroke: INK, width: goalLine ? 3 : 2, dash: [3, 3] });
    }
}

// The obstacles of one run are solid. Another run's show in its colour where they are elsewhere:
// because they reacted to it, or because it hit one and stopped.
function drawObstacles(painter, scene, focus, time) {
    const host = [focus, ...scene.runs].find((run) => time <= run.end);
    const { scale } = painter.camera;
    for (const obstacle of [...host.obstacles.values()].filter((one) => isPresent(one, time))) {
        const pose = sample(obstacle.track, time);
        painter.body(obstacle, pose, { fill: "#6b7480", stroke: "#434b55", width: 0.75 });
        const fits = obstacle.width * scale > 12 && obstacle.outline?.length <= 4 &&
            painter.pen.measureText(obstacle.id).width < obstacle.length * scale - 4;
        if (fits) {
            painter.text(obstacle.id, painter.project([pose.x, pose.y]), "#fff");
        }
    }
    for (const run of scene.runs.filter((other) => other !== host)) {
        for (const [index, obstacle] of run.obstacles) {
            const twin = host.obstacles.get(index);
            const both = twin && isPresent(twin, time) && isPresent(obstacle, Math.min(time, run.end));
            if (both && (time <= run.end || index === run.contact?.obstacle)) {
                const [own, other] = [sample(obstacle.track, time), sample(twin.track, time)];
                if (Math.hypot(own.x - other.x, own.y - other.y) > 0.5) {
                    painter.body(obstacle, own, { stroke: run.colour, width: 1.5, dash: [3, 2] });
                }
            }
        }
    }
}

function drawPaths(painter, run, time, withPlan) {
    const { x, y } = sample(run.ego, time);
    const driven = pointsOf(run.ego.slice(0, rowIndex(run.ego, time) + 1));
    painter.line([...driven, [x, y]], { stroke: run.colour, width: withPlan ? 2 : 1.5 });
    const plan = run.plans[rowIndex(run.plans, time)];
    if (withPlan && plan && time <= run.end) {
        painter.line(plan[1], { stroke: run.colour, width: 1.5, dash: [6, 5] });
    }
}

function drawEgo(painter, run, time) {
    const pose = sample(run.ego, time);
    if (run.length * painter.camera.scale < 8) {
        painter.disc([pose.x, pose.y], 4, { fill: run.colour, stroke: "#fff" });
        return;
    }
    painter.body(run, pose, { fill: run.colour, alpha: 0.85, stroke: run.colour });
    const nose = [[0.36, 0], [0.14, 0.28], [0.14, -0.28]];
    painter.body({ outline: nose.map(([u, v]) => [u * run.length, v * run.width]) }, pose,
                 { fill: "#fff", alpha: 0.9 });
}

// A faint ring where the contact will be, and a cross once it has happened.
function drawContact(painter, { contact, end }, time, size) {
    const place = [contact.x, contact.y];
    if (time < end) {
        painter.disc(place, size, { stroke: ALARM, dash: [2, 3] });
        return;
    }
    painter.disc(place, size, { fill: "#fff", alpha: 0.85, stroke: ALARM, width: 2 });
    const [[x, y], arm] = [painter.project(place), 0.45 * size];
    painter.pen.beginPath();
    for (const side of [-1, 1]) {
        painter.pen.moveTo(x - arm, y - side * arm);
        painter.pen.lineTo(x + arm, y + side * arm);
    }
    painter.finish({ stroke: ALARM, width: 2 });
}

function drawScaleBar(painter) {
    const metres = roundLength(painter, 110);
    const [y, pixels] = [painter.height - 14, metres * painter.camera.scale];
    painter.pen.fillStyle = INK;
    painter.pen.fillRect(14, y - 1, pixels, 2);
    painter.text(`${metres} m`, [20 + pixels, y], INK, "left");
}

function drawScene(painter, scene, focus, time, inDetail) {
    const runs = [...scene.runs.filter((run) => run !== focus), focus];
    drawGround(painter, scene);
    runs.forEach((run) => drawPaths(painter, run, time, inDetail));
    drawObstacles(painter, scene, focus, time);
    runs.forEach((run) => drawEgo(painter, run, time));
    // So that a vehicle still shows under another.
    for (const run of inDetail ? runs.slice(0, -1) : []) {
        painter.body(run, sample(run.ego, time), { stroke: run.colour, width: 1.5 });
    }
    for (const run of runs.filter(({ contact }) => contact)) {
        drawContact(painter, run, time, inDetail ? 8 : 6);
    }
    if (inDetail) {
        drawScaleBar(painter);
    }
}

// Outlines on the overview what the stage shows.
function drawViewfinder(painter, { camera, width, height }) {
    const outline = boxOutline(width / camera.scale, height / camera.scale);
    painter.body({ outline }, { ...camera, heading: camera.angle },
                 { fill: INK, alpha: 0.05, stroke: "#9aa3ad" });
}
