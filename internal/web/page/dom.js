// Everything reaches the page as text through these, so no name from a file can become markup.

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {...(Node | string)} children
 */
export function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * Leaves unchanged text alone, or a screen reader would announce it every second.
 * @param {string} id
 * @param {string} text
 */
export function showText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/**
 * @param {string} id
 * @param {string[]} lines
 */
export function showList(id, lines) {
  if (byId(id).textContent !== lines.join("")) byId(id).replaceChildren(...lines.map((line) => element("li", line)));
}

/**
 * @param {string} id
 * @param {Record<string, string>} figures
 */
export function showFigures(id, figures) {
  byId(id).replaceChildren(...Object.entries(figures).map(([name, value]) => element("div", element("dt", name), element("dd", value))));
}

/**
 * @param {number | null} value
 * @param {string} unit
 */
export const amount = (value, unit, digits = 0) => (value === null ? "–" : `${value.toFixed(digits)} ${unit}`);

/** @param {number | null} joules */
export const wattHours = (joules) => amount(joules === null ? null : joules / 3600, "Wh", 1);

/**
 * @param {number | null} lowJ
 * @param {number | null} highJ
 */
export const wattHourRange = (lowJ, highJ) => (lowJ && highJ ? `${Math.floor(lowJ / 3600)}–${Math.ceil(highJ / 3600)} Wh` : "–");

/** @param {number} seconds */
export const minutes = (seconds) => amount(seconds / 60, "min", 1);

/** @param {unknown} error */
export const reason = (error) => (error instanceof Error ? error.message : String(error));
