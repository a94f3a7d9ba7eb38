import { get, Refused, send } from "./api.js";
import { attempt, byId, showText } from "./dom.js";
import { refreshFlights } from "./flights.js";
import { clearFlight, showFlight } from "./fly/fly.js";
import { loadBackground } from "./map/background.js";
import "./plan/calibrate.js";
import { followVehicle } from "./plan/plan.js";
import { replanIfChanged } from "./plan/proposal.js";
import { openTab, showTab } from "./tabs.js";

/** @typedef {import("./types.js").Status} Status */

/** @type {Status | null} */
let last = null;

/**
 * @param {string} text
 * @param {boolean} live
 */
function showState(text, live) {
  showText("state", text);
  byId("state").classList.toggle("lost", !live);
  byId("main").classList.toggle("stale", !live);
}

/** @param {boolean} locked */
function lock(locked) {
  const opens = !locked && byId("main").hidden;
  byId("login").hidden = !locked;
  byId("main").hidden = locked;
  if (!opens) return;
  showTab();
  void loadBackground();
}

/** @param {Status} s */
async function show(s) {
  showState(s.connected ? `${s.mode}, ${s.armed ? "armed" : "disarmed"}` : "no autopilot", s.connected);
  // A preview must not hide the route that is being flown.
  if (s.armed && !last?.armed) openTab("fly");
  if (last && s.armed !== last.armed) byId("panel").scrollTop = 0;
  followVehicle(s);
  replanIfChanged(s);
  await showFlight(s);
  if (s.landings !== last?.landings || s.armed !== last?.armed) void attempt("flights-error", refreshFlights);
  last = s;
}

async function poll() {
  try {
    /** @type {Status} */
    const status = await get("status");
    lock(false);
    await show(status);
  } catch (error) {
    const locked = error instanceof Refused && error.code === 401;
    if (locked) lock(true);
    showState(locked ? "locked" : "no contact", false);
    clearFlight();
    last = null;
  }
  setTimeout(poll, 1000);
}

byId("login").addEventListener("submit", (event) => {
  event.preventDefault();
  const token = String(new FormData(/** @type {HTMLFormElement} */ (event.target)).get("token"));
  void attempt("login-error", () => send("POST", "login", new URLSearchParams({ token })));
});
void poll();
