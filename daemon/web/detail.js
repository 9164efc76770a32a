// All about the chosen lightpath.
import { byId, element, isNew, tableRow } from "./dom.js";
import { segmentsOf } from "./restconf.js";

/** @typedef {import("./restconf.js").Lightpath} Lightpath */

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

/** @param {Lightpath} lightpath that has a channel */
export function summarise({ channel, backup }) {
  const parts = segmentsOf(channel).map((segment) => {
    const { mode, modulation, slots, "first-slot": first } = segment;
    return `${routeText(segment)} in ${mode || modulation}, slots ${first}\u2013${first + slots - 1}`;
  });
  return parts.join("; then ") + (backup ? `; backup ${routeText(backup)}` : "");
}

/**
 * @param {string[]} links
 * @param {(link: string) => void} onChoose
 */
function linkButtons(links, onChoose) {
  const buttons = links.map((link) => {
    const button = element("button", link);
    button.addEventListener("click", () => onChoose(link));
    return button;
  });
  return element("span", ...buttons);
}

/**
 * @param {Lightpath | undefined} lightpath with all its details
 * @param {(link: string) => void} onChooseLink
 */
export function drawDetail(lightpath, onChooseLink) {
  if (!isNew("facts", [lightpath])) return;
  byId("teardown").hidden = !lightpath;
  byId("chosen").textContent = lightpath
    ? `${lightpath.name}: ${Number(lightpath.gbps)} Gb/s, ${lightpath.state}`
    : "Choose a lightpath";
  const { channel, backup } = lightpath || { channel: undefined, backup: undefined };
  const facts = [
    ...(channel ? channelFacts(channel) : []),
    ...(backup ? [["backup", routeText(backup)]] : []),
    ...(channel && !backup && lightpath && lightpath.protect ? [["backup", "none, so it is unprotected"]] : []),
    ...(channel ? [["spectrum", linkButtons(channel.links, onChooseLink)]] : []),
    ...(lightpath ? deviceFacts(lightpath) : []),
  ];
  const list = element(
    "dl",
    ...facts.flatMap(([term, value]) => [element("dt", term), element("dd", value)])
  );
  byId("facts").replaceChildren(list, ...segmentsOf(channel).map(linkTable));
}
