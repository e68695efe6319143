// Draws the map. It is a canvas, since a document with 10,000 shapes is too slow to drag.

const MOST_STOPS_NAMED = 120;
const MOST_STOPS_WITH_ARROWS = 400;
const MOST_STOPS_DRAWN_IN_MOTION = 1000;
// Pointing only draws on top of this picture. A crowded one is shifted and stretched while the map
// moves, and is drawn anew when it rests.
const backdrop = { canvas: element("canvas"), view: {}, content: "", stops: 0, timer: 0 };

function drawRoute(pen, route, size, strength, hasArrows) {
  const [trips, legs, dots] = [new Path2D(), new Path2D(), new Path2D()];
  let [x0, y0] = onScreen(route.visits[0].stop);
  for (const { stop, role, order } of route.visits.slice(1)) {
    const [x, y] = onScreen(stop);
    const isOutside = Math.max(x, x0) < -9 || Math.min(x, x0) > view.width + 9
      || Math.max(y, y0) < -9 || Math.min(y, y0) > view.height + 9;
    if (!isOutside) {
      if (role === "customer") addDot(dots, x, y, size);
      const path = !depots.has(stop) && !depots.has(route.visits[order - 1].stop) ? trips : legs;
      if (!route.way) {
        path.moveTo(x0, y0);
        path.lineTo(x, y);
        if (hasArrows) addArrow(dots, x0, y0, x, y, 2 + size);
      }
    }
    [x0, y0] = [x, y];
  }
  for (const point of route.way ?? []) trips.lineTo(...pointOnScreen(point));
  pen.lineJoin = "round";
  pen.strokeStyle = pen.fillStyle = route.colour;
  // At full strength, the legs to and from a depot would hide the routes near it.
  pen.globalAlpha = strength.legs;
  pen.lineWidth = size / 3;
  pen.stroke(legs);
  pen.globalAlpha = strength.trips;
  pen.lineWidth = size / 2;
  pen.stroke(trips);
  pen.fill(dots);
  pen.globalAlpha = 1;
}

function addDot(path, x, y, radius) {
  if (radius <= 2) return path.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  path.moveTo(x + radius, y);
  path.arc(x, y, radius, 0, 2 * Math.PI);
}

function addArrow(path, x0, y0, x1, y1, size) {
  const length = Math.hypot(x1 - x0, y1 - y0);
  if (length < 45) return;
  const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
  const [dx, dy] = [size * (x1 - x0) / length, size * (y1 - y0) / length];
  path.moveTo(x + dx, y + dy);
  path.lineTo(x - dx - 0.6 * dy, y - dy + 0.6 * dx);
  path.lineTo(x - dx + 0.6 * dy, y - dy - 0.6 * dx);
}

function drawRings(pen, stops, radius, colour) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: Math.min(2, radius / 4) });
  pen.beginPath();
  for (const stop of stops) addDot(pen, ...onScreen(stop), radius);
  pen.stroke();
}

function drawMarks(pen, stops, size) {
  Object.assign(pen, { strokeStyle: colours.ink, fillStyle: colours.ink, lineWidth: size / 2 });
  pen.beginPath();
  for (const [x, y] of stops.filter((stop) => reasons.has(stop)).map(onScreen)) {
    for (const slope of [size, -size]) {
      pen.moveTo(x - size, y - slope);
      pen.lineTo(x + size, y + slope);
    }
  }
  pen.stroke();
  const having = (test) => stops.filter((stop) => visitsAt[stop].some((one) => one.route.shown && test(one)));
  drawRings(pen, having((visit) => visit.lateness > 0 && visit.role === "customer"), 1.9 * size, colours.late);
  drawRings(pen, having((visit) => visit.role === "reload"), 12, colours.ink);
  Object.assign(pen, { strokeStyle: colours.ink, fillStyle: colours.paper, lineWidth: 1.5 });
  for (const [x, y] of [...waypoints.keys()].map(onScreen)) {
    const triangle = new Path2D(`M ${x} ${y - 7} l 7 12 h -14 z`);
    pen.fill(triangle);
    pen.stroke(triangle);
  }
  Object.assign(pen, { strokeStyle: colours.paper, fillStyle: colours.ink, lineWidth: 1.5 });
  for (const [x, y] of plan.depots.map(onScreen)) {
    pen.fillRect(x - 7, y - 7, 14, 14);
    pen.strokeRect(x - 7, y - 7, 14, 14);
  }
}

// Each name that has room above or below its stop, the earlier ones first. Only a depot's may hide a stop.
function drawNames(pen, stops) {
  Object.assign(pen, { fillStyle: colours.ink, strokeStyle: colours.ground, lineWidth: 3, lineJoin: "round" });
  Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
  const dots = stops.map(onScreen).map(([x, y]) => ({ x, y, half: 3, height: 10 }));
  const taken = [];
  for (const stop of stops) {
    const name = plan.names[stop].length > 28 ? `${plan.names[stop].slice(0, 27)}…` : plan.names[stop];
    const [own, middle] = onScreen(stop);
    const half = pen.measureText(name).width / 2 + 3;
    const x = own < 0 || own > view.width ? own : clamp(own, half, view.width - half);
    const hits = (y) => (one) => Math.abs(one.x - x) < one.half + half && Math.abs(one.y - y) < one.height;
    const places = (depots.has(stop) ? [-20, 21] : [-13, 14]).map((offset) => middle + offset)
      .filter((y) => !taken.some(hits(y)));
    const y = places.find((one) => !dots.some(hits(one))) ?? (depots.has(stop) ? places[0] : undefined);
    if (y === undefined) continue;
    taken.push({ x, y, half, height: 14 });
    pen.strokeText(name, x, y);
    pen.fillText(name, x, y);
  }
}

function drawPlan(pen) {
  const inView = everyStop.filter((stop) => {
    const [x, y] = onScreen(stop);
    return x > -9 && x < view.width + 9 && y > -9 && y < view.height + 9 && isShown(stop);
  });
  backdrop.stops = inView.length;
  const size = view.dot = clamp(55 / Math.sqrt(inView.length + 1), 1.2, 4);
  const shown = routes.filter((route) => route.shown && route !== state.chosen);
  const chosen = state.chosen?.shown ? state.chosen : null;
  const trips = chosen ? 0.2 : 1;
  const legs = trips * clamp(2 / Math.sqrt(shown.length + 1), 0.05, 0.6);
  const hasArrows = !chosen && inView.length <= MOST_STOPS_WITH_ARROWS && shown.length <= 40;
  for (const route of shown) drawRoute(pen, route, size, { trips, legs }, hasArrows);
  if (chosen) drawInFront(pen, chosen);
  drawMarks(pen, inView, size);
  const named = inView.filter((stop) => !depots.has(stop) && (!chosen || visitsAt[stop][0]?.route === chosen));
  drawNames(pen, [...plan.depots, ...(named.length <= MOST_STOPS_NAMED ? named : [])]);
}

function drawInFront(pen, route) {
  const size = route.customers > MOST_STOPS_WITH_ARROWS ? view.dot : Math.max(3, view.dot + 0.7);
  drawRoute(pen, route, size, { trips: 1, legs: 0.8 }, true);
}

function drawScale() {
  const scale = byId("scale");
  if (plan.side === null) return scale.replaceChildren("Positions are estimated from the distances.");
  const length = roundStep(60 * plan.side / view.scale);
  Object.assign(scale, { className: "ruler", textContent: withUnit(length, plan.unit) });
  scale.style.width = `${length / plan.side * view.scale}px`;
}

function drawBackdrop() {
  drawPlan(cleared(backdrop.canvas, map));
  Object.assign(backdrop, { view: { ...view }, content: mapContent() });
}

function sharpen() {
  backdrop.content = "";
  repaint();
}

const mapContent = () => [map.width, map.height, state.chosen?.index, routes.map((one) => +one.shown)].join();

painters.push(() => {
  const pen = cleared(map);
  if (!map.width || !map.height) return;
  const hasMoved = ["x", "y", "scale"].some((key) => backdrop.view[key] !== view[key]);
  clearTimeout(backdrop.timer);
  if (backdrop.content !== mapContent() || (hasMoved && backdrop.stops <= MOST_STOPS_DRAWN_IN_MOTION)) drawBackdrop();
  else if (hasMoved) backdrop.timer = setTimeout(sharpen, 150);
  const zoom = view.scale / backdrop.view.scale;
  const [width, height] = [map.width, map.height].map((pixels) => zoom * pixels / devicePixelRatio);
  const left = (backdrop.view.x - view.x) * view.scale + (1 - zoom) * view.width / 2;
  const top = (backdrop.view.y - view.y) * view.scale + (1 - zoom) * view.height / 2;
  pen.drawImage(backdrop.canvas, left, top, width, height);
  drawScale();
  const { visit, stops, route } = state.pointed;
  if (route?.shown && route !== state.chosen) drawInFront(pen, route);
  drawRings(pen, visit ? [visit.stop] : stops?.slice(0, 1) ?? [], 10, colours.ink);
});
