// Panning and zooming of the map: by mouse and touch, which D3 handles, and by keys.

const MARGIN = 56;
const KEY_STEP = 60;
const ZOOM_STEP = 1.5;
const MOST_ZOOM = 500; // times the scale that shows all

/** @typedef {import("./layout.js").Point} Point */

export class Viewport {
  /**
   * @param {Element} svg
   * @param {() => void} onMove
   */
  constructor(svg, onMove) {
    this.svg = svg;
    this.onMove = onMove;
    /** @type {Point[]} */
    this.points = [];
    this.showsAll = true; // and so goes on doing that when the window or the network changes
    this.zoom = d3.behavior.zoom().on("zoom", () => {
      this.showsAll = false;
      onMove();
    });
    d3.select(svg).call(this.zoom);
    svg.addEventListener("keydown", (event) => this.press(/** @type {KeyboardEvent} */ (event)));
    new ResizeObserver(() => (this.showsAll ? this.showAll() : onMove())).observe(svg);
  }

  /** @returns {{x: number, y: number, scale: number}} */
  get transform() {
    const [x, y] = this.zoom.translate();
    return { x, y, scale: this.zoom.scale() };
  }

  /** @returns {(point: Point) => Point} */
  get toScreen() {
    const { x, y, scale } = this.transform;
    return (point) => ({ x: x + point.x * scale, y: y + point.y * scale });
  }

  /**
   * @param {Point} middle
   * @param {number} scale
   */
  moveTo(middle, scale) {
    const [least, most] = this.zoom.scaleExtent();
    const kept = Math.min(most, Math.max(least, scale));
    const { clientWidth, clientHeight } = this.svg;
    this.zoom.scale(kept).translate([clientWidth / 2 - middle.x * kept, clientHeight / 2 - middle.y * kept]);
    this.showsAll = false;
    this.onMove();
  }

  /**
   * The middle of the points, and the scale at which they fill the map.
   * @param {Point[]} points
   */
  frame(points) {
    const [left = 0, right = 0] = d3.extent(points.map(({ x }) => x));
    const [top = 0, bottom = 0] = d3.extent(points.map(({ y }) => y));
    const scale = Math.min(
      Math.max(1, this.svg.clientWidth - 2 * MARGIN) / (right - left || 1),
      Math.max(1, this.svg.clientHeight - MARGIN) / (bottom - top || 1)
    );
    return { middle: { x: (left + right) / 2, y: (top + bottom) / 2 }, scale };
  }

  showAll() {
    const { middle, scale } = this.frame(this.points);
    this.zoom.scaleExtent([scale / 2, scale * MOST_ZOOM]);
    this.moveTo(middle, scale);
    this.showsAll = true;
  }

  /**
   * @param {Point[]} points that are to be in the middle
   * @param {Point[]} surroundings that are to be in view
   */
  show(points, surroundings) {
    const whole = this.frame(this.points).scale;
    const { scale } = this.frame([...points, ...surroundings]);
    this.moveTo(this.frame(points).middle, Math.max(whole, scale / 2));
  }

  /**
   * @param {number} right in pixels
   * @param {number} down
   * @param {number} steps of zoom
   */
  shift(right, down, steps) {
    const { x, y, scale } = this.transform;
    const middle = {
      x: (this.svg.clientWidth / 2 + right - x) / scale,
      y: (this.svg.clientHeight / 2 + down - y) / scale,
    };
    this.moveTo(middle, scale * ZOOM_STEP ** steps);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    /** @type {Record<string, () => void>} */
    const actions = {
      ArrowLeft: () => this.shift(-KEY_STEP, 0, 0),
      ArrowRight: () => this.shift(KEY_STEP, 0, 0),
      ArrowUp: () => this.shift(0, -KEY_STEP, 0),
      ArrowDown: () => this.shift(0, KEY_STEP, 0),
      "+": () => this.shift(0, 0, 1),
      "=": () => this.shift(0, 0, 1),
      "-": () => this.shift(0, 0, -1),
      0: () => this.showAll(),
    };
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  }
}
