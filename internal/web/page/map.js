import { element, showText } from "./dom.js";

/** @type {Record<string, L.PathOptions>} */
const styles = {
  route: { color: "#a84a00", weight: 3, dashArray: "8 6" },
  site: { color: "#006b2d", weight: 2, fillOpacity: 0.2 },
  no_fly: { color: "#b00000", weight: 2, fillOpacity: 0.35 },
  fence: { color: "#000", weight: 2, fill: false },
  home: { color: "#000", weight: 3, fillColor: "#fff", fillOpacity: 1 },
};
const mostLabels = 40;

// There are no tiles: a field has no internet.
const map = L.map("map", { attributionControl: false, maxZoom: 21, zoomSnap: 0.25, preferCanvas: true }).setView([0, 0], 17);
L.control.scale({ imperial: false }).addTo(map);
const shapes = L.featureGroup().addTo(map);
const track = L.polyline([], { color: "#0033aa", weight: 4, interactive: false }).addTo(map);
const vehicle = L.circleMarker([0, 0], { radius: 8, color: "#fff", fillColor: "#0033aa", fillOpacity: 1, interactive: false });

/**
 * @param {GeoJSON.FeatureCollection | null} plan
 * @param {string} [previewed] the name of a job that is not on the vehicle
 */
export function showPlan(plan, previewed) {
  showText("map-title", previewed ? `Preview of ${previewed}, not uploaded` : "Map");
  track.setStyle({ stroke: !previewed });
  shapes.clearLayers();
  if (!plan) return;
  const permanent = plan.features.length <= mostLabels;
  L.geoJSON(plan, {
    style: (feature) => ({ smoothFactor: 0.2, ...styles[feature?.properties.role] }),
    pointToLayer: (_, at) => L.circleMarker(at, { radius: 6 }),
    onEachFeature: ({ properties }, layer) => {
      // Leaflet would take a string as markup.
      if (properties.role === "site") layer.bindTooltip(element("span", properties.name), { permanent, direction: "top", className: "name" });
    },
  }).addTo(shapes);
  map.invalidateSize().fitBounds(shapes.getBounds(), { padding: [30, 30], animate: false });
  track.bringToFront();
}

/** @param {import("./api.js").Status} status */
export function showTrack({ track: moments, position }) {
  track.setLatLngs(moments.map((m) => L.latLng(m.lat, m.lon)));
  if (!position) return;
  if (!map.hasLayer(vehicle) && shapes.getLayers().length === 0) map.panTo([position.lat, position.lon], { animate: false });
  vehicle.setLatLng([position.lat, position.lon]).addTo(map).bringToFront();
}
