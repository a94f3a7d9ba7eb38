// The Fly tab: the checklist and the queue on the ground, and the guard in the air.

import { get, patientMs } from "../api.js";
import { needsOfFlight, showBattery } from "../battery.js";
import { byId, element } from "../dom.js";
import { DrawnPlan } from "../map/drawing.js";
import { flightLayer, flownBounds, showLive, showReach } from "../map/live.js";
import { frame, showLayer } from "../map/map.js";
import { currentTab, onTab } from "../tabs.js";
import { duration, energy, energyRange, jobTitle } from "../units.js";
import { clearChecklist, showChecklist } from "./checklist.js";
import { showProgress } from "./figures.js";
import { clearGuard, showGuard, showVerdict } from "./guard.js";
import { showPack } from "./pack.js";
import { refreshQueue } from "./queue.js";

/** @typedef {import("../types.js").Status} Status */

const uploaded = new DrawnPlan();
const unknownSerial = -1;
/** The serial of the plan that is drawn, or 0. */
let drawnSerial = 0;
let located = false;

function fit() {
  if (currentTab() === "fly") frame(uploaded.bounds().extend(flownBounds()));
}

/**
 * A plan that was withdrawn is not shown. One that was flown is, with its track.
 * @param {Status} s
 */
async function showRoute(s) {
  const current = s.job !== "" && (s.phase === "ready" || s.track.length > 0);
  const serial = current ? s.plan_serial : 0;
  if (serial === drawnSerial) return;
  drawnSerial = serial;
  uploaded.show(null, true);
  if (!current) return;
  try {
    /** @type {{drawing: import("../types.js").Drawing}} */
    const { drawing } = await get("route", patientMs);
    if (serial !== drawnSerial) return;
    uploaded.show(drawing, true);
    fit();
  } catch {
    // The next status asks again.
    drawnSerial = unknownSerial;
  }
}

/** @param {Status} s */
function showJob(s) {
  const likely = `likely ${energyRange(s.predicted_low_j, s.predicted_high_j)}`;
  const cost = `: ${duration(s.predicted_s)}, ${energy(s.predicted_j)} (${likely})`;
  const shown = s.job !== "" && (s.armed || s.phase === "ready");
  byId("job").replaceChildren(...(shown ? [element("b", jobTitle(s.job)), cost] : []));
}

/** @param {Status} s */
function showCharge(s) {
  // A mission stays ready while the waiting eats a little into its margin.
  const marginJ = Math.min(s.margin_j ?? 0, (s.left_j ?? 0) - (s.reserve_j ?? 0) - (s.predicted_j ?? 0));
  const needs = s.phase === "ready" ? needsOfFlight(s.reserve_j, marginJ, s.predicted_j) : needsOfFlight(s.reserve_j, 0, 0);
  if (s.armed) needs.push({ name: "way home", style: "flight", joules: s.home_j ?? 0 });
  showBattery("battery", s.capacity_j, s.left_j, needs);
  byId("battery-note").textContent = s.battery_note;
}

/** @param {Status} s */
export async function showFlight(s) {
  byId("flying").hidden = !s.armed;
  byId("waiting").hidden = s.armed;
  showLive(s);
  if (!located && s.position) fit();
  located ||= s.position !== null;
  // The live figures must not wait for a large drawing.
  void showRoute(s);
  showJob(s);
  showCharge(s);
  showProgress(s);
  showPack(s);
  if (s.armed) {
    clearChecklist();
    showGuard(s);
  } else {
    const [checklist] = await Promise.all([get("checklist"), refreshQueue()]);
    clearGuard();
    showChecklist(checklist);
  }
}

/** Without contact, an old verdict or a stopped countdown would be taken for the present. */
export function clearFlight() {
  clearGuard();
  clearChecklist();
  showVerdict("No contact", "grave");
  showReach(null);
  // The daemon may have restarted, and count its plans afresh.
  drawnSerial = unknownSerial;
}

onTab((tab) => {
  showLayer(uploaded.layer, tab === "fly");
  showLayer(flightLayer, tab === "fly");
  fit();
});
byId("fit").addEventListener("click", fit);
