// A receiver's spectrum with its two tones marked, above a waterfall of the last minute.
import { colour } from "./settings.js";

/** @import { Receiver } from "./server.js" */
/** @typedef {NonNullable<Receiver["spectrum"]>} Spectrum */

const ROWS = 60;
const SPAN_DB = 40;
// Heights, in CSS pixels.
const LABELS = 22;
const TRACE = 78;
const AXIS = 20;

export class Waterfall {
    canvas = document.createElement("canvas");
    /** @type {Spectrum[]} Newest first. */
    rows = [];
    /** @type {number[]} */
    tones = [];
    stamp = "";

    constructor() {
        this.canvas.setAttribute("role", "img");
        this.canvas.setAttribute("aria-label", "Spectrum and waterfall");
        new ResizeObserver(() => this.draw()).observe(this.canvas);
    }

    /** @param {Receiver} receiver */
    update({ spectrum, time, position_s, centre_hz, shift_hz, live }) {
        const stamp = `${time} ${position_s}`;
        if (!live || (spectrum && spectrum.from_hz !== this.rows[0]?.from_hz)) this.rows = [];
        if (live && spectrum?.db?.length && (stamp !== this.stamp || this.rows.length === 0)) {
            this.rows = [spectrum, ...this.rows].slice(0, ROWS);
            this.stamp = stamp;
        }
        const found = centre_hz !== undefined && shift_hz !== undefined;
        this.tones = found ? [centre_hz - shift_hz / 2, centre_hz + shift_hz / 2] : [];
        this.canvas.hidden = this.rows.length === 0;
        this.draw();
    }

    draw() {
        const { canvas, rows } = this;
        const { clientWidth: width, clientHeight: height } = canvas;
        const context = canvas.getContext("2d");
        if (!context || rows.length === 0 || width === 0) return;
        canvas.width = width * devicePixelRatio;
        canvas.height = height * devicePixelRatio;
        context.scale(devicePixelRatio, devicePixelRatio);
        context.font = "12px system-ui, sans-serif";

        const { from_hz, step_hz, db } = rows[0];
        const floor = [...db].sort((a, b) => a - b)[db.length >> 1] - 6;
        const strength = (/** @type {number} */ level) =>
            Math.max(0, Math.min((level - floor) / SPAN_DB, 1));
        const xOf = (/** @type {number} */ hz) =>
            (((hz - from_hz) / step_hz + 0.5) * width) / db.length;

        context.beginPath();
        context.moveTo(0, LABELS + TRACE);
        db.forEach((level, i) =>
            context.lineTo(xOf(from_hz + i * step_hz), LABELS + TRACE * (1 - strength(level))),
        );
        context.lineTo(width, LABELS + TRACE);
        context.fillStyle = context.strokeStyle = colour("trace");
        context.stroke();
        context.globalAlpha = 0.25;
        context.fill();
        context.globalAlpha = 1;

        const top = LABELS + TRACE + AXIS;
        context.drawImage(this.image(strength), 0, top, width, height - top);
        this.drawAxis(context, xOf, width);
        this.drawTones(context, xOf, height);
    }

    /** @param {(level: number) => number} strength */
    image(strength) {
        const canvas = document.createElement("canvas");
        canvas.width = this.rows[0].db.length;
        canvas.height = ROWS;
        const stops = colour("heat")
            .split(",")
            .map((stop) => parseInt(stop.trim().slice(1), 16));
        const image = new ImageData(canvas.width, ROWS);
        this.rows.forEach(({ db }, row) => {
            db.slice(0, canvas.width).forEach((level, column) => {
                const place = strength(level) * (stops.length - 1);
                const [low, high, part] = [
                    stops[Math.floor(place)],
                    stops[Math.ceil(place)],
                    place % 1,
                ];
                const mix = (/** @type {number} */ shift) =>
                    ((low >> shift) & 255) * (1 - part) + ((high >> shift) & 255) * part;
                image.data.set([mix(16), mix(8), mix(0), 255], 4 * (row * canvas.width + column));
            });
        });
        canvas.getContext("2d")?.putImageData(image, 0, 0);
        return canvas;
    }

    /**
     * @param {CanvasRenderingContext2D} context
     * @param {(hz: number) => number} xOf
     * @param {number} width
     */
    drawAxis(context, xOf, width) {
        const least = 80 / (xOf(1) - xOf(0));
        const decade = 10 ** Math.floor(Math.log10(least));
        const step = decade * ([1, 2, 5].find((each) => each * decade >= least) ?? 10);
        context.fillStyle = colour("scope-text");
        context.textAlign = "center";
        for (
            let hz = Math.ceil(this.rows[0].from_hz / step) * step;
            xOf(hz) < width - 28;
            hz += step
        ) {
            if (xOf(hz) > 28) context.fillText(`${hz} Hz`, xOf(hz), LABELS + TRACE + 15);
        }
    }

    /**
     * @param {CanvasRenderingContext2D} context
     * @param {(hz: number) => number} xOf
     * @param {number} height
     */
    drawTones(context, xOf, height) {
        context.fillStyle = context.strokeStyle = colour("tone");
        context.setLineDash([2, 4]);
        this.tones.forEach((hz, i) => {
            const x = xOf(hz);
            context.stroke(new Path2D(`M${x} ${LABELS}v${TRACE}m0 ${AXIS}V${height}`));
            context.fill(new Path2D(`M${x} 17l-5 -9h10z`));
            context.textAlign = i === 0 ? "right" : "left";
            context.fillText(hz.toFixed(0), x + (i === 0 ? -9 : 9), 17);
        });
    }
}
