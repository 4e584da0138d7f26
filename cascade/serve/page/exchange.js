// Keeps the server and the rows in step: the model learns what is confirmed, and drafts follow it.

import { singly } from "./dom.js";

const BATCH = 25;

export class Exchange {
  wantsAll = false; // Otherwise a draft that nobody sees is not renewed.
  isClosed = false;
  #undoings = 0;

  // `sheet` has the rows, and is told of each change.
  constructor(sheet, upload, batch) {
    Object.assign(this, { sheet, upload, served: upload.revision, batch: Math.min(BATCH, batch) });
    this.noteDoubted();
  }

  noteDoubted() {
    const doubted = this.sheet.rows.filter((row) => row.isDoubted).map((row) => row.number);
    this.#undoings += String(doubted) !== String(this.doubted);
    this.doubted = doubted;
  }

  // It changes whenever a draft may have.
  get revision() {
    return `${this.served} ${this.#undoings}`;
  }

  ask(path, body) {
    return this.upload.ask(path, { doubted: this.doubted, ...body });
  }

  async poll() {
    const { revision, faults } = await this.ask("page/state");
    this.served = revision;
    this.teach().catch(this.sheet.fail);
    return faults;
  }

  teach = singly(async () => {
    for (let row; !this.isClosed && (row = this.sheet.rows.find((each) => each.isDue)); ) await this.#send(row);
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
    const answer = await this.ask("page/confirm", body).catch((error) => {
      if (error.status !== 400 || /API key/.test(error.message)) throw error;
      return { is_refused: true, fault: error.message, warnings: [], revision: this.served };
    });
    const learned = lesson === null || answer.is_refused ? null : answer.text;
    const isCurrent = lesson !== null && row.lesson === lesson;
    row.change({ learned, taught: learned === null ? [] : [learned] });
    if (isCurrent) {
      const checks = { text: learned ?? lesson, fault: answer.fault, warnings: answer.warnings, wasRefused: answer.is_refused };
      row.change({ own: checks.text, isConfirmed: !answer.is_refused, checks });
    }
    this.served = answer.revision;
    this.sheet.answered(row, isCurrent && answer.is_refused, answer.note);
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
