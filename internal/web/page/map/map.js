import { byId, element } from "../dom.js";

/** @type {Record<string, L.PathOptions>} */
export const styles = {
  site: { color: "#006b2d", weight: 2, fillOpacity: 0.2 },
  no_fly: { color: "#b00000", weight: 2, fillOpacity: 0.35 },
  fence: { color: "#000", weight: 3, dashArray: "10 6", fill: false },
  path: { color: "#555", weight: 8, opacity: 0.5 },
};

/** With more shapes than this, names would hide the map. */
export const mostLabels = 40;

export const map = L.map("map", { maxZoom: 21, zoomSnap: 0.25, doubleClickZoom: false }).setView([0, 0], 2);
map.attributionControl.setPrefix(false);
L.control.scale({ imperial: false }).addTo(map);

/**
 * A pane for what is only looked at, so that taps reach the shapes that are edited.
 * @param {string} name
 * @param {number} zIndex
 */
function untouchable(name, zIndex) {
  Object.assign(map.createPane(name).style, { zIndex, pointerEvents: "none" });
  return { pane: name, interactive: false, renderer: L.canvas({ pane: name }) };
}

export const underTiles = untouchable("hills", 150);
export const onGround = untouchable("ground", 300);
export const onRoutes = untouchable("routes", 450);
export const onFlight = untouchable("flight", 460);

/** @param {import("../types.js").Position} position */
export const latLng = ({ lat, lon }) => L.latLng(lat, lon);

/** @param {string} className */
export const pin = (className) => L.divIcon({ className: `pin ${className}`, iconSize: [40, 40] });

/**
 * A name stands above its shape: in the middle of an area it might seem to be that of a zone within.
 * @param {L.Layer} layer
 * @param {string} name
 * @param {L.LayerGroup} group
 */
export function label(layer, name, group) {
  /** @type {L.TooltipOptions} */
  const options = { permanent: true, direction: "top", className: "name" };
  // Leaflet would take a string as markup.
  const text = element("span", name);
  if (!(layer instanceof L.Polygon)) {
    layer.bindTooltip(text, { ...options, offset: [0, -4] });
    return;
  }
  const bounds = layer.getBounds();
  L.tooltip({ ...options, offset: [0, 4] }).setLatLng([bounds.getNorth(), bounds.getCenter().lng]).setContent(text).addTo(group);
}

/**
 * @param {L.Layer} layer
 * @param {boolean} shown
 */
export const showLayer = (layer, shown) => (shown ? layer.addTo(map) : layer.remove());

/**
 * What was last framed, until the pilot takes the map elsewhere.
 * @type {L.LatLngBounds | null}
 */
let framed = null;

/** @param {L.LatLngBounds} bounds */
export function frame(bounds) {
  const [closestZoom, aloneM, edgePx, buttonsPx] = [19, 500, 30, 100];
  if (!bounds.isValid()) return;
  const alone = bounds.getNorthEast().equals(bounds.getSouthWest());
  /** @type {L.FitBoundsOptions} */
  const room = { paddingTopLeft: [edgePx, edgePx], paddingBottomRight: [alone ? edgePx : buttonsPx, edgePx] };
  map.invalidateSize({ animate: false });
  map.fitBounds(alone ? bounds.getCenter().toBounds(aloneM) : bounds, { ...room, maxZoom: closestZoom, animate: false });
  framed = bounds;
}

function resize() {
  if (byId("map").clientHeight === 0) return;
  if (framed) frame(framed);
  else map.invalidateSize({ animate: false });
}

new ResizeObserver(resize).observe(byId("map"));
map.on("dragstart zoomstart click", () => (framed = null));
byId("enlarge").addEventListener("click", () => {
  byId("enlarge").ariaPressed = String(byId("main").classList.toggle("enlarged"));
});
