
// Redrawing a large map takes too long to follow a hand. So while it moves, the browser only shifts and
// scales the picture that it has, and the map is redrawn when it comes to rest.
const REST_MILLISECONDS = 150;
const DEEPEST = 100;
const [frame, sheet] = [byId("frame"), byId("sheet")];
const radii = [...map.querySelectorAll("circle")].map((circle) => [circle, circle.getAttribute("r")]);
const { width, height } = map.viewBox.baseVal;
const whole = { x: width / 2, y: height / 2, zoom: 1 };
let drawn = whole;
let wanted = whole;
let grabbed = null;
let resting = 0;

const pixelsPerUnit = (zoom) => zoom * Math.min(frame.clientWidth / width, frame.clientHeight / height);

function pointAt(event) {
  const { left, right, top, bottom } = frame.getBoundingClientRect();
  const scale = pixelsPerUnit(wanted.zoom);
  return {
    x: wanted.x + (event.clientX - (left + right) / 2) / scale,
    y: wanted.y + (event.clientY - (top + bottom) / 2) / scale,
  };
}

function moveTo(x, y, zoom) {
  const within = (at, size) => Math.min(Math.max(at, 0), size);
  wanted = zoom === 1 ? whole : { x: within(x, width), y: within(y, height), zoom };
  const shift = ["x", "y"].map((axis) => `${(drawn[axis] - wanted[axis]) * pixelsPerUnit(zoom)}px`);
  sheet.style.transform = `translate(${shift}) scale(${zoom / drawn.zoom})`;
  byId("whole").hidden = zoom === 1;
  frame.classList.toggle("zoomed", zoom > 1);
  clearTimeout(resting);
  if (!grabbed) resting = setTimeout(redraw, REST_MILLISECONDS);
}

function redraw() {
  if (drawn === wanted) return;
  if (wanted.zoom !== drawn.zoom) thin(wanted.zoom ** -0.6);
  const { x, y, zoom } = (drawn = wanted);
  const [left, top] = [x - width / zoom / 2, y - height / zoom / 2];
  map.setAttribute("viewBox", `${left} ${top} ${width / zoom} ${height / zoom}`);
  sheet.style.transform = "";
  // Marks, the scale bar and the credit keep their size.
  for (const mark of map.querySelectorAll(".pin")) mark.setAttribute("transform", `scale(${1 / zoom})`);
  map.querySelector(".foot").setAttribute("transform", `translate(${left} ${top}) scale(${1 / zoom})`);
  const bar = map.querySelector(".scale");
  if (bar) fitScale(bar, bar.dataset.metres / zoom);
}

// Lines and dots grow less than the map does, so that zooming in parts them.
function thin(share) {
  thinning = share;
  onMap.forEach((paint, index) => elements[index].setAttribute("stroke-width", widthOf(paint)));
  for (const [circle, radius] of radii) circle.setAttribute("r", radius * share);
}

function fitScale(bar, metresPerUnit) {
  const power = 10 ** Math.floor(Math.log10(100 * metresPerUnit));
  const metres = +[5 * power, 2 * power, power].find((round) => round <= 100.001 * metresPerUnit).toPrecision(1);
  const [line, label] = bar.children;
  line.setAttribute("d", line.getAttribute("d").replace(/h[\d.]+/, `h${metres / metresPerUnit}`));
  label.setAttribute("x", metres / metresPerUnit + 18);
  label.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
}

function zoomAt(event, factor) {
  event.preventDefault();
  const { x, y } = pointAt(event);
  const zoom = Math.min(Math.max(wanted.zoom * factor, 1), DEEPEST);
  moveTo(x + ((wanted.x - x) * wanted.zoom) / zoom, y + ((wanted.y - y) * wanted.zoom) / zoom, zoom);
}

frame.ondblclick = (event) => {
  zoomAt(event, event.shiftKey ? 0.5 : 2);
  redraw();
};
const onWheel = (event) => event.ctrlKey && zoomAt(event, event.deltaY > 0 ? 1 / 1.2 : 1.2);
frame.addEventListener("wheel", onWheel, { passive: false });
frame.onpointerdown = (event) => {
  grabbed = pointAt(event);
  // This also spares the browser the search for what lies under the pointer.
  if (event.isTrusted && wanted.zoom > 1) frame.setPointerCapture(event.pointerId);
};
frame.onpointermove = (event) => {
  if (!grabbed || !event.buttons || wanted.zoom === 1) return;
  const { x, y } = pointAt(event);
  moveTo(wanted.x + grabbed.x - x, wanted.y + grabbed.y - y, wanted.zoom);
};
frame.onpointerup = frame.onpointercancel = () => {
  grabbed = null;
  redraw();
};
byId("whole").onclick = () => {
  moveTo(whole.x, whole.y, 1);
  redraw();
};
