// The table of lightpaths, and all about the chosen one.
import { byId, element, tableRow } from "./dom.js";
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

let drawn = "";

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
  const wanted = JSON.stringify([shown.map(cells), chosen]);
  if (wanted === drawn) return;
  drawn = wanted;
  byId("rows").replaceChildren(
    ...shown.map((lightpath) => {
      const row = tableRow("td", cells(lightpath));
      row.dataset.id = lightpath.id;
      row.tabIndex = 0;
      row.classList.toggle("failed", [lightpath.state, lightpath.deployment].includes("failed"));
      row.classList.toggle("chosen", lightpath.id === chosen);
      return row;
    })
  );
}

/** @param {string | undefined} decibels */
function rounded(decibels) {
  return Number(decibels).toFixed(1);
}

/** @param {import("./restconf.js").Channel} channel */
function routeText({ route, km }) {
  return `${route.join(" \u203a ")} (${Number(km)}\u00a0km)`;
}

/** @param {import("./restconf.js").Channel} channel */
function signalFacts(channel) {
  const { quality, carriers } = channel;
  const format = carriers ? `${carriers.count} \u00d7 ${channel.mode}` : channel.modulation;
  const band = channel.band ? ` in band ${channel.band}` : "";
  const facts = [
    [
      "signal",
      `${format}, ${Number(channel["width-ghz"])} GHz at ${Number(channel["center-thz"])} THz${band} on core ${channel.core}`,
    ],
    [
      "QoT",
      quality
        ? `GSNR ${rounded(quality["gsnr-db"])} dB, ${rounded(quality["margin-db"])} dB above the required`
        : "within the reach of its format",
    ],
  ];
  if (quality && quality.distortion) {
    const { "penalty-db": penalty, "cd-ps-nm": cd, "pmd-ps": pmd, "pdl-db": pdl } = quality.distortion;
    facts.push([
      "penalty",
      `${rounded(penalty)} dB for ${Math.round(Number(cd))} ps/nm, ${rounded(pmd)} ps PMD, ${rounded(pdl)} dB PDL`,
    ]);
  }
  if (channel["crosstalk-db"]) facts.push(["crosstalk", `${rounded(channel["crosstalk-db"])} dB`]);
  return facts;
}

/** @param {import("./restconf.js").Channel} channel */
function channelFacts(channel) {
  const parts = channel.segments
    ? channel.segments.flatMap((segment, index) => [
        [`segment ${index + 1}`, routeText(segment)],
        ...signalFacts(segment),
      ])
    : signalFacts(channel);
  return [["route", routeText(channel)], ...parts];
}

/** @param {import("./restconf.js").Channel} channel */
function linkTable({ links, quality }) {
  if (!quality || !quality.links) return "";
  const rows = quality.links.map((link, hop) =>
    tableRow("td", [
      links[hop],
      Number(link.km),
      link.spans,
      ...["snr-ase-db", "snr-nli-db", "total-gsnr-db"].map((key) => rounded(link[key])),
    ])
  );
  return element(
    "table",
    tableRow("th", ["Link", "km", "Spans", "SNR ASE", "SNR NLI", "GSNR so far"]),
    ...rows
  );
}

/** @param {import("./restconf.js").Termination} end */
function portFact(end) {
  const faces = end.transponder ? ` to ${end["transponder-port"]} of ${end.transponder}` : "";
  const esnr = end.measured && end.measured["esnr-db"];
  return [
    end.backup ? "backup's port" : "port",
    `${end.node}: ${end["add-drop-port"]}${faces}${esnr ? `, measured ESNR ${rounded(esnr)} dB` : ""}`,
  ];
}

/** @param {Lightpath} lightpath */
function deviceFacts({ deployment, "deployment-error": error, terminations = [] }) {
  if (!deployment) return [];
  return [
    ["deployment", error ? `not installed: ${error}` : deployment],
    ...terminations.map(portFact),
  ];
}

let drawnDetail = "";

/** @param {Lightpath | undefined} lightpath with all its details */
export function drawDetail(lightpath) {
  const wanted = JSON.stringify([lightpath]);
  if (wanted === drawnDetail) return;
  drawnDetail = wanted;
  byId("teardown").hidden = !lightpath;
  byId("chosen").textContent = lightpath
    ? `${lightpath.name}: ${Number(lightpath.gbps)} Gb/s, ${lightpath.state}`
    : "Choose a lightpath";
  const { channel, backup } = lightpath || { channel: undefined, backup: undefined };
  const facts = [
    ...(channel ? channelFacts(channel) : []),
    ...(backup ? [["backup", routeText(backup)]] : []),
    ...(lightpath ? deviceFacts(lightpath) : []),
  ];
  const list = element(
    "dl",
    ...facts.flatMap(([term, value]) => [element("dt", term), element("dd", value)])
  );
  byId("facts").replaceChildren(list, ...segmentsOf(channel).map(linkTable));
}
