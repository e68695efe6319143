// What is printed: the map, and a table of every stop of each route that is shown, or of the chosen one.

function routeSheet(route) {
  const columns = [
    ["", ({ role, order, stop }) => ({ start: "From", reload: "Reload", end: "To", customer: `${order}.` }[role] ?? waypoints.get(stop))],
    ["Stop", ({ stop }) => plan.names[stop]],
    ["Arrives", ({ role, arrival }) => (role === "start" ? "" : moment(arrival))],
    ["Starts", ({ role, start, departure }) => (role === "customer" || departure > start ? moment(start) : "")],
    ["Leaves", ({ role, departure }) => (role === "end" ? "" : moment(departure))],
    plan.windows && ["Window", ({ stop }) => windowText(stop)],
    route.late && ["Late by", ({ lateness }) => (lateness > 0 ? span(lateness) : "")],
    hasLoads && ["Load after", ({ load }) => amount(load)],
    ...route.figures.map((name) => [capitalised(name), ({ figures }) => (name in figures ? figure(figures[name]) : "")]),
  ].filter(Boolean);
  const row = (tag, cells) => element("tr", cells.map((cell) => element(tag, cell)));
  return element("section", [
    element("h2", route.name),
    element("p", [counted(route.customers, "stop"), distance(route.distance), span(route.duration)].join(" · ")),
    element("table", [
      element("thead", row("th", columns.map(([title]) => title))),
      element("tbody", route.visits.map((visit) => row("td", columns.map(([, cell]) => cell(visit))))),
    ]),
  ]);
}

onbeforeprint = () => {
  const printed = state.chosen ? [state.chosen] : routes.filter((route) => route.shown);
  byId("sheets").replaceChildren(...printed.map(routeSheet));
  for (let more; (more = document.querySelector("aside .more")); ) more.click();
  for (const paint of painters) paint();
};
onafterprint = () => byId("sheets").replaceChildren();
