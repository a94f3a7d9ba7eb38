import { blue, brown, chart } from "../charts.js";
import { byId, element, showFigures } from "../dom.js";
import { amount, bearing, bytes, duration, energy } from "../units.js";

/** @typedef {import("../types.js").Status} Status */

const speed = chart("speed", "time (min)", "m/s", [
  { label: "flown", stroke: blue, width: 3, points: { show: false } },
  { label: "scheduled", stroke: brown, width: 3, dash: [8, 6], points: { show: false } },
]);
const power = chart("power", "airspeed (m/s)", "W", [
  { label: "measured", stroke: blue, paths: () => null, points: { show: true, size: 5, fill: blue } },
  { label: "model", stroke: brown, width: 3, spanGaps: true, points: { show: false } },
]);

/** @param {Status} status */
function showCharts({ track, curve, samples }) {
  byId("charts").hidden = track.length === 0;
  speed.setData([track.map((m) => m.time_s / 60), track.map((m) => m.speed_mps), track.map((m) => m.scheduled_mps)]);
  const points = [...samples, ...curve].sort((a, b) => a.speed_mps - b.speed_mps);
  /** @param {boolean} modelled */
  const watts = (modelled) => points.map((p) => (curve.includes(p) === modelled ? p.power_w : null));
  power.setData([points.map((p) => p.speed_mps), watts(false), watts(true)]);
}

/** @param {import("../types.js").GroundNode} node */
function nodeRow({ id, received_bytes: value, remaining_bytes: remaining, outcome }) {
  const done = outcome === "served";
  const bar = Object.assign(element("progress"), done ? { value: 1 } : { max: Math.max(1, value + remaining), value });
  return element("li", element("b", id), bar, element("span", done || remaining === 0 || value === 0 ? outcome : `${bytes(remaining)} to go`));
}

/** @param {Status} s */
export function showProgress(s) {
  const measured = s.wind.speed_mps > 0;
  showFigures("figures", {
    height: amount(s.alt_m, "m"),
    speed: amount(s.speed_mps, "m/s", 1),
    heading: bearing(s.heading_deg),
    time: duration(s.elapsed_s),
    used: energy(s.used_j),
    power: amount(s.power_w, "W"),
    wind: amount(measured ? s.wind.speed_mps : null, "m/s", 1),
    "wind from": bearing(measured ? s.wind.from_deg : null),
    ...(s.sites_total > 0 ? { served: `${s.sites_served} of ${s.sites_total}` } : {}),
  });
  byId("nodes").replaceChildren(...s.nodes.map(nodeRow));
  showCharts(s);
}
