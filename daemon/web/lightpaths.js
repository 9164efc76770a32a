// The table of lightpaths.
import { byId, isNew, tableRow } from "./dom.js";
import { segmentsOf } from "./restconf.js";

const MOST_ROWS = 200;

/** @typedef {import("./restconf.js").Lightpath} Lightpath */

/** @param {Lightpath} lightpath */
function stateText({ state, deployment, protect, backup }) {
  if (state !== "active") return state;
  if (deployment === "failed") return "not installed";
  if (deployment === "pending") return deployment;
  return protect ? `${backup ? "" : "un"}protected` : state;
}

/** @param {Lightpath} lightpath */
function searchable(lightpath) {
  const { id, name, source, destination, state, channel } = lightpath;
  const place = channel ? `${channel.mode || ""} ${channel.modulation} ${channel.route.join(" ")}` : "";
  return `${id} ${name} ${source} ${destination} ${state} ${stateText(lightpath)} ${place}`.toLowerCase();
}

/** @param {Lightpath} lightpath */
function cells(lightpath) {
  const { id, name, source, destination, gbps, channel } = lightpath;
  const first = channel ? channel["first-slot"] : 0;
  const formats = segmentsOf(channel).map(({ mode, modulation }) => mode || modulation);
  const place = channel
    ? [formats.join(" \u203a "), channel.core, `${first}\u2013${first + channel.slots - 1}`]
    : ["", "", ""];
  return [
    id,
    name === id ? "" : name,
    source,
    destination,
    Number(gbps),
    ...place,
    stateText(lightpath),
  ];
}

/**
 * Shows the newest of those that have every word of `search`.
 * @param {Map<string, Lightpath>} lightpaths
 * @param {string} search
 * @param {string} chosen
 */
export function drawTable(lightpaths, search, chosen) {
  const words = search.toLowerCase().split(" ").filter(Boolean);
  const found = [...lightpaths.values()].filter((each) =>
    words.every((word) => searchable(each).includes(word))
  );
  const shown = found.slice(-MOST_ROWS).reverse();
  byId("shown").textContent =
    found.length > MOST_ROWS ? `the newest ${MOST_ROWS} of ${found.length}` : String(found.length);
  if (!isNew("rows", [shown.map(cells), chosen])) return;
  const focused = /** @type {HTMLElement | null} */ (byId("rows").querySelector(":focus"));
  byId("rows").replaceChildren(
    ...shown.map((lightpath) => {
      const row = tableRow("td", cells(lightpath));
      row.dataset.id = lightpath.id;
      row.title = lightpath.name;
      row.tabIndex = -1;
      row.classList.toggle("failed", [lightpath.state, lightpath.deployment].includes("failed"));
      row.classList.toggle("warning", stateText(lightpath) === "unprotected");
      row.classList.toggle("chosen", lightpath.id === chosen);
      return row;
    })
  );
  // The table is one stop for the tab key, and keeps the focus although its rows are new.
  const rows = [...byId("rows").querySelectorAll("tr")];
  const stop = rows.find(({ dataset }) => dataset.id === (focused ? focused.dataset.id : chosen)) || rows[0];
  if (stop) stop.tabIndex = 0;
  if (stop && focused) stop.focus({ preventScroll: true });
}

/** @param {(id: string) => void} onChoose */
export function startTable(onChoose) {
  const rowOf = (/** @type {Event} */ event) => /** @type {HTMLElement} */ (event.target).closest("tr");
  // On pressing rather than on clicking, because the row may be replaced before the button is let go.
  byId("rows").addEventListener("mousedown", (event) => {
    const row = rowOf(event);
    if (row) onChoose(String(row.dataset.id));
  });
  byId("rows").addEventListener("keydown", (event) => {
    const row = rowOf(event);
    if (!row) return;
    /** @type {Record<string, Element | null>} */
    const targets = { Enter: row, " ": row, ArrowUp: row.previousElementSibling, ArrowDown: row.nextElementSibling };
    const target = targets[event.key];
    if (!(target instanceof HTMLElement)) return;
    event.preventDefault();
    target.focus();
    onChoose(String(target.dataset.id));
  });
}
