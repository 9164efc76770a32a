// Where to draw each node.

const LINK_LENGTH = 30;
const MOST_TICKS = 300;
const NODE_TICKS = 100000; // so that a large network gets fewer ticks, and the page does not hang

/**
 * @typedef {import("./mirror.js").Site} Site
 * @typedef {{x: number, y: number}} Point
 * @typedef {Point & {fixed: boolean, neighbours: Body[]}} Body
 */

/**
 * The hops from the nearest of `starts` to each body that can be reached, in rising order.
 * @param {Body[]} starts
 */
function hopsFrom(starts) {
  const hops = new Map(starts.map((body) => [body, 0]));
  for (const [body, count] of hops) {
    for (const next of body.neighbours) if (!hops.has(next)) hops.set(next, count + 1);
  }
  return hops;
}

/** @param {Body[]} starts */
function farthestFrom(starts) {
  return /** @type {Body} */ ([...hopsFrom(starts).keys()].pop());
}

/**
 * Forces alone leave a large network folded. So each axis first runs between two nodes that are far
 * apart, and a node lies along it by its hops to them.
 * @param {Body} member of a connected part
 * @returns {Body[]} that part
 */
function unfold(member) {
  const west = farthestFrom([member]);
  const east = farthestFrom([west]);
  const north = farthestFrom([west, east]);
  const poles = [west, east, north, farthestFrom([north])].map((pole) => hopsFrom([pole]));
  for (const body of poles[0].keys()) {
    const [a, b, c, d] = poles.map((hops) => hops.get(body) || 0);
    body.x = ((a - b) * LINK_LENGTH) / 2;
    body.y = ((c - d) * LINK_LENGTH) / 2;
  }
  return [...poles[0].keys()];
}

/**
 * Puts the parts that have no coordinates at all in rows, below all that is placed.
 * @param {Body[]} bodies
 * @param {Set<Body>} placed
 */
function placeParts(bodies, placed) {
  const rowWidth = 2 * LINK_LENGTH * Math.sqrt(bodies.length);
  let [left, bottom] = [0, Math.max(0, ...[...placed].map(({ y }) => y))];
  let top = bottom + LINK_LENGTH;
  for (const body of bodies) {
    if (placed.has(body)) continue;
    const part = unfold(body);
    const [leastX, leastY] = [Math.min(...part.map(({ x }) => x)), Math.min(...part.map(({ y }) => y))];
    for (const each of part) {
      each.x += left - leastX;
      each.y += top - leastY;
      bottom = Math.max(bottom, each.y);
      placed.add(each);
    }
    left = Math.max(...part.map(({ x }) => x)) + LINK_LENGTH;
    if (left > rowWidth) [left, top] = [0, bottom + LINK_LENGTH];
  }
}

/**
 * Projects the coordinates, and scales them so that the median link has the usual length.
 * @param {Site[]} sites
 * @param {Body[]} bodies
 */
function project(sites, bodies) {
  const located = sites.filter(({ latitude }) => latitude !== undefined);
  const north = d3.mean(located.map(({ latitude }) => latitude));
  sites.forEach(({ latitude, longitude }, index) => {
    if (latitude === undefined) return;
    const x = Number(longitude) * Math.cos((north * Math.PI) / 180);
    Object.assign(bodies[index], { x, y: -latitude, fixed: true });
  });
  const fixed = bodies.filter((body) => body.fixed);
  const lengths = fixed.flatMap((a) =>
    a.neighbours.filter((b) => b.fixed).map((b) => Math.hypot(a.x - b.x, a.y - b.y))
  );
  const scale = LINK_LENGTH / (d3.median(lengths) || 1);
  for (const body of fixed) Object.assign(body, { x: body.x * scale, y: body.y * scale });
  return fixed;
}

/**
 * Lets nodes repel each other and links pull.
 * @param {Body[]} bodies
 * @param {{source: Body, target: Body}[]} links
 */
function relax(bodies, links) {
  // Nodes in one place would part in random directions, and the map would differ at each visit.
  bodies.forEach((body, index) => {
    if (body.fixed) return;
    body.x += (Math.cos(index * 2.4) * LINK_LENGTH) / 3;
    body.y += (Math.sin(index * 2.4) * LINK_LENGTH) / 3;
  });
  const force = d3.layout.force().nodes(bodies).links(links).gravity(0);
  force.linkDistance(LINK_LENGTH).charge(-60).chargeDistance(15 * LINK_LENGTH);
  force.start();
  const ticks = Math.min(MOST_TICKS, NODE_TICKS / bodies.length);
  for (let tick = 0; tick < ticks; tick++) force.tick();
  force.stop();
}

/**
 * Nodes lie at their coordinates, and those without lie where their links pull them.
 * @param {Site[]} sites
 * @param {string[][]} pairs the ends of each link
 * @returns {Map<string, Point>}
 */
export function layOut(sites, pairs) {
  /** @type {Map<string, Body>} */
  const byName = new Map(sites.map(({ name }) => [name, { x: 0, y: 0, fixed: false, neighbours: [] }]));
  const bodies = [...byName.values()];
  const links = pairs.map((ends) => {
    const [source, target] = ends.map((name) => /** @type {Body} */ (byName.get(name)));
    source.neighbours.push(target);
    target.neighbours.push(source);
    return { source, target };
  });
  const fixed = project(sites, bodies);
  if (fixed.length === bodies.length) return byName;

  const placed = new Set(fixed);
  for (const body of hopsFrom(fixed).keys()) {
    if (placed.has(body)) continue;
    const beside = body.neighbours.filter((each) => placed.has(each));
    body.x = d3.mean(beside.map(({ x }) => x));
    body.y = d3.mean(beside.map(({ y }) => y));
    placed.add(body);
  }
  placeParts(bodies, placed);
  relax(bodies, links);
  return byName;
}
