import { send } from "../api.js";
import { attempt, byId, element, inputById, showChanged } from "../dom.js";

const field = inputById("pack-name");

/** @param {import("../types.js").Status} s */
export function showPack(s) {
  field.placeholder = s.pack ?? "pack's name";
  showChanged("packs", s.packs, (names) => names.map((name) => element("option", name)));
}

byId("pack").addEventListener("submit", (event) => {
  event.preventDefault();
  void attempt("pack-error", async () => {
    await send("POST", "pack", new URLSearchParams({ name: field.value }));
    // A browser offers only the names that match what is in the field.
    field.value = "";
  });
});
