"use strict";

const byId = (id) => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function enableTheme() {
  const root = document.documentElement;
  const button = byId("theme");
  const system = matchMedia("(prefers-color-scheme: dark)");
  const isDark = () => (root.dataset.theme ? root.dataset.theme === "dark" : system.matches);
  const label = () => (button.textContent = isDark() ? "Light theme" : "Dark theme");
  button.addEventListener("click", () => {
    root.dataset.theme = isDark() ? "light" : "dark";
    label();
  });
  system.addEventListener("change", label);
  label();
  button.hidden = false;
}

// enableReadings lets the pointer and the arrow keys go through a chart's values.
function enableReadings(chart) {
  const readings = JSON.parse(chart.dataset.readings);
  const output = chart.parentElement.querySelector("output");
  const cursor = chart.appendChild(Object.assign(document.createElement("span"), { className: "cursor", hidden: true }));
  let current = -1;
  const show = (index) => {
    current = Math.min(Math.max(index, 0), readings.length - 1);
    const [place, text] = readings[current];
    cursor.style.left = `${place}%`;
    cursor.hidden = false;
    output.textContent = text;
  };
  const hide = () => {
    cursor.hidden = true;
    output.textContent = "";
  };
  chart.addEventListener("pointermove", (event) => {
    const box = chart.getBoundingClientRect();
    const pointer = (100 * (event.clientX - box.left)) / box.width;
    show(readings.findLastIndex(([place]) => place <= pointer));
  });
  chart.addEventListener("keydown", (event) => {
    const index = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: readings.length }[event.key];
    if (index === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    show(index);
  });
  chart.addEventListener("pointerleave", hide);
  chart.addEventListener("blur", hide);
}

// applyFilter hides the topics that do not match the form.
function applyFilter() {
  const words = byId("text").value.toLowerCase().split(/\s+/);
  const service = byId("service").value;
  const level = byId("level").value;
  const cards = all("article");
  let shown = 0;
  for (const card of cards) {
    const texts = (selector) => all(selector, card).map((element) => element.textContent);
    const text = texts(".title, .level, .words").join(" ").toLowerCase();
    const matches =
      words.every((word) => text.includes(word)) &&
      (!service || texts(".service").includes(service)) &&
      (!level || texts(".level")[0] === level);
    for (const element of [card, ...all(`[data-topic="${card.id}"]`)]) element.hidden = !matches;
    if (matches) shown++;
  }
  byId("shown").textContent = shown < cards.length ? `The filter shows ${shown} of ${cards.length}.` : "";
  if (shown < cards.length && byId("more")) byId("more").open = true;
  byId("filter").hidden = byId("keys").hidden = cards.length === 0;
}

function clearFilter() {
  byId("filter").reset();
  applyFilter();
}

function enableFilter(form) {
  form.addEventListener("input", applyFilter);
  form.addEventListener("submit", (event) => event.preventDefault());
  byId("text").addEventListener("keydown", (event) => event.key === "Enter" && step(1));
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") return clearFilter();
    const action = { "/": () => byId("text").focus(), j: () => step(1), k: () => step(-1) }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey || form.contains(event.target)) return;
    event.preventDefault();
    action();
  });
  applyFilter();
}

// step moves the focus to the next or the previous topic that the filter shows.
function step(by) {
  const cards = all("article:not([hidden])");
  const next = cards[cards.indexOf(document.activeElement.closest("article")) + by];
  next?.focus({ preventScroll: true });
  next?.scrollIntoView();
}

// markLinked outlines the topic that the address names, and returns it.
function markLinked() {
  const named = location.hash.startsWith("#topic-");
  const topic = named ? byId(location.hash.slice(1)) : null;
  all(".linked").forEach((element) => element.classList.remove("linked"));
  topic?.classList.add("linked");
  byId("gone").hidden = !named || Boolean(topic);
  return topic;
}

// followLink brings that topic into view, from behind the filter or from among the others of its row.
function followLink() {
  const topic = markLinked();
  if (!topic) return;
  if (topic.closest("article").hidden) clearFilter();
  topic.closest("details")?.setAttribute("open", "");
  topic.focus({ preventScroll: true });
  topic.scrollIntoView();
}

enableTheme();
all(".chart").forEach(enableReadings);
enableFilter(byId("filter"));
addEventListener("hashchange", followLink);
followLink();
