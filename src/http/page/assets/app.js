// The address's fragment names the job on show, so that it can be bookmarked and shared.

import { part } from "./dom.js";
import { clearFailure, showFailure } from "./failure.js";
import { startForm } from "./form.js";
import { watchJob } from "./job.js";
import { listJob, markCurrent, startList } from "./list.js";
import { finishSignIn } from "./sign-in.js";

let watching = new AbortController();

function route() {
  const id = location.hash.slice(1);
  watching.abort();
  watching = new AbortController();
  clearFailure();
  markCurrent();
  document.title = "takt";
  part("welcome").hidden = id !== "";
  part("job").hidden = true;
  if (id) watchJob(id, watching.signal);
}

const failure = await finishSignIn().catch((error) => error);
addEventListener("hashchange", route);
route();
if (failure) showFailure("Signing in failed", failure);
startList();
startForm((job) => {
  listJob(job);
  location.hash = job.id;
});
