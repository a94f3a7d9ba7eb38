import { get, patientMs } from "../api.js";
import { element, reason } from "../dom.js";
import { map } from "./map.js";

/**
 * @typedef {{fault: string, online: {url: string, credit: string} | null,
 *   file: {min_zoom: number, max_zoom: number, bounds: import("../types.js").Line, credit: string} | null}} Background
 */

const maxZoom = 21;
const layers = L.layerGroup().addTo(map);

// Bare squares show that an empty map is moving.
const Graticule = L.GridLayer.extend({ createTile: () => Object.assign(element("div"), { className: "graticule" }) });
new Graticule().setZIndex(0).addTo(map);

/**
 * Leaflet takes a credit as markup, so it gets the text as a text node would be written.
 * @param {string} text
 */
const asMarkup = (text) => new XMLSerializer().serializeToString(new Text(text));

export async function loadBackground() {
  /** @type {Background} */
  const { file, online, fault } = await get("map", patientMs).catch((error) => ({ file: null, online: null, fault: reason(error) }));
  layers.clearLayers();
  if (fault) map.attributionControl.addAttribution(asMarkup(`No background: ${fault}`));
  if (online) L.tileLayer(online.url, { maxZoom, maxNativeZoom: 19, zIndex: 1, attribution: asMarkup(online.credit) }).addTo(layers);
  if (!file) return;
  // Further out, a screen would need hundreds of the file's widest tiles.
  const minZoom = file.min_zoom - 3;
  const zooms = { minZoom, maxZoom, minNativeZoom: file.min_zoom, maxNativeZoom: file.max_zoom };
  L.tileLayer("api/map/{z}/{x}/{y}", { ...zooms, zIndex: 2, attribution: asMarkup(file.credit) }).addTo(layers);
  const unplaced = map.getZoom() <= 2;
  if (unplaced) map.fitBounds(file.bounds, { animate: false });
}
