// Shows why something was refused, with a button for each reading of an ambiguous cell.

/** @import { Message } from "./types.js" */
import { Refusal } from "./api.js";
import { make, part } from "./dom.js";

/** @typedef {(option: string, value: string) => void} Choose */

/** The table reader names each way out as a flag in brackets: `(--date-order dmy)`. */
const CHOICE = /\(--([a-z-]+) (?:"([^"]*)"|([^\s)]+))\)/g;

/** A table's messages begin with their place. */
const PLACE = /^(?:Sheet "|Row \d).*?: /;

const panel = part("failure");

export function clearFailure() {
  panel.hidden = true;
}

/**
 * @param {string} title
 * @param {unknown} error
 * @param {Choose} [choose]
 */
export function showFailure(title, error, choose) {
  const errors = error instanceof Refusal ? error.errors : [];
  const cause = error instanceof TypeError ? "The service cannot be reached." : /** @type {Error} */ (error).message;
  const list = make("ul", { className: "messages" }, ...errors.map((fault) => messageItem(fault, choose)));
  panel.replaceChildren(make("h2", {}, title), errors.length > 0 ? list : make("p", {}, cause));
  panel.hidden = false;
  panel.focus();
}

/**
 * @param {Message} message
 * @param {Choose} [choose]
 */
export function messageItem({ message, pointer }, choose) {
  const place = PLACE.exec(message)?.[0] ?? "";
  const item = make("li", {}, make("strong", {}, place));
  const text = message.slice(place.length);
  let shown = 0;
  for (const match of choose ? text.matchAll(CHOICE) : []) {
    const [flag, option = "", quoted, bare] = match;
    const value = quoted ?? bare ?? "";
    const onclick = () => choose?.(option.replaceAll("-", "_"), value);
    const button = make("button", { type: "button", onclick, ariaLabel: `Use this: ${value}` }, "Use this");
    item.append(text.slice(shown, match.index), button);
    shown = match.index + flag.length;
  }
  item.append(text.slice(shown));
  if (choose && pointer && !place) item.append(make("code", {}, pointer));
  return item;
}
