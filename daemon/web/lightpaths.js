// The table of lightpaths, and all about the chosen one.
import { byId, element, tableRow } from "./dom.js";

const MOST_ROWS = 200;

/** @typedef {import("./restconf.js").Lightpath} Lightpath */

/** @param {Lightpath} lightpath */
function searchable({ id, name, source, destination, state, channel }) {
  const place = channel ? `${channel.modulation} ${channel.route.join(" ")}` : "";
  return `${id} ${name} ${source} ${destination} ${state} ${place}`.toLowerCase();
}

/** @param {Lightpath} lightpath */
function cells({ id, name, source, destination, gbps, state, channel, backup, protect }) {
  const first = channel ? channel["first-slot"] : 0;
  const place = channel
    ? [channel.modulation, channel.core, `${first}\u2013${first + channel.slots - 1}`]
    : ["", "", ""];
  return [
    id,
    name === id ? "" : name,
    source,
    destination,
    Number(gbps),
    ...place,
    protect && state === "active" ? `${backup ? "" : "un"}protected` : state,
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
      row.className = `${lightpath.state} ${lightpath.id === chosen ? "chosen" : ""}`;
      return row;
    })
  );
}

/** @param {string | undefined} decibels */
function rounded(decibels) {
  return Number(decibels).toFixed(1);
}

/** @param {import("./restconf.js").Channel} channel */
function channelFacts(channel) {
  const { quality } = channel;
  const facts = [
    ["route", `${channel.route.join(" \u203a ")} (${Number(channel.km)}\u00a0km)`],
    [
      "signal",
      `${channel.modulation}, ${Number(channel["width-ghz"])} GHz at ${Number(channel["center-thz"])} THz on core ${channel.core}`,
    ],
    [
      "QoT",
      quality
        ? `GSNR ${rounded(quality["gsnr-db"])} dB, ${rounded(quality["margin-db"])} dB above the required`
        : "within the reach of its format",
    ],
  ];
  return channel["crosstalk-db"]
    ? [...facts, ["crosstalk", `${rounded(channel["crosstalk-db"])} dB`]]
    : facts;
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

/** @param {Lightpath | undefined} lightpath with all its details */
export function drawDetail(lightpath) {
  byId("teardown").hidden = !lightpath;
  byId("chosen").textContent = lightpath
    ? `${lightpath.name}: ${Number(lightpath.gbps)} Gb/s, ${lightpath.state}`
    : "Choose a lightpath";
  const { channel, backup } = lightpath || { channel: undefined, backup: undefined };
  const facts = [
    ...(channel ? channelFacts(channel) : []),
    ...(backup ? [["backup", channelFacts(backup)[0][1]]] : []),
  ];
  const list = element(
    "dl",
    ...facts.flatMap(([term, value]) => [element("dt", term), element("dd", value)])
  );
  byId("facts").replaceChildren(list, channel ? linkTable(channel) : "");
}
