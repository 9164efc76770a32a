// The map: links coloured by their occupancy, and the chosen lightpath lit.
import { byId, shape } from "./dom.js";
import { layOut } from "./layout.js";
import { segmentsOf } from "./restconf.js";

const MARGIN_X = 96;
const MARGIN_Y = 26;
const MOST_LABELS = 120;

/** @typedef {import("./layout.js").Point} Point */

/**
 * Scales the points to fill a box.
 * @param {Point[]} points
 * @param {number} width
 * @param {number} height
 */
function fit(points, width, height) {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [left, right, top, bottom] = [
    Math.min(...xs),
    Math.max(...xs),
    Math.min(...ys),
    Math.max(...ys),
  ];
  const scale = Math.min(
    (width - 2 * MARGIN_X) / (right - left || 1),
    (height - 2 * MARGIN_Y) / (bottom - top || 1)
  );
  for (const point of points) {
    point.x = width / 2 + (point.x - (left + right) / 2) * scale;
    point.y = height / 2 + (point.y - (top + bottom) / 2) * scale;
  }
}

/**
 * The first link between two nodes is straight, and further ones bend to either side.
 * @param {Point} a
 * @param {Point} b
 * @param {number} index
 */
function curve(a, b, index) {
  const bend = 0.2 * Math.ceil(index / 2) * (index % 2 ? 1 : -1);
  const [x, y] = [(a.x + b.x) / 2 + (b.y - a.y) * bend, (a.y + b.y) / 2 - (b.x - a.x) * bend];
  return `M${a.x} ${a.y}Q${x} ${y} ${b.x} ${b.y}`;
}

/**
 * Puts a node's name in the widest gap between its links.
 * @param {string} name
 * @param {Point} at
 * @param {Point[]} neighbours
 */
function label(name, at, neighbours) {
  const angles = neighbours.map(({ x, y }) => Math.atan2(y - at.y, x - at.x)).sort((a, b) => a - b);
  const gaps = angles.map(
    (angle, i) => (i + 1 < angles.length ? angles[i + 1] : angles[0] + 2 * Math.PI) - angle
  );
  const widest = gaps.indexOf(Math.max(...gaps));
  const angle = angles.length ? angles[widest] + gaps[widest] / 2 : 0;
  const anchor = Math.abs(Math.cos(angle)) < 0.3 ? "middle" : Math.cos(angle) > 0 ? "start" : "end";
  return shape(
    "text",
    { x: at.x + 12 * Math.cos(angle), y: at.y + 16 * Math.sin(angle), "text-anchor": anchor },
    name
  );
}

/** @param {import("./mirror.js").Site} site */
function describe({ name, transceivers, regenerators }) {
  const pools = Object.entries({ transceivers, regenerators }).flatMap(([kind, pool]) =>
    pool ? [`${pool.used} of ${pool.count} ${kind} in use`] : []
  );
  return [name, ...pools].join(", ");
}

export class NetworkMap {
  /** @param {(link: string) => void} onChoose */
  constructor(onChoose) {
    this.onChoose = onChoose;
    this.drawn = "";
    /** @type {Map<string, SVGElement>} */
    this.paths = new Map();
    /** @type {Map<string, SVGElement>} */
    this.nodes = new Map();
    this.lit = shape("g", {});
  }

  /** @param {import("./mirror.js").Mirror} mirror */
  build({ sites, links }) {
    const svg = byId("map");
    const pairs = [...links.values()].map(([{ from, to }]) => [from, to].sort());
    const wanted = JSON.stringify([
      sites.map(({ name, latitude, longitude }) => [name, latitude, longitude]),
      pairs,
      [...links.keys()],
      svg.clientWidth,
      svg.clientHeight,
    ]);
    if (wanted === this.drawn) return;
    this.drawn = wanted;
    const points = layOut(sites, pairs);
    fit([...points.values()], svg.clientWidth, svg.clientHeight);
    const seen = new Map();
    this.paths = new Map(
      [...links.keys()].map((name, index) => {
        const [a, b] = pairs[index].map((end) => /** @type {Point} */ (points.get(end)));
        const earlier = seen.get(String(pairs[index])) || 0;
        seen.set(String(pairs[index]), earlier + 1);
        const path = shape(
          "path",
          { class: "link", d: curve(a, b, earlier) },
          shape("title", {}, name)
        );
        path.addEventListener("click", () => this.onChoose(name));
        return [name, path];
      })
    );
    const few = sites.length <= MOST_LABELS;
    const neighbours = (/** @type {string} */ name) =>
      pairs
        .filter((ends) => ends.includes(name))
        .map(([a, b]) => /** @type {Point} */ (points.get(a === name ? b : a)));
    this.nodes = new Map(
      [...points].map(([name, at]) => [
        name,
        shape("circle", { cx: at.x, cy: at.y, r: few ? 6 : 2 }, shape("title", {}, name)),
      ])
    );
    const nodes = [...points].flatMap(([name, at]) => [
      /** @type {SVGElement} */ (this.nodes.get(name)),
      ...(few ? [label(name, at, neighbours(name))] : []),
    ]);
    svg.replaceChildren(...this.paths.values(), this.lit, ...nodes);
  }

  /**
   * @param {import("./mirror.js").Mirror} mirror
   * @param {string} chosenLink
   * @param {import("./restconf.js").Lightpath | undefined} lightpath
   */
  draw(mirror, chosenLink, lightpath) {
    this.build(mirror);
    for (const [name, path] of this.paths) {
      const fibres = mirror.links.get(name) || [];
      const occupancy = Math.max(...fibres.map((fibre) => fibre.occupancy));
      path.setAttribute("stroke", `hsl(${210 * (1 - occupancy)} 75% 55%)`);
      path.classList.toggle("down", fibres[0].down);
      path.classList.toggle("chosen", name === chosenLink);
    }
    const segments = segmentsOf(lightpath && lightpath.channel);
    const regenerators = segments.slice(1).map(({ route }) => route[0]);
    for (const site of mirror.sites) {
      const node = /** @type {SVGElement} */ (this.nodes.get(site.name));
      node.classList.toggle("regenerator", regenerators.includes(site.name));
      /** @type {Element} */ (node.firstElementChild).textContent = describe(site);
    }
    const light = (
      /** @type {string} */ kind,
      /** @type {{links: string[]} | undefined} */ channel
    ) =>
      (channel ? channel.links : []).flatMap((name) => {
        const path = this.paths.get(name);
        return path ? [shape("path", { class: kind, d: String(path.getAttribute("d")) })] : [];
      });
    this.lit.replaceChildren(
      ...(lightpath
        ? [...light("route", lightpath.channel), ...light("backup", lightpath.backup)]
        : [])
    );
  }
}
