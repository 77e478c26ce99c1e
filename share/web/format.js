// Times, distances and senders in words.
import { element } from "./dom.js";

/** @import { Sender } from "./server.js" */

// Ages follow the receiver's clock, since a tablet without internet often has a wrong one.
let clockOffsetMs = 0;

/** @param {string} time In ISO 8601. */
export function formatUtc(time) {
    return `${time.slice(0, 10)} ${time.slice(11, 16)} UTC`;
}

/** @param {string} time */
function formatAge(time) {
    const minutes = Math.floor((Date.now() + clockOffsetMs - Date.parse(time)) / 60000);
    if (minutes < -1 || minutes >= 60 * 24 * 60) return time.slice(0, 10);
    if (minutes >= 48 * 60) return `${Math.floor(minutes / (24 * 60))} days ago`;
    if (minutes >= 60) return `${Math.floor(minutes / 60)} h ago`;
    return minutes >= 1 ? `${minutes} min ago` : "just now";
}

/**
 * An element that showAges keeps up to date.
 * @param {string} time
 */
export function age(time) {
    const made = element("time", "age", formatAge(time));
    made.dateTime = time;
    made.title = formatUtc(time);
    return made;
}

/** @param {string} [serverTime] */
export function showAges(serverTime) {
    if (serverTime) clockOffsetMs = Date.parse(serverTime) - Date.now();
    for (const shown of document.getElementsByTagName("time")) {
        const text = shown.matches(".age") && formatAge(shown.dateTime);
        if (text && text !== shown.textContent) shown.textContent = text;
    }
}

/** @param {{distance_nm?: number, bearing?: number}} place */
export function formatDistance({ distance_nm, bearing }) {
    if (distance_nm === undefined) return "";
    const miles = `${distance_nm < 10 ? distance_nm : Math.round(distance_nm)} NM`;
    return bearing === undefined ? miles : `${miles} ${String(bearing).padStart(3, "0")}°`;
}

/** @param {Sender} [sender] A sender that is not certain has a question mark. */
export function formatSender(sender) {
    if (sender?.name) return sender.certainty === "sure" ? sender.name : `${sender.name}?`;
    const names = sender?.candidates ?? [];
    return names.length > 0 && names.length <= 3 ? `${names.join(" or ")}?` : "";
}
