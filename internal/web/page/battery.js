import { byId, element, styled } from "./dom.js";
import { energy } from "./units.js";

/** @typedef {{name: string, style: "reserve" | "margin" | "flight" | "spare", joules: number}} Part */

/** Less than this would be written as 0.0 Wh. */
const visibleJ = 180;

/**
 * The bar is the whole pack. What is needed is stacked from the empty end, and what the pack lacks is hatched.
 * @param {string} id
 * @param {number | null} capacityJ
 * @param {number | null} leftJ
 * @param {Part[]} needs
 */
export function showBattery(id, capacityJ, leftJ, needs) {
  if (!capacityJ || leftJ === null) {
    byId(id).replaceChildren(element("p", "The pack's charge is not known."));
    return;
  }
  const spareJ = needs.reduce((rest, part) => rest - part.joules, leftJ);
  /** @type {Part[]} */
  const parts = [...needs, { name: "spare", style: /** @type {const} */ ("spare"), joules: spareJ }].filter((part) => part.joules >= visibleJ);
  /**
   * @param {string} className
   * @param {number} joules
   */
  const stretch = (className, joules) => {
    const made = styled(className, element("div"));
    made.style.width = `${Math.max(0, (100 * joules) / capacityJ)}%`;
    return made;
  };
  const short = spareJ <= -visibleJ ? styled("bad", element("span", `: ${energy(-spareJ)} short`)) : "";
  const charge = element("b", `Pack ${Math.round((100 * leftJ) / capacityJ)}%`);
  const labels = parts.map((part) => element("span", styled(`swatch part-${part.style}`, element("span")), `${part.name} ${energy(part.joules)}`));
  byId(id).replaceChildren(
    element("p", charge, `, ${energy(leftJ)} of ${energy(capacityJ)}`, short),
    styled("gauge", element("div", ...parts.map((part) => stretch(`part-${part.style}`, part.joules)), stretch("level", capacityJ - leftJ))),
    styled("legend", element("p", ...labels)),
  );
}

/**
 * @param {number | null} reserveJ
 * @param {number | null} marginJ
 * @param {number | null} flightJ
 * @returns {Part[]}
 */
export const needsOfFlight = (reserveJ, marginJ, flightJ) => [
  { name: "reserve", style: "reserve", joules: reserveJ ?? 0 },
  { name: "margin", style: "margin", joules: marginJ ?? 0 },
  { name: "flight", style: "flight", joules: flightJ ?? 0 },
];
