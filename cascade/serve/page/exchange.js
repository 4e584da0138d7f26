// Keeps the server and the rows in step: the model learns what is confirmed, and drafts follow it.

import { isAboutKey } from "./api.js";
import { counted, singly } from "./dom.js";

const BATCH = 25;

export class Exchange {
  wantsAll = false; // Otherwise a draft that nobody sees is not renewed.
  isClosed = false;
  #undoings = 0;
  #isKeeping = false;

  // `sheet` has the rows, and is told of each change.
  constructor(sheet, upload, batch) {
    Object.assign(this, { sheet, upload, served: upload.revision, batch: Math.min(BATCH, batch) });
    this.noteReopened();
  }

  noteReopened() {
    const reopened = this.sheet.rows.filter((row) => row.isReopened).map((row) => row.number);
    this.#undoings += String(reopened) !== String(this.reopened);
    this.reopened = reopened;
  }

  // It changes whenever a draft may have.
  get revision() {
    return `${this.served} ${this.#undoings}`;
  }

  ask(path, body) {
    return this.upload.ask(path, { reopened: this.reopened, ...body });
  }

  async poll() {
    const { revision, faults } = await this.ask("page/state");
    this.served = revision;
    for (const row of this.sheet.rows) row.mayRetry = true;
    this.teach().catch(this.sheet.fail);
    return faults;
  }

  // The model may be another one by now, or may have forgotten a row by other means.
  async compare() {
    const rows = this.sheet.rows.filter((row) => row.state.learned !== null && !row.state.note);
    const texts = rows.map((row) => [row.number, row.state.learned]);
    const { numbers } = rows.length ? await this.ask("page/unlearned", { texts }) : { numbers: [] };
    const lost = rows.filter((row) => numbers.includes(row.number));
    for (const row of lost) row.change({ learned: null });
    this.sheet.changed(lost);
    await this.teach();
  }

  // Teaches the file's own reviewed entries, in turn with the rows, so that no undo overtakes it.
  keep() {
    this.#isKeeping = true;
    return this.teach();
  }

  // It goes on after the file is closed. A row that fails waits for the next poll, and blocks no other.
  teach = singly(async () => {
    if (this.#isKeeping) {
      const { count } = await this.ask("page/lacking", { keep: true });
      this.#isKeeping = false;
      this.sheet.page.notify(`The model has learned ${counted(count, "entry", "entries")}.`);
    }
    for (let row; (row = this.sheet.rows.find((each) => each.isDue && (!each.failure || each.mayRetry))); ) {
      await this.#send(row).catch((error) => {
        if (![400, 500].includes(error.status) || isAboutKey(error)) throw error;
        Object.assign(row, { failure: error.message, mayRetry: false });
        this.sheet.changed([row]);
      });
    }
    this.translate().catch(this.sheet.fail);
  });

  async #send(row) {
    const { lesson, unit } = row;
    const isTwin = ({ unit: own }) => own.source === unit.source && own.context === unit.context && own.form === unit.form;
    const standing = this.sheet.rows.filter(isTwin).map((each) => each.lesson);
    const withdrawn = row.state.taught.filter((text) => !standing.includes(text));
    // This is noted first, since the answer may be lost though the model has learned.
    row.change({ taught: [...new Set([...row.state.taught, lesson ?? []].flat())] });
    const { since } = this.sheet.settings;
    const body = { number: row.number, text: lesson, withdrawn, since, insist: row.state.insists };
    const asked = performance.now();
    const answer = await this.ask("page/confirm", body);
    const learned = lesson === null || answer.is_refused ? null : answer.text;
    const isCurrent = lesson !== null && row.lesson === lesson;
    row.failure = "";
    row.change({ learned, taught: learned === null ? [] : [learned], note: answer.note });
    if (isCurrent) {
      const checks = { text: learned ?? lesson, fault: answer.fault, warnings: answer.warnings, wasRefused: answer.is_refused };
      row.change({ own: checks.text, isConfirmed: !answer.is_refused, checks });
    }
    this.served = answer.revision;
    if (!this.isClosed) this.sheet.answered(row, isCurrent && answer.is_refused, performance.now() - asked);
  }

  translate = singly(async () => {
    for (let rows; !this.isClosed && (rows = this.#due()).length; ) {
      const { revision } = this;
      const { lines } = await this.ask("page/translate", { numbers: rows.map((row) => row.number) });
      rows.forEach((row, n) => Object.assign(row, { draft: lines[n], revision }));
      this.sheet.changed(rows);
    }
  });

  #due() {
    const { revision, sheet } = this;
    const isStale = (row) => row.needsDraft && row.revision !== revision;
    const seen = sheet.rowsInSight.filter(isStale);
    const others = seen.length ? [] : sheet.rows.filter((row) => isStale(row) && (this.wantsAll || !row.draft));
    return [...seen, ...others].slice(0, this.batch);
  }

  // Finds the warnings of every row's text, also of those that nobody has touched.
  async checkAll() {
    await this.translate();
    const rows = this.sheet.rows.filter((row) => row.text);
    const texts = rows.map((row) => [row.number, row.text]);
    const { checks } = await this.ask("page/check", { texts });
    rows.forEach((row, n) => (row.state.checks = { wasRefused: row.checks?.wasRefused, text: texts[n][1], ...checks[n] }));
  }

  // When this returns, the model has every confirmation, and every draft is the model's.
  async settle() {
    this.wantsAll = true;
    try {
      await this.teach();
      await this.translate();
    } finally {
      this.wantsAll = false;
    }
  }
}
