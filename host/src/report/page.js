"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const map = byId("map");
const itemsOf = (universe) => [...map.querySelector(`.${universe}`).children];
const elements = [...itemsOf("vertices"), ...itemsOf("edges")];
let plan = 0;

function show() {
  // The layer of shares comes after those of the plans.
  const layer = byId("heat").checked ? data.plans : plan;
  data.views[layer].forEach((paint, index) => {
    for (const [name, value] of Object.entries(data.paints[paint])) elements[index].setAttribute(name, value);
  });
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

const box = map.viewBox.baseVal;
const whole = map.getAttribute("viewBox");
const pointAt = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
let grabbed = null;

function zoom(event, factor) {
  event.preventDefault();
  const { x, y } = pointAt(event);
  box.x = x - (x - box.x) * factor;
  box.y = y - (y - box.y) * factor;
  box.width *= factor;
  box.height *= factor;
  byId("whole").hidden = false;
}

map.ondblclick = (event) => zoom(event, event.shiftKey ? 2 : 0.5);
map.addEventListener("wheel", (event) => event.ctrlKey && zoom(event, event.deltaY > 0 ? 1.2 : 1 / 1.2), { passive: false });
map.onpointerdown = (event) => (grabbed = pointAt(event));
map.onpointermove = (event) => {
  if (!grabbed || !event.buttons || byId("whole").hidden) return;
  const { x, y } = pointAt(event);
  box.x += grabbed.x - x;
  box.y += grabbed.y - y;
};
byId("whole").onclick = () => {
  map.setAttribute("viewBox", whole);
  byId("whole").hidden = true;
};

if (data.shares) {
  itemsOf(data.universe).forEach((item, index) => item.firstChild.append(`: in ${data.shares[index]} of the plans`));
}
byId("stepper").hidden = data.plans < 2;
byId("heat").parentNode.hidden = !data.shares || data.plans === 0;
document.querySelector("nav").hidden = false;
show();
