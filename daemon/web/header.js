// The head of the page: the system, its counters, and its role in a cluster.
import { byId, element, isNew } from "./dom.js";

/** The lightpaths that these count are found by a search for the same words. */
const SEARCHABLE = ["failed", "unprotected", "not installed"];

/**
 * @param {string} part
 * @param {number} whole
 */
function percent(part, whole) {
  return `${((100 * Number(part)) / (whole || 1)).toFixed(1)} %`;
}

/** @param {Record<string, string>} now */
function countersOf(now) {
  const decided = Number(now.accepted) + Number(now.blocked);
  return {
    lightpaths: Number(now.lightpaths).toLocaleString("en"),
    occupancy: percent(now["used-slots"], Number(now["total-slots"])),
    requests: decided.toLocaleString("en"),
    blocked: percent(now.blocked, decided),
    failed: now.failed,
    unprotected: now.unprotected,
    ...(Number(now["max-moves"]) + Number(now.moves) > 0 && { moves: now.moves }),
    ...(now.devices && {
      "not installed": now["not-installed"],
      devices: `${now["devices-connected"]} of ${now.devices}`,
    }),
  };
}

/** @param {Record<string, string>} now */
function roleText({ role, member, cluster, leader, "etcd-error": trouble }) {
  const text = `${member} is ${role === "leader" ? "the leader" : "a standby"} of ${cluster}`;
  if (trouble) return `${text}, and cannot reach etcd`;
  if (role === "leader") return text;
  return `${text}; ${leader ? `${leader} leads` : "there is no leader"}`;
}

/**
 * @param {import("./mirror.js").Mirror} mirror
 * @param {(words: string) => void} search
 */
export function drawHeader({ statistics: now, mode }, search) {
  if (isNew("mode", mode)) byId("mode").textContent = byId("mode").dataset.mode = mode;
  if (!now.network) return;
  const bands = now.bands ? [`bands ${[now.bands].flat().join(", ")}`] : [];
  const parts = [now.network, `${now.cores} \u00d7 ${now.slots} slots`, ...bands, now.qot, now.algorithm];
  byId("system").textContent = parts.join(" \u00b7 ");
  byId("role").hidden = !now.cluster;
  byId("role").textContent = now.cluster ? roleText(now) : "";
  byId("role").classList.toggle("failed", Boolean(now["etcd-error"]));

  const counters = Object.entries(countersOf(now));
  if (!isNew("counters", counters)) return;
  byId("counters").replaceChildren(
    ...counters.map(([term, value]) => {
      if (!SEARCHABLE.includes(term) || !Number(value)) {
        return element("div", element("dt", term), element("dd", value));
      }
      const button = element("button", value);
      button.title = `List those that are ${term}`;
      button.addEventListener("click", () => search(term));
      return element("div", element("dt", term), element("dd", button));
    })
  );
}
