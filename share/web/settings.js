// What this browser remembers: the colours, the sailor's own words, the alarm and the secret.
import { find } from "./dom.js";

const LIGHTS = ["day", "dusk", "night"];

export const settings = {
    light: matchMedia("(prefers-color-scheme: dark)").matches ? "dusk" : "day",
    words: "",
    sound: false,
    secret: "",
};

/** @param {Partial<typeof settings>} changes */
export function changeSettings(changes) {
    Object.assign(settings, changes);
    try {
        localStorage.setItem("nvx", JSON.stringify(settings));
    } catch {
        // Without storage, the settings last until the page is closed.
    }
}

/** @param {() => void} changed Called after each change that the user makes. */
export function startSettings(changed) {
    const light = find("#choose-light", HTMLSelectElement);
    const words = find("#own-words", HTMLInputElement);
    const sound = find("#sound", HTMLInputElement);
    try {
        Object.assign(settings, JSON.parse(localStorage.getItem("nvx") ?? "{}"));
    } catch {
        // The defaults stay.
    }
    document.documentElement.dataset.light = light.value = settings.light;
    words.value = settings.words;
    sound.checked = settings.sound;

    function apply() {
        changeSettings({ light: light.value, words: words.value, sound: sound.checked });
        document.documentElement.dataset.light = settings.light;
        changed();
    }
    find("#settings").addEventListener("input", apply);
    find("#light").addEventListener("click", () => {
        light.value = LIGHTS[(LIGHTS.indexOf(settings.light) + 1) % LIGHTS.length];
        apply();
    });
    find("#open-settings").addEventListener("click", () =>
        find("#settings", HTMLDialogElement).showModal(),
    );
}

/** @param {string} name A variable of colours.css, for drawing on a canvas. */
export function colour(name) {
    return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
