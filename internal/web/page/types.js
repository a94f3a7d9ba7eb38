// The API's documents.

/**
 * @typedef {{lat: number, lon: number}} Position
 * @typedef {[lat: number, lon: number][]} Line
 * @typedef {Position & {time_s: number, speed_mps: number | null, scheduled_mps: number | null}} Moment
 * @typedef {{speed_mps: number, power_w: number}} CurvePoint
 * @typedef {{id: string, received_bytes: number, remaining_bytes: number, outcome: string}} GroundNode
 * @typedef {"idle" | "ready" | "flying" | "pilot in control" | "returning" | "landing out" | "landed"} Phase
 * @typedef {Record<"alt_m" | "speed_mps" | "heading_deg" | "power_w" | "used_j" | "predicted_j" | "left_j" | "home_j" | "reserve_j" | "margin_j" |
 *   "predicted_low_j" | "predicted_high_j" | "capacity_j" | "turn_back_in_s" | "land_out_in_s" | "elapsed_s" | "predicted_s", number | null> & {
 *   phase: Phase | null, pack: string | null, packs: string[], guard_doubts: string[], battery_note: string,
 *   connected: boolean, armed: boolean, mode: string, job: string, notice: string, warnings: string[],
 *   sites_served: number, sites_total: number, plan_serial: number, landings: number, position: Position | null,
 *   wind: {speed_mps: number, from_deg: number}, reach: {with_reserve: Line, at_all: Line} | null,
 *   nodes: GroundNode[], track: Moment[], curve: CurvePoint[], samples: CurvePoint[]}} Status
 *
 * @typedef {"ok" | "skipped" | "warning" | "failed"} Verdict
 * @typedef {{check: string, verdict: Verdict, detail: string, cure?: string}} Finding
 * @typedef {{verdict: Verdict, checks: Finding[]}} Checklist
 * @typedef {{name: string, title: string, held: boolean, standing: boolean, uploaded: boolean, fault: string}} Queued
 *
 * @typedef {{distance_m: number, duration_s: number, energy_j: number, energy_low_j: number, energy_high_j: number, sites: number,
 *   line: Line, profile: {along_m: number, alt_m: number, ground_m: number | null}[]}} Route
 * @typedef {{shapes: GeoJSON.FeatureCollection, fleet: boolean, routes: Route[], relief: {image: string, bounds: Line} | null}} Drawing
 * @typedef {{id: string, name: string, energy_j: number, notes: string[], refusal: string, drawing: Drawing, job: Job | null,
 *   battery: {capacity_j: number, left_j: number, reserve_j: number, margin_j: number} | null,
 *   coverage: {area_m2: number, covered_pct: number, swath_m: number, gsd_cm?: number, photos?: number} | null}} Proposal
 *
 * @typedef {"visit" | "gather" | "surveil" | "corridor" | "survey"} Kind
 * @typedef {Partial<Position> & {id?: string, radius_m?: number, polygon?: Position[], holes?: Position[][],
 *   dwell_s?: number, data_bytes?: number, rate_bps?: number}} Zone
 * @typedef {{kind: Kind, home?: Position, sites: Zone[], no_fly?: Zone[], fence?: Zone, path?: Position[], [field: string]: unknown}} Job
 *
 * @typedef {{job?: string, completed: boolean, ending?: string, measured_j: number, predicted_j: number, duration_s: number,
 *   sites_served: number, sites_total: number, sites_left?: number, inside_interval?: boolean, survey?: {covered_pct: number}}} Result
 * @typedef {{name: string, files: string[], result: Result | null}} Flight
 */

export {};
