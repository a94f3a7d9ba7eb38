// Everything reaches the page as text through these, so no name from a file can become markup.

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/** @param {string} id */
export const inputById = (id) => /** @type {HTMLInputElement} */ (byId(id));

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

/** @type {Map<string, string>} */
const shown = new Map();

/**
 * Builds an element's children anew only when what they show has changed, or a tap could land on one that has just been replaced.
 * @template T
 * @param {string} id
 * @param {T} content
 * @param {(content: T) => (Node | string)[]} build
 */
export function showChanged(id, content, build) {
  const text = JSON.stringify(content);
  if (shown.get(id) === text) return;
  shown.set(id, text);
  byId(id).replaceChildren(...build(content));
}

/**
 * @template {HTMLElement} E
 * @param {string} className
 * @param {E} made
 */
export const styled = (className, made) => Object.assign(made, { className });

/**
 * @param {string} text
 * @param {string} href
 */
export const link = (text, href) => Object.assign(element("a", text), { href });

/**
 * @param {string} text
 * @param {() => unknown} onclick
 */
export const button = (text, onclick, className = "quiet") => Object.assign(element("button", text), { type: "button", onclick, className });

/**
 * A button that acts on a second tap, unless that is only the bounce of the first.
 * @param {string} text
 * @param {() => unknown} act
 */
export function waryButton(text, act) {
  const bounceMs = 300;
  const forgetMs = 4000;
  let askedAt = 0;
  /** @param {boolean} asking */
  const ask = (asking) => {
    askedAt = asking ? Date.now() : 0;
    made.textContent = asking ? "Sure?" : text;
    made.classList.toggle("asking", asking);
  };
  const onclick = () => {
    if (askedAt === 0) {
      ask(true);
      setTimeout(() => ask(false), forgetMs);
    } else if (Date.now() - askedAt > bounceMs) {
      ask(false);
      act();
    }
  };
  const made = button(text, onclick, "quiet danger");
  return made;
}

/**
 * Shows why some work failed, if it did.
 * @param {string} id
 * @param {() => Promise<unknown>} work
 */
export async function attempt(id, work) {
  showText(id, "");
  try {
    await work();
  } catch (error) {
    showText(id, reason(error));
  }
}

/**
 * Hands over the files that are chosen in a field, which can then take the same ones again.
 * @param {HTMLElement} field
 * @param {(files: File[]) => unknown} take
 */
export function onFiles(field, take) {
  const input = /** @type {HTMLInputElement} */ (field);
  input.addEventListener("change", () => {
    const files = Array.from(input.files ?? []);
    input.value = "";
    if (files.length > 0) take(files);
  });
}

/** @param {unknown} error */
export const reason = (error) => (error instanceof Error ? error.message : String(error));
