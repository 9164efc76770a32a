// The light and the dark theme. The page follows the system until its button is pressed.
import { byId } from "./dom.js";

const system = matchMedia("(prefers-color-scheme: light)");

/** @param {string} name of a colour in style.css */
export function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

/** @param {() => void} onChange */
export function startTheme(onChange) {
  let chosen = "";
  try {
    chosen = localStorage.getItem("theme") || "";
  } catch (problem) {
    // A browser may forbid storage. The choice then lasts as long as the page.
  }
  const isLight = () => (chosen ? chosen === "light" : system.matches);
  function apply() {
    document.documentElement.classList.toggle("light", isLight());
    byId("theme").textContent = isLight() ? "Dark theme" : "Light theme";
    onChange();
  }
  byId("theme").addEventListener("click", () => {
    chosen = isLight() ? "dark" : "light";
    apply();
    localStorage.setItem("theme", chosen);
  });
  system.addEventListener("change", apply);
  apply();
}
