// What each kind of job is drawn with, and its settings in a pilot's words.

/** @typedef {import("../types.js").Job} Job */
/** @typedef {import("../types.js").Kind} Kind */
/** @typedef {import("./fields.js").Field} Field */
/**
 * @typedef {object} KindRules
 * @property {string} title
 * @property {string} start what to do on an empty map
 * @property {string} [point] the name of a site that is one tap
 * @property {string} [area] the name of a site that is drawn
 * @property {import("../types.js").Zone} site what a new site starts with
 * @property {Field[]} siteFields
 * @property {Record<string, unknown>} settings what a new job starts with
 * @property {string[]} own the job's fields that no other kind takes
 * @property {(job: Job) => Field[]} fields
 * @property {(job: Job) => Field[]} more
 */

/** @type {Field} */
const height = { path: "altitude_m", label: "Height (m)", instead: "gsd_cm" };
/** @type {Field} */
const data = { path: "data_bytes", label: "Data (kB)", scale: 1000 };
const usualCamera = { sensor_width_mm: 13.2, focal_length_mm: 8.8, image_width_px: 5472, image_height_px: 3648, front_overlap_pct: 70, side_overlap_pct: 60, min_interval_s: 2 };
const usualSwathM = 20;

/** @type {Field} */
const cameraSwitch = {
  path: "camera",
  label: "Take photos, and space the lines by the camera",
  toggle: (job, on) => {
    job.camera = on ? { ...usualCamera } : undefined;
    job.swath_m = on ? undefined : usualSwathM;
    job.gsd_cm = undefined;
    job.altitude_m ??= 30;
  },
};

/** @type {Field[]} */
const cameraFields = [
  { path: "gsd_cm", label: "Or GSD (cm/px)", instead: "altitude_m" },
  { path: "camera.front_overlap_pct", label: "Front overlap (%)" },
  { path: "camera.side_overlap_pct", label: "Side overlap (%)" },
  { path: "camera.sensor_width_mm", label: "Sensor's width (mm)" },
  { path: "camera.focal_length_mm", label: "Focal length (mm)" },
  { path: "camera.image_width_px", label: "Image's width (pixels)" },
  { path: "camera.image_height_px", label: "Image's height (pixels)" },
];

/** @type {Record<Kind, KindRules>} */
export const kinds = {
  visit: {
    title: "Visit: fly to each site",
    start: "Choose Site, and tap each place to visit.",
    point: "Site",
    area: "Area",
    site: { radius_m: 10 },
    siteFields: [{ path: "dwell_s", label: "Hover there (s)", unset: "0" }],
    settings: {},
    own: ["grid_m"],
    fields: () => [height],
    more: () => [],
  },
  survey: {
    title: "Survey: cover an area",
    start: "Choose Area, and tap its corners.",
    area: "Area",
    site: { radius_m: 50 },
    siteFields: [],
    settings: { swath_m: usualSwathM },
    own: ["swath_m", "camera", "gsd_cm", "stay_inside", "swept"],
    fields: (job) => [height, ...(job.camera ? cameraFields : [{ path: "swath_m", label: "Between sweeps (m)" }]), cameraSwitch],
    more: (job) => [
      ...(job.camera ? [{ path: "camera.min_interval_s", label: "Least time between photos (s)", unset: "0" }] : []),
      { path: "stay_inside", label: "Turn inside the area", toggle: (edited, on) => (edited.stay_inside = on) },
    ],
  },
  surveil: {
    title: "Surveil: watch places from their edge",
    start: "Choose Circle or Area, and mark each place to watch.",
    point: "Circle",
    area: "Area",
    site: { radius_m: 25, dwell_s: 20 },
    siteFields: [{ path: "dwell_s", label: "Watch for (s)" }],
    settings: {},
    own: [],
    fields: () => [height],
    more: () => [],
  },
  gather: {
    title: "Gather: fetch data from scattered nodes",
    start: "Choose Node, and tap where each stands.",
    point: "Node",
    site: { data_bytes: 100000 },
    siteFields: [data],
    settings: { radio: { range_m: 60, min_altitude_m: 10, bandwidth_hz: 200000, snr_ref_db: 52, path_loss_exponent: 3 } },
    own: ["radio"],
    fields: () => [height, { path: "radio.range_m", label: "Radio's range (m)" }, { path: "radio.min_altitude_m", label: "Lowest near a node (m)" }],
    more: () => [
      { path: "radio.bandwidth_hz", label: "Radio's bandwidth (kHz)", scale: 1000 },
      { path: "radio.snr_ref_db", label: "Signal over noise at 1 m (dB)" },
      { path: "radio.path_loss_exponent", label: "Path loss exponent" },
    ],
  },
  corridor: {
    title: "Corridor: fetch data along a path",
    start: "Choose Path, and tap along it. Then add each Node.",
    point: "Node",
    site: { radius_m: 50, data_bytes: 100000, rate_bps: 40000 },
    siteFields: [{ ...data, instead: "dwell_s" }, { path: "rate_bps", label: "Radio's rate (kbit/s)", scale: 1000 }, { path: "dwell_s", label: "Or time in range (s)", instead: "data_bytes" }],
    settings: {},
    own: ["path", "beacon_lead_m"],
    fields: () => [height],
    more: () => [{ path: "beacon_lead_m", label: "Node heard before its range (m)", unset: "50" }],
  },
};

/** @type {Field[]} */
export const commonFields = [
  { path: "payload_kg", label: "Payload (kg)", unset: "as usual" },
  { path: "vehicle.max_speed_mps", label: "Fastest (m/s)", unset: "the aircraft's" },
  { path: "vehicle.battery_wh", label: "Pack's size (Wh)", unset: "as fitted" },
  { path: "vehicle.reserve_pct", label: "Land with (%)", unset: "as configured" },
  { path: "objective", label: "Use the least", choices: { "": "as usual", energy: "energy", time: "time", distance: "distance" } },
  { path: "vehicles", label: "Aircraft at once", unset: "1" },
];

/** @type {Field[]} */
export const terrainFields = [
  { path: "clearance_m", label: "Least above ground (m)", unset: "up to 30" },
  { path: "ceiling_m", label: "Most above ground (m)", unset: "120" },
];

/**
 * Gives a site what its kind needs, and takes away what that refuses.
 * @param {import("../types.js").Zone} site
 * @param {Kind} kind
 */
export function suit(site, kind) {
  const { radius_m: radiusM, ...start } = kinds[kind].site;
  const { id, lat, lon, polygon, holes } = site;
  const shape = polygon ? { polygon, holes: kind === "survey" ? holes : undefined } : { lat, lon, radius_m: radiusM && (site.radius_m || radiusM) };
  const kept = Object.entries(site).filter(([name]) => name in start);
  return { id, ...shape, ...start, ...Object.fromEntries(kept) };
}

/**
 * @param {Job} job
 * @param {Kind} kind
 */
export function convert(job, kind) {
  for (const name of [...kinds[job.kind].own, "objective"]) delete job[name];
  Object.assign(job, structuredClone(kinds[kind].settings), { kind, sites: job.sites.map((site) => suit(site, kind)) });
  job.altitude_m ??= 30;
}
