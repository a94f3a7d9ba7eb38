import { byId } from "./dom.js";

/** @typedef {"fly" | "plan" | "calibrate" | "flights"} Tab */

/** @type {Tab[]} */
const tabs = ["fly", "plan", "calibrate", "flights"];
/** @type {((tab: Tab) => void)[]} */
const listeners = [];

/** The tab is in the address, so that the back button and a reload keep their meaning. */
export const currentTab = () => tabs.find((tab) => location.hash === `#${tab}`) ?? "fly";

/** @param {Tab} tab */
export function openTab(tab) {
  location.hash = tab;
}

/** @param {(tab: Tab) => void} listener */
export const onTab = (listener) => listeners.push(listener);

export function showTab() {
  const tab = currentTab();
  byId("main").dataset.tab = tab;
  document.querySelectorAll("[data-tabs]").forEach((part) => {
    part.classList.toggle("elsewhere", !part.getAttribute("data-tabs")?.split(" ").includes(tab));
  });
  document.querySelectorAll("nav a").forEach((link) => {
    link.ariaCurrent = link.getAttribute("href") === `#${tab}` ? "page" : null;
  });
  byId("panel").scrollTop = 0;
  for (const listener of listeners) listener(tab);
}

addEventListener("hashchange", showTab);
