// The devices, and the latest events.
import { byId, counted, element, isNew } from "./dom.js";

const ALARMS = ["failed", "not-restored", "backup-lost", "down", "not-installed"];

/** @param {import("./restconf.js").Device} device */
export function deviceText({ name, state, error, "dark-ports": dark, "edits-refused": refused }) {
  const facts = [
    state,
    error,
    dark && `no light at ${dark.join(", ")}`,
    Number(refused) && `has refused ${counted(Number(refused), "edit")}`,
  ];
  return `${name}: ${facts.filter(Boolean).join(", ")}`;
}

/** @param {import("./restconf.js").Device[]} devices */
function drawDevices(devices) {
  if (!isNew("devices", devices)) return;
  const troubled = devices.filter((each) => each.state !== "connected" || each.error || each["dark-ports"]);
  const refusers = devices.filter((each) => Number(each["edits-refused"]));
  byId("device-list").hidden = !devices.length;
  byId("device-summary").textContent = counted(devices.length, "device");
  byId("devices").replaceChildren(
    ...[...new Set([...troubled, ...refusers, ...devices])].map((device, index) => {
      const item = element("li", deviceText(device));
      item.classList.toggle("failed", index < troubled.length);
      return item;
    })
  );
}

/** @param {import("./restconf.js").Entry} entry */
function eventItem({ kind, name = "", detail, "time-ms": time, "lightpath-id": id }) {
  const subject = Number(id) ? `lightpath ${name || id}` : name;
  const item = element(
    "li",
    element("time", new Date(Number(time)).toLocaleTimeString("en-GB")),
    ` ${subject} `,
    element("b", kind.replace(/-/g, " ")),
    detail ? `: ${detail}` : ""
  );
  item.classList.toggle("failed", ALARMS.includes(kind));
  return item;
}

/** @param {import("./mirror.js").Mirror} mirror */
export function drawActivity({ devices, history }) {
  drawDevices(devices);
  if (isNew("events", history)) byId("events").replaceChildren(...history.map(eventItem).reverse());
}
