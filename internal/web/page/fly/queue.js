import { get, send } from "../api.js";
import { attempt, button, element, showChanged, styled, waryButton } from "../dom.js";
import { jobTitle } from "../units.js";

/** @typedef {import("../types.js").Queued} Queued */

/** @type {Queued[]} */
let queue = [];

/** The title of the job that an upload would replace. */
export const replaceable = () => queue.find((job) => job.uploaded)?.title;

/**
 * @param {"POST" | "DELETE"} method
 * @param {Queued} job
 * @param {BodyInit} [body]
 */
const change = (method, job, body) =>
  attempt("queue-error", async () => {
    await send(method, `queue/${encodeURIComponent(job.name)}`, body);
    await refreshQueue();
  });

/**
 * @param {string} text
 * @param {string} description
 * @param {Queued} job
 * @param {number} position
 */
function mover(text, description, job, position) {
  const move = () => change("POST", job, new URLSearchParams({ position: String(position) }));
  return Object.assign(button(text, move), { title: description, ariaLabel: description });
}

/** @param {Queued} job */
function remark(job) {
  if (job.fault) return styled("bad", element("small", job.fault));
  if (job.standing) return element("small", job.held ? "The config's job, cancelled until Petrel restarts." : "The config's job, flown whenever no other is waiting.");
  return job.held ? element("small", "Set aside: flying it again would not serve what is left. See its report.") : "";
}

/**
 * @param {Queued} job
 * @param {number} index
 */
function row(job, index) {
  const title = element("div", element("b", job.held ? job.title : `${index + 1}. ${job.title}`), remark(job));
  const buttons = [];
  if (job.held) buttons.push(mover("Put back", `Fly ${job.title} next`, job, 1));
  else if (index === 0) buttons.push(mover("Resend", `Upload ${job.title} again`, job, 1));
  else if (!job.standing) buttons.push(mover("↑", `Fly ${job.title} sooner`, job, index));
  if (!job.standing || !job.held) buttons.push(waryButton("Cancel", () => change("DELETE", job)));
  return element("li", title, ...buttons);
}

export async function refreshQueue() {
  /** @type {{jobs: Queued[]}} */
  const { jobs } = await get("queue");
  queue = jobs.map((job) => ({ ...job, title: jobTitle(job.title) }));
  showChanged("queue", queue, () => (queue.length > 0 ? queue.map(row) : [element("li", "No job is waiting.")]));
}
