// These agree with Go's internal/units, so that the page, the report and the ground station's messages read alike.

const unknown = "–";
const unbroken = "\u2060";
const joulesAWh = 3600;

/** @param {string} quantity */
const onOneLine = (quantity) => quantity.replaceAll(" ", "\u00a0");

/**
 * @param {number | null} value
 * @param {string} unit
 */
export const amount = (value, unit, digits = 0) => (value === null ? unknown : onOneLine(`${Number(value.toFixed(digits)).toFixed(digits)} ${unit}`));

/** @param {number | null} joules */
export const energy = (joules) => amount(joules === null ? null : joules / joulesAWh, "Wh", 1);

/**
 * @param {number | null} lowJ
 * @param {number | null} highJ
 */
export const energyRange = (lowJ, highJ) => (lowJ && highJ ? onOneLine(`${Math.floor(lowJ / joulesAWh)}–${unbroken}${Math.ceil(highJ / joulesAWh)} Wh`) : unknown);

/** @param {number | null} exactS */
export function duration(exactS) {
  if (exactS === null) return unknown;
  const seconds = Math.round(exactS);
  const minutes = Math.round(seconds / 60);
  /** @param {number} value */
  const two = (value) => String(value).padStart(2, "0");
  if (seconds < 60) return onOneLine(`${seconds} s`);
  if (seconds < 3600) return onOneLine(`${Math.floor(seconds / 60)} min ${two(seconds % 60)} s`);
  return onOneLine(`${Math.floor(minutes / 60)} h ${two(minutes % 60)} min`);
}

/** @param {number} metres */
export const distance = (metres) => (Math.round(metres) < 10000 ? amount(metres, "m") : amount(metres / 1000, "km", 1));

/** @param {number} size */
export const bytes = (size) => (size < 1e6 ? amount(size / 1000, "kB", 1) : amount(size / 1e6, "MB", 1));

/** @param {number | null} degrees */
export const bearing = (degrees) => (degrees === null ? unknown : `${Math.round(degrees) % 360}°`);

/**
 * The page's own jobs are all JSON, so that extension says nothing.
 * @param {string} fileName
 */
export const jobTitle = (fileName) => fileName.replace(/\.json$/, "");

/**
 * @param {number} number
 * @param {string} noun
 */
export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
