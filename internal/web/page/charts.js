import { byId } from "./dom.js";

const height = 220;

/**
 * @param {string} id
 * @param {string} across
 * @param {string} up
 * @param {uPlot.Series[]} series
 */
function chart(id, across, up, series) {
  const box = byId(id);
  const font = "15px system-ui, sans-serif";
  const axes = [across, up].map((label) => ({ label, font, labelFont: font }));
  const options = { width: 300, height, axes, series: [{}, ...series], scales: { x: { time: false } }, cursor: { show: false }, legend: { live: false } };
  const plot = new uPlot(options, [[], [], []], box);
  new ResizeObserver(() => box.clientWidth > 0 && plot.setSize({ width: box.clientWidth, height })).observe(box);
  return plot;
}

const speed = chart("speed", "time (s)", "m/s", [
  { label: "flown", stroke: "#0033aa", width: 3, points: { show: false } },
  { label: "scheduled", stroke: "#a84a00", width: 3, dash: [8, 6], points: { show: false } },
]);
const power = chart("power", "airspeed (m/s)", "W", [
  { label: "measured", stroke: "#0033aa", paths: () => null, points: { show: true, size: 5, fill: "#0033aa" } },
  { label: "model", stroke: "#a84a00", width: 3, spanGaps: true, points: { show: false } },
]);

/** @param {import("./api.js").Status} status */
export function showCharts({ track, curve, samples }) {
  speed.setData([track.map((m) => m.time_s), track.map((m) => m.speed_mps), track.map((m) => m.scheduled_mps)]);
  const points = [...samples, ...curve].sort((a, b) => a.speed_mps - b.speed_mps);
  /** @param {boolean} modelled */
  const watts = (modelled) => points.map((p) => (curve.includes(p) === modelled ? p.power_w : null));
  power.setData([points.map((p) => p.speed_mps), watts(false), watts(true)]);
}
