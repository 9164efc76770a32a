// Requests to the daemon, and the shapes of what it answers. Decimals come as strings.

/**
 * @typedef {Record<string, string>} LinkQuality
 * @typedef {{
 *   "gsnr-db": string, "required-db": string, "margin-db": string, links?: LinkQuality[],
 *   distortion?: Record<string, string>
 * }} Quality
 * @typedef {{
 *   route: string[], links: string[], km: string, core: number, "first-slot": number, slots: number,
 *   "guard-slots": number, modulation: string, "center-thz": string, "width-ghz": string,
 *   quality?: Quality, "crosstalk-db"?: string, mode?: string, band?: string, shifted?: boolean,
 *   carriers?: {count: number, gbps: string, gbd: string}, segments?: Channel[]
 * }} Channel
 * @typedef {{
 *   node: string, "add-drop-port": string, transponder?: string, "transponder-port"?: string,
 *   backup?: boolean, measured?: {"esnr-db"?: string}
 * }} Termination
 * @typedef {{
 *   id: string, name: string, source: string, destination: string, gbps: string, state: string,
 *   bidirectional: boolean, protect?: boolean, algorithm?: string, channel?: Channel,
 *   backup?: Channel, deployment?: string, "deployment-error"?: string,
 *   terminations?: Termination[]
 * }} Lightpath
 * @typedef {{
 *   name: string, node: string, state: string, error?: string, "dark-ports"?: string[],
 *   "edits-refused"?: string
 * }} Device
 * @typedef {{kind: string, name?: string, detail?: string, "time-ms": string, "lightpath-id"?: string}} Entry
 * @typedef {{link: string, core?: number, "first-slot": number, slots: number}} Reservation
 */

/**
 * @param {string} path
 * @param {RequestInit} options
 * @returns {Promise<any>}
 */
async function request(path, options) {
  // Relative to the origin, since fetch refuses a URL that has a password in it.
  const response = await fetch(
    new URL(`restconf/${path}`, location.origin + location.pathname),
    { ...options, redirect: "manual" }
  );
  // The page may talk only to its own daemon, so it cannot follow a standby to the leader.
  if (response.type === "opaqueredirect") {
    const { leader } = await read("lightpath:statistics");
    throw new Error(`this is a standby; make changes on the page of the leader, ${leader}`);
  }
  if (response.status === 204) return {};
  const body = await response.json();
  if (!response.ok) throw new Error(body["ietf-restconf:errors"].error[0]["error-message"]);
  return Object.values(body)[0];
}

/** @param {string} path */
export function read(path) {
  return request(`data/${path}`, {});
}

/**
 * @param {string} name
 * @param {object} input
 */
export function operate(name, input) {
  return request(`operations/lightpath:${name}`, {
    method: "POST",
    headers: { "Content-Type": "application/yang-data+json" },
    body: JSON.stringify({ "lightpath:input": input }),
  });
}

/**
 * A channel without regenerators is its own one segment.
 * @param {Channel | undefined} channel
 */
export function segmentsOf(channel) {
  return channel ? channel.segments || [channel] : [];
}
