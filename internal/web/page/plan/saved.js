// The jobs that are saved on the Pi.

import { get, send } from "../api.js";
import { attempt, button, byId, element, inputById, showChanged, showText, waryButton } from "../dom.js";
import { jobTitle } from "../units.js";
import { draft, fileOf, replace } from "./draft.js";

/** @param {string} name */
const routeOf = (name) => `saved/${encodeURIComponent(name)}`;

/** @type {string[]} */
let names = [];
/** The job that the draft was opened from or saved as, which may be saved over unasked. */
let own = "";

/** @param {(file: File) => unknown} open */
export async function refreshSaved(open) {
  /** @param {string} name */
  const fetchAndOpen = (name) =>
    attempt("file-error", async () => {
      const response = await fetch(`api/${routeOf(name)}`);
      if (!response.ok) throw new Error((await response.json()).error);
      await open(new File([await response.blob()], name));
      own = name;
    });
  /** @param {string} name */
  const remove = (name) =>
    attempt("file-error", async () => {
      await send("DELETE", routeOf(name));
      await refreshSaved(open);
    });
  /** @type {{jobs: string[]}} */
  const { jobs } = await get("saved");
  names = jobs;
  showChanged("saved", jobs, () =>
    jobs.map((name) => element("li", element("b", jobTitle(name)), button("Open", () => fetchAndOpen(name)), waryButton("Delete", () => remove(name)))),
  );
}

/** A new draft is not the job that was saved last, whatever it is called. */
export function disown() {
  own = "";
}

/** @param {(fault: string) => string} reword */
export async function save(reword) {
  const file = fileOf(draft.job);
  if (names.includes(file.name) && own !== file.name) {
    own = file.name;
    throw new Error(`A job called ${draft.name} is saved already. Save again to replace it, or give another name.`);
  }
  await send("PUT", routeOf(file.name), file).catch((error) => {
    throw new Error(reword(error.message));
  });
  own = file.name;
  showText("file-notice", `Saved as ${draft.name}.`);
}

byId("job-name").addEventListener("change", () => {
  const name = inputById("job-name").value.trim().replaceAll(/[/\\]/g, "-");
  replace({ ...draft, name: name || draft.name });
});
