// The requests to nvx-web, and the types of its answers. See nvx-web(1).

/**
 * @typedef {object} Sender
 * @property {"sure" | "likely" | "uncertain" | "unlisted"} certainty
 * @property {string} [name]
 * @property {string[]} [candidates]
 * @property {number} [distance_nm]
 * @property {number} [bearing]
 */

/**
 * A message with its details, or the DSC call that raised an alert.
 * @typedef {object} Message
 * @property {number} [key]
 * @property {string} [id]
 * @property {string} [station]
 * @property {string} [service]
 * @property {"sar" | "warning" | "weather" | "other"} kind
 * @property {string} title
 * @property {string} [text]
 * @property {string} [received]
 * @property {number} [khz]
 * @property {number} [cer]
 * @property {number} [snr_db]
 * @property {number} [copies]
 * @property {Sender} [sender]
 * @property {number} [distance_nm]
 * @property {number} [bearing]
 * @property {string[]} [notes]
 * @property {boolean} [unread]
 * @property {boolean} [tagged]
 * @property {boolean} [cancelled]
 * @property {boolean} [expired]
 * @property {boolean} [incomplete]
 * @property {boolean} [forecast]
 */

/**
 * @typedef {object} Receiver
 * @property {string} title
 * @property {string} label
 * @property {"receiving" | "listening" | "overdriven" | "fault" | "stopped"} condition
 * @property {string} advice
 * @property {boolean} live
 * @property {string} [time]
 * @property {number} [position_s]
 * @property {number} [khz]
 * @property {number} [level_db]
 * @property {number} [snr_db]
 * @property {number} [centre_hz]
 * @property {number} [shift_hz]
 * @property {{from_hz: number, step_hz: number, db: number[]}} [spectrum]
 */

/** @typedef {{record: Message, alert?: number, message?: number, silenced?: boolean}} Sar */

/**
 * @typedef {object} Status
 * @property {string} time
 * @property {boolean} writable
 * @property {{stored: number, unread: number, revision: number, version: string}} archive
 * @property {{latitude: number, longitude: number, doubt_nm: number}} [position]
 * @property {Receiver[]} receivers
 * @property {string[]} faults
 * @property {{key: number, text: string}[]} alerts
 * @property {Sar[]} sar
 */

const SILENCE_MS = 12000; // The server sends its status at least every 4 s.
const RETRY_MS = 2000;
const REQUEST_TIMEOUT_MS = 30000;

/** @param {string} path */
async function getJson(path) {
    const response = await fetch(path, { signal: AbortSignal.timeout?.(REQUEST_TIMEOUT_MS) });
    if (!response.ok) throw new Error(await response.text());
    return response.json();
}

/**
 * Makes a function that loads a path and shows the answer. Only one request runs at a time; calls
 * made meanwhile lead to one more. A request that fails is tried again.
 * @template Answer
 * @param {() => string} path
 * @param {(answer: Answer) => void} show
 * @param {(cause: string) => void} showFailure
 */
export function loader(path, show, showFailure) {
    let running = false;
    let wanted = false;
    return async function load() {
        wanted = true;
        if (running) return;
        running = true;
        while (wanted) {
            wanted = false;
            try {
                const asked = path();
                const answer = await getJson(asked);
                if (asked === path()) show(answer);
            } catch (error) {
                showFailure(error instanceof Error ? error.message : "");
                await new Promise((resume) => setTimeout(resume, RETRY_MS));
                wanted = true;
            }
        }
        running = false;
    };
}

/**
 * Follows the server's status. A connection that fails or falls silent is reported and made again.
 * @param {(status: Status) => void} showStatus
 * @param {() => void} showLost
 * @returns {(spectrum: boolean) => void} Connects, with or without each receiver's spectrum.
 */
export function follow(showStatus, showLost) {
    /** @type {EventSource | undefined} */
    let events;
    let path = "";
    let timer = 0;

    /** @param {() => void} action @param {number} ms */
    function after(action, ms) {
        clearTimeout(timer);
        timer = setTimeout(action, ms);
    }
    function lose() {
        events?.close();
        showLost();
        after(connect, RETRY_MS);
    }
    function connect() {
        events?.close();
        events = new EventSource(path);
        events.addEventListener("error", lose);
        events.addEventListener("status", (event) => {
            after(lose, SILENCE_MS);
            showStatus(JSON.parse(event.data));
        });
        after(lose, SILENCE_MS);
    }
    return (spectrum) => {
        const before = path;
        path = spectrum ? "api/events?spectrum" : "api/events";
        if (path !== before) connect();
    };
}
