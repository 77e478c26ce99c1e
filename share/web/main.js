// Joins the parts of the page, and hands each status from the server to them.
import { act } from "./actions.js";
import { button, element, find, showItems, showText } from "./dom.js";
import { formatUtc, showAges } from "./format.js";
import * as messages from "./messages.js";
import { loadStations, showReceivers } from "./receivers.js";
import { showSar, startSar } from "./sar.js";
import { follow } from "./server.js";
import { startSettings } from "./settings.js";

/** @import { Status } from "./server.js" */

const STATIONS_EVERY_MS = 15000;
const tabs = [...find("nav").querySelectorAll("button")];

/** @type {Status | undefined} */
let status;
/** @type {import("./chart.js").Chart | undefined} */
let chart;
let isLost = false;

function receiversInView() {
    return document.body.dataset.view === "receivers" && !document.hidden;
}

/** @param {string} text Empty when the server answers. */
function showConnection(text) {
    isLost = text !== "";
    document.body.classList.toggle("lost", isLost);
    showText(find("#lost"), text);
    showText(find("#sar-lost"), text);
}

function showLost() {
    const since = status ? ` What you see is from ${formatUtc(status.time)}.` : "";
    showConnection(
        `No connection to the receiver: new warnings will not appear.${since} Trying again…`,
    );
    showReceivers([], false);
    showAges();
    document.title = "No connection · NAVTEX";
}

/** @param {Status} fresh */
function showBanners({ faults, alerts, writable }) {
    showItems(find("#faults"), faults, (text) => element("p", "banner danger", `Fault: ${text}`));
    const items = alerts.map((alert) => ({ ...alert, writable }));
    showItems(find("#alerts"), items, ({ key, text }) => {
        const action = writable && button("", "Acknowledge", () => act(`acknowledge?alert=${key}`));
        return element("p", "banner caution", element("span", "", text), action);
    });
}

/** @param {Status} fresh */
function showStatus(fresh) {
    const { unread, version } = fresh.archive;
    const changed = isLost || version !== status?.archive.version;
    status = fresh;
    showConnection("");
    showAges(fresh.time);
    showSar(fresh);
    showBanners(fresh);
    messages.updateMessages(fresh, changed);
    showReceivers(fresh.receivers, receiversInView());
    showText(find("#clock"), `${fresh.time.slice(11, 16)} UTC`);
    showText(find("#unread"), unread > 0 ? `${unread > 99 ? "99+" : unread} new` : "");
    document.title = `${fresh.sar.length > 0 ? "SAR · " : unread > 0 ? `(${unread}) ` : ""}NAVTEX`;
    chart?.setPosition(fresh.position);
    if (changed) chart?.load();
    if (changed && receiversInView()) loadStations();
}

const connect = follow(showStatus, showLost);

/** @param {string | undefined} view */
function showView(view) {
    document.body.dataset.view = view;
    for (const tab of tabs)
        tab.setAttribute("aria-current", tab.dataset.view === view ? "page" : "false");
    connect(receiversInView());
    if (receiversInView()) loadStations();
}

/** @param {KeyboardEvent} event */
function takeKey(event) {
    const target = /** @type {Element} */ (event.target);
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (target.closest("input:not([type=checkbox]), select, dialog")) return;
    const inList = document.body.dataset.view === "messages" && !target.closest("#map");
    if (tabs[Number(event.key) - 1]) tabs[Number(event.key) - 1].click();
    else if (event.key === "b") find("#light").click();
    else if (inList && ["j", "ArrowDown"].includes(event.key)) messages.selectNeighbour(1);
    else if (inList && ["k", "ArrowUp"].includes(event.key)) messages.selectNeighbour(-1);
    else if (event.key === "/") {
        showView("messages");
        find("[name=words]").focus();
    } else return;
    event.preventDefault();
}

// The chart comes last, and the messages do not depend on it.
async function startChart() {
    if (!("L" in window)) {
        showText(
            find("#chart-note"),
            "There is no chart, because the server lacks Leaflet (libjs-leaflet).",
        );
        return;
    }
    const { Chart } = await import("./chart.js");
    chart = new Chart(messages.searchQuery, (key) => {
        showView("messages");
        messages.revealMessage(key);
    });
    chart.setPosition(status?.position);
    if (status) chart.load();
}

startSettings(() => {
    messages.showMessages();
    chart?.coastline.redraw();
    if (status) showSar(status);
});
messages.startMessages(
    (key) => chart?.reveal(key),
    () => chart?.load(),
);
startSar();
for (const tab of tabs) tab.addEventListener("click", () => showView(tab.dataset.view));
tabs[0].addEventListener("click", () => find("#scroller").scrollTo(0, 0));
document.addEventListener("keydown", takeKey);
document.addEventListener("visibilitychange", () => connect(receiversInView()));
setInterval(() => receiversInView() && loadStations(), STATIONS_EVERY_MS);
connect(false);
messages.loadMessages().then(startChart);
