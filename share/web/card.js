// One message, as the list and the search-and-rescue screen show it.
import { element, icon } from "./dom.js";
import { age, formatDistance, formatSender, formatUtc } from "./format.js";
import { settings } from "./settings.js";

/** @import { Message } from "./server.js" */

const SATISFACTORY_CER = 4;
const SHORT_LINES = 7;

/** Matches the sailor's own words, across line ends. A doubtful character may be any letter. */
function ownWords() {
    const letter = (/** @type {string} */ character) =>
        /\s/.test(character) ? "\\s+" : `[\\u{${character.codePointAt(0)?.toString(16)}}*_]`;
    const phrases = settings.words
        .split(/[,;，、]/)
        .map((phrase) => [...phrase.trim().replace(/\s+/g, " ")].map(letter).join(""))
        .filter(Boolean)
        .sort((a, b) => b.length - a.length);
    return new RegExp(phrases.join("|") || "(?!)", "giu");
}

/**
 * @param {string} text
 * @param {string} doubtful The character that stands for one in doubt.
 */
function markDoubts(text, doubtful) {
    return text
        .replace(/[^\P{Cc}\n\t]|\p{Bidi_Control}/gu, doubtful)
        .split(new RegExp(`([${doubtful}]+)`))
        .map((part, i) => (i % 2 ? element("span", "doubt", part) : part));
}

/** @param {Message} message */
function messageText(message) {
    const text = message.text ?? "";
    const doubtful = message.service === "safetynet" ? "_" : "*";
    const shown = element("p", "text");
    let done = 0;
    for (const { 0: words, index } of text.matchAll(ownWords())) {
        if (words.split(doubtful).length - 1 > words.length / 3) continue;
        shown.append(...markDoubts(text.slice(done, index), doubtful));
        shown.append(element("mark", "", ...markDoubts(words, doubtful)));
        done = index + words.length;
    }
    shown.append(...markDoubts(text.slice(done), doubtful));
    // The language chooses the font, and the Chinese forms of the characters.
    if (/\p{Script=Han}/u.test(text)) shown.lang = "zh-Hans";
    else if (/\p{Script=Cyrillic}/u.test(text)) shown.lang = "ru";
    return shown;
}

/** @param {Message} message @param {boolean} hasOwnWords */
function labels(message, hasOwnWords) {
    const { cer, distance_nm, forecast, incomplete } = message;
    const label = (/** @type {string} */ kind, /** @type {string} */ text) =>
        element("span", `label ${kind}`, text);
    const distance = distance_nm === 0 ? "Ship is inside" : formatDistance(message);
    return element(
        "p",
        "labels",
        message.unread && label("new", "New"),
        message.cancelled && label("void", "Cancelled"),
        message.expired && label("void", "Expired"),
        message.tagged && label("", "◆ Tagged"),
        hasOwnWords && label("own", "My words"),
        distance && !forecast && label("", distance),
        incomplete && label("incomplete", "Not fully charted"),
        cer !== undefined && label(cer > SATISFACTORY_CER ? "poor" : "plain", `${cer} % errors`),
    );
}

/** @param {Message} message */
function reception({ received, sender, snr_db, copies = 1 }) {
    const facts = [
        received && `Received ${formatUtc(received)}`,
        sender?.distance_nm !== undefined && `sender ${formatDistance(sender)}`,
        snr_db !== undefined && `SNR ${Math.round(snr_db)} dB`,
        copies > 1 && `${copies} copies`,
    ];
    return element("p", "reception", facts.filter(Boolean).join(" · "));
}

/**
 * A long text is shortened until the card has the class "open", and says so.
 * @param {Message} message
 * @param {HTMLElement[]} actions
 */
export function card(message, ...actions) {
    const text = messageText(message);
    const lines = (message.text ?? "").split("\n").length;
    const source = [
        formatSender(message.sender) || (message.station && `Station ${message.station}`),
        message.khz && `${message.khz} kHz`,
    ];
    const made = element(
        "article",
        `card ${message.kind}`,
        element(
            "header",
            "",
            icon(message.kind),
            element("h3", "", element("b", "", message.id), " ", message.title),
            element("p", "source", source.filter(Boolean).join(" · ")),
            message.received && age(message.received),
        ),
        text,
        lines > SHORT_LINES && element("p", "more", `Show all ${lines} lines`),
        ...(message.notes ?? []).map((note) => element("p", "note", note)),
        labels(message, text.querySelector("mark") !== null),
        element("footer", "", reception(message), ...actions),
    );
    made.classList.toggle("long", lines > SHORT_LINES);
    made.classList.toggle("lapsed", Boolean(message.cancelled || message.expired));
    return made;
}
