// Draws the page from `known` and `place`. Only HTML that the server has made is set as HTML.
"use strict";

const OFFERED_COMMENTS = 5;

// A cookie outlasts the port, which is new each time.
const place = { id: "", hidesNames: document.cookie.includes("plankton-names=hidden"), choice: -1 };
const drawn = { sheet: null, id: "", work: null, rows: new Map(), alerts: "", comments: [] };

const $ = (id) => document.getElementById(id);
const sheetOf = (id) => known.sheets.find((sheet) => sheet.ids.includes(id));
const ticksOf = (entry) => (entry.ticks.match(/\d+/g) ?? []).map(Number);
const counted = (count, one, many) => `${count} ${count === 1 ? one : many}`;

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function nameOf(id) {
  const student = known.students[known.entries[id].owner];
  return place.hidesNames ? `Student ${student.number}` : student.name;
}

// The totals wait for it, or may be wrong without it.
function isDue(entry, sheet) {
  const hasNoScore = sheet.kind !== "adjustment" && !entry.mark && !entry.auto;
  return hasNoScore || entry.recheck || Boolean(entry.problem);
}

const isOffered = (entry) => entry.offered && !entry.mark;
const dueIn = (sheet) => sheet.ids.filter((id) => isDue(entryOf(id), sheet));

// A mark that is not the number of ticks was typed, and ticking leaves it alone.
const isTyped = (entry) => entry.mark !== "" && Number(entry.mark) !== ticksOf(entry).length;

function markOf(entry, sheet) {
  return sheet.kind === "adjustment" && parseFloat(entry.mark) > 0 ? `+${entry.mark}` : entry.mark;
}

function arrange() {
  for (const sheet of known.sheets) {
    sheet.byName ??= [...sheet.ids];
    const of = (id) => known.entries[id];
    const rank = (id) => place.hidesNames * known.students[of(id).owner].number;
    sheet.ids = [...sheet.byName].sort((a, b) => of(b).offered - of(a).offered || rank(a) - rank(b));
  }
  const groups = new Map();
  known.sheets.forEach((sheet, index) => {
    if (!groups.has(sheet.lab)) groups.set(sheet.lab, make("optgroup", { label: `Lab ${sheet.lab}` }));
    groups.get(sheet.lab).append(make("option", { value: index }));
  });
  $("sheets").replaceChildren(...groups.values());
  document.body.classList.toggle("nameless", place.hidesNames);
  $("names").ariaPressed = place.hidesNames;
  drawn.sheet = null;
}

function show() {
  if (known.sheets) {
    const sheet = sheetOf(place.id);
    const entry = entryOf(place.id);
    if (drawn.sheet !== sheet) showSheet(sheet);
    showWork(sheet);
    showEntry(entry, sheet);
    showComments(sheet);
    showRoster(sheet);
    showProgress(sheet);
    drawn.id = place.id;
  }
  showAlerts();
}

function showSheet(sheet) {
  drawn.sheet = sheet;
  drawn.id = "";
  document.body.dataset.kind = sheet.kind;
  $("sheets").value = known.sheets.indexOf(sheet);
  $("prompt").innerHTML = sheet.prompt;
  $("model").innerHTML = sheet.model;
  setText($("most"), sheet.kind === "adjustment" ? "" : `of ${sheet.points}`);
  const lines = sheet.rubric.map((html, index) => {
    const key = make("kbd", { hidden: index > 8 }, index + 1);
    const line = make("button", { role: "checkbox" }, key, make("span", { innerHTML: html }));
    line.dataset.line = index + 1;
    return line;
  });
  $("rubric").replaceChildren(...lines);
  drawn.rows.clear();
  for (const id of sheet.ids) {
    const row = make("li", {}, make("span", {}, nameOf(id)), make("b"));
    row.dataset.id = id;
    drawn.rows.set(id, row);
  }
  $("find").value = "";
  $("roster").replaceChildren(...drawn.rows.values());
}

function showWork(sheet) {
  const work = workOf(place.id, sheet.kind);
  if (drawn.id !== place.id) {
    $("work").replaceChildren(); // never one student's answer under another's name
    drawn.work = null;
    for (const scrolled of [$("middle"), document.scrollingElement]) scrolled.scrollTop = 0;
    const at = sheet.ids.indexOf(place.id);
    const near = [sheet.ids[at + 1], sheet.ids[at + 2], sheet.ids[at - 1], nextToMark()];
    for (const id of near) if (id) workOf(id, sheetOf(id).kind);
  }
  if (work.html === null) {
    work.ready.then((html) => html && work === workOf(place.id, drawn.sheet.kind) && show());
  } else if (drawn.work !== work) {
    $("work").innerHTML = work.html;
    drawn.work = work;
  }
}

function showEntry(entry, sheet) {
  setText($("student"), [place.id, ...entry.mates].map(nameOf).join(", "));
  setText($("position"), `${sheet.ids.indexOf(place.id) + 1} of ${sheet.ids.length}`);
  for (const line of $("rubric").children) {
    line.ariaChecked = ticksOf(entry).includes(Number(line.dataset.line));
  }
  $("zero").ariaChecked = entry.mark === "0" && !entry.ticks;
  if (document.activeElement !== $("mark")) $("mark").value = markOf(entry, sheet);
  $("mark").placeholder = entry.auto;
  const isTypedHere = sheet.kind === "question" && isTyped(entry);
  const origin = entry.mark === "" && entry.auto ? "automatic" : "";
  setText($("origin"), isTypedHere ? "typed, in place of the ticks" : origin);
  if ($("comment").value.trim() !== entry.comment || drawn.id !== place.id) {
    $("comment").value = entry.comment;
  }
  $("comment").readOnly = $("mark").readOnly = link.isCut;
  $("recheck").hidden = !entry.recheck;
  setText($("problem"), entry.problem);
}

// Each line of a comment is offered by itself: this question's, or any that fits what is typed.
function showComments(sheet) {
  const own = $("comment").value.split("\n").map((line) => line.trim());
  const typing = document.activeElement === $("comment") ? own.at(-1).toLowerCase() : "";
  const uses = new Map();
  for (const other of typing ? known.sheets : [sheet]) {
    for (const id of other.ids) {
      for (const line of entryOf(id).comment.split("\n")) {
        if (!line.trim() || own.includes(line.trim()) || !line.toLowerCase().includes(typing)) continue;
        uses.set(line, (uses.get(line) ?? 0) + (other === sheet ? 1 : 0.001));
      }
    }
  }
  const best = [...uses.keys()].sort((a, b) => uses.get(b) - uses.get(a)).slice(0, OFFERED_COMMENTS);
  if (best.join("\n") !== drawn.comments.join("\n")) {
    drawn.comments = best;
    place.choice = -1;
    $("used").replaceChildren(...best.map((line) => make("li", { role: "option", title: line }, line)));
  }
  [...$("used").children].forEach((line, index) => (line.ariaSelected = index === place.choice));
  $("used-before").hidden = !best.length;
}

function showRoster(sheet) {
  const wanted = $("find").value.trim().toLowerCase();
  for (const [id, row] of drawn.rows) {
    const entry = entryOf(id);
    const state = isDue(entry, sheet) ? "due" : isOffered(entry) ? "offered" : "done";
    const classes = state + (id === place.id ? " current" : "");
    if (row.className !== classes) row.className = classes;
    setText(row.lastChild, entry.problem ? "?" : markOf(entry, sheet) || entry.auto);
    const isHidden = !nameOf(id).toLowerCase().includes(wanted);
    if (row.hidden !== isHidden) row.hidden = isHidden;
  }
  if (drawn.id !== place.id) {
    $("roster").scrollTop = drawn.rows.get(place.id).offsetTop - $("roster").clientHeight / 2;
  }
}

function showProgress(current) {
  let left = 0;
  known.sheets.forEach((sheet, index) => {
    const due = dueIn(sheet).length;
    const offered = sheet.ids.filter((id) => known.entries[id].offered).length;
    const why = sheet.kind === "exercise" ? "failed" : "late";
    const state = due ? `${due} to mark` : offered ? `${offered} ${why}` : "";
    const option = $("sheets").options[index];
    setText(option, sheet.title + (state ? ` (${state})` : sheet.kind === "question" ? " ✓" : ""));
    left += due;
    if (sheet !== current) return;
    Object.assign($("progress"), { max: sheet.ids.length, value: sheet.ids.length - due });
    setText($("count"), `${sheet.ids.length - due} of ${sheet.ids.length} marked`);
  });
  $("all-marked").hidden = left > 0;
  $("finish").classList.toggle("main", !left);
}

function described(typed) {
  const { mark, ticks, comment } = typed;
  const parts = [mark === "" ? "no mark" : mark, ticks && `ticks ${ticks}`];
  parts.push(comment === "" ? "no comment" : comment && `“${comment}”`);
  return parts.filter(Boolean).join(", ");
}

function listOf(edits, remark = () => "") {
  const lines = edits.slice(0, 6).map((edit) => {
    const whose = known.entries[edit.id] ? `${nameOf(edit.id)}, ${sheetOf(edit.id)?.title}: ` : "";
    return make("li", {}, whose + described(edit.typed) + remark(edit));
  });
  if (edits.length > 6) lines.push(make("li", {}, `and ${edits.length - 6} more`));
  return make("ul", {}, ...lines);
}

function button(action, key, words) {
  const made = make("button", {}, make("kbd", {}, key), ` ${words}`);
  made.dataset.action = action;
  return made;
}

// First those that can go back at no cost, and then the clashes, one at a time.
function inQuestion() {
  const open = known.missing.filter(({ id }) => !link.edits.some((edit) => edit.id === id));
  const harmless = open.filter((entry) => !entry.clashes);
  return harmless.length ? harmless : open.slice(0, 1);
}

function showAlerts() {
  const unsaved = link.edits.length + known.waiting;
  const isStuck = link.isCut || Boolean(known.trouble && unsaved);
  setText($("status"), isStuck && unsaved ? "NOT SAVED" : unsaved ? "Saving…" : "Saved");
  $("status").className = isStuck && unsaved ? "bad" : "quiet";
  const missing = known.sheets ? inQuestion() : [];
  const facts = [link.isCut && link.edits, known.trouble && unsaved, known.trouble, missing];
  const state = JSON.stringify([facts, link.refused, known.notices, place.hidesNames]);
  if (state === drawn.alerts) return;
  drawn.alerts = state;
  const alerts = [];
  const add = (...parts) => alerts.push(make("div", { className: "card wrong" }, ...parts));
  if (link.isCut) {
    add(
      make("b", {}, "plankton-lab mark has stopped. "),
      "Start it again, and carry on in the page that it opens. ",
      link.edits.length ? "All is saved but this, which you must enter there:" : "All is saved.",
      listOf(link.edits),
    );
  } else if (known.trouble) {
    const waiting = `${counted(unsaved, "entry waits", "entries wait")}, and saving is tried again each second.`;
    add(make("b", {}, known.trouble), unsaved ? ` ${waiting} You can go on marking.` : "");
  }
  if (link.refused.length) {
    add("This was not saved:", listOf(link.refused, (edit) => `. ${edit.why}`), button("leave", "X", "Close"));
  } else if (missing[0]?.clashes) {
    const now = ({ id, typed }) => `. But marks.csv has: ${described(cellsOf(entryOf(id), typed))}.`;
    add(
      make("b", {}, "A spreadsheet or another tab changed the same answer. "),
      "The page was given:",
      listOf(missing, now),
      button("restore", "R", "Replace it with the page's"),
      button("leave", "X", "Keep what marks.csv has"),
    );
  } else if (missing.length) {
    add(
      make("b", {}, `marks.csv lacks ${counted(missing.length, "entry", "entries")} made on this page. `),
      "It was locked, or a spreadsheet saved an older copy. Restoring undoes no other edit.",
      listOf(missing),
      button("restore", "R", "Restore"),
      button("leave", "X", "Leave out"),
    );
  }
  if (known.notices.length) {
    const summary = make("summary", {}, `${counted(known.notices.length, "warning", "warnings")} about marks.csv`);
    add(make("details", { open: !place.hidesNames }, summary, ...known.notices.map((text) => make("p", {}, text))));
  }
  $("alerts").replaceChildren(...alerts);
}
