// What the keys and the mouse do.
"use strict";

const undoable = [];
let atFocus = null; // the entry as it was shown when its mark or comment began to be typed
let leftForTotal = "";

const current = () => [entryOf(place.id), sheetOf(place.id)];

function goTo(id) {
  if (!id) return;
  document.activeElement?.blur();
  place.id = id;
  setText($("invalid"), "");
  show();
}

// On down this sheet. Then whatever is due, wherever it is, before what is only offered.
function nextToMark() {
  const all = known.sheets.flatMap((sheet) => sheet.ids.map((id) => ({ id, sheet, entry: entryOf(id) })));
  const at = all.findIndex(({ id }) => id === place.id);
  const ahead = all.slice(at + 1);
  const due = ({ entry, sheet }) => isDue(entry, sheet);
  const offered = ({ entry }) => isOffered(entry);
  const here = ahead.find((one) => one.sheet === all[at]?.sheet && (due(one) || offered(one)));
  return (here ?? ahead.find(due) ?? all.find(due) ?? ahead.find(offered))?.id;
}

function step(by) {
  const all = known.sheets.flatMap((sheet) => sheet.ids);
  goTo(all[all.indexOf(place.id) + by]);
}

function openSheet(sheet) {
  if (sheet) goTo(dueIn(sheet)[0] ?? sheet.ids[0]);
}

function change(id, typed, shown = entryOf(id)) {
  if (link.isCut) return;
  undoable.push({ id, typed: cellsOf(shown, typed) });
  queueEdit(id, typed, shown);
}

function setMark(mark, lines, shown) {
  const ticks = [...lines].sort((a, b) => a - b).map((line) => `#${line}`);
  change(place.id, { mark: String(mark), ticks: ticks.join(" ") }, shown);
}

const validTicks = (entry, sheet) => ticksOf(entry).filter((line) => sheet.rubric[line - 1]);

function pressNumber(number) {
  const [entry, sheet] = current();
  if (sheet.kind === "adjustment" || number > sheet.points) return;
  if (sheet.kind === "exercise" || number === 0) return setMark(number, []);
  const lines = new Set(validTicks(entry, sheet));
  if (!lines.delete(number)) lines.add(number);
  setMark(isTyped(entry) && !entry.problem ? entry.mark : lines.size || "", lines);
}

// Whether what is in the box could be taken. An empty box leaves the mark to the ticks.
function takeTypedMark() {
  const sheet = sheetOf(place.id);
  if (!atFocus || $("mark").value === markOf(atFocus, sheet)) return true;
  const text = $("mark").value.replace(/\s/g, "").replace(",", ".").replace(/[−–]/, "-");
  const isAdjustment = sheet.kind === "adjustment";
  // An adjustment needs its sign, or a penalty of 2 would be a gift of 2.
  const form = isAdjustment ? /^([-+](\d+\.?\d*|\.\d+)%?|0)$/ : /^(\d+\.?\d*|\.\d+)$/;
  const percent = text.endsWith("%") ? "%" : "";
  const isSound = form.test(text) && Math.abs(parseFloat(text)) <= (percent ? 100 : sheet.points);
  const wanted = isAdjustment ? "a sign and a size, such as -2, +1 or -10%" : `a number from 0 to ${sheet.points}`;
  setText($("invalid"), text && !isSound ? `“${text}” was not taken. Type ${wanted}.` : "");
  if (text && !isSound) return false;
  const lines = validTicks(atFocus, sheet);
  setMark(text ? parseFloat(text) + percent : lines.length || "", lines, atFocus);
  atFocus = null;
  return true;
}

function takeComment(delay) {
  const [entry] = current();
  const comment = $("comment").value.trim();
  if (comment !== entry.comment && !link.isCut) queueEdit(place.id, { comment }, entry, delay);
}

// While it is being typed, the last line is what the offered ones were found by.
function useComment(line) {
  const lines = $("comment").value.split("\n");
  const isTyping = document.activeElement === $("comment");
  if (isTyping) lines.pop();
  else undoable.push({ id: place.id, typed: { comment: current()[0].comment } });
  $("comment").value = [...lines, line].filter(Boolean).join("\n");
  takeComment(0);
  $("comment").blur();
}

async function finish() {
  $("finished").replaceChildren(make("p", {}, "Bringing totals and pages up to date…"));
  if (!$("finishing").open) $("finishing").showModal();
  const told = (await allSent()) && (await ask("finish", {}).catch(() => null));
  if (told) $("finished").innerHTML = told.html;
  else setText($("finished"), "Nothing was brought up to date. Close this, and see why at the top.");
}

const actions = {
  next: () => (nextToMark() ? goTo(nextToMark()) : finish()),
  forward: () => step(1),
  back: () => step(-1),
  nextSheet: () => openSheet(known.sheets[known.sheets.indexOf(current()[1]) + 1]),
  previousSheet: () => openSheet(known.sheets[known.sheets.indexOf(current()[1]) - 1]),
  zero: () => pressNumber(0),
  all() {
    const [, sheet] = current();
    if (sheet.kind !== "adjustment") setMark(sheet.points, sheet.rubric.map((_, index) => index + 1));
  },
  clear: () => current()[0].mark + current()[0].ticks && setMark("", []),
  keep: () => current()[0].recheck && setMark(current()[0].mark, ticksOf(current()[0])),
  mark: () => $("mark").focus(),
  comment() {
    $("comment").focus();
    if ($("comment").value) $("comment").value += "\n";
  },
  total() {
    const [entry, sheet] = current();
    if (sheet.kind === "adjustment") return goTo(known.entries[leftForTotal] && leftForTotal);
    const totals = known.sheets.find((other) => other.lab === sheet.lab && other.kind === "adjustment");
    leftForTotal = place.id;
    goTo(totals.ids.find((id) => known.entries[id].owner === entry.owner));
  },
  undo() {
    const last = !link.isCut && undoable.pop();
    if (!last || !known.entries[last.id]) return;
    queueEdit(last.id, last.typed, entryOf(last.id));
    goTo(last.id);
  },
  find: () => $("find").focus(),
  names() {
    place.hidesNames = !place.hidesNames;
    document.cookie = `plankton-names=${place.hidesNames ? "hidden" : "shown"}; max-age=31536000; samesite=strict`;
    arrange();
  },
  restore: () => link.refused.length || inQuestion().forEach(({ id, typed }) => change(id, typed)),
  leave() {
    if (link.refused.splice(0).length) return;
    for (const { id, typed } of inQuestion()) queueEdit(id, cellsOf(entryOf(id), typed), entryOf(id));
  },
  finish,
  keys: () => $("keys").showModal(),
};

const KEYS = {
  Enter: "next", n: "next", ArrowRight: "forward", ArrowLeft: "back",
  "Shift ArrowRight": "nextSheet", "Shift ArrowLeft": "previousSheet",
  a: "all", Backspace: "clear", Delete: "clear", k: "keep", m: "mark", c: "comment", t: "total",
  u: "undo", s: "find", h: "names", r: "restore", x: "leave", f: "finish", "?": "keys",
};

// By its place where the layout has something else there, as French and Russian ones do.
function keyOf(event) {
  if (event.key.startsWith("Arrow")) return (event.shiftKey ? "Shift " : "") + event.key;
  if (/^[a-z\d?]$/i.test(event.key)) return event.key.toLowerCase();
  const byPlace = !event.shiftKey && event.code.match(/^(?:Digit|Key)(.)$/);
  return byPlace && !/^[,;.:]$/.test(event.key) ? byPlace[1].toLowerCase() : event.key;
}

// Each of these returns whether it has used the key.
const IN_BOXES = {
  mark(event) {
    if (event.key === "Escape") atFocus = null;
    else if (event.key !== "Enter") return false;
    if (!takeTypedMark()) return true;
    $("mark").blur();
    const [entry, sheet] = current();
    if (event.key === "Enter" && sheet.kind === "adjustment" && entry.mark && !entry.comment) {
      actions.comment();
    }
    return true;
  },
  comment(event) {
    const box = $("comment");
    const by = { ArrowDown: box.selectionStart === box.value.length, ArrowUp: -(place.choice >= 0) };
    if (by[event.key]) place.choice = Math.min(place.choice + by[event.key], drawn.comments.length - 1);
    else if (event.key === "Enter" && place.choice >= 0) useComment(drawn.comments[place.choice]);
    else if (event.key === "Escape" || (event.key === "Enter" && !event.shiftKey)) box.blur();
    else return false;
    return true;
  },
  find(event) {
    if (event.key !== "Enter" && event.key !== "Escape") return false;
    const first = [...drawn.rows].find(([, row]) => !row.hidden)?.[0];
    $("find").value = "";
    goTo((event.key === "Enter" && first) || place.id);
    return true;
  },
};

function onKey(event) {
  if (event.target.id in IN_BOXES) return IN_BOXES[event.target.id](event);
  const key = keyOf(event);
  if (event.target.closest("select") || (key === "Enter" && event.target.closest("button, summary"))) {
    return false;
  }
  if (/^(Arrow|Page)(Up|Down)$/.test(key)) $("middle").focus({ preventScroll: true }); // to scroll it
  if (!/^\d$/.test(key) && !KEYS[key]) return false;
  if (event.repeat && !key.includes("Arrow")) return true;
  if (KEYS[key]) actions[KEYS[key]]();
  else pressNumber(Number(key));
  return true;
}

addEventListener("keydown", (event) => {
  const isOthers = event.ctrlKey || event.metaKey || event.altKey || event.isComposing;
  if (isOthers || !known.sheets || document.querySelector("dialog[open]") || !onKey(event)) return;
  event.preventDefault();
  show();
});

addEventListener("click", (event) => {
  const { action, line, id } = event.target.closest("[data-action], [data-line], [data-id]")?.dataset ?? {};
  if (!known.sheets || !(action || line || id)) return;
  if (event.detail) document.activeElement?.blur(); // so that Enter moves on after a click too
  if (action) actions[action]();
  else if (line) pressNumber(Number(line));
  else goTo(id);
  show();
});

$("used").addEventListener("mousedown", (event) => {
  event.preventDefault(); // the box keeps its focus, and the list its lines
  if (event.target.role === "option") useComment(event.target.textContent);
  show();
});
$("sheets").addEventListener("change", () => openSheet(known.sheets[$("sheets").value]));
$("find").addEventListener("input", show);
$("mark").addEventListener("focus", () => {
  [atFocus] = current();
  $("mark").select();
});
$("mark").addEventListener("blur", () => {
  takeTypedMark();
  atFocus = null;
  show();
});
$("comment").addEventListener("focus", () => ([atFocus] = current()));
$("comment").addEventListener("input", () => {
  takeComment(TYPING_MS);
  show();
});
$("comment").addEventListener("blur", () => {
  const comment = ($("comment").value = current()[0].comment);
  if (atFocus && comment !== atFocus.comment) {
    undoable.push({ id: place.id, typed: { comment: atFocus.comment } });
  }
  atFocus = null;
  place.choice = -1;
  if (link.edits.length) syncIn(0);
  show();
});

addEventListener("beforeunload", (event) => {
  if (document.activeElement === $("mark")) $("mark").blur();
  if (link.edits.length) event.preventDefault();
});

addEventListener("news", ({ detail: news }) => {
  if (news?.sheets) {
    arrange();
    if (!sheetOf(place.id)) {
      atFocus = null;
      place.id = known.sheets.flatMap(dueIn)[0] ?? known.sheets[0].ids[0];
    }
  }
  show();
});

sync();
