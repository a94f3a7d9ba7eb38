/**
 * @typedef {{time_s: number, lat: number, lon: number, speed_mps: number | null, scheduled_mps: number | null}} Moment
 * @typedef {{speed_mps: number, power_w: number}} CurvePoint
 * @typedef {{id: string, received_bytes: number, remaining_bytes: number, outcome: string}} GroundNode
 * @typedef {"idle" | "ready" | "flying" | "pilot in control" | "returning" | "landing out" | "landed"} Phase
 * @typedef {Record<"alt_m" | "speed_mps" | "power_w" | "used_j" | "predicted_j" | "left_j" | "home_j" | "reserve_j" |
 *   "predicted_low_j" | "predicted_high_j" | "capacity_j" | "turn_back_in_s" | "land_out_in_s", number | null> & {
 *   phase: Phase | null, pack: string | null, packs: string[], guard_doubts: string[],
 *   connected: boolean, armed: boolean, mode: string, job: string, notice: string, warnings: string[],
 *   sites_served: number, sites_total: number, plan_serial: number, landings: number, position: {lat: number, lon: number} | null,
 *   nodes: GroundNode[], track: Moment[], curve: CurvePoint[], samples: CurvePoint[]}} Status
 * @typedef {{id: string, name: string, distance_m: number, duration_s: number, energy_j: number, spare_j: number | null,
 *   energy_low_j: number, energy_high_j: number, sites_later: number, notes: string[], refusal: string, map: GeoJSON.FeatureCollection}} Proposal
 * @typedef {{completed: boolean, ending?: string, measured_j: number, predicted_j: number, duration_s: number,
 *   sites_served: number, sites_total: number, inside_interval?: boolean}} Result
 * @typedef {{name: string, files: string[], result: Result | null}} Flight
 */

export class Refused extends Error {
  /**
   * @param {number} code
   * @param {string} message
   */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/**
 * @template T
 * @param {string} route
 * @param {BodyInit} [body] makes it a POST
 * @returns {Promise<T>}
 */
export async function ask(route, body) {
  // Without a limit, a phone that has left the Wi-Fi would show old figures as live ones.
  const response = await fetch(`api/${route}`, body === undefined ? { signal: AbortSignal.timeout(4000) } : { method: "POST", body });
  const answer = await response.json();
  if (!response.ok) throw new Refused(response.status, answer.error);
  return answer;
}
