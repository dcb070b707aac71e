// What the server has told, and the edits on their way to it. The page shows the one under the other.
"use strict";

const POLL_MS = 1000;
const TYPING_MS = 400;

const known = { version: 0, entries: {}, missing: [], notices: [], trouble: "", waiting: 0 };
const link = { edits: [], sent: 0, refused: [], isBusy: false, isCut: false, timer: 0 };
const fetchedWork = new Map();

async function ask(path, body) {
  const request = body && { method: "POST", body: JSON.stringify(body) };
  const response = await fetch(path + location.search, request);
  if (!response.ok) throw new Error(response.statusText);
  return response.json();
}

function entryOf(id) {
  let entry = known.entries[id];
  for (const edit of link.edits) {
    if (edit.id !== id) continue;
    entry = { ...entry, ...edit.typed, problem: "" };
    if ("mark" in edit.typed) entry.recheck = false;
  }
  return entry;
}

function cellsOf(entry, like) {
  return Object.fromEntries(Object.keys(like).map((name) => [name, entry[name]]));
}

// `shown` is the entry as the marker saw it. The server overwrites nothing else.
// A group's answer is marked once, for each member who has not been given something else.
function queueEdit(id, typed, shown, delay = 0) {
  const seen = cellsOf(shown, typed);
  const agrees = (mate) => Object.keys(seen).every((name) => entryOf(mate)[name] === seen[name]);
  for (const each of [id, ...shown.mates.filter(agrees)]) addEdit(each, shown.answer, seen, typed);
  syncIn(delay);
}

function addEdit(id, answer, seen, typed) {
  const last = link.edits.slice(link.sent).find((edit) => edit.id === id);
  if (last) {
    last.seen = { ...seen, ...last.seen };
    last.typed = { ...last.typed, ...typed };
  } else {
    link.edits.push({ id, answer, seen, typed });
  }
}

function syncIn(delay) {
  clearTimeout(link.timer);
  if (delay) link.timer = setTimeout(sync, delay);
  else sync();
}

async function sync() {
  if (link.isBusy) return;
  link.isBusy = true;
  link.sent = link.edits.length;
  const news = await ask("sync", { since: known.version, edits: link.edits }).catch(() => null);
  const isStuck = !news || news.taken < link.sent;
  Object.assign(link, { isBusy: false, isCut: !news, sent: 0 });
  if (news) {
    link.edits.splice(0, news.taken);
    link.refused.push(...news.refused);
    if (news.sheets) {
      known.entries = {};
      fetchedWork.clear();
    }
    Object.assign(known, news, { entries: Object.assign(known.entries, news.entries) });
  }
  const isTyping = document.activeElement?.id === "comment";
  syncIn(isStuck || !link.edits.length ? POLL_MS : isTyping ? TYPING_MS : 0);
  dispatchEvent(new CustomEvent("news", { detail: news }));
}

async function allSent() {
  while (link.edits.length && !link.isCut && !known.trouble) {
    await new Promise((resolve) => addEventListener("news", resolve, { once: true }));
  }
  return !link.edits.length;
}

// A hand-in's total changes with every mark, so it is asked for again under each version.
function workOf(id, kind) {
  const key = kind === "adjustment" ? `${id} ${known.version}` : id;
  if (!fetchedWork.has(key)) {
    const work = { html: null };
    work.ready = ask(`work/${id}`).then(
      (told) => (work.html = told.html),
      () => void fetchedWork.delete(key),
    );
    fetchedWork.set(key, work);
    if (fetchedWork.size > 50) fetchedWork.delete(fetchedWork.keys().next().value);
  }
  return fetchedWork.get(key);
}
