// Search and rescue takes the screen, and can sound, until it is acknowledged or hidden.
import { act } from "./actions.js";
import { card } from "./card.js";
import { button, find, showItems, showText } from "./dom.js";
import { settings } from "./settings.js";

/** @import { Sar, Status } from "./server.js" */

const dialog = find("#sar", HTMLDialogElement);
const list = find("#sar-list");
const SETTLE_MS = 1000;
const ALARM_HZ = [2200, 1300]; // The radiotelephone alarm signal: each tone for 250 ms.

/** @type {Sar[]} */
let active = [];
/** Those that have had the screen. An alert and its stored message count as one. */
let seen = new Set();
/** @type {AudioContext | undefined} */
let audio;
let settleTimer = 0;

/** @param {Sar} sar */
function identity({ record }) {
    return `${record.id} ${record.text}`;
}

function soundAlarm() {
    if (settings.sound) audio ??= new AudioContext();
    // A browser allows sound only after the user has touched the page.
    const blocked = settings.sound && audio?.state !== "running";
    find("#sound-blocked").hidden = !blocked;
    if (!audio || !settings.sound || blocked) return;
    if (!dialog.open || active.every((sar) => sar.silenced)) return;
    const tone = audio.createOscillator();
    for (let i = 0; i < 4; i++)
        tone.frequency.setValueAtTime(ALARM_HZ[i % 2], audio.currentTime + i / 4);
    tone.connect(new GainNode(audio, { gain: 0.4 })).connect(audio.destination);
    tone.start();
    tone.stop(audio.currentTime + 1);
}

/** @param {Sar} sar @param {boolean} writable */
function sarCard({ record, alert, message }, writable) {
    const request = alert ? `acknowledge?alert=${alert}` : `read?key=${message}`;
    const actions = writable ? [button("primary", "Acknowledge", () => act(request))] : [];
    const made = card(record, ...actions);
    made.classList.add("open");
    return made;
}

/** A touch that was meant for what was there before must not acknowledge a message. */
function ignoreTouches() {
    list.classList.add("settling");
    clearTimeout(settleTimer);
    settleTimer = setTimeout(() => list.classList.remove("settling"), SETTLE_MS);
}

function takeScreen() {
    if (!dialog.open) dialog.showModal();
    // A key that was meant for something else must not press a button here.
    find("#sar-title").focus();
    list.scrollTop = 0;
}

/** @param {Status} status */
export function showSar({ sar, writable }) {
    const isNew = sar.some((each) => !seen.has(identity(each)));
    if (isNew || sar.length !== active.length) ignoreTouches();
    active = sar;
    seen = new Set(sar.map(identity));
    const items = sar.map((each) => ({
        ...each,
        silenced: false,
        writable,
        words: settings.words,
    }));
    showItems(list, items, (each) => sarCard(each, writable));
    const count = sar.length === 1 ? "1 message is" : `${sar.length} messages are`;
    const hint = writable ? "" : " Acknowledge on the receiver or on the bridge.";
    showText(find("#sar-hint"), `${count} not acknowledged.${hint}`);
    showText(find("#sar-banner span"), `Search and rescue: ${count} not acknowledged.`);
    find("#sar-banner").hidden = sar.length === 0;
    if (isNew) takeScreen();
    if (sar.length === 0) dialog.close();
}

export function startSar() {
    find("#sar-hide").addEventListener("click", () => dialog.close());
    find("#sar-banner button").addEventListener("click", takeScreen);
    dialog.addEventListener("cancel", (event) => event.preventDefault());
    for (const type of ["click", "keydown", "change"]) {
        document.addEventListener(
            type,
            () => settings.sound && (audio ??= new AudioContext()).resume(),
            true,
        );
    }
    setInterval(soundAlarm, 1500);
}
