import { ask } from "./api.js";
import { byId, element, minutes, wattHours } from "./dom.js";

/** @type {Record<string, string>} */
const titles = { "result.json": "report", "flight.png": "plot", "flight.tlog": "log", "model.json": "model", "coverage.png": "coverage", "photos.csv": "photographs" };

/** @param {import("./api.js").Result | null} r */
function summary(r) {
  if (!r) return "No report: it is still flying, or Petrel lost power.";
  const predicted = r.predicted_j > 0 ? `, ${wattHours(r.predicted_j)} predicted` : "";
  const missed = r.inside_interval === false ? " That is outside the likely range." : "";
  const outcome = r.completed ? "Completed" : `Not completed: ${r.ending}`;
  return `${outcome}. ${r.sites_served} of ${r.sites_total} served in ${minutes(r.duration_s)}; ${wattHours(r.measured_j)} used${predicted}.${missed}`;
}

/** @param {import("./api.js").Flight} flight */
function entry({ name, files, result }) {
  const folder = `api/flights/${encodeURIComponent(name)}`;
  const links = [...files.map((file) => [titles[file] ?? file, `${folder}/${encodeURIComponent(file)}`]), ["all (.zip)", folder]];
  return element("li", element("b", name), element("div", summary(result)), ...links.map(([title, href]) => Object.assign(element("a", title), { href })));
}

export async function showFlights() {
  /** @type {{flights: import("./api.js").Flight[]}} */
  const { flights } = await ask("flights");
  byId("flights").replaceChildren(...(flights.length > 0 ? flights.map(entry) : [element("li", "None yet.")]));
}
