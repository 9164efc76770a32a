// Rates as people type them.

/** @type {Record<string, number>} */
const EXPONENTS = { k: -6, m: -3, g: 0, t: 3 };
const RATE = /^(\d+\.?\d*|\.\d+)(?:e([+-]?\d+))?\s*(?:([kmgt])(?:bps|be|(?:b|bits?)(?:\/s)?)?)?$/;

/**
 * Converts a rate like 100, 100G or 0.4 Tb/s to Gb/s. Returns NaN for anything else.
 * @param {string} text
 */
export function parseRate(text) {
  const parts = RATE.exec(text.trim().toLowerCase());
  if (!parts) return NaN;
  const [, digits, exponent = "0", prefix = "g"] = parts;
  return Number(`${digits}e${Number(exponent) + EXPONENTS[prefix]}`);
}
