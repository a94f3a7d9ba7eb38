import { byId, showFigures, showList, showText } from "./dom.js";

/** @typedef {import("./api.js").Status} Status */

/** @type {Record<import("./api.js").Phase, [title: string, tone: string]>} */
const phases = {
  idle: ["Idle", ""],
  ready: ["Ready", "good"],
  flying: ["Flying", "active"],
  "pilot in control": ["Pilot in control", "caution"],
  returning: ["Returning", "caution"],
  "landing out": ["Landing out", "danger"],
  landed: ["Landed", ""],
};

/** Under this many seconds, a threshold is shown as near. */
const nearS = 60;

/** @param {number} seconds */
const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;

/** @param {Status} s */
function turnBack(s) {
  if (s.phase === "returning" || s.phase === "landing out") return "done";
  if (s.turn_back_in_s !== null) return clock(s.turn_back_in_s);
  // Once the way home has a price, no time means that the mission will end first.
  return s.home_j === null ? "–" : "not needed";
}

/** @param {Status} s */
function showThresholds(s) {
  byId("thresholds").hidden = !s.connected || !s.armed;
  showFigures("thresholds", {
    "time to turn back": turnBack(s),
    "time to land out": s.land_out_in_s === null ? "–" : clock(s.land_out_in_s),
  });
  [s.turn_back_in_s, s.land_out_in_s].forEach((seconds, i) => {
    byId("thresholds").children[i].classList.toggle("bad", seconds !== null && seconds < nearS);
  });
}

/** @param {Status} s */
export function showGuard(s) {
  const [title, tone] = s.phase ? phases[s.phase] : ["", ""];
  showText("phase", title);
  byId("phase").className = tone;
  showText("notice", s.notice);
  byId("notice").classList.toggle("bad", s.notice.startsWith("not ready"));
  showThresholds(s);
  showList("doubts", s.guard_doubts);
  showList("warnings", s.warnings.filter((text) => text !== s.notice && !s.guard_doubts.includes(text)));
}

/** Without contact, an old "Ready" or a stopped countdown would be taken for the present. */
export function clearGuard() {
  showText("phase", "");
  if (byId("notice").textContent?.startsWith("ready")) showText("notice", "");
  showList("doubts", []);
  byId("thresholds").hidden = true;
}
