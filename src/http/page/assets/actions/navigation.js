// The address's fragment names what is on show, so that it can be bookmarked and shared: `#new`, `#ID` or `#ID/orders`.

/** @import { Route } from "../store.js" */
import { keepKey } from "../service/key.js";
import { NO_PLAN, NO_TENANT, state, update } from "../store.js";
import { forgetEdits } from "./edits.js";
import { watchList } from "./list.js";
import { watchPlan } from "./watch.js";

/** @type {AbortController | null} */
let watching = null;

export function followAddress() {
  const [id = "", tab = "chart"] = location.hash.slice(1).split("/");
  /** @type {Route} */
  const route = { page: id === "" ? "home" : id === "new" ? "file" : "plan", id, tab };
  if (watching && id === state.route.id) return update({ route });
  watching?.abort();
  watching = new AbortController();
  update({ ...NO_PLAN, route, failure: null, dialog: null });
  if (route.page === "plan") watchPlan(id, watching.signal);
  else watchList(watching.signal);
}

/**
 * Nothing of one tenant stays for the next. The address does, so a shared plan opens once its key is given.
 * @param {string | null} key
 */
export function changeKey(key) {
  keepKey(key);
  forgetEdits();
  watching?.abort();
  watching = null;
  update({ ...NO_TENANT, lock: null });
  followAddress();
}
