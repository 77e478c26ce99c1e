// The receivers: their lamps in the top bar, their panels, and the stations that they have heard.
import { element, find, showItems } from "./dom.js";
import { age, formatDistance, formatSender, formatUtc } from "./format.js";
import { loader } from "./server.js";
import { Waterfall } from "./waterfall.js";

/** @import { Receiver, Sender } from "./server.js" */
/**
 * @typedef {object} Station
 * @property {string} station
 * @property {number} khz
 * @property {number} count
 * @property {string} first
 * @property {string} last
 * @property {Sender} [sender]
 */

const SYMBOLS = { receiving: "●", listening: "○", overdriven: "▲", fault: "✕", stopped: "✕" };

/** @type {Map<string, Waterfall>} */
const waterfalls = new Map();

/** @param {Receiver["condition"]} condition @param {string} [label] */
function lamp(condition, label) {
    const name = label && element("b", "", label);
    return element(
        "span",
        `lamp ${condition}`,
        SYMBOLS[condition],
        name,
        element("span", "", condition),
    );
}

/** @param {string} name @param {number | undefined} db @param {number} least @param {number} most */
function meter(name, db, least, most) {
    const bar = element("span", "");
    bar.style.width = `${Math.max(0, Math.min(((db ?? least) - least) / (most - least), 1)) * 100}%`;
    const value = element("b", "", db === undefined ? "–" : `${db.toFixed(1)} dB`);
    return element("p", "meter", name, value, element("span", "", bar));
}

/** @param {Receiver} receiver */
function panel(receiver) {
    const waterfall = waterfalls.get(receiver.title) ?? new Waterfall();
    waterfalls.set(receiver.title, waterfall);
    const hasLevel = receiver.live && receiver.level_db !== undefined;
    return element(
        "div",
        "panel",
        element("h2", "", receiver.title, lamp(receiver.condition)),
        waterfall.canvas,
        hasLevel &&
            element(
                "div",
                "meters",
                meter("Level", receiver.level_db, -90, 0),
                meter("SNR", receiver.snr_db, -3, 24),
            ),
        element("p", "advice", receiver.advice),
    );
}

/** @param {Receiver[]} receivers @param {boolean} inView Whether their page is on the screen. */
export function showReceivers(receivers, inView) {
    const lamps = receivers.map(({ condition, label }) => ({ condition, label }));
    showItems(find("#lamps"), lamps, ({ condition, label }) =>
        element("li", "", lamp(condition, label)),
    );
    find("#no-receiver").hidden = receivers.length > 0;
    if (!inView) waterfalls.clear();
    find("#panels").replaceChildren(...(inView ? receivers.map(panel) : []));
    for (const receiver of receivers) waterfalls.get(receiver.title)?.update(receiver);
}

/** @param {Station} heard */
function stationRow({ station, khz, count, first, last, sender }) {
    const name = element("span", "", element("b", "letter", station), formatSender(sender));
    const cells = [
        name,
        String(khz),
        formatDistance(sender ?? {}),
        String(count),
        age(last),
        formatUtc(first),
    ];
    return element("tr", "", ...cells.map((cell) => element("td", "", cell)));
}

export const loadStations = loader(
    () => "api/stations",
    (/** @type {Station[]} */ stations) => {
        showItems(find("#heard tbody"), stations, stationRow);
        find("#heard").hidden = stations.length === 0;
        find("#none-heard").hidden = stations.length > 0;
    },
    () => {},
);
