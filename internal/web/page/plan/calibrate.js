import { byId } from "../dom.js";
import { flownBounds } from "../map/live.js";
import { frame } from "../map/map.js";
import { currentTab, onTab } from "../tabs.js";
import { propose } from "./proposal.js";
import { preview } from "./result.js";

const form = /** @type {HTMLFormElement} */ (byId("pattern"));
const labels = { max_length_m: "The length", altitude_m: "The height", max_speed_mps: "The fastest speed" };

function fit() {
  if (currentTab() === "calibrate") frame(preview.bounds().isValid() ? preview.bounds() : flownBounds());
}

function layOut() {
  void propose({
    route: "calibration",
    body: new FormData(form),
    reword: (fault) => Object.entries(labels).reduce((text, [name, label]) => text.replace(name, label), fault),
    arrived: () => {
      // The pattern is drawn next.
      queueMicrotask(fit);
      return true;
    },
  });
}

form.addEventListener("change", layOut);
form.addEventListener("submit", (event) => event.preventDefault());
byId("fit").addEventListener("click", fit);
onTab((tab) => tab === "calibrate" && layOut());
