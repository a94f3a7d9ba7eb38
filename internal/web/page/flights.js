import { get, patientMs, send } from "./api.js";
import { attempt, byId, element, link, showChanged, styled, waryButton } from "./dom.js";
import { onTab } from "./tabs.js";
import { duration, energy, jobTitle } from "./units.js";

/** @typedef {import("./types.js").Flight} Flight */

/** @type {Record<string, string>} */
const titles = { "result.json": "figures (JSON)", "flight.png": "plot", "flight.tlog": "log", "model.json": "model", "coverage.png": "coverage", "photos.csv": "photo positions" };

/** @param {Flight} flight */
const folderOf = (flight) => `flights/${encodeURIComponent(flight.name)}`;

/** @param {import("./types.js").Result} r */
function work(r) {
  if (r.survey) return `${r.survey.covered_pct.toFixed(1)}% covered${r.sites_left ? " so far" : " in all"}, `;
  return r.sites_total > 0 ? `${r.sites_served} of ${r.sites_total} served, ` : "";
}

/** @param {Flight} flight */
function summary({ result: r }) {
  if (!r) return "It has no result: it is still flying, or Petrel lost power.";
  const outcome = r.completed ? "Completed" : `Not completed: ${r.ending}`;
  const predicted = r.predicted_j > 0 ? ` of ${energy(r.predicted_j)} predicted` : "";
  const missed = r.inside_interval === false ? ", which is outside the likely range" : "";
  return `${outcome}. ${work(r)}${duration(r.duration_s)}, ${energy(r.measured_j)} used${predicted}${missed}.`;
}

/** @param {Flight} flight */
function heading({ name, result }) {
  const [, number, ...stamp] = name.match(/^(\d+)-(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)/) ?? [];
  const job = jobTitle(result?.job ?? (result ? "the pilot's own flight" : "flight"));
  if (!number) return [element("b", job), element("small", name)];
  const [year, month, day, hour, minute] = stamp;
  return [element("b", `${Number(number)}. ${job}`), element("small", `${year}-${month}-${day} ${hour}:${minute} UTC by the Pi's clock`)];
}

/** @param {Flight} flight */
function entry(flight) {
  const folder = `api/${folderOf(flight)}`;
  const remove = () =>
    attempt("flights-error", async () => {
      await send("DELETE", folderOf(flight));
      await refreshFlights();
    });
  const files = flight.files.filter((file) => file !== "report.html").map((file) => link(titles[file] ?? file, `${folder}/${encodeURIComponent(file)}`));
  const read = styled("button", link("Report", `${folder}/report.html`));
  const download = styled("button quiet", link("Download", `${folder}/report.html?download`));
  return element(
    "li",
    ...heading(flight),
    element("p", summary(flight)),
    styled("row", element("div", read, download, waryButton("Delete", remove))),
    element("details", element("summary", "Files"), styled("links", element("p", ...files, link("all (.zip)", folder)))),
  );
}

export async function refreshFlights() {
  /** @type {{flights: Flight[], has_data: boolean}} */
  const { flights, has_data: hasData } = await get("flights", patientMs);
  showChanged("flights", flights, () => (flights.length > 0 ? flights.map(entry) : [element("li", "None yet.")]));
  showChanged("last-flight", flights.slice(0, 1), (latest) =>
    latest.flatMap((flight) => [element("b", "Last flight: "), summary(flight), " ", link("Report", `api/${folderOf(flight)}/report.html`)]),
  );
  byId("data").hidden = !hasData;
}

onTab((tab) => tab === "flights" && attempt("flights-error", refreshFlights));
