// Renaming, downloading and sharing.

import { api, notebookPath, pagePath, request } from "../core/api.js";
import { remember } from "../core/changes.js";
import { all, byId, html } from "../core/dom.js";
import { complain } from "../core/toast.js";

const PAGE_FORMATS = {
  tex: "LaTeX",
  pdf: "PDF",
  md: "Markdown",
  txt: "Plain text",
  mathml: "MathML",
  json: "Reading",
  svg: "Picture",
  inkml: "InkML",
  "original.xml": "Original ink",
  "corrected.xml": "Corrected ink",
};
const NOTEBOOK_FORMATS = { tex: "LaTeX", pdf: "PDF" };
const SAVING_MS = 60_000;

/** `pathOf` gives the API's path of the thing while it has a certain name. */
export function askName(what, old, pathOf, done = () => {}) {
  const [dialog, field, error] = ["rename", "new-name", "rename-error"].map(byId);
  byId("rename-heading").textContent = `Rename ${what}`;
  field.value = old;
  error.textContent = "";
  dialog.onsubmit = async (event) => {
    event.preventDefault();
    const name = field.value.normalize().trim();
    try {
      await api("PATCH", pathOf(old), { name });
    } catch (refusal) {
      error.textContent = refusal.message;
      return;
    }
    remember(() => api("PATCH", pathOf(name), { name: old }));
    dialog.close();
    done(name);
  };
  dialog.showModal();
  field.select();
}

export function offerDownloads(notebook, page) {
  byId("formats").replaceChildren(
    ...(page ? formats("This page", pagePath(page.id), page.name, PAGE_FORMATS) : []),
    ...formats("The whole notebook", notebookPath(notebook), notebook, NOTEBOOK_FORMATS),
  );
  byId("download").showModal();
}

function formats(heading, path, stem, names) {
  const buttons = Object.entries(names).map(([suffix, name]) => {
    const click = () => save(`${path}/files/${suffix}`, `${stem}.${suffix}`).catch(complain);
    return html("button", { click }, name, html("small", {}, `.${suffix.split(".").at(-1)}`));
  });
  return [html("h3", {}, heading), html("div", { class: "formats" }, buttons)];
}

/** It is fetched first, so that a refusal is shown rather than saved. */
async function save(path, name) {
  const href = URL.createObjectURL(await (await request("GET", path)).blob());
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING_MS);
  byId("download").close();
}

export async function offerLink() {
  const { link, local } = await api("GET", "/api/link");
  byId("share-local").hidden = !local;
  byId("share-link").hidden = local;
  byId("share-text").value = link;
  if (!local) byId("share-code").src = "/api/link.svg";
  byId("share").showModal();
}

byId("share-text").onfocus = ({ target }) => target.select();

for (const dialog of all("dialog")) {
  dialog.querySelector("[data-close]").onclick = () => dialog.close();
  dialog.addEventListener("pointerdown", ({ target, clientX: x, clientY: y }) => {
    const { left, right, top, bottom } = dialog.getBoundingClientRect();
    if (target === dialog && (x < left || x > right || y < top || y > bottom)) dialog.close();
  });
}
