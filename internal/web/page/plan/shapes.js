// The draft's shapes on the map: dragging them, and the one that is selected.

import { byId } from "../dom.js";
import { label, latLng, map, mostLabels, pin, styles } from "../map/map.js";
import { draft, edit } from "./draft.js";
import { showFields } from "./fields.js";
import { kinds } from "./kinds.js";

/** @typedef {import("../types.js").Job} Job */
/** @typedef {import("../types.js").Zone} Zone */
/** @typedef {{role: "site" | "no_fly" | "fence" | "path", index: number}} Shape */

export const shapesLayer = L.featureGroup();
/** @type {Shape | null} */
let selected = null;

/** @param {L.LatLng} at */
export function positionOf(at) {
  const { lat, lng } = at.wrap();
  return { lat: Number(lat.toFixed(7)), lon: Number(lng.toFixed(7)) };
}

/**
 * @param {Job} job
 * @param {Shape} shape
 * @returns {Zone | undefined}
 */
function zoneOf(job, { role, index }) {
  return { site: job.sites[index], no_fly: job.no_fly?.[index], fence: job.fence, path: job.path && {} }[role];
}

/** @param {Shape} shape */
const isSelected = ({ role, index }) => selected?.role === role && selected.index === index;

/** @param {Shape | null} shape */
export function select(shape) {
  if (!shape && !selected) return;
  selected = shape;
  showShapes();
  if (shape) byId("panel").scrollTop = 0;
}

/**
 * @param {Shape} shape
 * @param {L.Layer} layer
 */
function offer(shape, layer) {
  layer.on("click", (event) => {
    if (map.pm.globalDrawModeEnabled()) return;
    L.DomEvent.stopPropagation(event);
    select(shape);
  });
  const name = zoneOf(draft.job, shape)?.id;
  if (name && draft.job.sites.length <= mostLabels) label(layer, name, shapesLayer);
  layer.addTo(shapesLayer);
}

/**
 * @param {import("../types.js").Position} at
 * @param {string} className
 * @param {(job: Job, to: import("../types.js").Position) => unknown} move
 */
function draggablePin(at, className, move) {
  // While something is drawn, a tap on a pin is a tap on the map.
  const marker = L.marker(latLng(at), { icon: pin(className), draggable: true, bubblingMouseEvents: true });
  return marker.on("dragend", () => edit((job) => move(job, positionOf(marker.getLatLng()))));
}

/**
 * @param {Shape} shape
 * @param {Zone} zone
 */
function addCircle(shape, zone) {
  const centre = /** @type {import("../types.js").Position} */ (zone);
  const radius = zone.radius_m ?? 0;
  const circle = L.circle(latLng(centre), { ...styles[shape.role], radius, interactive: false }).addTo(shapesLayer);
  const className = `${shape.role} ${isSelected(shape) ? "selected" : ""}`;
  const marker = draggablePin(centre, className, (job, to) => Object.assign(zoneOf(job, shape) ?? {}, to));
  offer(shape, marker.on("drag", () => circle.setLatLng(marker.getLatLng())));
}

/**
 * @param {Shape} shape
 * @param {L.Polyline | L.Polygon} layer
 * @param {(job: Job) => unknown} store
 */
function addOutline(shape, layer, store) {
  offer(shape, layer);
  if (!isSelected(shape) || !map.hasLayer(layer)) return;
  layer.pm.enable({ snappable: false, removeVertexOn: "click", removeLayerBelowMinVertexCount: false, limitMarkersToCount: 200 });
  // The library is not done with the layer when it tells of the change.
  layer.on("pm:edit", () => setTimeout(() => edit(store)));
}

/**
 * @param {Shape} shape
 * @param {Zone} zone
 */
function addZone(shape, zone) {
  if (!zone.polygon) {
    addCircle(shape, zone);
    return;
  }
  const layer = L.polygon([zone.polygon, ...(zone.holes ?? [])].map((ring) => ring.map(latLng)), styles[shape.role]);
  addOutline(shape, layer, (job) => {
    const [polygon, ...holes] = /** @type {L.LatLng[][]} */ (layer.getLatLngs()).map((ring) => ring.map(positionOf));
    Object.assign(zoneOf(job, shape) ?? {}, { polygon, holes: holes.length > 0 ? holes : undefined });
  });
}

/** @param {import("../types.js").Position[]} path */
function addPath(path) {
  const layer = L.polyline(path.map(latLng), styles.path);
  addOutline({ role: "path", index: 0 }, layer, (job) => (job.path = /** @type {L.LatLng[]} */ (layer.getLatLngs()).map(positionOf)));
}

/**
 * @param {Shape} shape
 * @param {Zone} zone
 * @returns {import("./fields.js").Field[]}
 */
function fieldsOf({ role }, zone) {
  const kind = kinds[draft.job.kind];
  if (role === "path") return [];
  const sized = !zone.polygon && (role !== "site" || "radius_m" in kind.site);
  return [{ path: "id", label: "Name", text: true }, ...(sized ? [{ path: "radius_m", label: "Radius (m)" }] : []), ...(role === "site" ? kind.siteFields : [])];
}

function showSelection() {
  const shape = selected;
  const zone = shape && zoneOf(draft.job, shape);
  byId("selection").hidden = !zone;
  byId("corner-help").hidden = !zone?.polygon && shape?.role !== "path";
  if (!shape || !zone) return;
  showFields(byId("shape-fields"), fieldsOf(shape, zone), zone, (change) => edit((job) => change(zoneOf(job, shape) ?? {})));
}

export function showShapes() {
  const { job } = draft;
  if (selected && !zoneOf(job, selected)) selected = null;
  shapesLayer.clearLayers();
  if (job.fence) addZone({ role: "fence", index: 0 }, job.fence);
  job.sites.forEach((site, index) => addZone({ role: "site", index }, site));
  job.no_fly?.forEach((zone, index) => addZone({ role: "no_fly", index }, zone));
  if (job.path) addPath(job.path);
  if (job.home) draggablePin(job.home, "home", (edited, to) => (edited.home = to)).addTo(shapesLayer);
  showSelection();
}

/** The work and its home. Zones and the fence may reach far beyond them. */
export function workBounds() {
  const { home, sites, path = [] } = draft.job;
  const places = sites.flatMap((site) => site.polygon ?? /** @type {import("../types.js").Position} */ (site));
  return L.latLngBounds([...places, ...path, ...(home ? [home] : [])].map(latLng));
}

function deleteSelected() {
  const shape = selected;
  selected = null;
  edit((job) => {
    if (shape?.role === "site") job.sites.splice(shape.index, 1);
    if (shape?.role === "no_fly") job.no_fly?.splice(shape.index, 1);
    if (shape?.role === "fence" || shape?.role === "path") delete job[shape.role];
  });
}

byId("delete-shape").addEventListener("click", deleteSelected);
byId("deselect").addEventListener("click", () => select(null));
map.on("click", () => select(null));
