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

function enableFilter(form) {
  const texts = (selector, card) => all(selector, card).map((element) => element.textContent);
  const topics = all("article").map((card) => ({
    card,
    marks: all(`[data-topic="${card.id}"]`),
    text: texts(".title, .level, .words", card).join(" ").toLowerCase(),
    services: texts(".service", card),
    level: card.querySelector(".level").textContent,
  }));
  const apply = () => {
    const words = byId("text").value.toLowerCase().split(/\s+/);
    const service = byId("service").value;
    const level = byId("level").value;
    let shown = 0;
    for (const topic of topics) {
      const matches =
        words.every((word) => topic.text.includes(word)) &&
        (!service || topic.services.includes(service)) &&
        (!level || topic.level === level);
      for (const element of [topic.card, ...topic.marks]) element.hidden = !matches;
      if (matches) shown++;
    }
    byId("shown").textContent = shown < topics.length ? `The filter shows ${shown} of ${topics.length}.` : "";
  };
  const clear = () => {
    form.reset();
    apply();
  };
  form.addEventListener("input", apply);
  form.addEventListener("submit", (event) => event.preventDefault());
  byId("text").addEventListener("keydown", (event) => event.key === "Enter" && step(1));
  for (const link of all("article a")) {
    link.addEventListener("click", () => document.querySelector(link.hash).hidden && clear());
  }
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") return clear();
    const action = { "/": () => byId("text").focus(), j: () => step(1), k: () => step(-1) }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey || form.contains(event.target)) return;
    event.preventDefault();
    action();
  });
  form.hidden = byId("keys").hidden = false;
}

// step moves the focus to the next or the previous topic that the filter shows.
function step(by) {
  const cards = all("article:not([hidden])");
  const next = cards[cards.indexOf(document.activeElement.closest("article")) + by];
  next?.focus({ preventScroll: true });
  next?.scrollIntoView();
}

enableTheme();
all(".chart").forEach(enableReadings);
if (byId("filter")) enableFilter(byId("filter"));
