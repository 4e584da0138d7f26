// What survives a reload: the files in IndexedDB, and the work on each line in localStorage.
// The latter is written at once, so that not even the last letter is lost.

const LAST = "cascade file";

const finished = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });

async function inFiles(mode, act) {
  const opening = indexedDB.open("cascade");
  opening.onupgradeneeded = () => opening.result.createObjectStore("files");
  const database = await finished(opening);
  const transaction = database.transaction("files", mode);
  const request = act(transaction.objectStore("files"));
  await finished(transaction).finally(() => database.close());
  return request.result;
}

export async function keepFile(digest, file, languages) {
  await inFiles("readwrite", (files) => files.put({ file, languages }, digest));
  for (const storage of [sessionStorage, localStorage]) storage.setItem(LAST, digest);
}

// That of this tab, or else the one that was opened last.
export async function lastFile() {
  const digest = sessionStorage.getItem(LAST) ?? localStorage.getItem(LAST);
  return digest && inFiles("readonly", (files) => files.get(digest));
}

export class Work {
  constructor(digest, target) {
    this.digest = digest;
    this.prefix = `cascade ${digest} ${target} `;
  }

  get(name) {
    return JSON.parse(localStorage.getItem(this.prefix + name));
  }

  set(name, value) {
    localStorage.setItem(this.prefix + name, JSON.stringify(value));
  }

  async forget() {
    for (const key of Object.keys(localStorage)) {
      if (key.startsWith(this.prefix)) localStorage.removeItem(key);
    }
    for (const storage of [sessionStorage, localStorage]) storage.removeItem(LAST);
    await inFiles("readwrite", (files) => files.delete(this.digest));
  }
}
