// A function for each element: `p({ class: "note" }, "text")`. Text that is passed to one stays text.

/** @import { JSX, VNode } from "../vendor/preact.js" */
import { h, isValidElement } from "../vendor/preact.js";

/** @typedef {VNode<any> | string | number | boolean | null | undefined | Children} Child */
/** @typedef {{ readonly [index: number]: Child, map: unknown }} Children An array, since an alias cannot name itself. */
/**
 * @typedef {{ [Tag in keyof JSX.IntrinsicElements]:
 *   (first?: JSX.IntrinsicElements[Tag] | Child, ...children: Child[]) => VNode<any> }} Tags
 */

/** @param {string} tag */
const maker =
  (tag) =>
  (/** @type {any} */ first, /** @type {Child[]} */ ...children) =>
    first?.constructor === Object && !isValidElement(first)
      ? h(tag, first, ...children)
      : h(tag, null, first, ...children);

export const tags = /** @type {Tags} */ (new Proxy({}, { get: (_, tag) => maker(String(tag)) }));
