// Small helpers for the document. Text only ever goes in as text, never as markup.

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {(Node | string)[]} children
 */
export function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * @param {string} cell "td" or "th"
 * @param {(string | number)[]} values
 */
export function tableRow(cell, values) {
  return element("tr", ...values.map((value) => element(cell, String(value))));
}

/**
 * Gives a menu these values, unless it has them, and keeps its choice if it can.
 * @param {HTMLSelectElement} menu
 * @param {string[]} values
 * @param {string} preferred
 */
export function fillMenu(menu, values, preferred) {
  if (String(values) === String(Array.from(menu.options, (option) => option.value))) return;
  const chosen = values.includes(menu.value) ? menu.value : preferred;
  menu.replaceChildren();
  for (const value of values) menu.append(new Option(value, value));
  menu.value = chosen;
}

/** @type {Map<string, string>} */
const drawn = new Map();

/**
 * Whether a part of the page is to show something else than the last time. What stays the same is not
 * drawn again, so that it keeps its focus and its selection.
 * @param {string} part
 * @param {unknown} contents
 */
export function isNew(part, contents) {
  const before = drawn.get(part);
  drawn.set(part, JSON.stringify(contents));
  return before !== drawn.get(part);
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
