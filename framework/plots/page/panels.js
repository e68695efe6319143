// The text around the map: totals, costs, faults, who is left out, the search, and the list of routes.

const MOST_LISTED = 200;
const TERMS = { vehicles: "Fixed costs", prizes: "Lost prizes" };
const itinerary = element("div");
const footer = document.querySelector("footer");

// Fills a list in portions, so that thousands of entries do not hold up the page.
function fill(list, entries, content, from = 0) {
  const to = from + MOST_LISTED;
  list.append(...entries.slice(from, to).map((entry) => element("li", content(entry))));
  if (entries.length <= to) return;
  const more = element("li", element("button", element("b", `${figure(entries.length - to)} more…`)), { className: "more" });
  more.onclick = () => {
    more.remove();
    fill(list, entries, content, to);
  };
  list.append(more);
}

function fillSection(id, title, entries, content) {
  const section = byId(id);
  section.hidden = !entries.length;
  section.querySelector("h2").textContent = `${title} (${figure(entries.length)})`;
  fill(section.querySelector("ul"), entries, content);
}

function stopButton(stop, remark) {
  const visit = depots.has(stop) ? null : visitsAt[stop][0];
  return element("button", [plan.names[stop], element("small", remark)], {
    onclick() {
      choose(visit?.route ?? null, visit);
      goTo(stop);
    },
  });
}

function showSummary() {
  const isFeasible = !plan.faults.length;
  Object.assign(byId("verdict"), isFeasible ? { textContent: "Feasible" } : { textContent: "Not feasible", className: "bad" });
  const customers = plan.names.length - depots.size - waypoints.size;
  const total = (key) => sum(routes.map((route) => route[key]));
  const totals = [
    ["Cost", figure(plan.cost)],
    ["Routes", figure(routes.length)],
    ["Served", `${figure(customers - reasons.size)} of ${figure(customers)}`],
    ["Distance", distance(total("distance"))],
    ["Duration", span(total("duration"))],
    ...(total("late") ? [["Late", counted(total("late"), "stop"), "bad"]] : []),
  ];
  for (const [label, text, className = ""] of totals) {
    byId("totals").append(element("div", [element("dt", label), element("dd", text, { className })]));
  }
  for (const [term, cost] of [...plan.terms, ["total", plan.cost]]) {
    const label = Object.hasOwn(TERMS, term) ? TERMS[term] : term[0].toUpperCase() + term.slice(1).replaceAll("_", " ");
    byId("terms").append(element("tr", [element("td", label), element("td", figure(cost))]));
  }
  fillSection("faults", "Broken rules", plan.faults, (fault) => fault);
  const latestFirst = lateVisits.toSorted((a, b) => b.lateness - a.lateness);
  fillSection("late", "Late", latestFirst, (visit) => (
    stopButton(visit.stop, `${span(visit.lateness)} late · ${visit.route.name}, ${moment(visit.start)}`)
  ));
  fillSection("unserved", "× Not served", plan.unserved, ([stop, reason]) => stopButton(stop, reason));
}

function search() {
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const wanted = folded(byId("search").value.trim());
  const list = byId("found");
  list.replaceChildren();
  if (!wanted) return;
  const found = everyStop.filter((stop) => folded(plan.names[stop]).includes(wanted));
  found.sort((a, b) => plan.names[a].length - plan.names[b].length);
  if (!found.length) list.append(element("li", element("small", "No stop has that in its name.")));
  fill(list, found, (stop) => {
    const [visit] = visitsAt[stop];
    const where = visit ? `${visit.route.name}, ${times(visit)}` : "Not served";
    return stopButton(stop, depots.has(stop) ? "Depot" : where);
  });
}

function routeRow(route) {
  route.box = element("input", [], { type: "checkbox", checked: true, ariaLabel: `Show ${route.name}` });
  route.box.style.accentColor = route.colour;
  route.box.onchange = () => show([route], route.box.checked);
  const remarks = [
    route.profile,
    counted(route.customers, "stop"),
    route.reloads && counted(route.reloads, "reload"),
    ...route.breaks.map(({ name, start }) => `${name.toLowerCase()} ${moment(start)}`),
    route.late && `${figure(route.late)} late`,
  ];
  const remark = element("small", remarks.filter(Boolean).join(" · "), { className: route.late ? "bad" : "" });
  const button = element("button", [element("span", route.name), remark], {
    ariaExpanded: "false",
    onpointermove: (event) => point({ route }, event),
    onclick() {
      choose(route === state.chosen ? null : route);
      fitMap(state.chosen?.visits.map((visit) => visit.stop));
    },
  });
  route.row = element("div", [route.box, button], { className: "route" });
  return route.row;
}

function visitRow(visit) {
  const { order, role, stop, load, lateness } = visit;
  const lead = { start: "From", reload: "Reload at", end: "To", customer: `${order}.` }[role] ?? waypoints.get(stop);
  const breaks = visit.route.breaks.filter(({ after }) => after === order).map((one) => ["then", breakText(one)]);
  const facts = [...breaks, ...(hasLoads ? [["load", amount(load)]] : []), ...figureFacts(visit)];
  const remark = element("small", [times(visit), element("i", facts.map((fact) => ` · ${fact[0].toLowerCase()} ${fact[1]}`).join(""))]);
  return element("button", [element("span", `${lead} ${plan.names[stop]}`), remark], {
    className: lateness > 0 ? "visit bad" : "visit",
    onpointermove: (event) => point({ visit }, event),
    onclick: () => goTo(stop),
  });
}

// The browser skips the blocks that are out of sight, which a tour of thousands of stops needs.
function* visitBlocks(visits) {
  for (let from = 0; from < visits.length; from += MOST_LISTED) {
    const rows = visits.slice(from, from + MOST_LISTED).map(visitRow);
    const block = element("div", rows, { className: "visits" });
    block.style.height = `${rows.length * VISIT_HEIGHT}px`;
    yield block;
  }
}

function show(some, isOn) {
  for (const route of some) {
    route.shown = route.box.checked = isOn;
    route.row.classList.toggle("off", !isOn);
  }
  const count = routes.filter((route) => route.shown).length;
  Object.assign(byId("all"), { checked: count === routes.length, indeterminate: count > 0 && count < routes.length });
  repaint();
}

// Opens a route, or with null none, and scrolls to it or to one of its visits.
function choose(route, visit) {
  if (route !== state.chosen) {
    for (const one of [state.chosen, route].filter(Boolean)) {
      one.row.classList.toggle("chosen", one === route);
      one.row.lastChild.ariaExpanded = String(one === route);
    }
    state.chosen = route;
    itinerary.replaceChildren(...visitBlocks(route?.visits ?? []));
    route?.row.after(itinerary);
    layLanes();
  }
  if (route) {
    show([route], true);
    const topOf = (one) => lanes.find((lane) => lane.route === route && lane.visit === one).top;
    const inSight = visit ? topOf(visit) + 3 * VISIT_HEIGHT - scroller.clientHeight : 0;
    scroller.scrollTop = Math.max(topOf(undefined) - ROUTE_HEIGHT, inSight);
  }
  repaint();
}

showSummary();
for (const route of routes) byId("rows").append(routeRow(route));
layLanes();
footer.style.height = `min(40dvh, ${Math.max(260, 50 + ROUTE_HEIGHT * (routes.length + 1))}px)`;
byId("all").onchange = (event) => show(routes, event.target.checked);
byId("rows").onpointerleave = byId("head").onpointerenter = () => point({});
byId("to-map").onclick = () => map.focus();
byId("to-search").onclick = () => byId("search").focus();
byId("search").oninput = search;
byId("search").onkeydown = (event) => {
  if (event.key === "Enter") byId("found").querySelector("button")?.click();
};
onGestures(byId("divider"), {
  drag(dx, dy) {
    footer.style.height = `${footer.offsetHeight - dy}px`;
  },
});
document.onkeydown = (event) => {
  if (event.key !== "Escape") return;
  point({});
  choose(null);
};
fitMap();
