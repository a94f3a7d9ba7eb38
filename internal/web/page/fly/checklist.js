import { element, link, showChanged, showText, styled } from "../dom.js";
import { count } from "../units.js";
import { showVerdict } from "./guard.js";

/** @typedef {import("../types.js").Finding} Finding */

const marks = { ok: "✓", skipped: "–", warning: "!", failed: "✕" };

/**
 * The tab on which a finding is cured, if there is one.
 * @param {Finding} finding
 */
function shortcut({ check, verdict, cure }) {
  if (check === "model" && verdict === "warning" && cure) return [" ", link("Calibrate", "#calibrate")];
  if (check === "mission" && verdict === "failed" && cure) return [" ", link("Plan a job", "#plan")];
  return [];
}

/** @param {string} text with commands between backticks */
const withCode = (text) => text.split("`").map((part, i) => (i % 2 === 1 ? element("code", part) : part));

/** @param {Finding} finding */
function row(finding) {
  const { check, verdict, detail, cure } = finding;
  const mark = Object.assign(styled("mark", element("span", marks[verdict])), { role: "img", ariaLabel: verdict });
  const name = check === "i2c" ? "I²C" : check[0].toUpperCase() + check.slice(1);
  const advice = cure ? [element("small", ...withCode(`${cure[0].toUpperCase()}${cure.slice(1)}.`), ...shortcut(finding))] : [];
  return styled(verdict, element("li", mark, element("div", element("b", `${name}: `), detail, ...advice)));
}

/**
 * What needs attention stands by the verdict, the gravest first, and the rest further down.
 * @param {import("../types.js").Checklist} checklist
 */
export function showChecklist({ verdict, checks }) {
  const failures = checks.filter((finding) => finding.verdict === "failed");
  const warnings = checks.filter((finding) => finding.verdict === "warning");
  const attended = [...failures, ...warnings];
  if (verdict === "failed") showVerdict("Not ready", "grave");
  if (verdict === "warning") showVerdict(`Ready, with ${count(warnings.length, "warning")}`, "caution");
  if (verdict === "ok") showVerdict("Ready", "good");
  showText("next-step", verdict === "failed" ? "" : "Arm, and start the mission in AUTO. This page never does.");
  showChanged("findings", attended, (findings) => findings.map(row));
  showChanged("checklist", checks.filter((finding) => !attended.includes(finding)), (findings) => findings.map(row));
}

export function clearChecklist() {
  showText("next-step", "");
  for (const id of ["findings", "checklist"]) showChanged(id, [], () => []);
}
