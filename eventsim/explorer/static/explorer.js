// Pages work without this file, but for their charts. It adds progress, parts that come later, and keys.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const json = async (address) => (await fetch(address)).json();
const STOPPED = "The explorer has stopped. Start it again, and open the new address that it prints.";

// A table takes one stop of the Tab key, and the arrow keys move between its links.
function addArrowKeys(table) {
  const links = all("a", table);
  const first = table.querySelector("tbody a") ?? links[0];
  for (const link of links) link.tabIndex = link === first ? 0 : -1;
  table.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] }[event.key];
    const cell = event.target.closest("td, th");
    if (!step || !cell || event.altKey || event.metaKey) return;
    event.preventDefault();
    const next = step[0] ? linkInAnotherRow(table, cell, step[0]) : links[links.indexOf(event.target) + step[1]];
    if (!next) return;
    event.target.tabIndex = -1;
    next.tabIndex = 0;
    next.focus();
  });
}

function linkInAnotherRow(table, cell, direction) {
  const distance = (link) => Math.abs(link.parentNode.cellIndex - cell.cellIndex);
  for (let at = cell.parentNode.rowIndex + direction; table.rows[at]; at += direction) {
    const [nearest] = all("a", table.rows[at]).sort((a, b) => distance(a) - distance(b));
    if (nearest) return nearest;
  }
}

async function fill(place, address) {
  place.ariaBusy = "true";
  place.querySelector("a.note")?.append("…");
  try {
    const page = new DOMParser().parseFromString(await (await fetch(address)).text(), "text/html");
    place.replaceChildren(...page.getElementById("content").childNodes);
    enhance(place);
  } catch {
    place.textContent = STOPPED;
  }
  place.ariaBusy = "false";
}

// One at a time and only once in sight, so that the next click does not wait behind them.
function fillWhenSeen(places) {
  const waiting = [];
  let isAtWork = false;
  const observer = new IntersectionObserver(async (entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      observer.unobserve(target);
      waiting.push(target);
    }
    if (isAtWork) return;
    isAtWork = true;
    while (waiting.length) {
      const [next] = waiting.splice(Math.max(waiting.findIndex((each) => !("last" in each.dataset)), 0), 1);
      await fill(next, next.dataset.later);
    }
    isAtWork = false;
  }, { rootMargin: "2000px" });
  places.forEach((place) => observer.observe(place));
}

async function follow(place) {
  const job = place.dataset.job;
  let isCancelled = false;
  document.querySelector("form[action=cancel]").addEventListener("submit", () => (isCancelled = true));
  document.querySelector("[data-instead]")?.addEventListener("click", () => {
    isCancelled = true;
    navigator.sendBeacon("cancel", new URLSearchParams({ job }));
  });
  try {
    let report;
    while (!(report = await json(`progress?job=${job}`)).ended) place.innerHTML = report.html;
    if (isCancelled) return;
    if (report.cancelled) location.replace(`work?job=${job}`);
    else location.reload();
  } catch {
    if (!isCancelled) place.textContent = STOPPED;
  }
}

// The list of runs shows a fork that is under way, and reloads when the log has changed and then rested.
async function watch(place) {
  const notice = Object.assign(document.createElement("p"), { role: "status" });
  place.after(notice);
  try {
    let last;
    for (;;) {
      const { version, forks } = await json("changes");
      if (version !== place.dataset.watch && version === last && !document.hidden) return location.reload();
      last = version;
      if (forks.length !== notice.children.length)
        notice.replaceChildren(...forks.map(({ run, address }) =>
          Object.assign(document.createElement("a"), { href: address, textContent: `A fork of ${run} is running. ` })));
      await pause(1000);
    }
  } catch {
    notice.textContent = STOPPED;
  }
}

function enhance(within) {
  all("table[data-arrows]", within).forEach(addArrowKeys);
  for (const button of all("[data-copy]", within)) {
    button.hidden = false;
    button.onclick = async () => {
      await navigator.clipboard.writeText(button.closest(".command").querySelector("code").textContent);
      button.textContent = "Copied";
    };
  }
  for (const button of all("[data-back]", within)) {
    button.hidden = within !== document || history.length < 2;
    button.onclick = () => history.back();
  }
  for (const link of within === document ? [] : all("[data-in-place]", within))
    link.onclick = async (event) => {
      event.preventDefault();
      await fill(within, link.href);
      within.querySelector("[aria-current]")?.focus();
    };
}

// A key that is chosen shows its value so far.
function showOldValue(input) {
  const known = all("option", input.list).find((option) => option.value === input.value);
  input.closest(".actions").querySelector("[name=value]").placeholder = known?.textContent ? `now ${known.textContent}` : "";
}

enhance(document);
fillWhenSeen(all("[data-later]"));
all("[data-job]").forEach(follow);
all("[data-watch]").forEach(watch);
for (const input of all("input[list=keys]")) input.addEventListener("input", () => showOldValue(input));
document.getElementById("sql")?.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) event.target.form.requestSubmit();
});
