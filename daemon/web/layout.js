// Where to draw each node.

const MOST_FOR_SPRINGS = 400;

/**
 * @typedef {import("./mirror.js").Site} Site
 * @typedef {{x: number, y: number}} Point
 */

/**
 * Lets nodes repel each other and links pull (Fruchterman and Reingold).
 * @param {Point[]} points
 * @param {Point[][]} springs
 */
function relax(points, springs) {
  const ideal = 2 / Math.sqrt(points.length);
  for (let step = 0.2; step > 0.002; step *= 0.97) {
    for (const point of points) {
      const force = { x: -point.x * ideal, y: -point.y * ideal };
      const push = (
        /** @type {Point} */ other,
        /** @type {(apart: number) => number} */ strength
      ) => {
        const apart = Math.hypot(point.x - other.x, point.y - other.y) || 1;
        force.x += ((point.x - other.x) / apart) * strength(apart);
        force.y += ((point.y - other.y) / apart) * strength(apart);
      };
      for (const other of points) push(other, (apart) => ideal ** 2 / apart);
      for (const [a, b] of springs)
        if (a === point || b === point) push(a === point ? b : a, (apart) => -(apart ** 2) / ideal);
      const scale = step / Math.max(step, Math.hypot(force.x, force.y));
      point.x += force.x * scale;
      point.y += force.y * scale;
    }
  }
}

/**
 * Nodes lie at their coordinates. Those without lie round the others, or if none has any, as their
 * links pull them.
 * @param {Site[]} sites
 * @param {string[][]} pairs the ends of each link
 * @returns {Map<string, Point>}
 */
export function layOut(sites, pairs) {
  const located = sites.filter((site) => site.latitude !== undefined);
  const mean = (/** @type {number[]} */ all) =>
    all.reduce((sum, each) => sum + each, 0) / (all.length || 1);
  const north = mean(located.map((site) => Number(site.latitude)));
  const east = mean(located.map((site) => Number(site.longitude)));
  const project = (/** @type {Site} */ site) => ({
    x: (Number(site.longitude) - east) * Math.cos((north * Math.PI) / 180),
    y: north - Number(site.latitude),
  });
  const radius =
    1.1 * Math.max(0, ...located.map(project).map(({ x, y }) => Math.hypot(x, y))) || 1;
  const points = new Map(
    sites.map((site, index) => {
      const angle = (2 * Math.PI * index) / sites.length;
      const round = { x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
      return [site.name, site.latitude === undefined ? round : project(site)];
    })
  );
  if (!located.length && sites.length <= MOST_FOR_SPRINGS)
    relax(
      [...points.values()],
      pairs.map((ends) => ends.map((name) => /** @type {Point} */ (points.get(name))))
    );
  return points;
}
