// What is said of the stop, visit or route under the pointer.

const MOST_STOPS_TOLD = 3;
const shipmentAt = new Map(plan.shipments.flatMap((one) => [[one[0], one], [one[1], one]]));

// A fact is a label, a text and perhaps a class. One without a text is left out.
function card(title, remark, facts) {
  const rows = facts.filter(([, text]) => text).flatMap(([label, text, className = ""]) => (
    [element("dt", label), element("dd", text, { className })]
  ));
  return element("div", [element("h3", title), element("small", remark), element("dl", rows)]);
}

function stopFacts(stop) {
  const some = (column) => column && [column[stop]].flat().some(Boolean) && amount(column[stop]);
  const [pickup, delivery, shipped] = shipmentAt.get(stop) ?? [];
  return [
    [depots.has(stop) ? "Open" : "Window", windowText(stop)],
    ...fieldFacts(stop),
    ["Delivery", some(plan.demands)],
    ["Pickup", some(plan.pickups)],
    ["Sends", pickup === stop && `${amount(shipped)} to ${plan.names[delivery]}`],
    ["Receives", delivery === stop && `${amount(shipped)} from ${plan.names[pickup]}`],
    ["Needs", plan.skills?.[stop].join(", ")],
    ["Prize", plan.prizes?.[stop] && figure(plan.prizes[stop])],
    ...detailFacts(stop),
  ];
}

function loadText(load, { capacity }) {
  return hasLoads && amount(load) + (capacity.some((x) => x !== null) ? ` of ${amount(capacity)}` : "");
}

function visitCard({ route, order, stop, role, arrival, start, departure, lateness, load, figures }) {
  const place = role === "customer" ? `visit ${order}` : waypoints.get(stop)?.toLowerCase() ?? role;
  return card(plan.names[stop], `${route.name}, ${place}`, [
    ["Arrives", role !== "start" && moment(arrival)],
    ["Late by", lateness > 0 && span(lateness), "bad"],
    ["Waits", start - arrival > 1e-6 && span(start - arrival)],
    ["Starts", start - arrival > 1e-6 && moment(start)],
    [{ customer: "Service", waypoint: "Stays" }[role] ?? "Loading", departure > start && span(departure - start)],
    ["Leaves", role !== "end" && moment(departure)],
    ...stopFacts(stop),
    ...figureFacts({ figures }),
    [role === "end" ? "Load" : "Load after", loadText(load, route)],
  ]);
}

function stopCard(stop) {
  const visits = visitsAt[stop];
  if (depots.has(stop)) {
    const count = (role) => visits.filter((visit) => visit.role === role).length || "";
    const roles = [["Starts", "start"], ["Reloads", "reload"], ["Ends", "end"]];
    const traffic = roles.map(([label, role]) => [label, String(count(role))]);
    return card(plan.names[stop], "Depot", [...traffic, ...stopFacts(stop)]);
  }
  if (waypoints.has(stop)) {
    return card(plan.names[stop], waypoints.get(stop), [["Visits", String(visits.length)], ...stopFacts(stop)]);
  }
  const shown = visits.filter((visit) => visit.route.shown);
  if (visits.length) return element("div", (shown.length ? shown : visits).slice(0, MOST_STOPS_TOLD).map(visitCard));
  return card(plan.names[stop], "Not served", [["Why", reasons.get(stop)], ...stopFacts(stop)]);
}

function routeCard(route) {
  const [first, last] = [route.visits[0], route.visits.at(-1)];
  const peak = first.load.map((_, k) => route.visits.reduce((most, { load }) => Math.max(most, load[k]), 0));
  const waiting = sum(route.visits.map((visit) => visit.start - visit.arrival));
  return card(route.name, counted(route.customers, "stop"), [
    ["From", `${plan.names[first.stop]}, ${moment(first.departure)}`],
    ["To", `${plan.names[last.stop]}, ${moment(last.departure)}`],
    ["Shift", isLimited(route.shift) && interval(route.shift)],
    ["Distance", distance(route.distance)],
    ["Duration", span(route.duration)],
    ["Waiting", waiting > 1e-6 && span(waiting)],
    ["Reloads", route.reloads && figure(route.reloads)],
    ["Late at", route.late && counted(route.late, "stop"), "bad"],
    ["Peak load", loadText(peak, route)],
  ]);
}

function cards({ visit, stops, route }) {
  if (visit) return [visitCard(visit)];
  if (!stops) return route ? [routeCard(route)] : [];
  const more = stops.length - MOST_STOPS_TOLD;
  const rest = more > 0 ? [element("p", `and ${figure(more)} more at this place`)] : [];
  return [...stops.slice(0, MOST_STOPS_TOLD).map(stopCard), ...rest];
}

// Marks something on the map and the timeline, and tells of it beside a place in the window.
function point(pointed, { clientX, clientY } = {}) {
  const tooltip = byId("tooltip");
  const identity = ({ visit, stops, route }) => visit ?? stops?.[0] ?? route;
  if (identity(pointed) !== identity(state.pointed)) {
    state.pointed = pointed;
    tooltip.replaceChildren(...cards(pointed));
    repaint();
  }
  tooltip.hidden = !tooltip.firstChild;
  if (tooltip.hidden) return;
  const beside = (at, size, room) => Math.max(4, at + 16 + size > room ? at - 16 - size : at + 16);
  tooltip.style.left = `${beside(clientX, tooltip.offsetWidth, innerWidth)}px`;
  tooltip.style.top = `${beside(clientY, tooltip.offsetHeight, innerHeight)}px`;
}
