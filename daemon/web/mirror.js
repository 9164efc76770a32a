// A copy of the daemon's state. It follows events; when they come too fast to be worth sending one
// by one, as in a replay, it reads everything every few seconds instead.
import { operate, read } from "./restconf.js";

const TICK_MS = 500;
const BUSY_EVENTS_PER_TICK = 400;
const RECENT_EVENTS = 50;
const DEVICE_MS = 2000; // their state changes without an event
const SEGMENT = "route;links;core;first-slot;slots;guard-slots;shifted;modulation;mode;band";
const PLACE = `(${SEGMENT};segments(${SEGMENT}))`;
const FIELDS = `lightpath(id;source;destination;gbps;state;deployment;bidirectional;protect;channel${PLACE};backup${PLACE})`;

/**
 * @typedef {import("./restconf.js").Lightpath} Lightpath
 * @typedef {{count: number, used: number}} Pool
 * @typedef {{
 *   name: string, latitude?: number, longitude?: number, transceivers?: Pool, regenerators?: Pool
 * }} Site
 * @typedef {{"first-slot": number, slots: number, band?: string}} SlotRange
 * @typedef {{
 *   link: string, from: string, to: string, km: number, cores: number, slots: number,
 *   startThz: number, occupancy: number, down: boolean, usable: SlotRange[]
 * }} Fibre
 */

/**
 * @param {any} node
 * @returns {Site}
 */
function toSite(node) {
  const place = node["lightpath-topology:location"];
  return {
    name: node["node-id"],
    ...(place ? { latitude: Number(place.latitude), longitude: Number(place.longitude) } : {}),
    transceivers: node["lightpath-topology:transceivers"],
    regenerators: node["lightpath-topology:regenerators"],
  };
}

/**
 * @param {any} link
 * @returns {Fibre}
 */
function toFibre(link) {
  const own = (/** @type {string} */ leaf) => link[`lightpath-topology:${leaf}`];
  return {
    link: own("name"),
    from: link.source["source-node"],
    to: link.destination["dest-node"],
    km: Number(own("km")),
    cores: own("cores"),
    slots: own("slots"),
    startThz: Number(own("start-thz")),
    occupancy: Number(own("occupancy")),
    down: own("state") === "down",
    usable: own("usable") ? own("usable").ranges || [] : [{ "first-slot": 0, slots: own("slots") }],
  };
}

export class Mirror {
  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
    /** @type {"connecting" | "live" | "sampling" | "offline"} */
    this.mode = "connecting";
    /** @type {Record<string, string>} */
    this.statistics = {};
    /** @type {Site[]} */
    this.sites = [];
    /** @type {Map<string, Fibre[]>} by link */
    this.links = new Map();
    /** @type {Map<string, Lightpath>} by id */
    this.lightpaths = new Map();
    /** @type {import("./restconf.js").Reservation[]} */
    this.reservations = [];
    /** @type {import("./restconf.js").Device[]} */
    this.devices = [];
    this.nextDevices = 0;
    /** @type {import("./restconf.js").Entry[]} the latest changes, oldest first */
    this.history = [];
    /** @type {EventSource | null} */
    this.stream = null;
    /** @type {any[]} events that have not been applied */
    this.events = [];
    this.nextSample = 0;
  }

  async run() {
    for (;;) {
      try {
        await this.tick();
      } catch (problem) {
        this.unsubscribe("offline");
      }
      this.onChange();
      await new Promise((resolve) => setTimeout(resolve, TICK_MS));
    }
  }

  async tick() {
    const { sequence: before, devices } = this.statistics;
    this.statistics = await read("lightpath:statistics");
    const changes = Number(this.statistics.sequence) - Number(before);
    if (changes > BUSY_EVENTS_PER_TICK) this.unsubscribe("sampling");
    const resume = !this.stream && !(changes > BUSY_EVENTS_PER_TICK / 4);
    // Subscribe first, so that no change falls between the list and the events.
    if (resume) await this.subscribe();
    // A reload that brings devices, or takes them away, changes each deployment without an event.
    const stale = resume || devices !== this.statistics.devices;
    if (stale || changes) {
      await this.readNetwork();
      this.history = (await operate("get-history", { limit: RECENT_EVENTS })).entries || [];
    }
    if (stale || performance.now() > this.nextDevices) await this.readDevices();
    if (stale || (!this.stream && performance.now() > this.nextSample))
      await this.readLightpaths();
    const events = this.events.splice(0);
    for (const { kind, lightpath } of events) {
      if (kind === "deleted") this.lightpaths.delete(lightpath.id);
      else if (lightpath) this.lightpaths.set(lightpath.id, lightpath);
    }
    // That may change the guard slots without an event for each lightpath.
    if (events.some(({ kind }) => kind === "reconfigured")) await this.readLightpaths();
  }

  subscribe() {
    const stream = (this.stream = new EventSource(
      `${location.origin}${location.pathname.replace(/[^/]*$/, "")}streams/NETCONF/json`
    ));
    stream.onmessage = (message) => {
      this.events.push(JSON.parse(message.data)["ietf-restconf:notification"]["lightpath:event"]);
      if (this.events.length > BUSY_EVENTS_PER_TICK) this.unsubscribe("sampling");
    };
    return new Promise((resolve) => {
      stream.onopen = () => resolve((this.mode = "live"));
      stream.onerror = () => resolve(this.unsubscribe("sampling"));
    });
  }

  /** @param {"sampling" | "offline"} mode */
  unsubscribe(mode) {
    if (this.stream) this.stream.close();
    this.stream = null;
    this.events = [];
    this.mode = mode;
  }

  async readNetwork() {
    const fields =
      "network(node;link(source;destination;name;km;cores;slots;usable;start-thz;occupancy;state))";
    const [network] = (await read(`ietf-network:networks?fields=${fields}`)).network;
    this.reservations = (await read("lightpath:reservations")).reservation || [];
    this.sites = (network.node || []).map(toSite);
    this.links = new Map();
    for (const fibre of (network["ietf-network-topology:link"] || []).map(toFibre))
      this.links.set(fibre.link, [...(this.links.get(fibre.link) || []), fibre]);
  }

  async readDevices() {
    const path = "lightpath:devices?fields=device(node;state;error;dark-ports;edits-refused)";
    this.devices = (this.statistics.devices && (await read(path)).device) || [];
    this.nextDevices = performance.now() + DEVICE_MS;
  }

  async readLightpaths() {
    const start = performance.now();
    /** @type {Lightpath[]} */
    const all = (await read(`lightpath:lightpaths?fields=${FIELDS}`)).lightpath || [];
    this.lightpaths = new Map(all.map((lightpath) => [lightpath.id, lightpath]));
    // Leave the daemon at least four fifths of its time.
    this.nextSample = performance.now() + Math.max(1500, 4 * (performance.now() - start));
  }
}
