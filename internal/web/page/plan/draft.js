// The job that is being edited. It is kept in the browser, so that a reload or a sleeping phone loses nothing.

import { kinds } from "./kinds.js";

/** @typedef {import("../types.js").Job} Job */
/** @typedef {{version: 1, name: string, job: Job}} Draft */

const storageKey = "petrel-draft";
const mostUndone = 50;

/** @returns {Draft} */
export const blank = () => ({ version: 1, name: "job", job: { version: 1, kind: "visit", altitude_m: 30, sites: [] } });

/** @returns {Draft} */
function recall() {
  try {
    const kept = JSON.parse(localStorage.getItem(storageKey) ?? "");
    return kept.version === 1 && kept.job.kind in kinds && Array.isArray(kept.job.sites) ? kept : blank();
  } catch {
    return blank();
  }
}

export let draft = recall();
/** @type {string[]} */
const history = [];
/** @type {(() => void)[]} */
const listeners = [];

/** @param {() => void} listener */
export const onEdit = (listener) => listeners.push(listener);

export const canUndo = () => history.length > 0;

/** @param {string} text */
function become(text) {
  draft = JSON.parse(text);
  try {
    localStorage.setItem(storageKey, text);
  } catch {
    // A private window or a full store costs only the draft's outlasting a reload.
  }
  for (const listener of listeners) listener();
}

/** @param {Draft} next */
export function replace(next) {
  history.push(JSON.stringify(draft));
  if (history.length > mostUndone) history.shift();
  become(JSON.stringify(next));
}

/** @param {(job: Job) => unknown} change */
export function edit(change) {
  const next = structuredClone(draft);
  change(next.job);
  replace(next);
}

/**
 * Gives a job that has none its home, which is not the pilot's to undo.
 * @param {import("../types.js").Position} home
 */
export function settle(home) {
  become(JSON.stringify({ ...draft, job: { ...draft.job, home } }));
}

export function undo() {
  const before = history.pop();
  if (before) become(before);
}

/** @param {Job} job */
export const fileOf = (job) => new File([JSON.stringify(job, null, 1)], `${draft.name}.json`);
