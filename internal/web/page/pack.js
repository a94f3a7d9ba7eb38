import { ask } from "./api.js";
import { byId, element, reason, showText } from "./dom.js";

const field = /** @type {HTMLInputElement} */ (byId("pack-name"));

/** @param {import("./api.js").Status} s */
export function showPack(s) {
  showText("pack-fitted", s.pack === null ? "The pack has no name, so it is not learnt." : `Pack: ${s.pack}`);
  byId("pack").hidden = s.connected && s.armed;
  if (byId("packs").textContent !== s.packs.join("")) byId("packs").replaceChildren(...s.packs.map((name) => element("option", name)));
}

byId("pack").addEventListener("submit", async (event) => {
  event.preventDefault();
  showText("pack-error", "");
  try {
    await ask("pack", new URLSearchParams({ name: field.value }));
    // A browser offers only the names that match what is in the field.
    field.value = "";
  } catch (error) {
    showText("pack-error", reason(error));
  }
});
