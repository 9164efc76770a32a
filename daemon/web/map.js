// The map: links coloured by their occupancy, and what is chosen lit. Links and nodes are drawn once
// and moved as a whole, so only the labels are made anew while the map moves.
import { byId, shape } from "./dom.js";
import { arcBetween, distanceToLine, nearest, pathOf, spacingOf } from "./geometry.js";
import { makeLabel, placeLabels } from "./labels.js";
import { layOut } from "./layout.js";
import { segmentsOf } from "./restconf.js";
import { Viewport } from "./viewport.js";

const NODE_REACH = 9; // of a click, in pixels
const LINK_REACH = 16;
const DRAG = 5; // a click that has moved so far is none

/**
 * @typedef {import("./layout.js").Point} Point
 * @typedef {import("./mirror.js").Mirror} Mirror
 * @typedef {import("./restconf.js").Lightpath} Lightpath
 * @typedef {{node: string, link: string, lightpath?: Lightpath, preview?: Lightpath}} Choice
 * @typedef {{chooseNode: (name: string) => void, chooseLink: (name: string) => void}} Listener
 */

/**
 * A line of no length with round ends, which unlike a circle keeps its size under a zoom.
 * @param {string} kind
 * @param {Point} at
 * @param {(Node | string)[]} children
 */
function dot(kind, at, ...children) {
  return shape("path", { class: kind, d: `M${at.x} ${at.y}h0.0001` }, ...children);
}

export class NetworkMap {
  /** @param {Listener} listener */
  constructor(listener) {
    this.svg = byId("map");
    this.built = this.marked = "";
    /** @type {Map<string, Point>} */
    this.points = new Map();
    /** @type {Map<string, Point[]>} */
    this.neighbours = new Map();
    /** @type {Map<string, import("./geometry.js").Arc & {path: SVGElement}>} */
    this.links = new Map();
    /** @type {import("./labels.js").Label[]} */
    this.labels = [];
    /** @type {Set<string>} the nodes whose names matter most */
    this.urgent = new Set();
    this.spacing = 1;
    this.frame = 0;
    this.world = shape("g", {});
    this.marks = shape("g", { class: "marks" });
    this.names = shape("g", {});
    this.svg.append(this.world, this.names);
    this.viewport = new Viewport(this.svg, () => this.paintSoon());
    this.listen(listener);
  }

  /** @param {Listener} listener */
  listen({ chooseNode, chooseLink }) {
    let pressed = { clientX: 0, clientY: 0 };
    this.svg.addEventListener("pointerdown", (event) => (pressed = event));
    this.svg.addEventListener("pointerup", ({ clientX, clientY }) => {
      if (Math.hypot(clientX - pressed.clientX, clientY - pressed.clientY) > DRAG) return;
      const { left, top } = this.svg.getBoundingClientRect();
      const { x, y, scale } = this.viewport.transform;
      const at = { x: (clientX - left - x) / scale, y: (clientY - top - y) / scale };
      const node = nearest(this.points, (each) => distanceToLine(at, each, each), NODE_REACH / scale);
      const link = nearest(
        this.links,
        ({ a, middle, b }) => Math.min(distanceToLine(at, a, middle), distanceToLine(at, middle, b)),
        LINK_REACH / scale
      );
      if (link && !node) chooseLink(link);
      else chooseNode(node);
    });
  }

  /** @param {Mirror} mirror */
  build({ sites, links }) {
    const pairs = [...links.values()].map(([{ from, to }]) => [from, to].sort());
    const places = sites.map(({ name, latitude, longitude }) => [name, latitude, longitude]);
    const wanted = JSON.stringify([places, pairs, [...links.keys()]]);
    if (wanted === this.built) return;
    this.built = wanted;
    this.marked = "";
    this.points = layOut(sites, pairs);
    this.neighbours = new Map(sites.map(({ name }) => [name, []]));
    this.links = new Map();
    const parallel = new Map();
    [...links.keys()].forEach((name, index) => {
      const ends = pairs[index];
      const [a, b] = ends.map((end) => this.pointOf(end));
      const earlier = parallel.get(JSON.stringify(ends)) || 0;
      parallel.set(JSON.stringify(ends), earlier + 1);
      const arc = arcBetween(a, b, earlier);
      const path = shape("path", { class: "link", d: pathOf(arc) }, shape("title", {}, name));
      this.links.set(name, { ...arc, path });
      this.neighboursOf(ends[0]).push(b);
      this.neighboursOf(ends[1]).push(a);
    });
    this.viewport.points = [...this.points.values()];
    this.spacing = spacingOf(this.viewport.points);
    this.labels = [...this.points]
      .sort(([a], [b]) => this.neighboursOf(b).length - this.neighboursOf(a).length)
      .map(([name, at]) => makeLabel(name, at, this.neighboursOf(name)));
    this.world.replaceChildren();
    for (const { path } of this.links.values()) this.world.append(path);
    for (const [name, at] of this.points) this.world.append(dot("node", at, shape("title", {}, name)));
    this.world.append(this.marks);
    if (this.viewport.showsAll) this.viewport.showAll();
  }

  /** @param {string} node */
  pointOf(node) {
    return /** @type {Point} */ (this.points.get(node));
  }

  /** @param {string} node */
  neighboursOf(node) {
    return this.neighbours.get(node) || [];
  }

  /** @param {string[]} nodes to bring into the middle, with their neighbours in view */
  reveal(nodes) {
    const known = nodes.filter((name) => this.points.has(name));
    const surroundings = known.flatMap((name) => this.neighboursOf(name));
    if (known.length) this.viewport.show(known.map((name) => this.pointOf(name)), surroundings);
  }

  paintSoon() {
    if (!this.frame) this.frame = requestAnimationFrame(() => this.paint());
  }

  paint() {
    this.frame = 0;
    const { x, y, scale } = this.viewport.transform;
    this.world.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    // Lines are as thick as the room between the nodes allows. Few steps spare the browser work.
    const weight = Math.min(4, Math.max(1, Math.round((this.spacing * scale) / 14)));
    this.world.style.setProperty("--weight", `${weight}px`);
    const { clientWidth, clientHeight } = this.svg;
    const shown = placeLabels(this.labels, this.urgent, this.viewport.toScreen, clientWidth, clientHeight);
    this.names.replaceChildren(
      ...shown.map(({ label, ...middle }) => shape("text", middle, label.text))
    );
  }

  /**
   * @param {Mirror} mirror
   * @param {Choice} choice
   */
  mark(mirror, { node, link, lightpath, preview }) {
    const { channel, backup } = preview || lightpath || { channel: undefined, backup: undefined };
    const lines = {
      "chosen-link": [link],
      backup: backup ? backup.links : [],
      [preview ? "route preview" : "route"]: channel ? channel.links : [],
    };
    const dots = {
      regenerator: segmentsOf(channel).slice(1).map(({ route }) => route[0]),
      trouble: mirror.devices.filter(({ state }) => state !== "connected").map((device) => device.node),
      "chosen-node": [node],
    };
    const wanted = JSON.stringify([lines, dots]);
    if (wanted === this.marked) return;
    this.marked = wanted;
    this.marks.replaceChildren();
    for (const [kind, names] of Object.entries(lines)) {
      for (const arc of names.map((name) => this.links.get(name))) {
        if (arc) this.marks.append(shape("path", { class: kind, d: pathOf(arc) }));
      }
    }
    for (const [kind, names] of Object.entries(dots)) {
      for (const at of names.map((name) => this.points.get(name))) if (at) this.marks.append(dot(kind, at));
    }
    const linkEnds = (mirror.links.get(link) || []).map(({ from }) => from);
    const routeEnds = channel ? [channel.route[0], channel.route[channel.route.length - 1]] : [];
    this.urgent = new Set([node, ...linkEnds, ...routeEnds, ...dots.regenerator]);
    this.paintSoon();
  }

  /**
   * @param {Mirror} mirror
   * @param {Choice} choice
   */
  draw(mirror, choice) {
    this.build(mirror);
    for (const [name, { path }] of this.links) {
      const fibres = mirror.links.get(name) || [];
      const hue = String(Math.round(210 * (1 - Math.max(...fibres.map(({ occupancy }) => occupancy)))));
      if (path.style.getPropertyValue("--hue") !== hue) path.style.setProperty("--hue", hue);
      path.classList.toggle("down", fibres[0].down);
    }
    this.mark(mirror, choice);
  }
}
