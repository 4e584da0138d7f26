// What survives a reload: the files in IndexedDB, and the work on each row in localStorage.
// The latter is written at once, so that not even the last letter is lost.

const OPEN = "cascade file";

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
  await inFiles("readwrite", (files) => files.put({ digest, file, languages, time: Date.now() }, digest));
  sessionStorage.setItem(OPEN, digest);
}

export async function recentFiles() {
  const [digests, kept] = [await inFiles("readonly", (own) => own.getAllKeys()), await inFiles("readonly", (own) => own.getAll())];
  return kept.map((each, n) => ({ time: 0, ...each, digest: digests[n] })).sort((a, b) => b.time - a.time);
}

export async function fileOfThisTab() {
  const digest = sessionStorage.getItem(OPEN);
  return digest && inFiles("readonly", (files) => files.get(digest));
}

export const leaveFile = () => sessionStorage.removeItem(OPEN);

export async function forgetFile(digest) {
  for (const key of Object.keys(localStorage)) {
    if (key.startsWith(`cascade ${digest} `)) localStorage.removeItem(key);
  }
  await inFiles("readwrite", (files) => files.delete(digest));
}

export class Work {
  // When the browser has no room, `fail` is told, and the work goes on in memory.
  constructor(digest, target, fail) {
    Object.assign(this, { prefix: `cascade ${digest} ${target} `, fail });
  }

  get(name) {
    return JSON.parse(localStorage.getItem(this.prefix + name));
  }

  set(name, value) {
    try {
      localStorage.setItem(this.prefix + name, JSON.stringify(value));
    } catch (error) {
      this.fail(error);
    }
  }
}
