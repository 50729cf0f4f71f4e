// Shows why something was refused, with a button for each reading of an ambiguous cell.

/** @import { Message } from "./types.js" */
import { Refusal } from "./api.js";
import { make, part } from "./dom.js";

/** @typedef {(option: string, value: string) => void} Choose */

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
export function messageItem({ message, pointer, row, choices = [] }, choose) {
  const place = row ? message.slice(0, placeLength(message)) : "";
  const item = make("li", {}, make("strong", {}, place));
  let text = message.slice(place.length);
  for (const { option, value, mention } of choose ? choices : []) {
    const at = text.indexOf(mention);
    const onclick = () => choose?.(option, value);
    const button = make("button", { type: "button", onclick, ariaLabel: `Use this: ${value}` }, "Use this");
    item.append(at < 0 ? text : text.slice(0, at), button);
    text = at < 0 ? "" : text.slice(at + mention.length);
  }
  item.append(text);
  if (choose && pointer && !place) item.append(make("code", {}, pointer));
  return item;
}

/**
 * A message about a row begins with its place, up to the first colon outside a quoted name.
 * @param {string} message
 */
function placeLength(message) {
  return /^(?:"[^"]*"|[^":])*: /.exec(message)?.[0].length ?? 0;
}
