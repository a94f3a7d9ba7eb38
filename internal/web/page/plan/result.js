// A proposal's figures: each flight, the pack, the heights, and its files.

import { needsOfFlight, showBattery } from "../battery.js";
import { brown, chart } from "../charts.js";
import { button, byId, element, link, showList, showText } from "../dom.js";
import { colourOf, DrawnPlan } from "../map/drawing.js";
import { amount, count, distance, duration, energy, energyRange } from "../units.js";

/** @typedef {import("../types.js").Proposal} Proposal */
/** @typedef {import("../types.js").Route} Route */

export const preview = new DrawnPlan();

const profile = chart("profile", "along the route (m)", "above home (m)", [
  { label: "route", stroke: brown, width: 3, points: { show: false } },
  { label: "ground", stroke: "#555", fill: "#0002", fillTo: (plot) => plot.scales.y.min ?? 0, width: 1, points: { show: false } },
]);

/**
 * @param {Proposal} proposal
 * @param {number} index
 */
function routeName({ drawing }, index) {
  if (drawing.routes.length === 1) return "The flight";
  return `${drawing.fleet ? "Aircraft" : "Flight"} ${index + 1}`;
}

/**
 * @param {Route[]} routes
 * @param {"duration_s" | "energy_j" | "energy_low_j" | "energy_high_j"} figure
 */
const total = (routes, figure) => routes.reduce((sum, route) => sum + route[figure], 0);

/** @param {Proposal} proposal */
export function summaryOf({ drawing: { routes, fleet } }) {
  const seconds = fleet ? Math.max(...routes.map((route) => route.duration_s)) : total(routes, "duration_s");
  const several = fleet ? `${routes.length} aircraft, ` : `${count(routes.length, "pack")}, `;
  const likely = energyRange(total(routes, "energy_low_j"), total(routes, "energy_high_j"));
  return `${routes.length > 1 ? several : ""}${duration(seconds)}, ${energy(total(routes, "energy_j"))} (${likely})`;
}

/** @param {Proposal["coverage"]} c */
function coverageText(c) {
  if (!c) return "";
  const squareMetresAHectare = 10000;
  const photographs = c.photos ? ` About ${count(c.photos, "photo")}, GSD ${amount(c.gsd_cm ?? null, "cm/px", 1)}.` : "";
  return `Covers ${c.covered_pct.toFixed(1)}% of ${amount(c.area_m2 / squareMetresAHectare, "ha", 1)}, with lines ${amount(c.swath_m, "m", 1)} apart.${photographs}`;
}

/** @param {Route} route */
function showProfile({ profile: stations }) {
  const flat = stations.every((station) => station.ground_m === null);
  // The chart takes no two points at one distance, as a climb on the spot has them.
  const alongM = stations.map((s, i) => s.along_m + i / 1e6);
  profile.setData([alongM, stations.map((s) => s.alt_m), stations.map((s) => (flat ? 0 : s.ground_m))]);
  return flat;
}

/**
 * @param {Proposal} proposal
 * @param {number} chosen
 */
function showDownloads(proposal, chosen) {
  const files = `api/jobs/${proposal.id}`;
  const several = proposal.drawing.routes.length > 1;
  const mission = several ? `.plan (${routeName(proposal, chosen).toLowerCase()})` : ".plan";
  const job = proposal.job ? [link("job", `${files}/job`)] : [];
  byId("downloads").replaceChildren("Download: ", ...job, link(mission, `${files}/plan?route=${chosen + 1}`), link("KML", `${files}/kml`));
}

/**
 * @param {Proposal} proposal
 * @param {number} chosen
 */
function choose(proposal, chosen) {
  const { routes } = proposal.drawing;
  const rows = routes.map((route, index) => {
    const made = button("", () => choose(proposal, index));
    const sites = route.sites > 0 && !proposal.coverage ? `, ${count(route.sites, "site")}` : "";
    const likely = `${energy(route.energy_j)}, likely ${energyRange(route.energy_low_j, route.energy_high_j)}`;
    made.append(element("b", `${routeName(proposal, index)}: `), `${distance(route.distance_m)}, ${duration(route.duration_s)}${sites}`, element("small", likely));
    made.ariaPressed = String(index === chosen);
    made.style.borderLeftColor = colourOf(index);
    return element("li", made);
  });
  byId("routes").replaceChildren(...rows);
  preview.stress(chosen);
  const flat = showProfile(routes[chosen]);
  showText("profile-title", routes.length > 1 ? `Height of ${routeName(proposal, chosen).toLowerCase()}` : "Height");
  byId("flat").hidden = !flat;
  showDownloads(proposal, chosen);
}

/**
 * @param {Proposal} proposal
 * @param {boolean} withZones
 */
export function showResult(proposal, withZones) {
  const { battery } = proposal;
  byId("result").hidden = false;
  byId("result").classList.remove("outdated");
  preview.show(proposal.drawing, withZones);
  byId("supply").hidden = !battery;
  if (battery) showBattery("supply", battery.capacity_j, battery.left_j, needsOfFlight(battery.reserve_j, battery.margin_j, proposal.energy_j));
  showText("coverage", coverageText(proposal.coverage));
  showList("notes", proposal.notes);
  choose(proposal, 0);
}

/** The last result stays in view, faded, while the next is planned. */
export function fadeResult() {
  byId("result").classList.add("outdated");
  byId("downloads").replaceChildren();
  preview.stress(-1);
}

/** @param {boolean} keepHills */
export function clearResult(keepHills) {
  byId("result").hidden = true;
  if (keepHills) preview.dropRoutes();
  else preview.show(null, false);
}
