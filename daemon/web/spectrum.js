// The slots of each core of one link, in both directions.
import { byId } from "./dom.js";
import { segmentsOf } from "./restconf.js";
import { colour } from "./theme.js";

const LABEL_HEIGHT = 18;
const AXIS_HEIGHT = 18;

/**
 * @typedef {import("./mirror.js").Mirror} Mirror
 * @typedef {import("./mirror.js").Fibre} Fibre
 * @typedef {{core: number, first: number, slots: number, guard: number, fill: string, id?: string}} Block
 */

/**
 * @param {Mirror} mirror
 * @param {Fibre} fibre
 * @param {string} chosen
 * @returns {Block[]}
 */
function blocksOn(mirror, fibre, chosen) {
  const blocks = [];
  const highlight = colour("route");
  for (const { id, bidirectional, channel, backup } of mirror.lightpaths.values()) {
    for (const path of [channel, backup]) {
      const each = segmentsOf(path).find(({ links }) => links.includes(fibre.link));
      if (!each || (!bidirectional && each.route[each.links.indexOf(fibre.link)] !== fibre.from))
        continue;
      const own = `hsl(${(Number(id) * 137.5) % 360} 60% 55% / ${path === backup ? 0.45 : 1})`;
      blocks.push({
        core: each.core,
        first: each["first-slot"] + (each.shifted ? 0.5 : 0),
        slots: each.slots,
        guard: each["guard-slots"],
        fill: id === chosen ? highlight : own,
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
        fill: colour("faint"),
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
    const row = Math.max(8, Math.min(24, Math.floor(112 / cores)));
    const height = cores * row + LABEL_HEIGHT * fibres.length + AXIS_HEIGHT;
    const unit = canvas.clientWidth / slots;
    canvas.style.height = `${height}px`;
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "12px system-ui, sans-serif";
    const [faint, back, line] = ["faint", "back", "line"].map(colour);
    this.targets = [];
    let top = 0;
    for (const fibre of fibres) {
      pen.fillStyle = faint;
      pen.fillText(`${fibre.from} \u2192 ${fibre.to}`, 0, top + 13, canvas.clientWidth);
      top += LABEL_HEIGHT;
      for (const { "first-slot": first, slots, band } of fibre.usable) {
        pen.fillStyle = back;
        for (let core = 0; core < fibre.cores; core++)
          pen.fillRect(first * unit, top + core * row, slots * unit, row - 2);
        pen.fillStyle = faint;
        const end = (first + slots) * unit;
        if (band) pen.fillText(`band ${band}`, end - pen.measureText(`band ${band}`).width, top - 5);
      }
      for (const { core, first, slots, guard, fill, id } of blocksOn(mirror, fibre, chosen)) {
        const [x, y] = [first * unit, top + core * row];
        pen.fillStyle = line;
        pen.fillRect(x, y, (slots + guard) * unit, row - 2);
        pen.fillStyle = fill;
        pen.fillRect(x, y, slots * unit, row - 2);
        if (id) this.targets.push({ id, x, y, width: (slots + guard) * unit, height: row });
      }
      top += fibre.cores * row;
    }
    pen.fillStyle = faint;
    const step = 40 * Math.ceil(90 / (40 * unit));
    for (let slot = 0; fibres.length && unit > 0 && (slots - slot) * unit > 80; slot += step)
      pen.fillText(
        `| ${(fibres[0].startThz + slot * 0.0125).toFixed(2)} THz`,
        slot * unit - 1,
        top + 14
      );
  }
}
