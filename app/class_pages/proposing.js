// The form in which a student chooses partners and their shares. The student keeps the rest.
"use strict";

const form = byId("proposing");
let game = null, gameText = "";
let partners = [], typed = {}, countered = null;

const text = (amount) => amount.toLocaleString("en", { minimumFractionDigits: game.decimals, maximumFractionDigits: game.decimals });
const steps = (amount) => Math.round(amount * 10 ** game.decimals);
const amountOf = (count) => count / 10 ** game.decimals + 0;
const nameOf = (company) => game.companies[company].name;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function saving() {
  const members = [game.me, ...partners].sort((a, b) => a - b).join();
  return game.groups.find((group) => group.members.join() === members)?.saving ?? 0;
}

// "1,090" is a thousand and ninety, as the page writes it. Any other comma is a decimal mark.
function read(typedText) {
  const bare = typedText.replace(/\s/g, "");
  const plain = /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(bare) ? bare.replaceAll(",", "") : bare.replace(",", ".");
  const tooFine = (plain.split(".")[1] ?? "").length > game.decimals;
  return /^(\d+\.?\d*|\.\d+)$/.test(plain) && !tooFine ? Number(plain) : NaN;
}

const kept = () => amountOf(steps(saving()) - partners.reduce((sum, company) => sum + steps(read(typed[company])), 0));

function fault() {
  if (!partners.length) return "Choose a partner first.";
  if (saving() <= 0) return "This group would save nothing.";
  if (Number.isNaN(kept())) return `Give each partner an amount, in steps of ${text(amountOf(1))}.`;
  return kept() < 0 ? `That is ${text(-kept())} more than the group saves.` : "";
}

function choose(chosen, shares) {
  partners = chosen.filter((company) => company !== game.me).sort((a, b) => a - b);
  const each = amountOf(Math.floor(steps(saving()) / (partners.length + 1)));
  typed = Object.fromEntries(partners.map((company) => [company, (shares?.[company] ?? each).toFixed(game.decimals)]));
  if (!shares) countered = null;
  draw();
}

function chip(company, number) {
  const chosen = partners.includes(number), others = game.pairs ? [] : partners;
  const button = element("button", { type: "button", className: "chip", disabled: company.out }, company.name);
  button.setAttribute("aria-pressed", chosen);
  button.style.setProperty("--c", company.colour);
  button.onclick = () => choose(chosen ? partners.filter((other) => other !== number) : [...others, number]);
  return button;
}

function shareField(company) {
  const field = element("input", { value: typed[company], inputMode: "decimal", autocomplete: "off" });
  field.onfocus = () => field.select();
  field.oninput = () => { typed[company] = field.value; drawRest(); };
  return element("label", {}, `${nameOf(company)} gets`, field);
}

function groupButton({ members, saving }) {
  const words = [members.map(nameOf).join("+"), text(saving), `${text(saving / members.length)} each`];
  const button = element("button", { type: "button", disabled: saving <= 0 }, ...words.map((word) => element("span", {}, word)));
  button.onclick = () => { choose(members); form.scrollIntoView({ behavior: "smooth" }); };
  return button;
}

function draw() {
  const possible = partners.length > 0 && saving() > 0;
  byId("proposing-title").textContent = countered ? "Your counter" : "Make a proposal";
  byId("partners").replaceChildren(...game.companies.flatMap((company, n) => (n === game.me ? [] : [chip(company, n)])));
  byId("together").textContent = possible ? `Together you save ${text(saving())}. Split it:`
    : partners.length ? fault() : `Tap ${game.pairs ? "a company" : "the companies"} to share trucks with.`;
  byId("shares").replaceChildren(...(possible ? [...partners.map(shareField), element("p", { id: "rest" })] : []));
  byId("send").parentElement.hidden = !possible;
  byId("groups").replaceChildren(...[...game.groups].sort((a, b) => b.saving - a.saving).map(groupButton));
  if (possible) drawRest();
}

function drawRest() {
  byId("rest").className = fault() ? "bad" : "good";
  byId("rest").textContent = fault() || `You keep ${text(kept())}`;
}

form.addEventListener("submit", async () => {
  if (fault()) return say(fault(), false);
  const shares = [[game.me, kept()], ...partners.map((company) => [company, read(typed[company])])];
  const open = keysIn(byId("offers")).includes(String(countered));
  const message = { action: "propose", proposal: open ? countered : null, shares: Object.fromEntries(shares.map(([company, share]) => [nameOf(company), share])) };
  byId("send").disabled = true;
  if (await act(message)) {
    choose([]);
    scrollTo({ top: 0, behavior: "smooth" });
  }
  byId("send").disabled = false;
});
byId("equally").onclick = () => choose(partners, {});
byId("cancel").onclick = () => choose([]);

document.addEventListener("click", ({ target }) => {
  const counter = target.closest("[data-counter]");
  if (!counter) return;
  const [number, shares] = JSON.parse(counter.dataset.counter);
  countered = number;
  choose([...shares.keys()].filter((company) => shares[company] !== null), shares);
  form.scrollIntoView({ behavior: "smooth" });
});

document.addEventListener("state", ({ detail }) => {
  form.hidden = !detail.form;
  if (JSON.stringify(detail.form) === gameText) return;
  [game, gameText] = [detail.form, JSON.stringify(detail.form)];
  if (game) choose([]);
});
