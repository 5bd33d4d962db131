// The controls of each .replay on the page. Users' text reaches the page only as text nodes.
"use strict";

function add(parent, tag, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function addChoice(parent, className, ariaLabel, choices, value) {
    const select = add(parent, "select", { className, ariaLabel });
    choices.forEach(([key, text]) => add(select, "option", { value: key, textContent: text }));
    return Object.assign(select, { value });
}

function hintOf({ runs, road }) {
    const worst = (key) => Math.max(...runs.map((run) => run[key]));
    const tolerance = Math.max(worst("tolerance"), road?.tolerance ?? 0);
    return [
        "Solid: the path driven. Dashed: the current plan. Chequered: the goal.",
        runs.length > 1 && "Pick a row to follow it. Outlines: obstacles as another run met them.",
        "Keys: space plays, arrows step.",
        tolerance > 0.02 && `To save space, what is near may be drawn ${tolerance}\u00a0m off.`,
        worst("planStride") > 1 && `One recorded plan in ${worst("planStride")} is shown.`,
        worst("omitted") > 0 && `The ${worst("omitted")} furthest obstacles are left out.`,
    ].filter(Boolean).join(" ");
}

// A narrow, straight road needs less height.
function isFlat({ road, lines }) {
    return Boolean(road) && road.lanes * road.laneWidth < 12 && lines[0]?.length === 2;
}

class Player {
    constructor(root) {
        this.root = root;
        this.scene = decodeScene(JSON.parse(root.querySelector("script").textContent));
        this.scene.course = courseOf(this.scene);
        this.focus = this.scene.runs[0];
        this.time = 0;
        this.frame = null; // the pending animation frame while it plays

        root.classList.toggle("flat", isFlat(this.scene));
        this.stage = add(root, "canvas", { className: "stage", tabIndex: 0, role: "img",
                                           ariaLabel: "The scene from above" });
        this.overview = add(root, "canvas", { className: "overview", ariaHidden: "true" });
        this.addControls(add(root, "div", { className: "controls" }));
        const list = add(root, "div", { className: "runners" });
        this.rows = this.scene.runs.map((run) => this.addRow(list, run));
        add(root, "p", { className: "hint", textContent: hintOf(this.scene) });

        root.addEventListener("keydown", (event) => this.onKey(event));
        this.stage.addEventListener("click", () => this.toggle());
        this.overview.addEventListener("click", (event) => this.seekNear(event));
        this.watch(root);
    }

    addControls(bar) {
        const { runs, end, road } = this.scene;
        this.button = add(bar, "button", { className: "play", textContent: "Play",
                                           onclick: () => this.toggle() });
        const timeline = add(bar, "div", { className: "timeline" });
        this.slider = add(timeline, "input", { type: "range", min: 0, max: end, step: "any",
                                               value: 0, ariaLabel: "Time" });
        this.slider.oninput = () => this.seek(Number(this.slider.value));
        const ticks = add(timeline, "div", { className: "ticks" });
        for (const run of runs) {
            const tick = add(ticks, "span", { className: run.contact ? "tick contact" : "tick" });
            Object.assign(tick.style, { left: `${100 * run.end / (end || 1)}%`,
                                        background: run.colour });
        }
        this.clock = add(bar, "span", { className: "clock" });
        const rates = [0.1, 0.25, 0.5, 1, 2, 4, 16].map((rate) => [rate, `${rate}\u00d7`]);
        this.rate = addChoice(bar, "rate", "Playback speed", rates, 1);
        const small = !road && wholeCamera(this.scene, 960, 380).scale > 7;
        this.view = addChoice(bar, "view", "Camera", [["follow", "Follow"], ["whole", "Overview"]],
                              small ? "whole" : "follow");
        this.view.onchange = () => this.draw();
    }

    addRow(list, run) {
        const row = add(list, "button", { className: "runner" });
        const [name, speed, mode, ending] = ["name", "speed", "mode", "ending"].map((className) =>
            add(row, "span", { className }));
        add(name, "span", { className: "swatch" }).style.background = run.colour;
        name.append(run.label);
        add(ending, "span", { className: run.outcome === "success" ? "mark good" : "mark bad",
                              textContent: run.outcome });
        ending.append(` at ${run.end.toFixed(2)} s`);
        row.onclick = () => {
            this.focus = run;
            this.draw();
        };
        return { run, row, speed, mode };
    }

    // A page may hold many replays, so each is first drawn when it comes near the screen.
    watch(root) {
        const resized = new ResizeObserver(() => this.draw());
        new IntersectionObserver((entries) => {
            if (entries.at(-1).isIntersecting) {
                resized.observe(root);
            } else {
                resized.disconnect();
                this.pause();
            }
        }, { rootMargin: "600px" }).observe(root);
        for (const type of ["resize", "beforeprint"]) {
            window.addEventListener(type, () => this.draw());
        }
    }

    onKey(event) {
        const step = event.shiftKey ? 1 : 0.1;
        const target = { ArrowLeft: this.time - step, ArrowRight: this.time + step,
                         Home: 0, End: this.scene.end }[event.key];
        if (event.target.matches("select") || event.altKey || event.ctrlKey || event.metaKey) {
            return;
        }
        if (target !== undefined) {
            event.preventDefault();
            this.seek(target);
        } else if (event.key === " " && !event.target.matches("button")) {
            event.preventDefault();
            this.toggle();
        }
    }

    // Goes to when the followed run was nearest to a click on the overview.
    seekNear({ offsetX, offsetY }) {
        const times = Array.from({ length: 1001 }, (_, i) => this.focus.end * i / 1000);
        const distances = times.map((time) => {
            const { x, y } = sample(this.focus.ego, time);
            const [u, v] = this.map.project([x, y]);
            return Math.hypot(u - offsetX, v - offsetY);
        });
        this.seek(times[distances.indexOf(Math.min(...distances))]);
    }

    seek(time) {
        this.pause();
        this.time = clamp(time, 0, this.scene.end);
        this.draw();
    }

    pause() {
        cancelAnimationFrame(this.frame);
        this.frame = null;
        this.button.textContent = "Play";
    }

    toggle() {
        if (this.frame !== null) {
            this.pause();
            return;
        }
        this.time = this.time < this.scene.end ? this.time : 0;
        this.button.textContent = "Pause";
        let before = null;
        const advance = (now) => {
            // Capped, because a hidden tab gets no frames.
            const elapsed = Math.min(now - (before ?? now), 250) / 1000;
            before = now;
            this.time = Math.min(this.time + elapsed * Number(this.rate.value), this.scene.end);
            this.frame = requestAnimationFrame(advance);
            this.draw();
            if (this.time >= this.scene.end) {
                this.pause();
            }
        };
        this.frame = requestAnimationFrame(advance);
    }

    draw() {
        const { scene, focus, time } = this;
        if (this.stage.clientWidth < 50) {
            return;
        }
        const whole = (width, height) => wholeCamera(scene, width, height);
        const follow = (width, height) => followCamera(scene, focus, time, width, height);
        const follows = this.view.value === "follow";
        this.root.classList.toggle("whole", !follows);
        const stage = new Painter(this.stage, follows ? follow : whole);
        drawScene(stage, scene, focus, time, true);
        if (follows) {
            this.map = new Painter(this.overview, whole);
            drawScene(this.map, scene, focus, time, false);
            drawViewfinder(this.map, stage);
        }
        this.slider.value = time;
        this.slider.ariaValueText = `${time.toFixed(2)} s`;
        this.clock.textContent = `${time.toFixed(2)} / ${scene.end.toFixed(2)} s`;
        for (const { run, row, speed, mode } of this.rows) {
            row.ariaPressed = String(run === focus);
            speed.textContent = `${sample(run.ego, time).speed.toFixed(1)} m/s`;
            mode.textContent = run.modeNames[run.modes[rowIndex(run.modes, time)]?.[1]] ?? "";
        }
    }
}

document.querySelectorAll(".replay").forEach((root) => new Player(root));
