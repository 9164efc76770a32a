// Ties the page together: what is chosen, what the controls do, and when to draw.
import { byId, element, fillMenu } from "./dom.js";
import { drawDetail, drawTable } from "./lightpaths.js";
import { NetworkMap } from "./map.js";
import { Mirror } from "./mirror.js";
import { parseRate } from "./rate.js";
import { operate, read } from "./restconf.js";
import { Spectrum } from "./spectrum.js";

const BEST_MODE = "least spectrum";
const MEASUREMENT_MS = 2000;

const form = /** @type {HTMLFormElement} */ (byId("setup"));
const search = /** @type {HTMLInputElement} */ (byId("search"));
const linkMenu = /** @type {HTMLSelectElement} */ (byId("links"));
const mirror = new Mirror(draw);
const map = new NetworkMap(chooseLink);
const spectrum = new Spectrum(chooseLightpath);
let chosen = "";
let detailed = "";

/** @param {string} name */
function menu(name) {
  return /** @type {HTMLSelectElement} */ (form.elements.namedItem(name));
}

/** @param {string} name */
function chooseLink(name) {
  linkMenu.value = name;
  draw();
}

/** @param {string} id */
function chooseLightpath(id) {
  const { channel } = mirror.lightpaths.get(id) || { channel: undefined };
  chosen = id;
  chooseLink(
    channel && !channel.links.includes(linkMenu.value) ? channel.links[0] : linkMenu.value
  );
}

function drawHeader() {
  const now = mirror.statistics;
  byId("mode").textContent = byId("mode").className = mirror.mode;
  if (!now.network) return;
  const decided = Number(now.accepted) + Number(now.blocked);
  const percent = (/** @type {string} */ part, /** @type {number} */ whole) =>
    `${((100 * Number(part)) / (whole || 1)).toFixed(1)} %`;
  const counters = {
    lightpaths: Number(now.lightpaths).toLocaleString("en"),
    occupancy: percent(now["used-slots"], Number(now["total-slots"])),
    requests: decided.toLocaleString("en"),
    blocked: percent(now.blocked, decided),
    failed: now.failed,
    unprotected: now.unprotected,
    ...(now.devices && {
      "not installed": now["not-installed"],
      devices: `${now["devices-connected"]} of ${now.devices}`,
    }),
  };
  byId("system").textContent =
    `${now.network} \u00b7 ${now.cores} \u00d7 ${now.slots} slots \u00b7 ${now.qot} \u00b7 ${now.algorithm}`;
  byId("counters").replaceChildren(
    ...Object.entries(counters).map(([term, value]) =>
      element("div", element("dt", term), element("dd", value))
    )
  );
}

/** Changes when the details are to be read again. What devices measure changes without an event. */
function detailVersion() {
  const { sequence, devices } = mirror.statistics;
  return `${chosen} ${sequence} ${devices ? Math.floor(performance.now() / MEASUREMENT_MS) : ""}`;
}

async function refreshDetail() {
  const wanted = (detailed = detailVersion());
  const entries = chosen
    ? await read(`lightpath:lightpaths/lightpath=${chosen}`).catch(() => [])
    : [];
  if (wanted === detailed) drawDetail(entries[0]);
}

function draw() {
  const names = mirror.sites.map(({ name }) => name).sort();
  const links = [...mirror.links.keys()].sort();
  fillMenu(menu("source"), names, names[0]);
  fillMenu(menu("destination"), names, names[names.length - 1]);
  fillMenu(linkMenu, links, links[0]);
  const modes = [mirror.statistics.modes || []].flat();
  byId("modes").hidden = !modes.length;
  fillMenu(menu("mode"), [BEST_MODE, ...modes], BEST_MODE);
  const fibres = mirror.links.get(linkMenu.value) || [];
  const used = fibres.map(({ occupancy }) => `${Math.round(100 * occupancy)} %`).join(" and ");
  byId("link-facts").textContent = fibres.length
    ? `${fibres[0].km} km, ${used} used${fibres[0].down ? ", down" : ""}`
    : "";
  byId("cut").textContent = fibres.length && fibres[0].down ? "Repair link" : "Cut link";
  drawHeader();
  drawTable(mirror.lightpaths, search.value, chosen);
  spectrum.draw(mirror, fibres, chosen);
  map.draw(mirror, linkMenu.value, mirror.lightpaths.get(chosen));
  if (detailed !== detailVersion()) refreshDetail();
}

/** @param {string} text */
function showFailure(text) {
  byId("message").textContent = text;
  byId("message").className = "failed";
}

/**
 * Runs an operation, and shows what `report` says of its output, or what went wrong.
 * @param {string} name
 * @param {object} input
 * @param {(output: any) => string} report
 */
async function act(name, input, report) {
  const message = byId("message");
  try {
    const output = await operate(name, input);
    message.textContent = output.blocked ? `Blocked: ${output.blocked.detail}` : report(output);
    message.className = output.blocked ? "failed" : "faint";
  } catch (problem) {
    showFailure(/** @type {Error} */ (problem).message);
  }
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const typed = new FormData(form);
  const given = [...typed].filter(
    ([key, value]) => value && key !== "mode" && !(key === "algorithm" && value === "default")
  );
  const flags = Object.fromEntries(
    ["bidirectional", "protect", "regenerate"].map((flag) => [flag, typed.has(flag)])
  );
  const mode = typed.get("mode");
  const constraints = mode && mode !== BEST_MODE ? { constraints: { mode } } : {};
  const gbps = parseRate(String(typed.get("gbps")));
  if (!Number.isFinite(gbps)) {
    showFailure(`"${typed.get("gbps")}" is not a rate; write it like 100, 100G or 0.4 Tb/s`);
    return;
  }
  act("setup", { ...Object.fromEntries(given), ...flags, ...constraints, gbps }, ({ lightpath }) => {
    chosen = lightpath.id;
    return `Lightpath ${lightpath.name} is ${lightpath.deployment === "pending" ? "placed" : "up"}.`;
  });
});

byId("teardown").addEventListener("click", () =>
  act("teardown", { id: chosen }, ({ lightpath }) => `Lightpath ${lightpath.name} is torn down.`)
);

byId("cut").addEventListener("click", () => {
  const link = linkMenu.value;
  const down = !(mirror.links.get(link) || []).some((fibre) => fibre.down);
  act("set-fault", { fault: { link }, down }, ({ links, hit, restored, failed }) =>
    links
      ? `${link} is ${down ? "down" : "up"}: ${hit} hit, ${restored} restored, ${failed} failed now.`
      : `${link} is down with its node or risk group, or has no light.`
  );
});

// On pressing rather than on clicking, because the row may be replaced before the button is let go.
for (const kind of ["pointerdown", "keydown"]) {
  byId("rows").addEventListener(kind, (event) => {
    const row = /** @type {HTMLElement} */ (event.target).closest("tr");
    if (row && !(event instanceof KeyboardEvent && event.key !== "Enter"))
      chooseLightpath(String(row.dataset.id));
  });
}

search.addEventListener("input", draw);
linkMenu.addEventListener("change", draw);
window.addEventListener("resize", draw);
mirror.run();
read("lightpath:algorithms?fields=algorithm(refusal)").then(
  (/** @type {{algorithm: Record<string, string>[]}} */ { algorithm }) =>
    fillMenu(
      menu("algorithm"),
      ["default", ...algorithm.filter(({ refusal }) => !refusal).map(({ name }) => name)],
      "default"
    )
);
