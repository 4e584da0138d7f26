// The page round the rows: opening and saving files, the server's status, and "Why?".

import { Upload, ask, setKey } from "./api.js";
import { Sheet } from "./sheet.js";
import { keepFile, lastFile } from "./storage.js";

const POLL_MILLISECONDS = 1500;
const byId = (id) => document.getElementById(id);
let sheet = null;
let isOffline = false;

function show(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
  byId(id).hidden = !text;
}

const page = {
  list: byId("rows"),
  status: null,
  notify: (text) => show("notice", text),
  fail(error) {
    isOffline = error.status === 0;
    const isFull = error.name === "QuotaExceededError";
    page.notify(isFull ? "This browser has no room to keep your work. Download the file." : error.message);
  },
  changed() {
    const rows = sheet?.rows ?? [];
    const settled = rows.filter((row) => row.isSettled).length;
    const waiting = rows.filter((row) => !row.isSettled && !row.machine).length;
    const more = waiting ? `; translating ${waiting} more` : "";
    show("progress", sheet ? `${settled} of ${rows.length} reviewed${more}` : "");
    show("name", sheet?.upload.file.name ?? "");
    byId("welcome").hidden = Boolean(sheet);
    byId("tools").hidden = byId("keys").hidden = !sheet;
  },
};

function on(target, type, handle) {
  const node = typeof target === "string" ? byId(target) : target;
  node.addEventListener(type, (event) => (async () => handle(event))().catch(page.fail));
}

const placeOf = ({ source, target }) =>
  page.status.models.findIndex((model) => model.source === source && model.target === target);

function chosenLanguages() {
  const { source, target } = page.status.models[byId("model").selectedIndex];
  return { source, target };
}

async function open(file, languages) {
  const upload = await Upload.of(file, languages);
  const kept = keepFile(upload.digest, file, upload.languages).catch(page.fail);
  page.notify(upload.warnings.join(" "));
  await kept;
  sheet?.close();
  sheet = new Sheet(upload, page);
  byId("model").selectedIndex = placeOf(upload.languages);
  byId("order").value = sheet.work.get("order") ?? "file";
  page.changed();
  if (byId("order").value !== "file") await sheet.sort(byId("order").value, true);
}

// A model that the user has picked goes above the languages that the file names.
async function openPicked(picked) {
  if (!picked) return;
  const file = { name: picked.name, encoding: byId("encoding").value.trim() };
  const languages = byId("model").dataset.picked ? chosenLanguages() : {};
  await open({ ...file, bytes: await picked.arrayBuffer() }, languages);
}

async function explain(row) {
  const want = row.typed && row.part("target").textContent; // with the rest that is offered
  const found = await sheet.upload.ask("api/explain", { number: row.number, want });
  show("report", found.report);
  show("advice", found.advice ?? "");
  show("line", found.line ?? "");
  byId("mending").hidden = !found.line;
  byId("why").showModal();
}

async function download() {
  const edited = sheet.rows.filter((row) => row.typed && !row.isSettled).length;
  const href = URL.createObjectURL(await sheet.written());
  Object.assign(document.createElement("a"), { href, download: sheet.upload.file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  page.notify(edited ? `Edits that you have not confirmed are not in the file: ${edited}.` : "");
}

async function closeFile() {
  const hasWork = sheet.rows.some((row) => row.confirmed !== null || (row.typed && !row.isSettled));
  if (hasWork && !confirm("Close the file, and forget the work on it that you have not downloaded?")) return;
  sheet.close();
  await sheet.work.forget();
  sheet = null;
  page.notify("");
  page.changed();
  byId("open").focus();
}

async function poll() {
  page.status = await ask("api/status");
  const faults = page.status.models.flatMap((model) => model.faults).join("\n");
  show("faults", faults && `${faults}\nThe last good state goes on serving.`);
  if (isOffline) page.notify("");
  isOffline = false;
  sheet?.update(page.status.models[placeOf(sheet.upload.languages)]?.revision);
}

async function start() {
  try {
    await poll();
  } catch (error) {
    if (!/API key/.test(error.message)) throw error;
    byId("login").hidden = false;
    byId("key").focus();
    return page.notify(error.status === 400 ? "" : error.message);
  }
  byId("login").hidden = true;
  page.notify("");
  byId("model").replaceChildren(...page.status.models.map(({ names }) => new Option(names.join(" → "))));
  const timer = setInterval(() => document.hidden || poll().catch(stop), POLL_MILLISECONDS);
  function stop(error) {
    if (/API key/.test(error.message)) clearInterval(timer);
    page.fail(error);
  }
  const last = await lastFile();
  if (last) await open(last.file, placeOf(last.languages) < 0 ? {} : last.languages);
}

on("open", "click", () => byId("file").click());
on("file", "change", ({ target }) => openPicked(target.files[0]).finally(() => (target.value = "")));
on(window, "dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
on(window, "drop", (event) => {
  if (event.dataTransfer.files.length) event.preventDefault();
  return openPicked(event.dataTransfer.files[0]);
});
on("model", "change", ({ target }) => {
  target.dataset.picked = "yes";
  return sheet && open(sheet.upload.file, chosenLanguages());
});
on("order", "change", ({ target }) => sheet.sort(target.value));
on("download", "click", download);
on("close", "click", closeFile);
on("copy", "click", () => {
  getSelection().selectAllChildren(byId("line"));
  document.execCommand("copy");
});
on("why", "close", () => sheet.editor.field.focus());
on("login", "submit", (event) => {
  event.preventDefault();
  setKey(byId("key").value.trim());
  return start();
});
on("rows", "click", ({ target }) => {
  const row = sheet.rowAt(target);
  if (!row) return;
  if (row !== sheet.editor.row && (getSelection().isCollapsed || target.matches("button"))) sheet.activate(row);
  if (target.matches(".earlier button")) sheet.editor.insert(row.unit.target, true);
  if (target.matches(".why")) return explain(row);
});
on(window, "keydown", (event) => {
  if (!sheet || !event.altKey || event.ctrlKey || event.code !== "KeyW" || byId("why").open) return;
  event.preventDefault();
  return explain(sheet.editor.row);
});
on(window, "storage", ({ key }) => sheet?.reload(key));
start().catch(page.fail);
