// Has Petrel plan what a tab asks for, again whenever that or the aircraft changes, and uploads or queues the result.

import { Refused, send } from "../api.js";
import { byId, inputById, reason, showText } from "../dom.js";
import { replaceable } from "../fly/queue.js";
import { showLayer } from "../map/map.js";
import { onTab, openTab } from "../tabs.js";
import { clearResult, fadeResult, preview, showResult, summaryOf } from "./result.js";

/** @typedef {import("../types.js").Proposal} Proposal */
/** @typedef {import("../types.js").Status} Status */
/**
 * @typedef {object} Request
 * @property {"jobs" | "calibration"} route
 * @property {BodyInit} body
 * @property {(proposal: Proposal) => boolean} arrived says whether the job's zones are to be drawn with it
 * @property {(fault: string) => string} [reword]
 */

/** @type {Request | null} */
let request = null;
/** @type {Proposal | null} */
let proposal = null;
let planning = new AbortController();
/** @type {Status | null} */
let plannedFor = null;

/** @param {number} ms */
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * @param {string} summary
 * @param {string} refusal
 */
function showActions(summary, refusal) {
  showText("summary", summary);
  showText("refusal", refusal && (request?.reword?.(refusal) ?? refusal));
  inputById("upload").disabled = !proposal || proposal.refusal !== "";
  inputById("enqueue").disabled = !proposal || proposal.drawing.fleet;
}

/**
 * Petrel plans one job at a time, and may still be giving up the one before.
 * @param {Request} asked
 * @param {AbortSignal} signal
 * @returns {Promise<Proposal>}
 */
async function plan(asked, signal) {
  const settleMs = 300;
  for (;;) {
    await sleep(settleMs);
    try {
      return await send("POST", asked.route, asked.body, signal);
    } catch (error) {
      if (!(error instanceof Refused && error.code === 429)) throw error;
    }
  }
}

/** @param {Request | null} asked null if there is nothing to plan */
export async function propose(asked) {
  planning.abort();
  planning = new AbortController();
  const { signal } = planning;
  request = asked;
  proposal = null;
  showActions(asked ? "Planning…" : "", "");
  if (!asked) {
    clearResult(false);
    return;
  }
  fadeResult();
  try {
    const answer = await plan(asked, signal);
    if (signal.aborted) return;
    proposal = answer;
    showResult(answer, asked.arrived(answer));
    showActions(summaryOf(answer), answer.refusal);
  } catch (error) {
    if (signal.aborted) return;
    clearResult(true);
    showActions("", reason(error));
  }
}

/**
 * @param {Status} before
 * @param {Status} now
 */
function differs(before, now) {
  const [movedM, swappedShare] = [5, 0.05];
  /** @param {Status} s */
  const facts = (s) => [s.connected, s.armed, s.position === null, s.left_j === null, s.pack, s.landings].join();
  const moved = before.position && now.position && L.latLng(before.position.lat, before.position.lon).distanceTo([now.position.lat, now.position.lon]) > movedM;
  const swapped = Math.abs((now.left_j ?? 0) - (before.left_j ?? 0)) > swappedShare * (now.capacity_j ?? 0);
  return facts(before) !== facts(now) || (!now.armed && (moved || swapped));
}

/** @param {Status} s */
export function replanIfChanged(s) {
  const replaced = request?.route === "jobs" ? replaceable() : undefined;
  showText("replaces", replaced && proposal?.refusal === "" ? `Upload takes the place of ${replaced}.` : "");
  if (plannedFor && !differs(plannedFor, s)) return;
  const first = !plannedFor;
  plannedFor = s;
  if (request && !first) void propose(request);
}

/** @param {"upload" | "queue"} action */
async function handOver(action) {
  const given = proposal;
  if (!given) return;
  proposal = null;
  showActions("Sending…", "");
  try {
    await send("POST", `jobs/${given.id}/${action}`);
    openTab("fly");
  } catch (error) {
    proposal = given;
    showActions(summaryOf(given), reason(error));
    // Another phone has planned since.
    if (error instanceof Refused && error.code === 404) void propose(request);
  }
}

byId("upload").addEventListener("click", () => handOver("upload"));
byId("enqueue").addEventListener("click", () => handOver("queue"));
// This comes before the tabs' own listeners, which may ask for a plan.
onTab((tab) => {
  void propose(null);
  showLayer(preview.layer, tab === "plan" || tab === "calibrate");
});
