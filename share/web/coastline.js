// The chart's base layer: land and a graticule, drawn on canvas tiles from coastline.json.
import { colour } from "./settings.js";

/**
 * Points in Web Mercator, where the world is 1 wide and 1 high: x, y, x, y and so on.
 * @typedef {{points: number[], left: number, right: number, top: number, bottom: number}} Ring
 */
/** @typedef {{scale: number[], translate: number[], rings: string[]}} Coastline */

const TILE = 256;
const GRID_DEGREES = [30, 10, 5, 2, 1, 1 / 2, 1 / 6];
const MIN_GRID_PIXELS = 150;

/** @param {number} latitude */
function mercatorY(latitude) {
    const radians = (Math.max(-86, Math.min(latitude, 86)) * Math.PI) / 180;
    return 0.5 - Math.asinh(Math.tan(radians)) / (2 * Math.PI);
}

/** @param {string} text In the encoded polyline format. */
function decodeNumbers(text) {
    const numbers = [];
    for (let i = 0, value = 0, shift = 0; i < text.length; i++) {
        const digit = text.charCodeAt(i) - 63;
        value |= (digit & 31) << shift;
        shift += 5;
        if (digit >= 32) continue;
        numbers.push(value & 1 ? ~(value >> 1) : value >> 1);
        value = shift = 0;
    }
    return numbers;
}

/** @param {string} text @param {Coastline} coastline @returns {Ring} */
function decodeRing(text, { scale, translate }) {
    const points = decodeNumbers(text);
    const ring = { points, left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
    for (let i = 0, x = 0, y = 0; i < points.length; i += 2) {
        x += points[i];
        y += points[i + 1];
        points[i] = (x * scale[0] + translate[0]) / 360 + 0.5;
        points[i + 1] = mercatorY(y * scale[1] + translate[1]);
        ring.left = Math.min(ring.left, points[i]);
        ring.right = Math.max(ring.right, points[i]);
        ring.top = Math.min(ring.top, points[i + 1]);
        ring.bottom = Math.max(ring.bottom, points[i + 1]);
    }
    // Antarctica goes round the world, and is closed along the bottom edge.
    const lastX = points[points.length - 2];
    if (Math.abs(lastX - points[0]) > 0.5) {
        ring.bottom = 1.1;
        points.push(lastX, ring.bottom, points[0], ring.bottom);
    }
    return ring;
}

/**
 * Leaves out the points that would not show: those within a pixel of the last, and those that stay
 * beyond the same edges of the tile.
 * @param {Path2D} path
 * @param {number[]} points
 * @param {{x: number, y: number, size: number}} view The tile's corner and the world, in pixels.
 */
function addRing(path, points, view) {
    let [lastX, lastY, lastEdges, pendingX, pendingY] = [NaN, NaN, 0, NaN, NaN];
    for (let i = 0; i < points.length; i += 2) {
        const x = points[i] * view.size - view.x;
        const y = points[i + 1] * view.size - view.y;
        const edges =
            +(x < -2) | (+(x > TILE + 2) << 1) | (+(y < -2) << 2) | (+(y > TILE + 2) << 3);
        if (edges ? edges === lastEdges : Math.abs(x - lastX) + Math.abs(y - lastY) < 1) {
            pendingX = x;
            pendingY = y;
            continue;
        }
        if (lastEdges) path.lineTo(pendingX, pendingY);
        if (i === 0) path.moveTo(x, y);
        else path.lineTo(x, y);
        pendingX = lastX = x;
        pendingY = lastY = y;
        lastEdges = edges;
    }
    path.closePath();
}

/** @param {CanvasRenderingContext2D} context @param {Ring[]} rings @param {L.Coords} tile */
function drawLand(context, rings, tile) {
    const count = 2 ** tile.z;
    const path = new Path2D();
    for (const world of [-1, 0, 1]) {
        const x = tile.x + world * count;
        for (const { points, left, right, top, bottom } of rings) {
            if (right * count < x || left * count > x + 1) continue;
            if (bottom * count < tile.y || top * count > tile.y + 1) continue;
            addRing(path, points, { x: x * TILE, y: tile.y * TILE, size: count * TILE });
        }
    }
    context.fillStyle = colour("land");
    context.strokeStyle = colour("coast");
    context.lineJoin = "round";
    context.fill(path, "evenodd");
    context.stroke(path);
}

/** @param {number} degrees @param {string} signs Positive, then negative. */
function formatAngle(degrees, signs) {
    const minutes = Math.round(Math.abs(degrees) * 60);
    const rest = minutes % 60 ? `${minutes % 60}′` : "";
    return `${Math.floor(minutes / 60)}°${rest}${minutes % 10800 ? signs[+(degrees < 0)] : ""}`;
}

/** @param {CanvasRenderingContext2D} context @param {L.Coords} tile */
function drawGraticule(context, tile) {
    const size = TILE * 2 ** tile.z;
    const step = GRID_DEGREES.filter((each) => (each * size) / 360 >= MIN_GRID_PIXELS).pop() ?? 30;
    const meridians = [];
    const parallels = [];
    for (let i = -180 / step; i < 180 / step; i++) {
        const degrees = i * step;
        const x = Math.round((degrees / 360 + 0.5) * size) - tile.x * TILE;
        const y = Math.round(mercatorY(degrees) * size) - tile.y * TILE;
        if (x > -TILE && x < TILE) meridians.push({ x, degrees });
        if (y >= 0 && y < 2 * TILE && Math.abs(degrees) < 85) parallels.push({ y, degrees });
    }
    context.fillStyle = colour("grid");
    for (const { x } of meridians) context.fillRect(x, 0, 1, TILE);
    for (const { y } of parallels) context.fillRect(0, y, TILE, 1);
    if ((step * size) / 360 < MIN_GRID_PIXELS) return;
    context.fillStyle = colour("grid-text");
    context.font = "10px system-ui, sans-serif";
    for (const meridian of meridians) {
        for (const parallel of parallels) {
            const text = `${formatAngle(parallel.degrees, "NS")} ${formatAngle(meridian.degrees, "EW")}`;
            context.fillText(text, meridian.x + 4, parallel.y - 4);
        }
    }
}

export class CoastlineLayer extends L.GridLayer {
    /** @type {Ring[]} */
    rings = [];

    /** @param {Coastline} coastline */
    setCoastline(coastline) {
        this.rings = coastline.rings.map((text) => decodeRing(text, coastline));
        this.redraw();
    }

    /** @param {L.Coords} tile */
    createTile(tile) {
        const canvas = document.createElement("canvas");
        canvas.width = canvas.height = 2 * TILE; // sharp on a dense screen, and between zoom levels
        const context = canvas.getContext("2d");
        if (!context) return canvas;
        context.scale(canvas.width / TILE, canvas.height / TILE);
        drawLand(context, this.rings, tile);
        drawGraticule(context, tile);
        return canvas;
    }
}
