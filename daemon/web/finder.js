// The search for nodes and links.
import { byId, element } from "./dom.js";

const MOST_RESULTS = 10;

/** @typedef {{kind: "node" | "link", name: string, words: string}} Result */

/**
 * A link is also found by the names of its ends. Whole names come first, and then beginnings.
 * @param {import("./mirror.js").Mirror} mirror
 * @param {string} text
 * @returns {Result[]}
 */
function find({ sites, links }, text) {
  const typed = text.trim().toLowerCase();
  /** @type {Result[]} */
  const all = sites.map(({ name }) => ({ kind: "node", name, words: name }));
  for (const [name, [{ from, to }]] of links) all.push({ kind: "link", name, words: `${name} ${from} ${to}` });
  const rank = (/** @type {Result} */ { name }) =>
    Number(name.toLowerCase() === typed) + Number(name.toLowerCase().startsWith(typed));
  return all
    .filter(({ words }) => typed.split(/\s+/).every((word) => words.toLowerCase().includes(word)))
    .sort((a, b) => rank(b) - rank(a));
}

/**
 * @param {import("./mirror.js").Mirror} mirror
 * @param {(result: Result) => void} onChoose
 */
export function startFinder(mirror, onChoose) {
  const input = /** @type {HTMLInputElement} */ (byId("find"));
  const list = byId("found");

  /** @param {Result} result */
  function offer(result) {
    const button = element("button", result.name, element("small", result.kind));
    button.addEventListener("click", () => {
      input.value = "";
      list.replaceChildren();
      onChoose(result);
      byId("map").focus();
    });
    return button;
  }

  input.addEventListener("input", () => {
    if (!input.value.trim()) return list.replaceChildren();
    const results = find(mirror, input.value);
    list.replaceChildren(...results.slice(0, MOST_RESULTS).map(offer));
    if (!results.length) list.append(element("p", "No node or link has such a name."));
    if (results.length > MOST_RESULTS) list.append(element("p", `and ${results.length - MOST_RESULTS} more`));
  });

  byId("tools").addEventListener("keydown", (event) => {
    const stops = [input, ...list.querySelectorAll("button")];
    const at = stops.findIndex((each) => each === event.target);
    if (at < 0) return;
    if (event.key === "Escape") list.replaceChildren();
    if (event.key === "Enter" && at === 0 && stops[1]) stops[1].click();
    const next = stops[at + Number(event.key === "ArrowDown") - Number(event.key === "ArrowUp")];
    if (next && next !== event.target) {
      event.preventDefault();
      next.focus();
    }
  });
}
