// The list of messages, with its search and filters.
import { act } from "./actions.js";
import { card } from "./card.js";
import { button, element, find, showItems, showText } from "./dom.js";
import { formatSender } from "./format.js";
import { loader } from "./server.js";
import { settings } from "./settings.js";

/** @import { Message, Status } from "./server.js" */

const PAGE_LENGTH = 50;
const form = find("#search", HTMLFormElement);
const list = find("#list");

/** @type {Message[]} */
let messages = [];
/** @type {Message | undefined} One that was chosen on the chart and is older than the list. */
let picked;
/** @type {Status | undefined} */
let status;
let length = PAGE_LENGTH;
let selectedKey = 0;
/** @type {(key: number) => void} */
let onSelect;

/** The conditions of the search, as a query. */
export function searchQuery() {
    const query = new URLSearchParams();
    for (const [name, value] of new FormData(form)) {
        if (typeof value !== "string" || !value.trim()) continue;
        if (name === "only") query.set(value, "");
        else query.set(name, value);
    }
    return query.toString();
}

/** @param {number} key */
function cardOf(key) {
    return /** @type {HTMLElement | null} */ (list.querySelector(`[data-key="${key}"]`));
}

function markSelected() {
    list.querySelector(".open")?.classList.remove("open");
    cardOf(selectedKey)?.classList.add("open");
}

/** @param {number} key */
function select(key) {
    selectedKey = key;
    markSelected();
    cardOf(key)?.scrollIntoView({ block: "nearest" });
    onSelect(key);
}

/** @param {Message} message */
function listCard(message) {
    const { key = 0, unread, tagged } = message;
    const actions = [
        button("", tagged ? "Untag" : "Tag to keep", () =>
            act(`${tagged ? "untag" : "tag"}?key=${key}`),
        ),
        ...(unread ? [button("", "Mark as read", () => act(`read?key=${key}`))] : []),
    ];
    const made = card(message, ...(status?.writable ? actions : []));
    made.dataset.key = String(key);
    made.tabIndex = 0;
    made.addEventListener("click", () => select(key));
    made.addEventListener("keydown", (event) => {
        if (event.key === "Enter" && event.target === made) select(key);
    });
    return made;
}

function summary() {
    const stored = status?.archive.stored ?? messages.length;
    const query = new URLSearchParams(searchQuery());
    if (!searchQuery()) {
        if (messages.length === 0) return "No messages yet. A station sends every four hours.";
        return `${stored.toLocaleString("en")} ${stored === 1 ? "message" : "messages"}, newest first`;
    }
    const found = `${messages.length}${messages.length === length ? " or more" : ""}`;
    const range = status?.position
        ? " The range never hides weather, search and rescue, or a message without a clear position."
        : " The ship's position is not known, so the range hides nothing.";
    return `${found} of ${stored.toLocaleString("en")} match.${query.has("range") ? range : ""}`;
}

export function showMessages() {
    const hadFocus = list.contains(document.activeElement);
    const extra = picked && !messages.some(({ key }) => key === picked?.key) ? [picked] : [];
    const items = [...messages, ...extra].map((message) => ({
        message,
        words: settings.words,
        writable: status?.writable,
    }));
    showItems(list, items, ({ message }) => listCard(message));
    markSelected();
    if (hadFocus && !list.contains(document.activeElement)) {
        cardOf(selectedKey)?.focus({ preventScroll: true });
    }
    showText(find("#summary"), summary());
    find("#older").hidden = messages.length < length;
}

/**
 * Adds a choice to a filter, or gives it a better label.
 * @param {string} name
 * @param {string} value
 * @param {string} label
 */
function offer(name, value, label) {
    const choices = find(`[name=${name}]`, HTMLSelectElement);
    const option =
        [...choices.options].find((other) => other.value === value) ??
        choices.appendChild(element("option", ""));
    option.value = value;
    if (option.text !== label) option.text = label;
}

/** @param {Message[]} answer */
function takeMessages(answer) {
    messages = answer;
    for (const { khz, station, sender } of messages) {
        if (khz) offer("khz", String(khz), `${khz} kHz`);
        if (station && khz === 518 && sender?.name) {
            offer("stations", station, `${station} (${formatSender(sender)} on 518 kHz)`);
        }
    }
    showMessages();
}

/** @param {string} cause */
function showFailure(cause) {
    showText(find("#summary"), `This list may be out of date. ${cause}`);
}

export const loadMessages = loader(
    () => `api/messages?details&newest=${length}&${searchQuery()}`,
    takeMessages,
    showFailure,
);

let pickedIsWanted = false;
const loadPicked = loader(
    () => `api/messages?details&key=${selectedKey}`,
    (/** @type {Message[]} */ answer) => {
        picked = answer[0];
        showMessages();
        if (pickedIsWanted) focusSelected();
    },
    showFailure,
);

function focusSelected() {
    pickedIsWanted = false;
    cardOf(selectedKey)?.focus({ preventScroll: true });
    cardOf(selectedKey)?.scrollIntoView({ block: "start" });
}

/** @param {number} key A message that was chosen on the chart. */
export function revealMessage(key) {
    selectedKey = key;
    markSelected();
    pickedIsWanted = true;
    if (cardOf(key)) focusSelected();
    else loadPicked();
}

/** @param {1 | -1} step */
export function selectNeighbour(step) {
    const current = cardOf(selectedKey);
    const neighbour = step > 0 ? current?.nextElementSibling : current?.previousElementSibling;
    const next = current ? neighbour : list.firstElementChild;
    if (!(next instanceof HTMLElement)) return;
    next.focus({ preventScroll: true });
    select(Number(next.dataset.key));
}

/** @param {Status} fresh @param {boolean} changed Whether the archive may have changed. */
export function updateMessages(fresh, changed) {
    status = fresh;
    find("#read-all").hidden = !fresh.writable || fresh.archive.unread === 0;
    if (changed) loadMessages();
    if (changed && picked) loadPicked();
}

/** @param {(key: number) => void} selected @param {() => void} searched */
export function startMessages(selected, searched) {
    onSelect = selected;
    for (const letter of "ABCDEFGHIJKLMNOPQRSTUVWXYZ") offer("stations", letter, letter);
    for (const khz of ["518", "490", "4209.5"]) offer("khz", khz, `${khz} kHz`);
    function search() {
        length = PAGE_LENGTH;
        picked = undefined;
        form.classList.toggle("active", searchQuery() !== "");
        find("#scroller").scrollTop = 0;
        loadMessages();
        searched();
    }
    form.addEventListener("input", search);
    form.addEventListener("reset", () => setTimeout(search));
    form.addEventListener("submit", (event) => event.preventDefault());
    find("#open-filters").addEventListener("click", () => {
        const filters = find("#filters");
        filters.hidden = !filters.hidden;
        find("#open-filters").setAttribute("aria-expanded", String(!filters.hidden));
    });
    find("#older").addEventListener("click", () => {
        length += 2 * PAGE_LENGTH;
        loadMessages();
    });
    find("#read-all").addEventListener("click", () =>
        act(`read-all?revision=${status?.archive.revision}`),
    );
}
