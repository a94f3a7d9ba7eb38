import { ask, Refused } from "./api.js";
import { showCharts } from "./charts.js";
import { amount, byId, element, reason, showFigures, showText, wattHourRange, wattHours } from "./dom.js";
import { showFlights } from "./flights.js";
import { clearGuard, showGuard } from "./guard.js";
import { discardProposal, setUploaded } from "./jobs.js";
import { showTrack } from "./map.js";
import { showPack } from "./pack.js";

/** @typedef {import("./api.js").Status} Status */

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

/** @param {Status} s */
function showBattery(s) {
  const homeJ = s.armed ? s.home_j : null;
  const flightJ = s.phase === "ready" ? s.predicted_j : homeJ;
  const neededJ = (flightJ ?? 0) + (s.reserve_j ?? 0);
  const home = homeJ === null ? "" : `, ${wattHours(homeJ)} to get home`;
  showText("battery", s.left_j === null ? "The battery's charge is not known." : `${wattHours(s.left_j)} left${home}, ${wattHours(s.reserve_j)} reserve`);
  byId("battery").classList.toggle("bad", s.left_j !== null && s.left_j < neededJ);
  const max = Math.max(1, neededJ, s.capacity_j ?? 0);
  Object.assign(byId("left"), { max, value: s.left_j ?? 0 });
  Object.assign(byId("needed"), { max, value: neededJ });
}

/** @param {import("./api.js").GroundNode} node */
function nodeRow({ id, received_bytes: value, remaining_bytes: remaining, outcome }) {
  const done = outcome === "served";
  const bar = Object.assign(element("progress"), done ? { value: 1 } : { max: Math.max(1, value + remaining), value });
  return element("li", element("b", id), bar, element("span", done || remaining === 0 || value === 0 ? outcome : amount(remaining / 1000, "kB to go")));
}

/** @param {Status} s */
async function show(s) {
  showState(s.connected ? `${s.mode}, ${s.armed ? "armed" : "disarmed"}` : "no autopilot", s.connected);
  showText("job", s.job);
  showGuard(s);
  showBattery(s);
  showPack(s);
  showFigures("figures", {
    height: amount(s.alt_m, "m"),
    speed: amount(s.speed_mps, "m/s", 1),
    power: amount(s.power_w, "W"),
    used: wattHours(s.used_j),
    predicted: wattHours(s.predicted_j),
    likely: wattHourRange(s.predicted_low_j, s.predicted_high_j),
    served: `${s.sites_served} of ${s.sites_total}`,
  });
  byId("nodes").replaceChildren(...s.nodes.map(nodeRow));
  showCharts(s);
  if (s.armed) discardProposal();
  if (s.plan_serial !== last?.plan_serial) setUploaded(s.job ? await ask("plan") : null);
  showTrack(s);
  if (s.landings !== last?.landings) await showFlights();
  last = s;
}

/** @param {boolean} locked */
function lock(locked) {
  byId("login").hidden = !locked;
  byId("main").hidden = locked;
}

async function poll() {
  try {
    /** @type {Status} */
    const status = await ask("status");
    lock(false);
    await show(status);
  } catch (error) {
    const locked = error instanceof Refused && error.code === 401;
    lock(locked);
    showState(locked ? "locked" : "no contact", false);
    clearGuard();
    last = null;
  }
  setTimeout(poll, 1000);
}

byId("login").addEventListener("submit", (event) => {
  event.preventDefault();
  const token = String(new FormData(/** @type {HTMLFormElement} */ (event.target)).get("token"));
  ask("login", new URLSearchParams({ token })).catch((error) => showText("login-error", reason(error)));
});
void poll();
