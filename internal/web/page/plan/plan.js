// The Plan tab: the draft, planned as it is edited, or a file that can only be looked at.

import { attempt, byId, inputById, onFiles, showText } from "../dom.js";
import { frame, showLayer } from "../map/map.js";
import { currentTab, onTab } from "../tabs.js";
import { jobTitle } from "../units.js";
import { blank, canUndo, draft, edit, fileOf, onEdit, replace, settle, undo } from "./draft.js";
import { kinds } from "./kinds.js";
import { propose } from "./proposal.js";
import { preview } from "./result.js";
import { disown, refreshSaved, save } from "./saved.js";
import { inPlainWords, refreshTerrain, showSettings } from "./settings.js";
import { select, shapesLayer, showShapes, workBounds } from "./shapes.js";
import { offerTools } from "./tools.js";

/** @typedef {import("../types.js").Job} Job */

/** A phone cannot drag more sites and zones than this. */
const mostShapes = 500;

/** @type {File[] | null} the files that are shown in place of the draft */
let imported = null;
/** @type {import("../types.js").Position | null} */
let vehicleAt = null;
/** True while the draft takes a job that has just been planned. */
let adopting = false;

/** @param {File[]} files */
function formOf(files) {
  const form = new FormData();
  for (const file of files) form.append("file", file);
  form.append("preview", "true");
  form.append("altitude_m", String(draft.job.altitude_m ?? 30));
  return form;
}

function fit() {
  if (currentTab() === "plan") frame(imported ? preview.bounds() : workBounds().extend(preview.bounds()));
}

function showEditor() {
  const editing = currentTab() === "plan" && !imported;
  if (!editing) select(null);
  showLayer(shapesLayer, editing);
  offerTools(editing);
  showShapes();
  showSettings();
  byId("job-head").hidden = !editing;
  byId("job-more").hidden = !editing;
  showText("imported", imported ? `${imported.map((file) => file.name).join(", ")}: a mission, a plan or a very large job is not edited here.` : "");
  showText("file-notice", "");
  inputById("undo").disabled = !canUndo() && !imported;
}

/** @param {Job} job */
const editable = (job) => job.sites.length + (job.no_fly?.length ?? 0) <= mostShapes;

/**
 * Plans some files. A job among them then becomes the draft.
 * @param {File[]} files
 */
function planFiles(files) {
  let adopted = false;
  return propose({
    route: "jobs",
    body: formOf(files),
    arrived: ({ job, name }) => {
      if (adopted) return imported !== null;
      adopted = true;
      imported = job && editable(job) ? null : files;
      adopting = true;
      if (job && !imported) replace({ ...draft, name: name.replace(/\.[^.]*$/, ""), job });
      adopting = false;
      showEditor();
      byId("panel").scrollTop = 0;
      queueMicrotask(fit);
      return imported !== null;
    },
  });
}

function replan() {
  const { job } = draft;
  if (currentTab() !== "plan") return;
  if (imported) void planFiles(imported);
  else if (!job.home || (job.kind === "corridor" ? !job.path : job.sites.length === 0)) void propose(null);
  else void propose({ route: "jobs", body: formOf([fileOf(job)]), reword: inPlainWords, arrived: () => false });
}

/** @param {import("./draft.js").Draft} next */
function begin(next) {
  imported = null;
  void propose(null);
  replace(next);
  byId("panel").scrollTop = 0;
  fit();
}

/**
 * A job as this page saves it opens without being planned, so also if it cannot be.
 * @param {File} file
 */
async function openSaved(file) {
  const text = await file.text();
  /** @type {Job | null} */
  const job = await Promise.resolve(text).then(JSON.parse).catch(() => null);
  const ours = job?.home && job.kind in kinds && Array.isArray(job.sites) && editable(job) && !text.includes('"x_m"');
  if (ours) begin({ ...draft, name: jobTitle(file.name), job });
  else await planFiles([file]);
}

/** @param {import("../types.js").Status} s */
export function followVehicle(s) {
  vehicleAt = s.connected && !s.armed ? s.position : null;
  inputById("home-here").disabled = !vehicleAt;
  if (draft.job.home || !vehicleAt) return;
  settle(vehicleAt);
  fit();
}

onEdit(() => {
  if (adopting) return;
  showEditor();
  replan();
});
onTab((tab) => {
  showEditor();
  if (tab !== "plan") return;
  replan();
  fit();
  void attempt("file-error", () => Promise.all([refreshSaved(openSaved), refreshTerrain()]));
});

byId("fit").addEventListener("click", fit);
byId("undo").addEventListener("click", () => (imported ? begin(draft) : undo()));
byId("home-here").addEventListener("click", () => {
  edit((job) => (job.home = vehicleAt ?? job.home));
  fit();
});
byId("new-job").addEventListener("click", () => {
  const next = blank();
  next.job.home = vehicleAt ?? draft.job.home;
  disown();
  begin(next);
});
byId("save").addEventListener("submit", (event) => {
  event.preventDefault();
  void attempt("file-error", async () => {
    await save(inPlainWords);
    await refreshSaved(openSaved);
  });
});
onFiles(byId("files"), (files) => {
  const [{ name }] = files;
  const { home } = draft.job;
  // A bare list has no home of its own, and there is no aircraft to give it one.
  const homeless = files.length === 1 && /\.(csv|tsv|xlsx|gpx|geojson|km[lz])$/i.test(name) && !vehicleAt && home;
  const job = new File([JSON.stringify({ ...blank().job, home, sites_file: name })], name.replace(/\.[^.]*$/, ".json"));
  disown();
  return planFiles(homeless ? [job, ...files] : files);
});
document.querySelectorAll("input[data-adds]").forEach((field) => {
  const name = field.getAttribute("data-adds") ?? "";
  // A path file takes the place of the path; sites and zones are added.
  const without = name === "path_file" ? { path: undefined } : {};
  onFiles(/** @type {HTMLElement} */ (field), ([file]) => planFiles([fileOf({ ...draft.job, ...without, [name]: file.name }), file]));
});
