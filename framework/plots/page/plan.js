// The plan, what is chosen in it, and how its numbers are written.
"use strict";

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").textContent);
const depots = new Set(plan.depots);
const waypoints = new Map(plan.waypoints);
const reasons = new Map(plan.unserved);
const visitsAt = plan.names.map(() => []);

const routes = plan.routes.map((given, index) => {
  const route = { ...given, index, shown: true, way: plan.ways[index] };
  route.name = `Route ${given.number}` + (given.vehicle && ` · ${given.vehicle}`);
  route.visits = given.visits.map(([stop, role, arrival, start, departure, lateness, load, figures], order) => (
    { route, order, stop, role, arrival, start, departure, lateness, load, figures }
  ));
  for (const visit of route.visits) visitsAt[visit.stop].push(visit);
  route.customers = route.visits.filter((visit) => visit.role === "customer").length;
  route.reloads = route.visits.filter((visit) => visit.role === "reload").length;
  route.late = route.visits.filter((visit) => visit.lateness > 0).length;
  return route;
});
const lateVisits = routes.flatMap((route) => route.visits.filter((visit) => visit.lateness > 0));
const hasLoads = Boolean(plan.demands || plan.pickups || plan.shipments.length);

// `chosen` is the route that is opened; `pointed` has the stop, visit or route under the pointer.
const state = { chosen: null, pointed: {} };
const painters = [];
let isPaintDue = false;

function repaint() {
  if (isPaintDue) return;
  isPaintDue = true;
  requestAnimationFrame(() => {
    isPaintDue = false;
    for (const paint of painters) paint();
  });
}

const styles = getComputedStyle(document.documentElement);
const colours = Object.fromEntries(
  ["ink", "soft", "line", "paper", "ground", "chosen", "waiting", "window", "shift", "late", "break"]
    .map((name) => [name, styles.getPropertyValue(`--${name}`)]),
);

// Strings become text nodes, so a name is never read as markup.
function element(tag, children = [], properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of [children].flat()) made.append(child);
  return made;
}

// A cleared context that draws in CSS pixels, sharp on any screen. It is as large as `frame`.
function cleared(canvas, frame = canvas) {
  const [width, height] = [frame.clientWidth, frame.clientHeight].map((x) => Math.round(x * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width / devicePixelRatio, height / devicePixelRatio);
  pen.font = `12px ${getComputedStyle(frame).fontFamily}`;
  return pen;
}

// Tells a click from a drag, and a drag from a pinch. Places are relative to the target.
function onGestures(target, { drag, pinch, hover, click }) {
  const down = new Map();
  let travelled = 0;
  target.onpointerdown = (event) => {
    if (event.button) return;
    if (!down.size) travelled = 0;
    down.set(event.pointerId, event);
    target.setPointerCapture(event.pointerId);
  };
  target.onpointermove = (event) => {
    const last = down.get(event.pointerId);
    if (!last) return hover?.(event);
    down.set(event.pointerId, event);
    const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
    travelled += Math.hypot(dx, dy);
    point({});
    const other = [...down.values()].find((one) => one !== event);
    if (!other) return drag(dx, dy);
    const apart = (one) => Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY) || 1;
    pinch?.(apart(event) / apart(last), other.offsetX, other.offsetY);
  };
  target.onpointerup = (event) => {
    if (down.delete(event.pointerId) && travelled < 5) click?.(event);
  };
  target.onpointercancel = (event) => down.delete(event.pointerId);
  // A finger leaves as soon as it has tapped, and its tooltip has to stay.
  target.onpointerleave = (event) => event.pointerType === "touch" || point({});
}

const wheelFactor = (event) => Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002));
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const sum = (values) => values.reduce((a, b) => (a === null || b === null ? null : a + b), 0);

// The least of 1, 2, 5, 10, 20 and so on that is no less than this.
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

const large = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const small = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const figure = (value) => (value === null ? "∞" : (Math.abs(value) < 1 ? small : large).format(value));
const withUnit = (value, unit) => figure(value) + (unit && value !== null ? ` ${unit}` : "");
const distance = (value) => withUnit(value, plan.units.distance);
const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

function amount(values) {
  const parts = [values].flat().map((value, k) => withUnit(value, plan.units.load[k]));
  return parts.length > 1 ? `(${parts.join(", ")})` : parts[0];
}

function moment(time) {
  if (!plan.clock || time === null) return figure(time);
  const minutes = Math.round(time * plan.clock);
  return [Math.floor(minutes / 60), minutes % 60].map((x) => String(x).padStart(2, "0")).join(":");
}

function span(time) {
  if (!plan.clock || time === null) return withUnit(time, plan.units.time);
  if (time > 0 && time * plan.clock < 1) return `${Math.ceil(60 * time * plan.clock)} s`;
  const minutes = Math.round(time * plan.clock);
  return minutes < 60 ? `${minutes} min` : `${figure(Math.floor(minutes / 60))} h ${minutes % 60} min`;
}

const interval = ([from, to]) => (to === null ? `from ${moment(from)}` : `${moment(from)} – ${moment(to)}`);
// The start of service, and the arrival too if the vehicle waits.
function times({ arrival, start }) {
  return moment(start) + (moment(arrival) === moment(start) ? "" : ` (arrives ${moment(arrival)})`);
}

const isLimited = (window) => Boolean(window) && (window[0] > 0 || window[1] !== null);
const allWindows = plan.fields.find((field) => field.extends === "time_windows")?.values;
const windowsAt = (stop) => (allWindows?.[stop] ?? [plan.windows?.[stop]]).filter(isLimited);
const windowText = (stop) => windowsAt(stop).map(interval).join(", ");

const breakText = ({ name, start, end }) => `${name} ${moment(start)} – ${moment(end)}`;
const detailFacts = (stop) => plan.details.map(([heading, texts]) => [heading, texts[stop]]);

const capitalised = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
const figureFacts = ({ figures }) => Object.entries(figures).map(([name, x]) => [capitalised(name), figure(x)]);

// What the fields of variants say of a stop.
function fieldFacts(stop) {
  return plan.fields.filter((field) => !field.extends && field.values[stop]).map(({ title, unit, values }) => {
    const written = { time: moment, duration: span }[unit] ?? figure;
    return [title, typeof values[stop] === "number" ? written(values[stop]) : String(values[stop])];
  });
}
