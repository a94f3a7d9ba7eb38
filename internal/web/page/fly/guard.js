import { byId, showFigures, showList, showText } from "../dom.js";
import { duration } from "../units.js";

/** @typedef {import("../types.js").Status} Status */

/** @type {Partial<Record<import("../types.js").Phase, [title: string, tone: string]>>} */
const phases = {
  flying: ["Flying", "active"],
  "pilot in control": ["Pilot in control", "caution"],
  returning: ["Returning", "caution"],
  "landing out": ["Landing out", "grave"],
};

/** Under this many seconds, a threshold is shown as near. */
const nearS = 60;

/**
 * @param {string} title
 * @param {string} tone
 */
export function showVerdict(title, tone) {
  showText("phase", title);
  byId("phase").className = tone;
}

/** @param {Status} s */
function turnBack(s) {
  if (s.phase === "returning" || s.phase === "landing out") return "done";
  // Once the way home has a price, no time means that the mission will end first.
  return s.turn_back_in_s === null && s.home_j !== null ? "not needed" : duration(s.turn_back_in_s);
}

/** @param {Status} s */
function showThresholds(s) {
  byId("thresholds").hidden = !s.connected;
  showFigures("thresholds", { "turn back, on this course": turnBack(s), "land out in": duration(s.land_out_in_s) });
  [s.turn_back_in_s, s.land_out_in_s].forEach((seconds, i) => {
    byId("thresholds").children[i].classList.toggle("bad", seconds !== null && seconds < nearS);
  });
}

/** @param {Status} s of a vehicle that was armed when last heard */
export function showGuard(s) {
  const [title, tone] = s.phase ? (phases[s.phase] ?? ["Armed", "caution"]) : ["Autopilot silent", "grave"];
  showVerdict(title, tone);
  showText("notice", s.notice);
  showThresholds(s);
  showList("doubts", s.guard_doubts);
  showList("warnings", s.warnings.filter((text) => text !== s.notice && !s.guard_doubts.includes(text)));
}

export function clearGuard() {
  showText("notice", "");
  showList("doubts", []);
  showList("warnings", []);
  byId("thresholds").hidden = true;
}
