import { element, styled } from "../dom.js";

/**
 * @typedef {object} Field
 * @property {string} path where its value lies, with dots between the levels
 * @property {string} label
 * @property {string} [unset] what applies if it is left empty
 * @property {number} [scale] how many of the file's units make one of the field's
 * @property {string} [instead] the path of a value that cannot stand beside it
 * @property {boolean} [text]
 * @property {Record<string, string>} [choices]
 * @property {(job: import("../types.js").Job, on: boolean) => unknown} [toggle] makes it a switch
 * @property {boolean} [on] a switch's state, if its path does not tell
 */

/** @typedef {Record<string, unknown>} Settings */

/**
 * @param {Settings} settings
 * @param {string} path
 * @returns {unknown}
 */
function read(settings, path) {
  const [outer, inner] = path.split(".");
  return inner ? /** @type {Settings | undefined} */ (settings[outer])?.[inner] : settings[outer];
}

/**
 * @param {Settings} settings
 * @param {string} path
 * @param {unknown} value
 */
function write(settings, path, value) {
  const [outer, inner] = path.split(".");
  settings[outer] = inner ? { .../** @type {Settings | undefined} */ (settings[outer]), [inner]: value } : value;
}

/** @param {Field} field */
function controlFor({ choices, toggle, text, unset = "" }) {
  if (choices) return element("select", ...Object.entries(choices).map(([value, title]) => new Option(title, value)));
  if (toggle) return Object.assign(element("input"), { type: "checkbox" });
  return Object.assign(element("input"), text ? { type: "text" } : { type: "number", step: "any", placeholder: unset });
}

/**
 * @param {Field} field
 * @param {HTMLInputElement} control
 * @param {Settings} settings
 */
function store(field, control, settings) {
  if (field.toggle) {
    field.toggle(/** @type {import("../types.js").Job} */ (settings), control.checked);
    return;
  }
  const number = field.scale ? Math.round(control.valueAsNumber * field.scale) : control.valueAsNumber;
  const value = field.text || field.choices ? control.value.trim() : number;
  write(settings, field.path, control.value === "" ? undefined : value);
  if (field.instead && control.value !== "") write(settings, field.instead, undefined);
}

/**
 * Shows some settings. The controls are made anew only when the fields are others, so that the one in use keeps the keyboard.
 * @param {HTMLElement} box
 * @param {Field[]} fields
 * @param {Settings} settings
 * @param {(change: (settings: Settings) => void) => void} edit
 */
export function showFields(box, fields, settings, edit) {
  const names = fields.map((field) => field.label).join();
  if (box.dataset.names !== names) {
    box.dataset.names = names;
    box.replaceChildren(...fields.map((field) => styled(field.toggle ? "switch" : "", element("label", field.label, controlFor(field)))));
  }
  fields.forEach((field, i) => {
    const control = /** @type {HTMLInputElement} */ (box.children[i].lastElementChild);
    const value = read(settings, field.path);
    control.name = field.path;
    control.checked = field.on ?? Boolean(value);
    control.onchange = () => edit((edited) => store(field, control, edited));
    const text = String(typeof value === "number" ? value / (field.scale ?? 1) : (value ?? ""));
    // What is being typed must outlast a change elsewhere.
    if (control.dataset.shown !== text || control !== document.activeElement) control.value = text;
    control.dataset.shown = text;
  });
}
