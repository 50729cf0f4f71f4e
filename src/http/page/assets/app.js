// Starts the page: views draw the store's state, and only actions change it.

import { fail } from "./actions/attempt.js";
import { followAddress } from "./actions/navigation.js";
import { finishSignIn } from "./service/sign-in.js";
import { h, render } from "./vendor/preact.js";
import { App } from "./views/app.js";

const failure = await finishSignIn().catch((error) => error);
addEventListener("hashchange", followAddress);
followAddress();
if (failure) fail("Signing in failed", failure);
render(h(App, null), document.body);
