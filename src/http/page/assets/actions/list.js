// The list of plans. It is fetched whole each time, so that it is what the service has and nothing else.

/** @import { List } from "../store.js" */
import * as api from "../service/api.js";
import { state, update } from "../store.js";
import { poll, pollNow } from "./attempt.js";

const REFRESH_MS = 2000;

/** @param {AbortSignal} signal */
export const watchList = (signal) =>
  poll("The plans cannot be listed", signal, async () => {
    const { search, pages } = state.list;
    const jobs = [];
    let cursor = "";
    for (let page = 0; page < pages && (page === 0 || cursor); page++) {
      const answer = await api.list(search.trim(), cursor, signal);
      jobs.push(...answer.jobs);
      cursor = answer.next_cursor ?? "";
    }
    if (search === state.list.search) update({ list: { ...state.list, jobs, hasMore: cursor !== "" } });
    return REFRESH_MS;
  });

/** @param {Partial<List>} changes */
export function changeList(changes) {
  update({ list: { ...state.list, ...changes } });
  pollNow();
}
