"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const map = byId("map");
const itemsOf = (universe) => [...map.querySelector(`.${universe}`).children];
const elements = [...itemsOf("vertices"), ...itemsOf("edges")];
let plan = 0;
let onMap = data.views[0];
let thinning = 1;
const widthOf = (paint) => data.paints[paint]["stroke-width"] * thinning;

function show() {
  // The layer of shares comes after those of the plans.
  const layer = byId("heat").checked ? data.plans : plan;
  data.views[layer].forEach((paint, index) => {
    if (paint === onMap[index]) return;
    const attributes = { ...data.paints[paint], "stroke-width": widthOf(paint) };
    for (const [name, value] of Object.entries(attributes)) elements[index].setAttribute(name, value);
  });
  onMap = data.views[layer];
  for (const part of document.querySelectorAll(".layer")) {
    part.classList.toggle("shown", Number(part.dataset.layer) === layer);
  }
  byId("position").textContent = `${plan + 1} of ${data.plans}`;
}

function step(by) {
  if (data.plans === 0) return;
  plan = (plan + by + data.plans) % data.plans;
  byId("heat").checked = false;
  show();
}

byId("previous").onclick = () => step(-1);
byId("next").onclick = () => step(1);
byId("heat").onchange = show;
document.onkeydown = (event) => {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (by && !event.altKey) step(by);
};

if (data.shares) {
  itemsOf(data.universe).forEach((item, index) => item.firstChild.append(`: in ${data.shares[index]} of the plans`));
}
byId("stepper").hidden = data.plans < 2;
byId("heat").parentNode.hidden = !data.shares || data.plans === 0;
document.querySelector("nav").hidden = false;
show();
