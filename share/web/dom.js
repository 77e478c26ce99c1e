// Builds the page. Text only ever becomes a text node, so nothing that was received is markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {Child[]} children Those that are false or missing are left out.
 */
export function element(tag, className, ...children) {
    const made = document.createElement(tag);
    if (className) made.className = className;
    for (const child of children) if (child) made.append(child);
    return made;
}

/**
 * @param {string} className
 * @param {string} label
 * @param {() => void} action
 */
export function button(className, label, action) {
    const made = element("button", className, label);
    made.addEventListener("click", (event) => {
        event.stopPropagation();
        action();
    });
    return made;
}

/** @param {string} name One of the symbols in index.html. */
export function icon(name) {
    const namespace = "http://www.w3.org/2000/svg";
    const svg = document.createElementNS(namespace, "svg");
    svg.appendChild(document.createElementNS(namespace, "use")).setAttribute(
        "href",
        `#icon-${name}`,
    );
    return svg;
}

/**
 * @template {HTMLElement} [Type=HTMLElement]
 * @param {string} selector
 * @param {new () => Type} [type]
 * @returns {Type}
 */
export function find(selector, type) {
    const found = document.querySelector(selector);
    if (!(found instanceof (type ?? HTMLElement))) throw new Error(`The page has no ${selector}`);
    return /** @type {Type} */ (found);
}

/**
 * Sets an element's text, and hides the element if there is none.
 * @param {HTMLElement} target
 * @param {string} text
 */
export function showText(target, text) {
    if (target.textContent !== text) target.textContent = text;
    target.hidden = !text;
}

/** @type {WeakMap<Element, string>} */
const sources = new WeakMap();

/**
 * Gives the parent one child for each item. The child of an unchanged item stays in place, so that
 * the reader keeps the focus, the scroll position and any selected text.
 * @template Item
 * @param {HTMLElement} parent
 * @param {Item[]} items
 * @param {(item: Item) => Element} build
 */
export function showItems(parent, items, build) {
    const old = new Map([...parent.children].map((child) => [sources.get(child), child]));
    const children = items.map((item) => {
        const source = JSON.stringify(item);
        const child = old.get(source) ?? build(item);
        old.delete(source);
        sources.set(child, source);
        return child;
    });
    const kept = new Set(children);
    for (const child of [...parent.children]) if (!kept.has(child)) child.remove();
    children.forEach((child, i) => {
        if (parent.children[i] !== child) parent.insertBefore(child, parent.children[i] ?? null);
    });
}
