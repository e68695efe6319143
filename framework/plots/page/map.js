// Which part of the map is in view, and how the pointer and the keys change that.

const map = byId("map");
// The point at the map's centre, and the pixels for a side of the unit square.
const view = { x: 0.5, y: 0.5, scale: 1, isFitted: true };
const everyStop = plan.names.map((_, stop) => stop);
const REACH = 12;

const onScreen = (stop) => pointOnScreen(plan.points[stop]);

function pointOnScreen([x, y]) {
  return [(x - view.x) * view.scale + view.width / 2, (y - view.y) * view.scale + view.height / 2];
}

function fitMap(stops = everyStop) {
  Object.assign(view, { width: map.clientWidth, height: map.clientHeight });
  const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
    const values = Float64Array.from(stops, (stop) => plan.points[stop][axis]).sort();
    return [values[0], values.at(-1)];
  });
  const scaleFor = (pixels, extent) => Math.max(pixels - 70, 20) / Math.max(extent, 1e-3);
  view.scale = Math.min(scaleFor(view.width, right - left), scaleFor(view.height, bottom - top));
  Object.assign(view, { x: (left + right) / 2, y: (top + bottom) / 2, isFitted: stops === everyStop });
  repaint();
}

function moveMap(dx, dy) {
  Object.assign(view, { x: view.x - dx / view.scale, y: view.y - dy / view.scale, isFitted: false });
  repaint();
}

function zoomMap(factor, x = view.width / 2, y = view.height / 2) {
  const [dx, dy] = [x - view.width / 2, y - view.height / 2];
  point({});
  moveMap(-dx, -dy);
  view.scale = clamp(view.scale * factor, 20, 1e8);
  moveMap(dx, dy);
}

// Brings a stop to the centre, near enough to tell it from its neighbours, and tells of it.
function goTo(stop) {
  const [x, y] = plan.points[stop];
  const scale = Math.max(view.scale, 45 * Math.sqrt(everyStop.length));
  Object.assign(view, { x, y, scale, isFitted: false });
  map.scrollIntoView({ block: "nearest" });
  const { left, top } = map.getBoundingClientRect();
  point({ stops: [stop] }, { clientX: left + view.width / 2, clientY: top + view.height / 2 });
  repaint();
}

const isShown = (stop) => depots.has(stop) || waypoints.has(stop) || reasons.has(stop) || visitsAt[stop].some((visit) => visit.route.shown);

// The nearest stop within reach, with all others at the same address.
function stopsAt(x, y) {
  let [nearest, least] = [[], REACH];
  for (const stop of everyStop) {
    const [sx, sy] = onScreen(stop);
    const apart = Math.hypot(sx - x, sy - y);
    if (apart > least || !isShown(stop)) continue;
    if (apart < least) [nearest, least] = [[], apart];
    nearest.push(stop);
  }
  return nearest;
}

function hoverMap(event) {
  const stops = stopsAt(event.offsetX, event.offsetY);
  map.style.cursor = stops.length ? "pointer" : "";
  point(stops.length ? { stops } : {}, event);
  return stops;
}

onGestures(map, {
  drag: moveMap,
  pinch: zoomMap,
  hover: hoverMap,
  click(event) {
    const [stop] = hoverMap(event);
    if (!depots.has(stop)) choose(visitsAt[stop]?.[0]?.route ?? null, visitsAt[stop]?.[0]);
  },
});
map.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoomMap(wheelFactor(event), event.offsetX, event.offsetY);
}, { passive: false });
map.ondblclick = (event) => zoomMap(2, event.offsetX, event.offsetY);
map.onkeydown = (event) => {
  const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
  const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey || !(step || factor)) return;
  event.preventDefault();
  if (step) moveMap(...step);
  else zoomMap(factor);
};
byId("map-in").onclick = () => zoomMap(1.5);
byId("map-out").onclick = () => zoomMap(1 / 1.5);
byId("map-fit").onclick = () => fitMap();
new ResizeObserver(() => {
  Object.assign(view, { width: map.clientWidth, height: map.clientHeight });
  if (view.isFitted) fitMap();
  repaint();
}).observe(map);
