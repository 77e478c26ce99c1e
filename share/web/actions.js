// Acknowledging, tagging and marking as read, which need the owner's secret.
import { find, showText } from "./dom.js";
import { changeSettings, settings } from "./settings.js";

const NOTICE_MS = 8000;
let noticeTimer = 0;

/**
 * @param {string} hint
 * @returns {Promise<string>} Empty if the user cancels.
 */
function askSecret(hint) {
    const dialog = find("#unlock", HTMLDialogElement);
    const input = find("#secret", HTMLInputElement);
    showText(find("#unlock-hint"), hint);
    dialog.returnValue = input.value = "";
    dialog.showModal();
    return new Promise((resolve) => {
        dialog.addEventListener("close", () => resolve(dialog.returnValue && input.value.trim()), {
            once: true,
        });
    });
}

/** @param {string} text */
function showNotice(text) {
    showText(find("#notice"), text);
    showText(find("#sar-notice"), text);
    clearTimeout(noticeTimer);
    if (text) noticeTimer = setTimeout(showNotice, NOTICE_MS, "");
}

/**
 * Asks the server for a change. The result comes back with the next status.
 * @param {string} request Such as "tag?key=7".
 */
export async function act(request) {
    let secret = settings.secret || (await askSecret("The owner of the receiver has set it."));
    while (secret) {
        const headers = { Authorization: `Bearer ${secret}` };
        const response = await fetch(`api/${request}`, { method: "POST", headers }).catch(
            () => null,
        );
        if (response?.status !== 401) {
            if (response?.ok) changeSettings({ secret });
            const cause = response ? await response.text() : "The server does not answer.";
            showNotice(response?.ok ? "" : `Not saved. ${cause}`);
            return;
        }
        changeSettings({ secret: "" });
        secret = await askSecret("That secret is wrong. Try again.");
    }
}
