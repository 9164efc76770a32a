// The form for a new lightpath.
import { byId, fillMenu } from "./dom.js";
import { parseRate } from "./rate.js";
import { read } from "./restconf.js";

const BEST_MODE = "(best)";
const DEFAULT_ALGORITHM = "(default)";

export const form = /** @type {HTMLFormElement} */ (byId("setup"));

/** @param {string} name */
export function menu(name) {
  return /** @type {HTMLSelectElement} */ (form.elements.namedItem(name));
}

/** @param {import("./mirror.js").Mirror} mirror */
export function drawForm({ sites, statistics }) {
  const names = sites.map(({ name }) => name).sort();
  fillMenu(menu("source"), names, names[0]);
  fillMenu(menu("destination"), names, names[names.length - 1]);
  const modes = [statistics.modes || []].flat();
  byId("modes").hidden = !modes.length;
  fillMenu(menu("mode"), [BEST_MODE, ...modes], BEST_MODE);
}

export async function loadAlgorithms() {
  fillMenu(menu("algorithm"), [DEFAULT_ALGORITHM], DEFAULT_ALGORITHM);
  /** @type {Record<string, string>[]} */
  const all = (await read("lightpath:algorithms?fields=algorithm(refusal)")).algorithm;
  const usable = all.filter(({ refusal }) => !refusal).map(({ name }) => name);
  fillMenu(menu("algorithm"), [DEFAULT_ALGORITHM, ...usable], DEFAULT_ALGORITHM);
}

/** The input of the operations setup and compute-path. Throws if the rate is none. */
export function readForm() {
  const typed = new FormData(form);
  const { source, destination, name, algorithm, mode, gbps: rate } = Object.fromEntries(typed);
  const gbps = parseRate(String(rate));
  if (!Number.isFinite(gbps)) throw new Error(`"${rate}" is not a rate; write it like 100, 100G or 0.4 Tb/s`);
  return {
    source,
    destination,
    gbps,
    bidirectional: typed.has("bidirectional"),
    protect: typed.has("protect"),
    regenerate: typed.has("regenerate"),
    ...(name && { name }),
    ...(algorithm !== DEFAULT_ALGORITHM && { algorithm }),
    ...(mode !== BEST_MODE && { constraints: { mode } }),
  };
}
