// Chooses the names that the map has room for, and a place for each. No two overlap.

const FONT = "12px system-ui, sans-serif"; // as in style.css
const HEIGHT = 17;
const PADDING = 3;
const DISTANCE = 6; // from the middle of the node
const DOT = 4; // half of the square round a node that other names keep clear of
const CELL = 64;
const MOST_CHARACTERS = 28;
const DIRECTIONS = [...Array(8).keys()].map((eighth) => (eighth * Math.PI) / 4);

/**
 * @typedef {import("./layout.js").Point} Point
 * @typedef {{left: number, top: number, right: number, bottom: number}} Box
 * @typedef {{name: string, text: string, width: number, at: Point, directions: number[]}} Label
 */

/** Boxes, in cells of a grid so that an overlap is found at once. */
class Taken {
  constructor() {
    /** @type {Map<number, Box[]>} */
    this.cells = new Map();
  }

  /** @param {Box} box */
  cellsOf({ left, top, right, bottom }) {
    const keys = [];
    for (let x = Math.floor(left / CELL); x * CELL <= right; x++) {
      for (let y = Math.floor(top / CELL); y * CELL <= bottom; y++) keys.push(x * 65536 + y);
    }
    return keys;
  }

  /** @param {Box} box */
  add(box) {
    for (const key of this.cellsOf(box)) {
      const boxes = this.cells.get(key);
      if (boxes) boxes.push(box);
      else this.cells.set(key, [box]);
    }
  }

  /** @param {Box} box */
  overlaps(box) {
    const meets = (/** @type {Box} */ other) =>
      box.left < other.right && other.left < box.right && box.top < other.bottom && other.top < box.bottom;
    return this.cellsOf(box).some((key) => (this.cells.get(key) || []).some(meets));
  }
}

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
ruler.font = FONT;

/**
 * The directions that are farthest from the node's links come first.
 * @param {string} name
 * @param {Point} at
 * @param {Point[]} neighbours
 * @returns {Label}
 */
export function makeLabel(name, at, neighbours) {
  const letters = [...name];
  const text = letters.length > MOST_CHARACTERS ? `${letters.slice(0, MOST_CHARACTERS).join("")}\u2026` : name;
  const angles = neighbours.map(({ x, y }) => Math.atan2(y - at.y, x - at.x));
  const closeness = (/** @type {number} */ direction) =>
    Math.max(-1, ...angles.map((angle) => Math.cos(angle - direction)));
  const directions = [...DIRECTIONS].sort((a, b) => closeness(a) - closeness(b));
  return { name, text, width: ruler.measureText(text).width + 2 * PADDING, at, directions };
}

/**
 * @param {Point} node
 * @param {number} width
 * @param {number} direction
 * @returns {Box}
 */
function boxBeside(node, width, direction) {
  const [across, down] = [Math.round(Math.cos(direction)), Math.round(Math.sin(direction))];
  const left = node.x + across * (DISTANCE + width / 2) - width / 2;
  const top = node.y + down * (DISTANCE + HEIGHT / 2) - HEIGHT / 2;
  return { left, top, right: left + width, bottom: top + HEIGHT };
}

/**
 * Gives room to the urgent labels first, and then to the others in their order. Only an urgent one may
 * cover a node.
 * @param {Label[]} labels
 * @param {Set<string>} urgent names
 * @param {(point: Point) => Point} toScreen
 * @param {number} width of the screen
 * @param {number} height
 * @returns {(Point & {label: Label})[]} the middle of each label that is shown
 */
export function placeLabels(labels, urgent, toScreen, width, height) {
  const isInside = (/** @type {Box} */ { left, top, right, bottom }) =>
    left >= 0 && top >= 0 && right <= width && bottom <= height;
  const visible = labels
    .map((label) => ({ label, node: toScreen(label.at) }))
    .filter(({ node: { x, y } }) => isInside({ left: x, top: y, right: x, bottom: y }))
    .sort((a, b) => Number(urgent.has(b.label.name)) - Number(urgent.has(a.label.name)));
  const [dots, names] = [new Taken(), new Taken()];
  for (const { node: { x, y } } of visible) {
    dots.add({ left: x - DOT, top: y - DOT, right: x + DOT, bottom: y + DOT });
  }
  return visible.flatMap(({ label, node }) => {
    const free = label.directions
      .map((direction) => boxBeside(node, label.width, direction))
      .filter((box) => isInside(box) && !names.overlaps(box));
    const box = free.find((each) => !dots.overlaps(each)) || (urgent.has(label.name) && free[0]);
    if (!box) return [];
    names.add(box);
    return [{ label, x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 }];
  });
}
