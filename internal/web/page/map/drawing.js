import { label, map, mostLabels, onRoutes, pin, styles, underTiles } from "./map.js";

/** @typedef {import("../types.js").Drawing} Drawing */

const colours = ["#a84a00", "#7a1fa2", "#00727a", "#c2185b", "#5d5d00", "#37474f"];

/** @param {number} index */
export const colourOf = (index) => colours[index % colours.length];

/**
 * Arrowheads at even distances on the screen, for the part of a line that is in view.
 * @param {L.LatLng[]} line
 */
function arrowheads(line) {
  const [apartPx, sizePx, most] = [100, 5, 300];
  const view = map.getPixelBounds();
  const points = line.map((at) => map.project(at));
  const heads = [];
  let nextPx = apartPx / 2;
  for (let i = 1; i < points.length; i++) {
    const leg = points[i].subtract(points[i - 1]);
    const lengthPx = leg.distanceTo([0, 0]);
    for (; nextPx < lengthPx && heads.length < most; nextPx += apartPx) {
      const tip = points[i - 1].add(leg.multiplyBy(nextPx / lengthPx));
      const { x, y } = leg.multiplyBy(sizePx / lengthPx);
      const corners = [tip.add([-x - y, -y + x]), tip, tip.add([-x + y, -y - x])];
      if (view.contains(tip)) heads.push(corners.map((corner) => map.unproject(corner)));
    }
    nextPx -= lengthPx;
  }
  return heads;
}

/**
 * @param {GeoJSON.FeatureCollection} shapes
 * @param {L.LayerGroup} group
 */
function addZones(shapes, group) {
  const named = shapes.features.length <= mostLabels;
  L.geoJSON(shapes, {
    ...onRoutes,
    filter: ({ properties }) => properties.role !== "route",
    style: (feature) => ({ ...onRoutes, ...styles[feature?.properties.role] }),
    pointToLayer: ({ properties }, at) =>
      properties.role === "home" ? L.marker(at, { icon: pin("home"), interactive: false, keyboard: false }) : L.circleMarker(at, { ...onRoutes, radius: 6 }),
    onEachFeature: ({ properties }, layer) => named && properties.role === "site" && label(layer, properties.name, group),
  }).addTo(group);
}

/** A plan on the map. */
export class DrawnPlan {
  layer = L.layerGroup();
  /** @type {{line: L.Polyline, heads: L.Polyline}[]} */
  #routes = [];
  /** @type {Drawing | null} */
  #drawing = null;

  constructor() {
    map.on("moveend", () => this.#pointTheWay());
  }

  /**
   * @param {Drawing | null} drawing
   * @param {boolean} withZones false if they are on the map already, to be edited
   */
  show(drawing, withZones) {
    this.layer.clearLayers();
    this.#routes = [];
    this.#drawing = drawing;
    if (!drawing) return;
    const { relief } = drawing;
    if (relief) L.imageOverlay(relief.image, relief.bounds, { pane: underTiles.pane }).addTo(this.layer);
    if (withZones) addZones(drawing.shapes, this.layer);
    // The pale edge keeps a route readable on a photograph.
    L.polyline(drawing.routes.map((route) => route.line), { ...onRoutes, color: "#fff", weight: 5, opacity: 0.7, smoothFactor: 0.2 }).addTo(this.layer);
    this.#routes = drawing.routes.map((route, i) => {
      const style = { ...onRoutes, color: colourOf(i), weight: 2.5, smoothFactor: 0.2 };
      return { line: L.polyline(route.line, style).addTo(this.layer), heads: L.polyline([], style).addTo(this.layer) };
    });
    this.#pointTheWay();
  }

  /** Leaves only the hills, by which a fault may be mended. */
  dropRoutes() {
    if (this.#drawing) this.show({ ...this.#drawing, routes: [] }, false);
  }

  /** @param {number} chosen the route that stands out, or -1 to fade them all */
  stress(chosen) {
    this.#routes.forEach(({ line, heads }, i) => {
      const style = { opacity: chosen < 0 ? 0.3 : 1, weight: i === chosen ? 3 : 2 };
      line.setStyle(style);
      heads.setStyle(style);
    });
  }

  bounds() {
    return this.#routes.reduce((all, { line }) => all.extend(line.getBounds()), L.latLngBounds([]));
  }

  #pointTheWay() {
    for (const { line, heads } of this.#routes) heads.setLatLngs(arrowheads(/** @type {L.LatLng[]} */ (line.getLatLngs())));
  }
}
