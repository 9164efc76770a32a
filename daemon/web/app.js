// Ties the page together: what is chosen, what the controls do, and when to draw.
import { deviceText, drawActivity } from "./activity.js";
import { drawDetail, summarise } from "./detail.js";
import { byId, counted, fillMenu } from "./dom.js";
import { startFinder } from "./finder.js";
import { drawForm, form, loadAlgorithms, menu, readForm } from "./form.js";
import { drawHeader } from "./header.js";
import { drawTable, startTable } from "./lightpaths.js";
import { NetworkMap } from "./map.js";
import { Mirror } from "./mirror.js";
import { ask } from "./question.js";
import { operate, read } from "./restconf.js";
import { Spectrum } from "./spectrum.js";
import { startTheme } from "./theme.js";

const MEASUREMENT_MS = 2000;

const search = /** @type {HTMLInputElement} */ (byId("search"));
const linkMenu = /** @type {HTMLSelectElement} */ (byId("links"));
const mirror = new Mirror(draw);
const map = new NetworkMap({ chooseLink, chooseNode });
const spectrum = new Spectrum(chooseLightpath);
let chosenId = "";
let chosenNode = "";
/** @type {import("./restconf.js").Lightpath | undefined} */
let preview;
let detailed = "";

/** @param {string} name */
function chooseLink(name) {
  linkMenu.value = name;
  draw();
}

/** @param {string} name */
function chooseNode(name) {
  chosenNode = name;
  draw();
}

/** @param {string} id */
function chooseLightpath(id) {
  chosenId = id;
  preview = undefined;
  draw();
}

/** @param {string} words */
function searchLightpaths(words) {
  search.value = words;
  search.focus();
  draw();
}

function chosenFibres() {
  return mirror.links.get(linkMenu.value) || [];
}

/** Changes when the details are to be read again. What devices measure changes without an event. */
function detailVersion() {
  const { sequence, devices } = mirror.statistics;
  return `${chosenId} ${sequence} ${devices ? Math.floor(performance.now() / MEASUREMENT_MS) : ""}`;
}

async function refreshDetail() {
  const wanted = (detailed = detailVersion());
  const entries = chosenId ? await read(`lightpath:lightpaths/lightpath=${chosenId}`).catch(() => []) : [];
  if (wanted === detailed) drawDetail(entries[0], chooseLink);
}

function drawLink() {
  const links = [...mirror.links.keys()].sort();
  fillMenu(linkMenu, links, links[0]);
  const fibres = chosenFibres();
  byId("cut").hidden = !fibres.length;
  spectrum.draw(mirror, fibres, chosenId);
  if (!fibres.length) return;
  const [{ km, down }] = fibres;
  const used = fibres.map(({ occupancy }) => `${Math.round(100 * occupancy)} %`).join(" and ");
  byId("link-facts").textContent = `${km} km, ${used} used${down ? ", down" : ""}`;
  byId("cut").textContent = down ? `Repair ${linkMenu.value}` : `Cut ${linkMenu.value}\u2026`;
}

function drawNode() {
  const site = mirror.sites.find(({ name }) => name === chosenNode);
  byId("node").hidden = !site;
  if (!site) return;
  const { name, transceivers, regenerators } = site;
  const pools = Object.entries({ transceivers, regenerators }).flatMap(([kind, pool]) =>
    pool ? [`${pool.used} of ${pool.count} ${kind} in use`] : []
  );
  const devices = mirror.devices.filter(({ node }) => node === name).map(deviceText);
  const links = counted(map.neighboursOf(name).length, "link");
  const text = [`${name}: ${links}`, ...pools, ...devices].join("; ");
  if (byId("node-facts").textContent !== text) byId("node-facts").textContent = text;
}

function draw() {
  drawHeader(mirror, searchLightpaths);
  drawForm(mirror);
  drawLink();
  drawTable(mirror.lightpaths, search.value, chosenId);
  drawActivity(mirror);
  map.draw(mirror, {
    node: chosenNode,
    link: linkMenu.value,
    lightpath: mirror.lightpaths.get(chosenId),
    preview,
  });
  drawNode();
  if (detailed !== detailVersion()) refreshDetail();
}

/**
 * Runs an operation, and shows what `report` says of its output, or what went wrong.
 * @param {string} name
 * @param {() => object} input
 * @param {(output: any) => string} report
 */
async function act(name, input, report) {
  const message = byId("message");
  preview = undefined;
  try {
    const output = await operate(name, input());
    message.textContent = output.blocked ? `Blocked: ${output.blocked.detail}` : report(output);
    message.className = output.blocked ? "failed" : "faint";
  } catch (problem) {
    message.textContent = /** @type {Error} */ (problem).message;
    message.className = "failed";
  }
  message.scrollIntoView({ block: "nearest" });
  draw();
}

function setUp() {
  act("setup", readForm, ({ lightpath, moves }) => {
    chosenId = lightpath.id;
    const state = lightpath.deployment === "pending" ? "placed" : "up";
    const moved = moves ? `, after ${counted(moves.length, "move")} of others` : "";
    return `Lightpath ${lightpath.name} is ${state}${moved}.`;
  });
}

function showPreview() {
  act("compute-path", readForm, ({ lightpath, moves }) => {
    preview = lightpath;
    map.reveal(lightpath.channel.route);
    const moved = moves ? ` It needs ${counted(moves.length, "move")} of others.` : "";
    return `Preview, not set up: ${summarise(lightpath)}.${moved}`;
  });
}

function dropPreview() {
  if (preview) byId("message").textContent = "";
  preview = undefined;
  draw();
}

// These two note their target before they ask, so that it stays the one that the question names.

async function tearDown() {
  const lightpath = mirror.lightpaths.get(chosenId);
  if (!lightpath) return;
  const { id, name, gbps, source, destination } = lightpath;
  const text = `It carries ${Number(gbps)} Gb/s from ${source} to ${destination}.`;
  if (await ask(`Tear down lightpath ${name}?`, text, "Tear down")) {
    act("teardown", () => ({ id }), () => `Lightpath ${name} is torn down.`);
  }
}

async function cutOrRepair() {
  const [{ link, from, to, down: isDown }] = chosenFibres();
  const users = [...mirror.lightpaths.values()].filter(({ channel, backup }) =>
    [channel, backup].some((path) => path && path.links.includes(link))
  );
  const text = `It joins ${from} and ${to}, and carries ${counted(users.length, "lightpath")}.`;
  if (!isDown && !(await ask(`Cut link ${link}?`, text, "Cut"))) return;
  act("set-fault", () => ({ fault: { link }, down: !isDown }), ({ links, hit, restored, failed }) => {
    if (!links) return `${link} is down with its node or risk group, or has no light.`;
    return `${link} is ${isDown ? "up" : "down"}: ${hit} hit, ${restored} restored, ${failed} failed now.`;
  });
}

/** @param {string} end "source" or "destination" */
function useChosenNode(end) {
  menu(end).value = chosenNode;
  dropPreview();
}

const buttons = {
  preview: showPreview,
  teardown: tearDown,
  cut: cutOrRepair,
  "from-here": () => useChosenNode("source"),
  "to-here": () => useChosenNode("destination"),
  "zoom-in": () => map.viewport.shift(0, 0, 1),
  "zoom-out": () => map.viewport.shift(0, 0, -1),
  "zoom-fit": () => map.viewport.showAll(),
};
for (const [id, action] of Object.entries(buttons)) byId(id).addEventListener("click", action);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  setUp();
});
form.addEventListener("input", dropPreview);
search.addEventListener("input", draw);
linkMenu.addEventListener("change", draw);
window.addEventListener("resize", draw);

startTable(chooseLightpath);
startFinder(mirror, ({ kind, name }) => {
  if (kind === "node") chooseNode(name);
  else chooseLink(name);
  map.reveal(kind === "node" ? [name] : chosenFibres().flatMap(({ from, to }) => [from, to]));
});
startTheme(draw);
mirror.run();
loadAlgorithms();
