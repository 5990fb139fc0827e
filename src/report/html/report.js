"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 9 });
const colour = (index) => data.palette[index % data.palette.length];
const LEG = ["path", "isService", "label", "from", "to", "cost", "total", "load", "turn", "isWrongWay", "action"];
for (const track of data.tracks) {
  track.legs = track.legs.map((leg) => Object.fromEntries(LEG.map((key, at) => [key, leg[at]])));
}

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function showHeader() {
  document.querySelector("h1").textContent = data.title;
  byId("state").textContent = data.state;
  for (const [name, value] of data.facts) {
    const fact = add(byId("facts"), "div");
    add(fact, "dt", {}, name);
    add(fact, "dd", {}, value);
  }
}

function listTracks() {
  data.tracks.forEach((track, index) => {
    track.row = add(byId("tracks"), "li");
    if (data.map) {
      const style = `accent-color: ${colour(index)}`;
      track.box = add(track.row, "input", { type: "checkbox", checked: "", style, "aria-label": `Show ${track.name}` });
    }
    track.button = add(track.row, "button", {}, track.name);
    const capacity = track.capacity === null ? "" : ` of ${number(track.capacity)}`;
    const figures = [track.cost ? number(track.cost) : "", track.load === null ? "" : `load ${number(track.load)}${capacity}`];
    add(track.button, "small", {}, figures.filter(Boolean).join(" · "));
    if (track.capacity) {
      const style = `width: ${(100 * track.load) / track.capacity}%; background: ${colour(data.map ? index : 0)}`;
      add(add(track.row, "div", { class: "bar" }), "div", { style });
    }
    if (!data.map) add(track.row, "small", {}, track.legs.map((leg) => leg.label).join(", "));
  });
}

function drawLegs(group, legs) {
  for (const [kind, isService] of [["deadheading", false], ["service", true]]) {
    const paths = legs.filter((leg) => leg.isService === isService).map((leg) => leg.path);
    add(group, "path", { class: kind, d: paths.join("") });
  }
}

function drawMap() {
  const map = byId("map");
  data.map.streets.forEach((d, isRequired) => add(map, "path", { class: isRequired ? "street required" : "street", d }));
  data.tracks.forEach((track, index) => {
    track.group = add(map, "g", { class: "route", stroke: colour(index) });
    add(track.group, "title", {}, track.name);
    drawLegs(track.group, track.legs);
    track.box.onchange = () => track.group.toggleAttribute("hidden", !track.box.checked);
  });
  byId("every").onchange = ({ target }) => {
    for (const { box } of data.tracks) {
      box.checked = target.checked;
      box.onchange();
    }
  };
  // A dot is a line of no length with round ends, so it keeps its size at any zoom.
  for (const [role, [x, y], label] of data.map.marks) {
    add(add(map, "path", { class: role, d: `M${x} ${y}h0` }), "title", {}, label);
    if (role === "base") add(map, "path", { class: "hole", d: `M${x} ${y}h0` });
  }
  const has = (role) => data.map.marks.some((mark) => mark[0] === role);
  const hasDeadheading = data.tracks.some((track) => track.legs.some((leg) => !leg.isService));
  const entries = [["service", "service", hasDeadheading], ["deadheading", "deadheading", hasDeadheading]];
  for (const [kind, text] of [...entries, ["base", "base", has("base")], ["site", "unloading site", has("site")], ["target", "to be served", has("target")]].filter((entry) => entry[2])) {
    const entry = add(byId("legend"), "span");
    add(entry, "i", { class: kind });
    entry.append(text);
  }
  if (data.map.note) add(byId("legend"), "span", {}, data.map.note);
}

/** Lets the user pan and zoom, and returns a function that brings a point into view. */
function navigate() {
  const map = byId("map");
  const [left, top, width, height] = data.map.bounds;
  let centre, scale;
  const fitting = () => Math.min(map.clientWidth / width, map.clientHeight / height);
  function show() {
    const size = [map.clientWidth / scale, map.clientHeight / scale];
    map.setAttribute("viewBox", [centre[0] - size[0] / 2, centre[1] - size[1] / 2, ...size].join(" "));
    map.style.setProperty("--pen", `${Math.min(5, Math.max(1, data.map.pen * scale))}px`);
  }
  function fit() {
    [centre, scale] = [[left + width / 2, top + height / 2], fitting()];
    show();
  }
  function pan(dx, dy) {
    centre = [centre[0] - dx / scale, centre[1] - dy / scale];
    show();
  }
  function zoom(factor, about) {
    const box = map.getBoundingClientRect();
    const [dx, dy] = about ? [about[0] - box.left - box.width / 2, about[1] - box.top - box.height / 2] : [0, 0];
    pan(-dx, -dy);
    scale = Math.min(500 * fitting(), Math.max(0.5 * fitting(), scale * factor));
    pan(dx, dy);
  }
  const pointers = new Map();
  map.onpointerdown = (event) => {
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
    map.setPointerCapture(event.pointerId);
  };
  map.onpointerup = map.onpointercancel = (event) => pointers.delete(event.pointerId);
  map.onpointermove = ({ pointerId, clientX, clientY }) => {
    const from = pointers.get(pointerId);
    if (!from) return;
    const other = [...pointers.values()].find((pointer) => pointer !== from);
    const apart = (x, y) => Math.max(1, Math.hypot(x - other[0], y - other[1]));
    if (other) zoom(apart(clientX, clientY) / apart(...from), other);
    else pan(clientX - from[0], clientY - from[1]);
    pointers.set(pointerId, [clientX, clientY]);
  };
  map.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(1.25 ** -Math.sign(event.deltaY), [event.clientX, event.clientY]);
  }, { passive: false });
  map.onkeydown = ({ key }) => {
    const way = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[key];
    if (way) pan(...way);
    return !way;
  };
  byId("in").onclick = () => zoom(1.6);
  byId("out").onclick = () => zoom(1 / 1.6);
  byId("fit").onclick = fit;
  addEventListener("resize", show);
  fit();
  return (x, y) => {
    const isFar = Math.abs(x - centre[0]) * scale > 0.48 * map.clientWidth || Math.abs(y - centre[1]) * scale > 0.48 * map.clientHeight;
    if (isFar) centre = [x, y];
    show();
  };
}

function describe(leg, at, count) {
  const way = [leg.turn, leg.label, leg.isWrongWay ? "against the one-way" : ""].filter(Boolean).join(", ");
  const load = leg.load === null ? "" : `, load ${number(leg.load)}`;
  const drive = `${leg.isService ? "Service" : "Deadheading"} from ${leg.from} to ${leg.to}`;
  const what = { serve: `Serve the stop ${leg.to}`, unload: `Unload at ${leg.to}` }[leg.action] ?? drive;
  return `Step ${at} of ${count}${way && ": "}${way}\n${what}\n${number(leg.cost)}, ${number(leg.total)} so far${load}`;
}

function stepThrough(reveal) {
  const [map, slider] = [byId("map"), byId("step")];
  const trail = add(map, "g", { id: "trail" });
  let chosen;
  function show() {
    const at = slider.valueAsNumber;
    const leg = chosen.legs[at - 1];
    map.classList.toggle("stepping", at > 0);
    trail.replaceChildren();
    byId("cue").textContent = leg ? describe(leg, at, chosen.legs.length) : `${chosen.legs.length} steps. Move the slider to follow them.`;
    if (!leg) return;
    drawLegs(trail, chosen.legs.slice(0, at - 1));
    const line = add(trail, "path", { class: "current", d: leg.path });
    const { x, y } = line.getPointAtLength(line.getTotalLength());
    add(trail, "path", { class: "head", d: `M${x} ${y}h0` });
    reveal(x, y);
  }
  function choose(index, at) {
    chosen = data.tracks[index];
    data.tracks.forEach((track) => track.row.classList.toggle("chosen", track === chosen));
    byId("chosen").textContent = chosen.name;
    trail.setAttribute("stroke", colour(index));
    slider.max = chosen.legs.length;
    slider.value = at;
    show();
  }
  data.tracks.forEach((track, index) => (track.button.onclick = () => choose(index, track === chosen && slider.valueAsNumber ? 0 : track.legs.length)));
  slider.oninput = show;
  byId("back").onclick = () => (slider.stepDown(), show());
  byId("forth").onclick = () => (slider.stepUp(), show());
  choose(0, 0);
}

/** The first values are far off, so the scale leaves out what lies well beyond the last. */
function drawProgress() {
  const chart = byId("chart");
  const [left, right, top, bottom] = [62, 312, 22, 130];
  const series = [[data.objective, 1, "#0072b2", "none"], ["bound", 2, "#d55e00", "5 3"]]
    .map(([name, at, stroke, dash]) => ({ name, stroke, dash, points: data.history.filter((row) => row[at] !== null).map((row) => [row[0], row[at]]) }))
    .filter(({ points }) => points.length);
  const lasts = series.map(({ points }) => points.at(-1)[1]);
  const reach = Math.max(2, 0.1 * Math.max(...lasts), Math.max(...lasts) - Math.min(...lasts));
  const shown = series.flatMap(({ points }) => points.map((point) => point[1])).filter((value) => lasts.some((last) => Math.abs(value - last) <= reach));
  const [low, high] = [Math.min(...shown), Math.max(...shown)];
  const x = (time) => left + ((right - left) * time) / Math.max(data.seconds, 1e-6);
  const y = (value) => Math.min(bottom, Math.max(top, bottom - 8 - (bottom - top - 16) * (high > low ? (value - low) / (high - low) : 0.5)));
  add(chart, "path", { d: `M${left} ${top}V${bottom}H${right}`, stroke: "#bbb", style: "stroke-width: 1" });
  for (const value of new Set([low, high])) add(chart, "text", { x: left - 5, y: y(value) + 4, "text-anchor": "end" }, number(+value.toPrecision(7)));
  add(chart, "text", { x: left, y: bottom + 14 }, "0");
  add(chart, "text", { x: right, y: bottom + 14, "text-anchor": "end" }, `${number(+data.seconds.toPrecision(2))} s`);
  series.forEach(({ name, stroke, dash, points }, index) => {
    const steps = points.map(([time, value], at) => (at ? `H${x(time)}V${y(value)}` : `M${x(time)} ${y(value)}`));
    add(chart, "path", { d: `${steps.join("")}H${right}M${left + 90 * index} 9h18`, stroke, "stroke-dasharray": dash });
    add(chart, "text", { x: left + 90 * index + 23, y: 13 }, name);
  });
}

showHeader();
listTracks();
drawProgress();
document.body.classList.toggle("mapless", !data.map);
byId("view").hidden = byId("every").hidden = !data.map;
byId("stepper").hidden = !data.map || !data.tracks.length;
if (data.map) {
  drawMap();
  const reveal = navigate();
  if (data.tracks.length) stepThrough(reveal);
}
