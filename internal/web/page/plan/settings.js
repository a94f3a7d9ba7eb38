// The job's settings, its home, and the elevation files that it may use.

import { get, send } from "../api.js";
import { attempt, byId, element, inputById, onFiles, showChanged, showText, waryButton } from "../dom.js";
import { frame } from "../map/map.js";
import { draft, edit } from "./draft.js";
import { showFields } from "./fields.js";
import { commonFields, convert, kinds, terrainFields } from "./kinds.js";
import { stopDrawing } from "./tools.js";
import { workBounds } from "./shapes.js";

/** @typedef {import("../types.js").Job} Job */

/** From the folder of saved jobs, this is that of the elevation files. */
const shelvedTerrain = "../terrain";

/** @type {string[]} */
let elevationFiles = [];

/** @param {Job} job */
const hasTerrain = (job) => Boolean(job.terrain_file ?? job.ground);

/**
 * @param {Job} job
 * @param {boolean} on
 */
function followTerrain(job, on) {
  for (const name of ["terrain_file", "ground", "clearance_m", "ceiling_m"]) delete job[name];
  if (on) job.terrain_file = shelvedTerrain;
}

/** @param {Job} job */
function hillFields(job) {
  const on = hasTerrain(job);
  const follow = { path: "terrain_file", label: "Follow the ground, and count heights from it", toggle: followTerrain, on };
  return [...(on || elevationFiles.length > 0 ? [follow] : []), ...(on ? terrainFields : [])];
}

export function showSettings() {
  const { job } = draft;
  const kind = kinds[job.kind];
  inputById("kind").value = job.kind;
  showFields(byId("job-fields"), kind.fields(job), job, edit);
  showFields(byId("more-fields"), [...commonFields, ...kind.more(job)], job, edit);
  showFields(byId("terrain-fields"), hillFields(job), job, edit);
  inputById("home").value = job.home ? `${job.home.lat.toFixed(6)}, ${job.home.lon.toFixed(6)}` : "";
  inputById("job-name").value = draft.name;
  byId("add-path").hidden = job.kind !== "corridor";
}

/**
 * Puts the page's names in place of the file's in a fault of the draft.
 * @param {string} fault
 */
export function inPlainWords(fault) {
  const { job } = draft;
  const kind = kinds[job.kind];
  const fields = [...kind.fields(job), ...kind.more(job), ...kind.siteFields, ...commonFields, ...terrainFields, { path: "radius_m", label: "Radius (m)" }];
  const labels = new Map(fields.filter((field) => field.path.includes("_")).map((field) => [field.path, `“${field.label}”`]));
  const name = `${draft.name}.json`;
  return (fault.startsWith(name) ? fault.slice(name.length).replace(/^[:\d]* /, "") : fault)
    .replace(/sites\[(\d+)\]\.?/g, (_, index) => `${job.sites[index]?.id ?? "a site"} `)
    .replace(/no_fly\[(\d+)\]\.?/g, (_, index) => `${job.no_fly?.[index]?.id ?? `no-fly zone ${Number(index) + 1}`} `)
    .replace(/[a-z_]+(\.[a-z_]+)?/g, (word) => labels.get(word) ?? word)
    .replaceAll(" :", ":");
}

/** @param {string} name */
function elevationRow(name) {
  const remove = () =>
    attempt("terrain-error", async () => {
      await send("DELETE", `terrain/${encodeURIComponent(name)}`);
      await refreshTerrain();
    });
  return element("li", element("span", name), waryButton("Delete", remove));
}

export async function refreshTerrain() {
  /** @type {{files: string[]}} */
  const { files } = await get("terrain");
  elevationFiles = files;
  showChanged("terrain-files", files, () => (files.length > 0 ? files.map(elevationRow) : [element("li", "The Pi has no elevation file, so the ground is taken as flat.")]));
  showFields(byId("terrain-fields"), hillFields(draft.job), draft.job, edit);
}

/** @param {File[]} files */
async function addElevation(files) {
  for (const file of files) await send("PUT", `terrain/${encodeURIComponent(file.name)}`, file);
  await refreshTerrain();
  edit((job) => job.terrain_file === shelvedTerrain || followTerrain(job, true));
}

function typeHome() {
  const [, lat, lon] = (inputById("home").value.match(/^\s*([-+]?\d+(?:\.\d+)?)\s*[,; ]\s*([-+]?\d+(?:\.\d+)?)\s*$/) ?? []).map(Number);
  const valid = Math.abs(lat) <= 85 && Math.abs(lon) <= 180;
  showText("home-error", valid ? "" : "Give latitude and longitude in degrees, such as -35.3633, 149.1652.");
  if (!valid) return;
  edit((job) => (job.home = { lat, lon }));
  frame(workBounds());
}

byId("kind").replaceChildren(...Object.entries(kinds).map(([kind, { title }]) => new Option(title, kind)));
byId("kind").addEventListener("change", () => {
  stopDrawing();
  edit((job) => convert(job, /** @type {import("../types.js").Kind} */ (inputById("kind").value)));
});
byId("home").addEventListener("change", typeHome);
onFiles(byId("terrain-file"), (files) => attempt("terrain-error", () => addElevation(files)));
