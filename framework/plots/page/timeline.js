// A lane for each vehicle and, below the chosen one, for each of its visits. Only those in view are drawn.

const timeline = byId("timeline");
const scroller = byId("lanes");
// As in page.css. The axis is as high as a route's row.
const ROUTE_HEIGHT = 26;
const VISIT_HEIGHT = 20;
const MARGIN = 22;
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720];

const day = (() => {
  const times = routes.flatMap((route) => route.visits.flatMap((visit) => [visit.arrival, visit.departure]));
  const sorted = Float64Array.from(times.filter((time) => time !== null)).sort();
  const from = sorted[0] ?? 0;
  return { from, length: (sorted.at(-1) ?? 0) - from || 1 };
})();
const period = { ...day };
let lanes = [];

function layLanes() {
  let top = ROUTE_HEIGHT;
  const lane = (height, content) => ({ top: (top += height) - height, height, ...content });
  lanes = routes.flatMap((route) => [
    lane(ROUTE_HEIGHT, { route }),
    ...(route === state.chosen ? route.visits.map((visit) => lane(VISIT_HEIGHT, { route, visit })) : []),
  ]);
}

const pixelsPerTime = () => Math.max(1, timeline.clientWidth - 2 * MARGIN) / period.length;
const timeAt = (x) => period.from + (x - MARGIN) / pixelsPerTime();

function showPeriod(from, length) {
  period.length = clamp(length, day.length / 5000, 2 * day.length);
  period.from = clamp(from, day.from - period.length / 2, day.from + day.length - period.length / 2);
  repaint();
}

function zoomTime(factor, x = timeline.clientWidth / 2) {
  const length = clamp(period.length / factor, day.length / 5000, 2 * day.length);
  showPeriod(timeAt(x) - (timeAt(x) - period.from) * length / period.length, length);
}

// The ways to draw in one lane. A time that is null never comes.
function lanePen(pen, middle, xOf) {
  return {
    bar(from, to, height, colour, least = 0) {
      if (from === null) return;
      const [left, right] = [xOf(from), xOf(to ?? Infinity)];
      pen.fillStyle = colour;
      // A hair's breadth keeps visits apart that follow at once.
      pen.fillRect(left, middle - height / 2, Math.max(least, right - left - (least && 0.5)), height);
    },
    diamond(time) {
      if (time === null) return;
      pen.fillStyle = colours.ink;
      pen.beginPath();
      for (const [dx, dy] of [[-6, 0], [0, 7], [6, 0], [0, -7]]) pen.lineTo(xOf(time) + dx, middle + dy);
      pen.fill();
    },
    shifted: (dy) => lanePen(pen, middle + dy, xOf),
  };
}

function drawVisits(draw, route, visits, height) {
  const pixel = 1 / pixelsPerTime();
  let drawnTo = -Infinity;
  for (const { order, arrival, start, departure, role } of visits) {
    // Of thousands of visits, most lie under the one before.
    if (departure !== null && departure < drawnTo + pixel) continue;
    drawnTo = departure;
    if (order) draw.bar(route.visits[order - 1].departure, arrival, 3, route.colour);
    if (start > arrival) draw.bar(arrival, start, height - 4, colours.waiting);
    draw.bar(start, departure, height, role === "customer" ? route.colour : colours.ink, 2);
  }
  for (const { start, role, lateness } of visits) {
    if (role === "reload" || role === "waypoint") draw.diamond(start);
    if (lateness > 0) draw.shifted(height / 2 + 3).bar(start - lateness, start, 3, colours.late, 3);
  }
}

function drawLane(pen, { top, height, route, visit }, xOf) {
  const y = top - scroller.scrollTop;
  const draw = lanePen(pen, y + height / 2, xOf);
  const { stops, visit: pointedVisit } = state.pointed;
  const pointed = pointedVisit ?? (depots.has(stops?.[0]) ? null : visitsAt[stops?.[0]]?.[0]);
  const isPointed = pointed?.route === route && (!visit || visit === pointed);
  pen.globalAlpha = route.shown ? 1 : 0.25;
  const stop = visit?.stop ?? (isPointed ? pointed.stop : null);
  if (!visit && isLimited(route.shift)) draw.bar(...route.shift, height - 4, colours.shift);
  for (const window of windowsAt(stop)) draw.bar(...window, height - 4, colours.window);
  drawVisits(draw, route, visit ? [visit] : route.visits, visit ? 10 : 14);
  for (const { after, start, end } of route.breaks) {
    if (!visit || visit.order === after + 1) draw.bar(start, end, visit ? 10 : 14, colours.break, 2);
  }
  if (isPointed && pointed.arrival !== null) {
    const [left, right] = [xOf(pointed.arrival), xOf(pointed.departure)];
    Object.assign(pen, { strokeStyle: colours.ink, lineWidth: 1.5 });
    pen.strokeRect(left - 2, y + 3, right - left + 5, height - 6);
  }
  pen.globalAlpha = 1;
}

function ticks() {
  const least = 75 / pixelsPerTime();
  const minutes = least * plan.clock;
  const step = !plan.clock ? roundStep(least) : (CLOCK_STEPS.find((x) => x >= minutes) ?? 1440 * roundStep(minutes / 1440)) / plan.clock;
  const first = Math.max(0, Math.ceil(timeAt(0) / step));
  const count = Math.floor(timeAt(timeline.clientWidth) / step) - first + 1;
  return Array.from({ length: count }, (_, k) => (first + k) * step);
}

painters.push(() => {
  timeline.style.height = `${scroller.clientHeight}px`;
  const pen = cleared(timeline);
  const [width, height, scale] = [timeline.clientWidth, timeline.clientHeight, pixelsPerTime()];
  const xOf = (time) => clamp(MARGIN + (time - period.from) * scale, -20, width + 20);
  const { scrollTop } = scroller;
  const inView = lanes.filter(({ top }) => top > scrollTop && top < scrollTop + height);
  pen.fillStyle = colours.chosen;
  for (const lane of inView.filter(({ route, visit }) => route === state.chosen && !visit)) {
    pen.fillRect(0, lane.top - scrollTop, width, lane.height);
  }
  pen.fillStyle = colours.line;
  for (const time of ticks()) pen.fillRect(Math.round(xOf(time)), 0, 1, height);
  for (const lane of inView) drawLane(pen, lane, xOf);
  pen.clearRect(0, 0, width, ROUTE_HEIGHT);
  pen.fillStyle = colours.line;
  pen.fillRect(0, ROUTE_HEIGHT - 1, width, 1);
  Object.assign(pen, { fillStyle: colours.soft, textAlign: "center" });
  for (const time of ticks().filter((time) => xOf(time) > 16 && xOf(time) < width - 16)) {
    pen.fillText(moment(time), xOf(time), 17);
  }
});

// The visit under the pointer, or else the route whose lane it is in.
function hoverTimeline(event) {
  const y = event.offsetY + scroller.scrollTop;
  const lane = event.offsetY > ROUTE_HEIGHT && lanes.find(({ top, height }) => y >= top && y < top + height);
  const time = timeAt(event.offsetX);
  let { route, visit } = lane || {};
  if (route && !visit) {
    let least = 5 / pixelsPerTime();
    for (const one of route.visits.filter(({ arrival }) => arrival !== null)) {
      const apart = Math.max(one.arrival - time, time - one.departure);
      if (apart < least) [visit, least] = [one, apart];
    }
  }
  point({ route, visit }, event);
  return { route, visit };
}

onGestures(timeline, {
  drag: (dx) => showPeriod(period.from - dx / pixelsPerTime(), period.length),
  pinch: zoomTime,
  hover: hoverTimeline,
  click(event) {
    const { route, visit } = hoverTimeline(event);
    if (route && route !== state.chosen) choose(route, visit);
  },
});
// The wheel alone scrolls through the routes.
timeline.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoomTime(wheelFactor(event), event.offsetX);
}, { passive: false });
timeline.onkeydown = (event) => {
  const step = { ArrowLeft: -0.1, ArrowRight: 0.1 }[event.key];
  const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
  const rows = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey || !(step || factor || rows)) return;
  event.preventDefault();
  if (step) showPeriod(period.from + step * period.length, period.length);
  else if (rows) scroller.scrollTop += rows * ROUTE_HEIGHT;
  else zoomTime(factor);
};
byId("time-in").onclick = () => zoomTime(1.5);
byId("time-out").onclick = () => zoomTime(1 / 1.5);
byId("time-fit").onclick = () => showPeriod(day.from, day.length);
scroller.onscroll = repaint;
new ResizeObserver(repaint).observe(scroller);
