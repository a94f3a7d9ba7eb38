import { byId } from "./dom.js";

const height = 200;
export const blue = "#0033aa";
export const brown = "#a84a00";

/**
 * @param {string} id
 * @param {string} across
 * @param {string} up
 * @param {uPlot.Series[]} series
 */
export function chart(id, across, up, series) {
  const box = byId(id);
  const font = "15px system-ui, sans-serif";
  const axes = [across, up].map((label) => ({ label, font, labelFont: font, labelSize: 20 }));
  const options = { width: 300, height, axes, series: [{}, ...series], scales: { x: { time: false } }, cursor: { show: false }, legend: { live: false } };
  const plot = new uPlot(options, [[], [], []], box);
  new ResizeObserver(() => box.clientWidth > 0 && plot.setSize({ width: box.clientWidth, height })).observe(box);
  return plot;
}
