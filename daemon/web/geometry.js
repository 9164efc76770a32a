// The shapes of links, and what lies nearest to a click.

/**
 * @typedef {import("./layout.js").Point} Point
 * @typedef {{a: Point, middle: Point, b: Point}} Arc
 */

/**
 * The first link between two nodes is straight, and further ones bend to either side.
 * @param {Point} a
 * @param {Point} b
 * @param {number} index
 * @returns {Arc}
 */
export function arcBetween(a, b, index) {
  const bend = 0.1 * Math.ceil(index / 2) * (index % 2 ? 1 : -1);
  const middle = { x: (a.x + b.x) / 2 + (b.y - a.y) * bend, y: (a.y + b.y) / 2 - (b.x - a.x) * bend };
  return { a, middle, b };
}

/**
 * The data of an SVG path through the arc's three points.
 * @param {Arc} arc
 */
export function pathOf({ a, middle, b }) {
  const control = { x: 2 * middle.x - (a.x + b.x) / 2, y: 2 * middle.y - (a.y + b.y) / 2 };
  const isStraight = control.x === middle.x && control.y === middle.y;
  return `M${a.x} ${a.y}${isStraight ? "L" : `Q${control.x} ${control.y} `}${b.x} ${b.y}`;
}

/**
 * @param {Point} point
 * @param {Point} a
 * @param {Point} b
 */
export function distanceToLine(point, a, b) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const along = ((point.x - a.x) * dx + (point.y - a.y) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.min(1, Math.max(0, along));
  return Math.hypot(a.x + share * dx - point.x, a.y + share * dy - point.y);
}

/**
 * The name of the item that is nearest, if that is within `reach`.
 * @template T
 * @param {Map<string, T>} items
 * @param {(item: T) => number} distance
 * @param {number} reach
 */
export function nearest(items, distance, reach) {
  let best = "";
  for (const [name, item] of items) {
    if (distance(item) < reach) [best, reach] = [name, distance(item)];
  }
  return best;
}

/**
 * How far apart the points would be if they were spread evenly over their square.
 * @param {Point[]} points
 */
export function spacingOf(points) {
  const spans = [points.map(({ x }) => x), points.map(({ y }) => y)].map((all) => d3.max(all) - d3.min(all));
  return Math.max(...spans) / Math.sqrt(points.length) || Infinity;
}
