// Follows the server, and sends it the forms. Every decision, and every word, is the server's.

import { show } from "./regions.js";

const SILENCE_MS = 1000;  // the server speaks four times a second at least
const $ = (id) => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

// Following

let heardAt = Date.now();

function watchSilence() {
  const gone = Date.now() - heardAt > SILENCE_MS;
  $("gone").hidden = !gone;
  $("panel").hidden = gone;
  document.title = gone ? "PANEL LOST · open-leu" : document.querySelector("[data-title]")?.dataset.title ?? document.title;
}

async function follow() {
  for (let version = 0; ;) {
    try {
      const askedAt = Date.now();
      const reply = await fetch(`changes?after=${version}`, { signal: AbortSignal.timeout(10 * SILENCE_MS) });
      const news = await reply.json();
      const repliedAt = Date.now();
      const hadFocus = document.activeElement;
      show(news.regions).forEach(settle);
      if (!hadFocus.isConnected && document.activeElement === document.body) {  // its form has gone
        document.querySelector("[aria-selected=true]").focus();
      }
      version = news.version;
      if (repliedAt - askedAt < SILENCE_MS) heardAt = Date.now();  // a late reply, as after sleep, tells of the past
      watchSilence();
    } catch {
      await new Promise((resume) => setTimeout(resume, 250));
    }
  }
}

const focused = new WeakSet();

function settle(region) {
  for (const list of all("select[data-value]", region)) list.value = list.dataset.value;
  for (const element of all("[data-focus]", region)) {
    if (!focused.has(element) && !document.activeElement.closest("aside")) element.focus();
    focused.add(element);
  }
  const box = region.querySelector(".current") && region.closest(".scroll");
  if (box) {  // keeps the lit row in sight, under the table's heading
    const top = region.offsetTop - box.querySelector("thead").offsetHeight;
    box.scrollTop = Math.min(Math.max(box.scrollTop, region.offsetTop + region.offsetHeight + 2 - box.clientHeight), top);
  }
}

// Sending, in the order of the clicks

let sent = Promise.resolve();

function send(action, body) {
  sent = sent.then(() => fetch(action, { method: "POST", body })).catch(() => {});
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  send(event.submitter?.dataset.action ?? event.target.dataset.action, new FormData(event.target, event.submitter));
  for (const box of all("input[type=checkbox]", event.target)) box.checked = false;  // a tick counts once
});

document.addEventListener("change", ({ target }) => {
  if (!target.matches("select, input[type=file]")) return;
  target.form.requestSubmit();
  if (target.type === "file") target.value = "";
});

document.addEventListener("click", (event) => {
  const { target } = event;
  if (event.detail > 1 && target.closest(".question")) event.preventDefault();  // or it would answer the next question too
  if (target.matches("[role=tab]")) open(target.getAttribute("aria-controls"));
  else if (!target.closest("button")) target.closest(".masks tr")?.querySelector("button")?.click();
});

// Tabs and the keyboard

function open(name) {
  for (const tab of all("[role=tab]")) {
    const pane = $(tab.getAttribute("aria-controls"));
    pane.hidden = pane.id !== name;
    tab.setAttribute("aria-selected", !pane.hidden);
    tab.tabIndex = pane.hidden ? -1 : 0;
  }
  $("shelf").hidden = !["change", "verify"].includes(name);
  document.querySelector(".pane").dataset.tab = name;
  if (!$("shelf").hidden) send("look");
}

const STEPS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

document.addEventListener("keydown", (event) => {
  if (event.repeat && event.target.closest(".question") && ["Enter", " "].includes(event.key)) event.preventDefault();
  const group = event.target.closest("[role=tablist], [role=toolbar], .masks");
  if (!group || !(event.key in STEPS) || event.altKey) return;
  event.preventDefault();
  const buttons = all("button", group);
  const next = buttons.at((buttons.indexOf(event.target) + STEPS[event.key]) % buttons.length);
  next.focus();
  if (next.matches("[role=tab]")) next.click();
});

open("live");
setInterval(watchSilence, 100);
document.addEventListener("visibilitychange", watchSilence);
follow();
