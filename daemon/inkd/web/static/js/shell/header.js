// The page's title, the state of the link, and what can be done with the page as a whole.

import { api, pagePath } from "../core/api.js";
import { byId, counted, html } from "../core/dom.js";
import { follow } from "../core/following.js";
import { unsent } from "../core/outbox.js";
import { on, state } from "../core/state.js";
import { complain, toast } from "../core/toast.js";
import { askName, offerDownloads, offerLink } from "./dialogs.js";

let lockedOut = false;

function showTitle() {
  const { page, pageId, following } = state;
  const parts = page
    ? [html("span", {}, `${page.notebook} / `), page.name]
    : [pageId ? "…" : "New page"];
  byId("title").replaceChildren(...parts);
  document.title = page && !state.kiosk ? `${page.name} · inkd` : "inkd";
  byId("title").disabled = byId("open-download").disabled = !page;
  byId("copy").disabled = !state.reading;
  byId("follow").hidden = following;
}

function showLink() {
  const label = byId("link-state");
  const kept = unsent.size ? `, ${counted(unsent.size, "stroke")} kept` : "";
  if (state.online) lockedOut = false;
  const offline = lockedOut ? "Needs a new link" : `Offline${kept}`;
  const text = state.online ? "Live" : offline;
  if (label.textContent !== text) label.textContent = text;
  label.dataset.state = state.online ? "live" : "offline";
  label.hidden = state.online && !state.following;
}

async function newPage() {
  // A tablet's page ends too if it is the one on screen, so that neither pen goes on with it.
  const device = state.following && !state.kiosk && state.page?.device;
  if (device && device !== state.whiteboard) {
    await api("POST", "/api/pages/new", { device }).catch(() => {}); // It may be gone by now.
  }
  await api("POST", "/api/pages/new", {});
  state.lastTouched = -Infinity;
  follow(null);
}

async function copyLatex() {
  const { latex } = state.reading;
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(latex);
  } else {
    // Without TLS, only this older way is open to a page on the network.
    const field = document.body.appendChild(html("textarea", {}, latex));
    field.select();
    document.execCommand("copy");
    field.remove();
  }
  toast("The LaTeX is on the clipboard.");
}

byId("title").onclick = () => {
  const { id, name } = state.page;
  askName("page", name, () => pagePath(id));
};
byId("follow").onclick = () => follow();
byId("new-page").onclick = () => newPage().catch(complain);
byId("copy").onclick = () => copyLatex().catch(complain);
byId("open-share").onclick = () => offerLink().catch(complain);
byId("open-download").onclick = () => offerDownloads(state.page.notebook, state.page);

on("page", showTitle);
on("page link outbox", showLink);
on("locked-out", () => {
  lockedOut = true;
  showLink();
});
