// The page round the rows: opening and saving files, the server's status, and the keys.

import { Upload, ask, isAboutKey, send, setKey } from "./api.js";
import { COMMAND, byId, counted, isCommand, show, singly } from "./dom.js";
import { Sheet } from "./sheet.js";
import { fileOfThisTab, keepFile, leaveFile } from "./storage.js";
import { Welcome } from "./welcome.js";
import { explain, listMends } from "./why.js";

const POLL_MILLISECONDS = 1500;
const REPORT = "cascade-drafts.tsv";
let sheet = null;
let isPassing = false; // The notice is about a failure that the next answer ends.

const page = {
  status: null,
  get model() {
    return page.status.models[byId("model").selectedIndex];
  },
  get languages() {
    return { source: page.model.source, target: page.model.target };
  },
  notify(text) {
    isPassing = false;
    show(byId("notice"), text);
  },
  fail(error) {
    if (isAboutKey(error)) return askForKey(error.status === 403 ? "That key is wrong." : "");
    const isFull = error.name === "QuotaExceededError";
    page.notify(isFull ? "This browser has no room to keep your work. Download the file." : error.message);
    isPassing = error.status === 0 || error.status >= 429;
  },
  async open(file, languages) {
    const upload = await Upload.of(file, placeOf(languages) < 0 ? {} : languages);
    page.notify(upload.warnings.join(" "));
    const kept = keepFile(upload.digest, file, upload.languages).catch(page.fail);
    sheet?.close();
    byId("model").selectedIndex = placeOf(upload.languages);
    [byId("search").value, byId("filter").value] = ["", "all"];
    showScreen(upload);
    sheet = new Sheet(upload, page);
    [byId("order").value, byId("replace").checked] = [sheet.settings.order, sheet.settings.replaces];
    await kept;
    await offerToKeep();
    if (sheet?.settings.order === "confidence") await sheet.relist();
  },
};
const welcome = new Welcome(page);

const placeOf = ({ source, target }) => page.status.models.findIndex((model) => model.source === source && model.target === target);

function on(target, type, handle) {
  const node = typeof target === "string" ? byId(target) : target;
  node.addEventListener(type, (event) => (async () => handle(event))().catch(page.fail));
}

function showScreen(upload) {
  for (const node of document.querySelectorAll(".tools, #sheet")) node.hidden = !upload;
  byId("welcome").hidden = Boolean(upload);
  byId("keeping").hidden = true;
  byId("report").hidden = !upload?.needs_report;
  byId("replacing").hidden = !upload?.units.some((unit) => unit.state === "unreviewed");
  show(byId("name"), upload?.file.name ?? "");
  document.title = upload ? `${upload.file.name} – cascade` : "cascade";
}

function askForKey(problem) {
  if (!byId("login").hidden && !problem) return;
  const wasHidden = byId("login").hidden;
  byId("login").hidden = false;
  page.notify(problem);
  if (wasHidden) byId("key").focus();
}

async function offerToKeep() {
  const own = sheet;
  const { count } = own.settings.declines ? { count: 0 } : await own.ask("page/lacking");
  if (own !== sheet) return;
  byId("lacking").textContent = `This file has ${counted(count, "reviewed entry", "reviewed entries")} that the model lacks. For now, only this file's drafts gain from that.`;
  byId("keeping").hidden = !count;
}

async function keep() {
  byId("keeping").hidden = true;
  sheet.set({ keeps: true });
  sheet.editor.field.focus();
  await sheet.exchange.keep();
}

// A model that the user has picked goes above the languages that the file names.
async function openPicked(picked) {
  if (!picked) return;
  const file = { name: picked.name, encoding: byId("encoding").value.trim(), bytes: await picked.arrayBuffer() };
  await page.open(file, byId("model").dataset.picked ? page.languages : {});
}

async function openSample() {
  const bytes = await (await send("page/sample", page.languages)).arrayBuffer();
  await page.open({ name: "sample.po", encoding: "", bytes }, page.languages);
  page.notify("This sample is made of the model's own sentences. What you confirm is really learned, and Undo takes it back.");
}

async function download(route, name) {
  const rows = await sheet.shown();
  const href = URL.createObjectURL(await (await sheet.upload.send(route, { rows })).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  const drafts = sheet.rows.filter((row) => row.text && !row.isReviewed).length;
  const advice = sheet.upload.needs_report ? " Keep the list of drafts beside the file, so that none is learned as reviewed." : "";
  page.notify(drafts && !sheet.upload.marks_drafts ? `This format cannot mark its ${counted(drafts, "draft")}.${advice}` : "");
}

async function closeFile() {
  await sheet.exchange.teach().catch(() => {});
  const due = sheet.rows.filter((row) => row.isDue).length;
  sheet.close();
  sheet = null;
  leaveFile();
  page.notify(due ? `The model has not followed ${counted(due, "row")}. It will when you open the file again.` : "");
  showScreen(null);
  byId("choose").focus();
  await welcome.show();
}

const poll = singly(async () => {
  if (!byId("login").hidden || !page.status) return;
  const faults = (sheet ? await sheet.exchange.poll() : (await ask("api/status")).models.flatMap((model) => model.faults)).join("\n");
  show(byId("faults"), faults && `${faults}\nThe last good state goes on serving.`);
  if (isPassing) page.notify("");
});

async function start() {
  const status = await ask("api/status");
  byId("login").hidden = true;
  page.notify("");
  if (page.status) return sheet?.editor.field.focus();
  page.status = status;
  byId("model").replaceChildren(...status.models.map(({ names }) => new Option(names.join(" → "))));
  const last = await fileOfThisTab();
  if (last) await page.open(last.file, last.languages).catch(page.fail);
  if (sheet) return;
  showScreen(null);
  byId("sentence").focus();
  await welcome.show();
}

function caretAt({ clientX, clientY }, node) {
  const place = document.caretPositionFromPoint?.(clientX, clientY);
  if (!place || !node.contains(place.offsetNode)) return node.textContent.length;
  const before = new Range();
  before.setStart(node, 0);
  before.setEnd(place.offsetNode, place.offset);
  return before.toString().length;
}

function clickRow(event) {
  const { target } = event;
  const row = sheet.rowAt(target);
  if (!row) return;
  if (target.matches(".undo")) return sheet.undo(row);
  if (target.matches(".confirm")) return event.detail > 1 || sheet.confirm(row);
  if (target.matches(".why")) return explain(sheet, row);
  if (target.closest(".offer")) return sheet.editor.takeOffer(true);
  const text = target.closest(".target");
  if (row !== sheet.editor.row && getSelection().isCollapsed) sheet.activate(row, text && caretAt(event, text));
}

function command(event) {
  if (!sheet?.editor.row || !isCommand(event) || document.querySelector("dialog[open]")) return;
  if (!sheet.hasRowsListed && !["KeyK", "KeyS"].includes(event.code)) return;
  const { row } = sheet.editor;
  const digit = event.code.match(/^Digit([1-9])$/);
  const act = digit ? () => sheet.details.take(Number(digit[1])) : {
    KeyC: () => sheet.editor.insert(row.unit.source, true),
    KeyK: () => byId("keys").showModal(),
    KeyN: () => sheet.toNextOpen(),
    KeyP: () => sheet.details.insertMissing(),
    KeyR: () => sheet.revert(row),
    KeyS: () => byId("search").select(),
    KeyU: () => sheet.undo(),
    KeyW: () => explain(sheet, row),
  }[event.code];
  if (!act) return;
  event.preventDefault();
  return act();
}

for (const key of document.querySelectorAll("[data-command]")) key.prepend(COMMAND);
for (const dialog of document.querySelectorAll("dialog")) on(dialog, "close", () => sheet?.editor.field.focus());
for (const id of ["open", "choose"]) on(id, "click", () => byId("file").click());
on("file", "change", ({ target }) => openPicked(target.files[0]).finally(() => (target.value = "")));
on("sample", "click", openSample);
on(window, "dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
on(window, "drop", (event) => {
  if (event.dataTransfer.files.length) event.preventDefault();
  return openPicked(event.dataTransfer.files[0]);
});
on("model", "change", ({ target }) => {
  target.dataset.picked = "yes";
  return sheet ? page.open(sheet.upload.file, page.languages) : welcome.show();
});
on("search", "input", () => sheet.list(sheet.editor.row, false));
on("search", "keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  sheet.list(sheet.editor.row);
});
on("filter", "change", () => sheet.relist(false));
on("order", "change", ({ target }) => {
  sheet.set({ order: target.value });
  return sheet.relist(false);
});
on("replace", "change", ({ target }) => {
  sheet.set({ replaces: target.checked });
  sheet.list(sheet.editor.row, false);
});
on("earlier", "click", () => sheet.turnPage(-1));
on("later", "click", () => sheet.turnPage(1));
on("keep", "click", keep);
on("decline", "click", () => {
  sheet.set({ declines: true });
  byId("keeping").hidden = true;
  sheet.editor.field.focus();
});
on("show-keys", "click", () => byId("keys").showModal());
on("show-mends", "click", () => listMends(sheet));
on("download", "click", () => download("page/download", sheet.upload.saved_name));
on("report", "click", () => download("page/report", REPORT));
on("close", "click", closeFile);
on("login", "submit", (event) => {
  event.preventDefault();
  setKey(byId("key").value.trim());
  byId("key").value = "";
  return start();
});
on("rows", "click", clickRow);
on(window, "keydown", command);
on(window, "storage", ({ key }) => sheet?.reload(key));
setInterval(() => document.hidden || poll().catch(page.fail), POLL_MILLISECONDS);
start().catch(page.fail);
