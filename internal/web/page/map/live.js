import { byId, element } from "../dom.js";
import { frame, latLng, map, onFlight, onGround, showLayer } from "./map.js";

/** @typedef {import("../types.js").Status} Status */

/** What lies beyond the reach is tinted, so the reach is a hole in this. */
const everywhere = [L.latLng(-85, -360), L.latLng(85, -360), L.latLng(85, 360), L.latLng(-85, 360)];

const track = L.polyline([], { ...onFlight, color: "#0033aa", weight: 3 });
const withReserve = L.polygon([], { ...onGround, color: "#006b2d", weight: 3, fillColor: "#b00000", fillOpacity: 0.12 });
const atAll = L.polygon([], { ...onGround, color: "#b00000", weight: 2, dashArray: "6 6", fill: false });
const arrow = element("div");
const vehicle = L.marker([0, 0], { icon: L.divIcon({ className: "vehicle", html: arrow, iconSize: [28, 28] }), interactive: false, keyboard: false, zIndexOffset: 1000 });

/** The track and the reach, which belong to the flight. The vehicle is shown on every tab. */
export const flightLayer = L.layerGroup([withReserve, atAll, track]);

/** Where the vehicle is and has been. */
export function flownBounds() {
  const bounds = L.latLngBounds([]).extend(track.getBounds());
  return map.hasLayer(vehicle) ? bounds.extend(vehicle.getLatLng()) : bounds;
}

/** @param {Status["reach"]} reach */
export function showReach(reach) {
  withReserve.setLatLngs(reach ? [everywhere, reach.with_reserve].filter((ring) => ring.length > 0) : []);
  atAll.setLatLngs(reach?.at_all ?? []);
  byId("show-reach").hidden = !reach;
}

/** @param {Status} s */
export function showLive(s) {
  track.setLatLngs(s.track.map(latLng));
  showReach(s.reach);
  // Without contact it stays where it was last seen, which is where to look for it.
  if (!s.position) return;
  showLayer(vehicle.setLatLng(latLng(s.position)), true);
  arrow.className = s.heading_deg === null ? "unturned" : "";
  arrow.style.rotate = `${s.heading_deg ?? 0}deg`;
}

byId("show-reach").addEventListener("click", () => frame(flownBounds().extend(atAll.getBounds())));
