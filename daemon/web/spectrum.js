// The slots of each core of one link, in both directions.
import { byId } from "./dom.js";
import { segmentsOf } from "./restconf.js";

const LABEL_WIDTH = 190;
const AXIS_HEIGHT = 18;

/**
 * @typedef {import("./mirror.js").Mirror} Mirror
 * @typedef {import("./mirror.js").Fibre} Fibre
 * @typedef {{core: number, first: number, slots: number, guard: number, colour: string, id?: string}} Block
 */

/**
 * @param {Mirror} mirror
 * @param {Fibre} fibre
 * @param {string} chosen
 * @returns {Block[]}
 */
function blocksOn(mirror, fibre, chosen) {
  const blocks = [];
  for (const { id, bidirectional, channel, backup } of mirror.lightpaths.values()) {
    for (const path of [channel, backup]) {
      const each = segmentsOf(path).find(({ links }) => links.includes(fibre.link));
      if (!each || (!bidirectional && each.route[each.links.indexOf(fibre.link)] !== fibre.from))
        continue;
      const colour =
        id === chosen
          ? "#fff"
          : `hsl(${(Number(id) * 137.5) % 360} 60% ${path === backup ? 32 : 58}%)`;
      blocks.push({
        core: each.core,
        first: each["first-slot"] + (each.shifted ? 0.5 : 0),
        slots: each.slots,
        guard: each["guard-slots"],
        colour,
        id,
      });
    }
  }
  for (const range of mirror.reservations.filter(({ link }) => link === fibre.link)) {
    const cores = range.core === undefined ? [...Array(fibre.cores).keys()] : [range.core];
    for (const core of cores)
      blocks.push({
        core,
        first: range["first-slot"],
        slots: range.slots,
        guard: 0,
        colour: "#64748b",
      });
  }
  return blocks;
}

export class Spectrum {
  /** @param {(id: string) => void} onChoose */
  constructor(onChoose) {
    this.canvas = /** @type {HTMLCanvasElement} */ (byId("spectrum"));
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    /** @type {{id: string, x: number, y: number, width: number, height: number}[]} */
    this.targets = [];
    this.canvas.addEventListener("click", ({ offsetX, offsetY }) => {
      const hit = this.targets.find(
        ({ x, y, width, height }) =>
          offsetX >= x && offsetX < x + width && offsetY >= y && offsetY < y + height
      );
      if (hit) onChoose(hit.id);
    });
  }

  /**
   * @param {Mirror} mirror
   * @param {Fibre[]} fibres
   * @param {string} chosen the id of a lightpath
   */
  draw(mirror, fibres, chosen) {
    const { canvas, pen } = this;
    const cores = fibres.reduce((sum, fibre) => sum + fibre.cores, 0);
    const slots = Math.max(1, ...fibres.map((fibre) => fibre.slots));
    const row = Math.max(8, Math.min(26, Math.floor(120 / cores)));
    const height = cores * row + 6 * fibres.length + AXIS_HEIGHT;
    const unit = (canvas.clientWidth - LABEL_WIDTH) / slots;
    canvas.style.height = `${height}px`;
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "12px system-ui, sans-serif";
    this.targets = [];
    let top = 0;
    for (const fibre of fibres) {
      pen.fillStyle = "#94a3b8";
      pen.fillText(
        `${fibre.from} \u2192 ${fibre.to}`,
        0,
        top + (fibre.cores * row) / 2 + 3,
        LABEL_WIDTH - 10
      );
      for (const { "first-slot": first, slots, band } of fibre.usable) {
        pen.fillStyle = "#0b1120";
        for (let core = 0; core < fibre.cores; core++)
          pen.fillRect(LABEL_WIDTH + first * unit, top + core * row, slots * unit, row - 2);
        pen.fillStyle = "#94a3b8";
        const end = LABEL_WIDTH + (first + slots) * unit;
        if (band) pen.fillText(band, end - pen.measureText(band).width - 4, top + row / 2 + 3);
      }
      for (const { core, first, slots, guard, colour, id } of blocksOn(mirror, fibre, chosen)) {
        const [x, y] = [LABEL_WIDTH + first * unit, top + core * row];
        pen.fillStyle = "#26324a";
        pen.fillRect(x, y, (slots + guard) * unit, row - 2);
        pen.fillStyle = colour;
        pen.fillRect(x, y, slots * unit, row - 2);
        if (id) this.targets.push({ id, x, y, width: (slots + guard) * unit, height: row });
      }
      top += fibre.cores * row + 6;
    }
    pen.fillStyle = "#94a3b8";
    const step = 40 * Math.ceil(90 / (40 * unit));
    for (let slot = 0; fibres.length && unit > 0 && (slots - slot) * unit > 80; slot += step)
      pen.fillText(
        `| ${(fibres[0].startThz + slot * 0.0125).toFixed(2)} THz`,
        LABEL_WIDTH + slot * unit - 1,
        top + 10
      );
  }
}
