// What is printed: the map, and a table of every stop of each route that is shown, or of the chosen one.

// What is put down and what is taken on at a visit.
function handled({ stop, figures }) {
  const [pickup, delivery, shipped] = shipmentAt.get(stop) ?? [];
  const total = (own, more) => plan.units.load.map((_, k) => ([own].flat()[k] ?? 0) + ([more].flat()[k] ?? 0));
  return [
    total(figures.amounts ?? plan.demands?.[stop], delivery === stop ? shipped : 0),
    total(plan.pickups?.[stop], pickup === stop ? shipped : 0),
  ].map((amounts) => (amounts.some(Boolean) ? amount(amounts) : ""));
}

function routeSheet(route) {
  // Each has a title, the text for a visit, and perhaps that for a break.
  const columns = [
    ["", ({ role, order, stop }) => ({ start: "From", reload: "Reload", end: "To", customer: `${order}.` }[role] ?? waypoints.get(stop))],
    ["Stop", ({ stop }) => plan.names[stop], ({ name }) => name],
    ["Arrives", ({ role, arrival }) => (role === "start" ? "" : moment(arrival))],
    ["Starts", ({ role, start, departure }) => (role === "customer" || departure > start ? moment(start) : ""), ({ start }) => moment(start)],
    ["Leaves", ({ role, departure }) => (role === "end" ? "" : moment(departure)), ({ end }) => moment(end)],
    ["Window", ({ stop }) => windowText(stop)],
    ["Late by", ({ lateness }) => (lateness > 0 ? span(lateness) : "")],
    ["Deliver", (visit) => handled(visit)[0]],
    ["Collect", (visit) => handled(visit)[1]],
    ["Load after", ({ load }) => (hasLoads ? amount(load) : "")],
    ...route.figures.filter((name) => name !== "amounts").map((name) => (
      [capitalised(name), ({ figures }) => (name in figures ? figure(figures[name]) : "")]
    )),
    ...plan.details.map(([heading, texts]) => [heading, ({ stop }) => texts[stop], null, "detail"]),
  ].filter(([, cell]) => route.visits.some(cell));
  const row = (tag, text, className = "") => (
    element("tr", columns.map((column) => element(tag, text(column) ?? "", { className: column[3] ?? "" })), { className })
  );
  const rows = route.visits.flatMap((visit) => [
    row("td", (column) => column[1](visit)),
    ...route.breaks.filter(({ after }) => after === visit.order).map((one) => row("td", (column) => column[2]?.(one), "break")),
  ]);
  return element("section", [
    element("h2", route.name),
    element("p", [counted(route.customers, "stop"), distance(route.distance), span(route.duration)].join(" · ")),
    element("table", [element("thead", row("th", ([title]) => title)), element("tbody", rows)]),
  ]);
}

onbeforeprint = () => {
  const printed = state.chosen ? [state.chosen] : routes.filter((route) => route.shown);
  byId("sheets").replaceChildren(...printed.map(routeSheet));
  for (let more; (more = document.querySelector("aside .more")); ) more.click();
  for (const paint of painters) paint();
};
onafterprint = () => byId("sheets").replaceChildren();
