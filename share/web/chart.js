// The chart: the ship, and the warnings in force. Leaflet takes a string for markup, so it is
// given only elements.
import { CoastlineLayer } from "./coastline.js";
import { element, find, icon, showText } from "./dom.js";
import { loader } from "./server.js";

/** @import { Message, Status } from "./server.js" */
/** @typedef {GeoJSON.Feature<GeoJSON.Geometry | null, Message>} Feature */
/** @typedef {{features: Feature[], more?: boolean}} Collection */

const MAX_MESSAGES = 1000;
const CLOSEST_FIT = 9;
const MAX_LABELS = 60;
const NEARBY_NM = 400;
const METRES_PER_NM = 1852;

export class Chart {
    map = L.map("map", {
        center: [30, 0],
        zoom: 2,
        minZoom: 1,
        maxZoom: 12,
        zoomSnap: 0.25,
        zoomControl: false,
        attributionControl: false,
        fadeAnimation: false,
    });
    coastline = new CoastlineLayer().addTo(this.map);
    warnings = L.featureGroup().addTo(this.map);
    ship = L.featureGroup().addTo(this.map);
    showWeather = find("#show-weather", HTMLInputElement);

    /** @type {Collection} */
    collection = { features: [] };
    /** @type {Feature[]} Those of the selected message, which may be older than the others. */
    picked = [];
    /** @type {{key?: number, distance_nm?: number, layer: L.GeoJSON}[]} */
    layers = [];
    /** @type {Status["position"]} */
    position;
    selectedKey = 0;
    /** Everything is drawn within half a turn of this longitude, as the date line requires. */
    meridian = 0;
    /** Until the user chooses a view, the chart fits itself to what it shows. */
    automatic = true;
    drawn = "";

    /** @param {() => string} query The search. @param {(key: number) => void} onSelect */
    constructor(query, onSelect) {
        this.query = query;
        this.onSelect = onSelect;
        const failed = () => showText(find("#chart-note"), "The chart may be out of date.");
        this.load = loader(
            () => `warnings.geojson?details&newest=${MAX_MESSAGES}&${query()}`,
            (/** @type {Collection} */ collection) => {
                this.collection = collection;
                this.draw();
                if (this.automatic) this.fitNearby();
                if (this.picked.length > 0) this.loadPicked();
            },
            failed,
        );
        this.loadPicked = loader(
            () => `warnings.geojson?details&key=${this.selectedKey}`,
            (/** @type {Collection} */ { features }) => {
                const isNew = this.picked[0]?.properties.key !== this.selectedKey;
                this.picked = features;
                this.draw();
                if (isNew) this.fitSelected();
            },
            failed,
        );
        loader(() => "coastline.json", this.coastline.setCoastline.bind(this.coastline), failed)();
        this.listen();
    }

    listen() {
        const { map } = this;
        for (const type of ["pointerdown", "wheel", "keydown"]) {
            find("#chart").addEventListener(type, () => (this.automatic = false), true);
        }
        find("#zoom-in").addEventListener("click", () => map.zoomIn());
        find("#zoom-out").addEventListener("click", () => map.zoomOut());
        find("#zoom-all").addEventListener("click", () => this.fit([this.warnings, this.ship]));
        find("#zoom-ship").addEventListener("click", () => this.fit([this.ship]));
        this.showWeather.addEventListener("change", () => this.draw());
        map.on("moveend", () => {
            if (Math.abs(map.getCenter().lng - this.meridian) > 90)
                this.centreOn(map.getCenter().lng);
            this.limitLabels();
        });
        new ResizeObserver(() => {
            if (find("#map").clientWidth > 0) map.invalidateSize();
            if (this.automatic) this.fitNearby();
        }).observe(find("#map"));
    }

    /** @param {number} longitude */
    centreOn(longitude) {
        this.meridian = longitude;
        this.draw();
        this.drawShip();
    }

    /** @param {number} latitude @param {number} longitude */
    place(latitude, longitude, near = this.meridian) {
        return L.latLng(latitude, longitude - 360 * Math.round((longitude - near) / 360));
    }

    /** @param {L.LatLng} at @param {Message} message @param {string} className */
    marker(at, message, className) {
        const name = `${message.id}${message.incomplete ? " ?" : ""}`;
        const html = element("div", "", icon(message.kind), element("span", "", name));
        return L.marker(at, {
            icon: L.divIcon({ html, className: `marker ${className}`, iconSize: [40, 40] }),
            title: `${message.id} ${message.title}${message.incomplete ? ", not fully charted" : ""}`,
            zIndexOffset: message.kind === "sar" ? 500 : 0,
        });
    }

    /** @param {Feature} feature */
    layerOf(feature) {
        const message = feature.properties;
        const className = `${message.kind}${message.incomplete ? " incomplete" : ""}`;
        /** @type {L.LatLng | undefined} */
        let first;
        const layer = L.geoJSON(feature, {
            style: /** @type {L.PolylineOptions} */ ({
                className: `shape ${className}`,
                smoothFactor: 0.6,
            }),
            pointToLayer: (_, at) => this.marker(at, message, className),
            coordsToLatLng: ([longitude, latitude]) => {
                const at = this.place(latitude, longitude, first?.lng);
                first ??= at;
                return at;
            },
        });
        // An outline has a marker too, which names it, and is there when the outline is too small.
        const type = feature.geometry?.type ?? "";
        if (first && !type.endsWith("Point")) {
            const at = type.endsWith("Polygon") ? layer.getBounds().getCenter() : first;
            layer.addLayer(this.marker(at, message, className));
        }
        const choose = () => {
            this.markSelected(message.key ?? 0);
            this.onSelect(this.selectedKey);
        };
        layer.on("click", choose);
        layer.on("keypress", (event) => {
            if (/** @type {L.LeafletKeyboardEvent} */ (event).originalEvent.key === "Enter")
                choose();
        });
        return layer;
    }

    draw() {
        const { features, more } = this.collection;
        const isPicked = (/** @type {Feature} */ feature) =>
            feature.properties.key === this.picked[0]?.properties.key;
        const isWanted = (/** @type {Feature} */ { properties, geometry }) =>
            this.showWeather.checked || !properties.forecast || geometry?.type.endsWith("Polygon");
        const shown = [
            ...features.filter((each) => isWanted(each) && !isPicked(each)),
            ...this.picked,
        ];
        const lost = features.filter(
            ({ geometry, properties }) => !geometry && !properties.forecast,
        );
        const notes = [
            this.query() && "Only warnings that match the search.",
            more && `Only the newest ${MAX_MESSAGES} messages.`,
            lost.length > 0 &&
                `Position unreadable: ${lost
                    .slice(0, 5)
                    .map((each) => each.properties.id)
                    .join(", ")}` + (lost.length > 5 ? ` and ${lost.length - 5} more.` : "."),
        ];
        showText(find("#chart-note"), notes.filter(Boolean).join(" "));
        find("#weather-switch").hidden = !features.some((each) => each.properties.forecast);

        const drawn = JSON.stringify([
            this.meridian,
            shown.map(({ geometry, properties }) => [
                geometry,
                properties.key,
                properties.incomplete,
            ]),
        ]);
        if (drawn === this.drawn) return;
        this.drawn = drawn;
        this.warnings.clearLayers();
        this.layers = shown
            .filter((feature) => feature.geometry)
            .map((feature) => ({
                key: feature.properties.key,
                distance_nm: feature.properties.distance_nm,
                layer: this.layerOf(feature),
            }));
        for (const { layer } of this.layers) this.warnings.addLayer(layer);
        this.markSelected(this.selectedKey);
        this.limitLabels();
    }

    limitLabels() {
        const view = this.map.getBounds();
        const inView = this.layers.filter(({ layer }) => view.intersects(layer.getBounds()));
        find("#map").classList.toggle("crowded", inView.length > MAX_LABELS);
    }

    drawShip() {
        this.ship.clearLayers();
        find("#zoom-ship").hidden = !this.position;
        if (!this.position) return;
        const { latitude, longitude, doubt_nm } = this.position;
        const at = this.place(latitude, longitude);
        const isOld = doubt_nm >= 1;
        const html = element(
            "div",
            "",
            icon("ship"),
            element("span", "", isOld ? "Last fix" : "Ship"),
        );
        const symbol = L.divIcon({ html, className: "marker ship", iconSize: [40, 40] });
        this.ship.addLayer(
            L.marker(at, { icon: symbol, interactive: false, keyboard: false, zIndexOffset: 1000 }),
        );
        if (!isOld) return;
        const radius = doubt_nm * METRES_PER_NM;
        this.ship.addLayer(
            L.circle(at, { radius, className: "shape ship incomplete", interactive: false }),
        );
    }

    /** @param {L.FeatureGroup[]} groups */
    fit(groups) {
        const bounds = L.featureGroup(groups).getBounds();
        if (!bounds.isValid() || find("#map").clientWidth === 0) return;
        this.map.fitBounds(bounds, {
            paddingTopLeft: [28, 28],
            paddingBottomRight: [96, 28],
            maxZoom: CLOSEST_FIT,
            animate: false,
        });
    }

    fitNearby() {
        const longitude = this.position?.longitude ?? this.layers[0]?.layer.getBounds().getWest();
        if (longitude !== undefined && Math.abs(longitude - this.meridian) > 90)
            this.centreOn(longitude);
        const nearby = this.layers.filter(({ distance_nm = 0 }) => distance_nm <= NEARBY_NM);
        this.fit([...nearby.map(({ layer }) => layer), this.ship]);
    }

    fitSelected() {
        const selected = this.layers.filter(({ key }) => key === this.selectedKey);
        if (selected.length > 0) this.automatic = false;
        this.fit(selected.map(({ layer }) => layer));
    }

    /** @param {number} selectedKey */
    markSelected(selectedKey) {
        this.selectedKey = selectedKey;
        /** @param {L.Layer} layer @param {boolean} selected */
        const mark = (layer, selected) => {
            if (layer instanceof L.LayerGroup) layer.eachLayer((part) => mark(part, selected));
            if (layer instanceof L.Marker || layer instanceof L.Path) {
                layer.getElement()?.classList.toggle("selected", selected);
            }
        };
        for (const { key, layer } of this.layers) mark(layer, key === selectedKey);
    }

    /** @param {number} key A message that was chosen in the list. */
    reveal(key) {
        this.markSelected(key);
        this.picked = [];
        this.draw();
        if (this.layers.some((each) => each.key === key)) this.fitSelected();
        else this.loadPicked();
    }

    /** @param {Status["position"]} position */
    setPosition(position) {
        if (JSON.stringify(position) === JSON.stringify(this.position)) return;
        const isFirst = !this.position;
        this.position = position;
        this.drawShip();
        if (isFirst && this.automatic) this.fitNearby();
    }
}
