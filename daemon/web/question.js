// Asks before something is done that cannot be taken back.
import { byId } from "./dom.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("question"));
byId("cancel").addEventListener("click", () => dialog.close());
byId("confirm").addEventListener("click", () => dialog.close("yes"));

/**
 * @param {string} title
 * @param {string} text
 * @param {string} verb for the button that agrees
 * @returns {Promise<boolean>}
 */
export function ask(title, text, verb) {
  byId("question-title").textContent = title;
  byId("question-text").textContent = text;
  byId("confirm").textContent = verb;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true })
  );
}
