// Keeps a page in step with the game, and sends its actions. The server writes all of the markup.
"use strict";

const byId = (id) => document.getElementById(id);
const live = document.body.dataset.live;
const base = (live || location.pathname).replace(/\/$/, "");
const shown = {};
let clock = { left: null, running: false, at: 0 };
let polling = new AbortController();
let fading;

function say(message, ok, place = byId("answer")) {
  place.textContent = message;
  place.dataset.ok = ok;
  clearTimeout(fading);
  if (place.id === "answer") fading = setTimeout(() => (place.textContent = ""), ok ? 4000 : 9000);
}

async function act(message, place) {
  let answer;
  try {
    const response = await fetch(`${base}/act`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(message),
      signal: abortedAfter(new AbortController(), 10),
    });
    answer = await response.json();
  } catch {
    answer = { ok: false, message: "The game did not answer. See if that went through, or try again." };
  }
  say(answer.message, answer.ok, place);
  if (answer.go) location.assign(answer.go);
  return answer.ok;
}

function abortedAfter(controller, seconds) {
  setTimeout(() => controller.abort(), 1000 * seconds);
  return controller.signal;
}

const keysIn = (part) => [...part.querySelectorAll("[data-key]")].map((item) => item.dataset.key);

function show(state) {
  for (const [id, html] of Object.entries(state.parts)) {
    if (shown[id] === html) continue;
    const part = byId(id), before = keysIn(part);
    const known = id in shown;
    part.innerHTML = shown[id] = html;
    if (known && id === "banner") scrollTo({ top: 0 });
    const fresh = [...part.querySelectorAll(".awaited")].find((offer) => !before.includes(offer.dataset.key));
    if (known && fresh?.getBoundingClientRect().top < 0) say("A new proposal is waiting above.", true);
    // Another proposal may have slid under a finger that was already on its way.
    if (before.some((key, place) => keysIn(part)[place] !== key)) {
      part.classList.add("settling");
      setTimeout(() => part.classList.remove("settling"), 500);
    }
  }
  clock = { left: state.left, running: state.running, at: Date.now() };
  showClock();
  document.dispatchEvent(new CustomEvent("state", { detail: state }));
}

function showClock() {
  const left = Math.max(0, Math.round(clock.left - (clock.running ? (Date.now() - clock.at) / 1000 : 0)));
  byId("clock").textContent = clock.left === null ? "" : `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
  byId("clock").classList.toggle("bad", left <= 30);
}

async function follow() {
  const query = new URLSearchParams(location.search);
  for (;;) {
    try {
      const response = await fetch(`${base}/state?${query}`, { signal: abortedAfter((polling = new AbortController()), 12) });
      if ([403, 404].includes(response.status)) return location.reload();
      const state = await response.json();
      query.set("seen", state.revision);
      byId("offline").hidden = true;
      show(state);
    } catch (error) {
      query.delete("seen");
      byId("offline").hidden = error.name === "AbortError" && byId("offline").hidden && Date.now() - woke < 1000;
      await new Promise((done) => setTimeout(done, byId("offline").hidden ? 0 : 1000));
    }
  }
}

function sent(element, fields = []) {
  const values = fields.map((field) => [field.name, field.type === "number" && !field.value ? null : field.value]);
  return { ...JSON.parse(element.dataset.act), ...Object.fromEntries(values) };
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button[data-act]");
  if (button && (!button.dataset.sure || confirm(button.dataset.sure))) act(sent(button));
});
document.addEventListener("change", ({ target }) => {
  if (target.matches("select[data-act]")) act(sent(target, [target]));
});
document.addEventListener("submit", async (event) => {
  const form = event.target;
  event.preventDefault();
  if (!form.dataset.act || form.dataset.busy) return;
  form.dataset.busy = "true";
  await act(sent(form, [...form.elements].filter((field) => field.name)), form.querySelector(".answer") ?? undefined);
  delete form.dataset.busy;
});

let woke = 0;
document.addEventListener("visibilitychange", () => {
  if (document.hidden) return;
  woke = Date.now();
  polling.abort(); // a phone that slept may hold a request that will never be answered
});

if (live !== undefined) {
  if (live) history.replaceState(null, "", live + location.search);
  setInterval(showClock, 500);
  follow();
}
