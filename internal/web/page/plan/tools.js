// The buttons under the map, and the drawing of a new shape.

import { button, showChanged, showText } from "../dom.js";
import { map, pin, styles } from "../map/map.js";
import { draft, edit } from "./draft.js";
import { kinds, suit } from "./kinds.js";
import { positionOf, select } from "./shapes.js";

/** @typedef {import("../types.js").Job} Job */
/** @typedef {import("../types.js").Position} Position */
/** @typedef {{title: string, role: string, shape: "Marker" | "Polygon" | "Line", hint: string, add: (job: Job, points: Position[]) => unknown}} Tool */

const leastPoints = { Marker: 0, Line: 2, Polygon: 3 };
const obstacleRadiusM = 15;

/** @type {Tool | null} */
let active = null;
/** @type {L.Polyline | null} */
let unfinished = null;
let offered = false;

/**
 * @param {Job} job
 * @param {string} word
 * @param {import("../types.js").Zone} shape
 */
function addSite(job, word, shape) {
  const taken = new Set(job.sites.map((site) => site.id));
  let number = job.sites.length + 1;
  while (taken.has(`${word}-${number}`)) number++;
  job.sites.push(suit({ id: `${word}-${number}`, ...shape }, job.kind));
}

/** @returns {Tool[]} */
function toolsOfKind() {
  const { point, area } = kinds[draft.job.kind];
  const corners = "Tap each corner, then Finish.";
  /** @type {(Tool | false | "" | undefined)[]} */
  const tools = [
    draft.job.kind === "corridor" && { title: "Path", role: "path", shape: "Line", hint: "Tap along the path, then Finish.", add: (job, path) => (job.path = path) },
    point && { title: point, role: "site", shape: "Marker", hint: "Tap each place, then Finish.", add: (job, [at]) => addSite(job, point.toLowerCase(), at) },
    area && { title: area, role: "site", shape: "Polygon", hint: corners, add: (job, polygon) => addSite(job, "area", { polygon }) },
    { title: "No-fly", role: "no_fly", shape: "Polygon", hint: corners, add: (job, polygon) => (job.no_fly ??= []).push({ polygon }) },
    { title: "Obstacle", role: "no_fly", shape: "Marker", hint: "Tap each mast or tree, then Finish.", add: (job, [at]) => (job.no_fly ??= []).push({ ...at, radius_m: obstacleRadiusM }) },
    { title: "Fence", role: "fence", shape: "Polygon", hint: corners, add: (job, polygon) => (job.fence = { polygon }) },
  ];
  return tools.filter((tool) => typeof tool === "object");
}

const drawnPoints = () => /** @type {L.LatLng[]} */ (unfinished?.getLatLngs() ?? []).map(positionOf);

/** @param {Tool} tool */
function start(tool) {
  select(null);
  active = tool;
  const line = { color: styles[tool.role].color, weight: 3 };
  map.pm.enableDraw(tool.shape, {
    snappable: false,
    tooltips: false,
    continueDrawing: tool.shape === "Marker",
    templineStyle: line,
    hintlineStyle: { ...line, dashArray: "5 5" },
    markerStyle: { icon: pin(`${tool.role} following`), draggable: false },
  });
  showTools();
}

export function stopDrawing() {
  active = null;
  unfinished = null;
  map.pm.disableDraw();
  showTools();
}

/** @param {Position[]} points */
function finish(points) {
  const tool = active;
  stopDrawing();
  if (tool && tool.shape !== "Marker") edit((job) => tool.add(job, points));
}

/** @param {Tool} tool */
function drawingButtons(tool) {
  const done = Object.assign(button("Finish", () => finish(drawnPoints()), ""), { disabled: drawnPoints().length < leastPoints[tool.shape] });
  return tool.shape === "Marker" ? [done] : [button("Cancel", stopDrawing), done];
}

function idleHint() {
  const { job } = draft;
  if (!job.home) return "Tap where home is, type it below, or wait for the aircraft.";
  return job.sites.length === 0 ? kinds[job.kind].start : "";
}

function showTools() {
  const buttons = active ? drawingButtons(active) : toolsOfKind().map((tool) => button(tool.title, () => start(tool)));
  // Leaving a field for a tool edits the draft in the middle of that tap.
  const state = [offered, draft.job.kind, active?.title, buttons.map((made) => made.disabled)];
  showChanged("tools", state, () => (offered ? buttons : []));
  showText("hint", offered ? (active?.hint ?? idleHint()) : "");
}

/** @param {boolean} wanted */
export function offerTools(wanted) {
  offered = wanted;
  if (!wanted && active) stopDrawing();
  showTools();
}

map.on("pm:drawstart", ({ workingLayer }) => {
  if (!(workingLayer instanceof L.Polyline)) return;
  unfinished = workingLayer;
  workingLayer.on("pm:vertexadded", showTools);
});

// The draft is what is shown, so the library's own layer goes.
map.on("pm:create", ({ layer }) => {
  const tool = active;
  layer.remove();
  if (layer instanceof L.Marker) edit((job) => tool?.add(job, [positionOf(layer.getLatLng())]));
  if (layer instanceof L.Polyline) finish(/** @type {L.LatLng[]} */ (layer.getLatLngs().flat()).map(positionOf));
});

map.on("click", ({ latlng }) => {
  // From further out, a tap would miss by hundreds of metres.
  const leastZoom = 12;
  if (offered && !active && !draft.job.home && map.getZoom() >= leastZoom) edit((job) => (job.home = positionOf(latlng)));
});
