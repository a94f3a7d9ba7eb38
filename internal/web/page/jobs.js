import { ask } from "./api.js";
import { amount, byId, minutes, reason, showFigures, showList, showText, wattHourRange, wattHours } from "./dom.js";
import { showPlan } from "./map.js";

/** @type {import("./api.js").Proposal | null} */
let proposal = null;
/** @type {GeoJSON.FeatureCollection | null} */
let uploaded = null;

function show() {
  byId("proposal").hidden = !proposal;
  showText("load-error", proposal?.refusal ?? "");
  if (!proposal) {
    showPlan(uploaded);
    return;
  }
  showPlan(proposal.map, proposal.name);
  showFigures("cost", {
    distance: amount(proposal.distance_m, "m"),
    time: minutes(proposal.duration_s),
    energy: wattHours(proposal.energy_j),
    likely: wattHourRange(proposal.energy_low_j, proposal.energy_high_j),
    "above reserve": wattHours(proposal.spare_j),
  });
  const later = proposal.sites_later > 0 ? [`One battery is not enough: ${proposal.sites_later} sites are left for later flights.`] : [];
  showList("notes", [...later, ...proposal.notes]);
  byId("upload").toggleAttribute("disabled", proposal.refusal !== "");
}

/** @param {GeoJSON.FeatureCollection | null} plan the one on the vehicle */
export function setUploaded(plan) {
  uploaded = plan;
  if (!proposal) showPlan(uploaded);
}

/** A preview must not hide the route that is being flown. */
export function discardProposal() {
  if (!proposal) return;
  proposal = null;
  show();
}

/**
 * @param {string} button
 * @param {() => Promise<void>} work
 */
async function press(button, work) {
  byId(button).toggleAttribute("disabled", true);
  showText("load-error", "");
  try {
    await work();
    byId(button).toggleAttribute("disabled", false);
    show();
  } catch (error) {
    byId(button).toggleAttribute("disabled", false);
    showText("load-error", reason(error));
  }
}

byId("load").addEventListener("submit", (event) => {
  event.preventDefault();
  discardProposal();
  const form = new FormData(/** @type {HTMLFormElement} */ (event.target));
  void press("plan", async () => {
    proposal = await ask("jobs", form);
  });
});
byId("upload").addEventListener("click", () =>
  press("upload", async () => {
    await ask(`jobs/${proposal?.id}/upload`, "");
    proposal = null;
    scrollTo(0, 0);
  }),
);
byId("discard").addEventListener("click", discardProposal);
