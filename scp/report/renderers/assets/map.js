"use strict";
(() => {
  const figure = document.querySelector(".map");
  const part = (selector) => figure.querySelector(selector);
  const data = JSON.parse(part("script").textContent);
  const [canvas, tip, picker] = [part("canvas"), part(".tip"), part("select")];
  const pen = canvas.getContext("2d");
  const colour = (name) => getComputedStyle(figure).getPropertyValue(`--${name}`).trim();
  const [SITE, COVERED, SHORT, REACH, EDGE] = ["site", "covered", "short", "reach", "edge"].map(colour);

  // Beyond so many places in view, each is a few pixels and not a circle.
  const MOST_CIRCLES = 8000;
  const MOST_LABELS = 45;
  const MOST_RINGS = 25;
  const MOST_ZOOM = 1e5;

  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const floats = (text) => new Float32Array(bytes(text).buffer);
  const [places, sites, reaches] = [data.places, data.sites, data.reaches].map(floats);
  const count = places.length / 2;
  const reachSize = reaches.length / (sites.length / 2);
  const required = new Set(data.required);
  const values = data.values ?? new Float32Array(count).fill(1);
  const byValue = Uint32Array.from(values.keys()).sort((a, b) => values[b] - values[a]);
  const usualValue = values.reduce((sum, value) => sum + value / count, 0) || 1;

  let view, shortBits, shortCount, width, height, home, isPending;
  const camera = { x: 0, y: 0, zoom: 1 };
  const isShort = (place) => (shortBits[place >> 3] >> (7 - (place & 7))) & 1;
  const scale = () => home.scale * camera.zoom;
  const screenX = (x) => width / 2 + (x - camera.x) * scale();
  const screenY = (y) => height / 2 - (y - camera.y) * scale();
  const onScreen = (points, at) => [screenX(points[2 * at]), screenY(points[2 * at + 1])];
  const isInView = (x, y, margin) => x > -margin && x < width + margin && y > -margin && y < height + margin;

  function bounds() {
    const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
    const include = (x, y, radius) => {
      box.left = Math.min(box.left, x - radius);
      box.right = Math.max(box.right, x + radius);
      box.bottom = Math.min(box.bottom, y - radius);
      box.top = Math.max(box.top, y + radius);
    };
    for (const points of [places, sites]) {
      for (let at = 0; at < points.length; at += 2) include(points[at], points[at + 1], 0);
    }
    // A reach that dwarfs the places must not shrink them to a dot.
    const most = Math.max(box.right - box.left, box.top - box.bottom) || Infinity;
    for (let at = 0; reachSize === 3 && at < reaches.length; at += 3) {
      include(reaches[at], reaches[at + 1], Math.min(reaches[at + 2], most));
    }
    return box;
  }
  const box = bounds();

  function resize() {
    [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (!width || !height) return;
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    const fit = Math.min((width - 32) / (box.right - box.left), (height - 32) / (box.top - box.bottom));
    home = { x: (box.left + box.right) / 2, y: (box.bottom + box.top) / 2, scale: isFinite(fit) ? fit : 1 };
    if (camera.zoom === 1) Object.assign(camera, { x: home.x, y: home.y });
    draw();
  }

  function redraw() {
    tip.hidden = true;
    if (!isPending && home) requestAnimationFrame(draw);
    isPending = true;
  }

  function draw() {
    isPending = false;
    const ratio = canvas.width / width;
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    pen.clearRect(0, 0, width, height);
    const shown = byValue.filter((at) => isInView(screenX(places[2 * at]), screenY(places[2 * at + 1]), 12));
    const shownSites = view.sites.filter((site) => isInView(...onScreen(sites, site), 10));
    drawReaches();
    const area = occupiedArea(shown);
    (shown.length > MOST_CIRCLES ? drawPixels : drawDots)(shown, Math.sqrt(area / shown.length));
    const size = Math.max(3, Math.min(6.5, 0.14 * Math.sqrt(area / (shownSites.length || 1))));
    for (const site of shownSites) drawSite(site, size);
    drawRings(shown.filter(isShort), size + 4);
    drawLabels(shown, shownSites, size);
    drawScale();
    canvas.classList.toggle("zoomed", camera.zoom > 1);
  }

  // The markers' sizes go by the room that the places have, of which a narrow island has little.
  function occupiedArea(shown) {
    const side = Math.max(20, 2 * Math.sqrt((width * height) / (shown.length || 1)));
    const across = Math.ceil((width + 24) / side);
    const cells = new Uint8Array(across * Math.ceil((height + 24) / side));
    for (const at of shown) {
      const [x, y] = [screenX(places[2 * at]) + 12, screenY(places[2 * at + 1]) + 12];
      cells[Math.floor(y / side) * across + Math.floor(x / side)] = 1;
    }
    return side * side * (cells.reduce((sum, cell) => sum + cell, 0) || cells.length);
  }

  function drawReaches() {
    const paths = [];
    for (const site of view.sites) {
      const reach = reaches.subarray(site * reachSize, (site + 1) * reachSize);
      const path = new Path2D();
      if (reachSize === 3) {
        const [x, y, radius] = [screenX(reach[0]), screenY(reach[1]), Math.min(reach[2] * scale(), 1e7)];
        if (!isInView(x, y, radius)) continue;
        path.arc(x, y, radius, 0, 2 * Math.PI);
      }
      // On a map of the world, a reach that leaves at one side comes back at the other.
      for (const turn of reachSize === 3 ? [] : [-1, 0, 1]) {
        const x = (at) => screenX(reach[at] + turn * 2 * Math.PI * data.earth);
        path.moveTo(x(0), screenY(reach[1]));
        for (let at = 2; at < reachSize; at += 2) path.lineTo(x(at), screenY(reach[at + 1]));
        path.closePath();
      }
      paths.push(path);
    }
    Object.assign(pen, { fillStyle: REACH, strokeStyle: EDGE, lineWidth: 1 });
    for (const path of paths) pen.fill(path);
    for (const path of paths.length < 3000 ? paths : []) pen.stroke(path);
  }

  function drawDots(shown, spacing) {
    const usual = Math.max(1.25, Math.min(4.5, 0.18 * spacing));
    Object.assign(pen, { strokeStyle: "#fff", lineWidth: 0.6, globalAlpha: 0.88 });
    for (const at of shown) {
      const least = isShort(at) && shortCount < count / 20 ? 2.4 : 0;
      const radius = Math.max(least, usual * Math.min(3.6, 0.55 + 0.45 * Math.sqrt(values[at] / usualValue)));
      pen.fillStyle = isShort(at) ? SHORT : COVERED;
      pen.beginPath();
      pen.arc(...onScreen(places, at), radius, 0, 2 * Math.PI);
      pen.fill();
      if (radius > 2.5) pen.stroke();
    }
    pen.globalAlpha = 1;
  }

  const layer = document.createElement("canvas");
  function drawPixels(shown, spacing) {
    const [columns, rows] = ([layer.width, layer.height] = [canvas.width, canvas.height]);
    const ratio = columns / width;
    const image = new ImageData(columns, rows);
    const pixels = new Uint32Array(image.data.buffer);
    const inks = [COVERED, SHORT].map((hex) => {
      const channels = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
      return new Uint32Array(Uint8Array.of(...channels, 215).buffer)[0];
    });
    const side = Math.max(1, Math.round(Math.min(2, 0.6 * spacing) * ratio));
    for (const short of [0, 1]) {
      for (const at of shown) {
        if (isShort(at) !== short) continue;
        const x = Math.round(screenX(places[2 * at]) * ratio - side / 2);
        const y = Math.round(screenY(places[2 * at + 1]) * ratio - side / 2);
        if (x < 0 || y < 0 || x + side > columns || y + side > rows) continue;
        for (let row = y; row < y + side; row++) {
          for (let column = x; column < x + side; column++) pixels[row * columns + column] = inks[short];
        }
      }
    }
    layer.getContext("2d").putImageData(image, 0, 0);
    pen.drawImage(layer, 0, 0, width, height);
  }

  function drawSite(site, size) {
    const [x, y] = onScreen(sites, site);
    Object.assign(pen, { fillStyle: SITE, strokeStyle: "#fff", lineWidth: size / 5 });
    pen.beginPath();
    if (required.has(site)) pen.rect(x - 0.8 * size, y - 0.8 * size, 1.6 * size, 1.6 * size);
    else for (const [dx, dy] of [[1, 0], [0, 1], [-1, 0], [0, -1]]) pen.lineTo(x + dx * size, y + dy * size);
    pen.closePath();
    pen.fill();
    pen.stroke();
  }

  // A few places that are left out would be lost among the others, or lie under a site.
  function drawRings(short, radius) {
    Object.assign(pen, { strokeStyle: SHORT, lineWidth: 1.5 });
    for (const at of shortCount <= MOST_RINGS ? short : []) {
      pen.beginPath();
      pen.arc(...onScreen(places, at), radius, 0, 2 * Math.PI);
      pen.stroke();
    }
  }

  // Sites come first, and then the largest places. A label is left out where it has no room.
  function drawLabels(shown, shownSites, size) {
    const taken = shownSites.map((site) => {
      const [x, y] = onScreen(sites, site);
      return [x - size, y - size, x + size, y + size];
    });
    taken.push([width - 130, height - 50, width, height], [0, height - 36, 140, height]);
    const said = new Set();
    const most = Math.min(MOST_LABELS, (width * height) / 11000);
    const label = (name, [x, y], font, ink) => {
      // A bare number tells a reader nothing until there are few.
      if (said.size >= most || said.has(name) || (/^\d+$/.test(name) && shown.length > 300)) return;
      const bare = name.replace(/ \(row \d+\)$/, "");
      const text = bare.length > 26 ? `${bare.slice(0, 25)}…` : bare;
      Object.assign(pen, { font, fillStyle: ink, strokeStyle: "#fffe", lineWidth: 3, lineJoin: "round" });
      const length = pen.measureText(text).width;
      const spots = [[x + size + 3, y], [x - size - 3 - length, y], [x - length / 2, y - size - 8], [x - length / 2, y + size + 8]];
      for (const [left, middle] of spots) {
        const own = [left - 2, middle - 7, left + length + 2, middle + 7];
        if (own[0] < 0 || own[1] < 0 || own[2] > width || own[3] > height) continue;
        if (taken.some((other) => own[0] < other[2] && other[0] < own[2] && own[1] < other[3] && other[1] < own[3])) continue;
        pen.strokeText(text, left, middle + 4);
        pen.fillText(text, left, middle + 4);
        taken.push(own);
        said.add(name);
        return;
      }
    };
    for (const site of shownSites.slice(0, 200)) {
      label(data.siteNames[site], onScreen(sites, site), "600 11.5px system-ui, sans-serif", SITE);
    }
    for (const at of shown.subarray(0, shown.length < 150 ? 150 : data.values ? 12 : 0)) {
      label(data.names[at], onScreen(places, at), "italic 11px system-ui, sans-serif", isShort(at) ? "#9a3f06" : "#4a5560");
    }
  }

  // The bar is true at the middle of the view.
  function drawScale() {
    let perPixel = 1 / scale();
    if (data.kind === "stereographic") perPixel /= 1 + (Math.hypot(camera.x, camera.y) / (2 * data.earth)) ** 2;
    if (data.kind === "world") perPixel *= Math.max(0.01, Math.cos(camera.y / data.earth));
    let [unit, size] = data.unit === "mi" ? ["mi", 1609.344] : ["km", 1000];
    if (120 * perPixel < size) [unit, size] = data.unit === "mi" ? ["ft", 0.3048] : ["m", 1];
    if (!data.unit) [unit, size] = ["", 1];
    const most = (120 * perPixel) / size;
    const power = 10 ** Math.floor(Math.log10(most));
    const length = power * ([5, 2].find((factor) => factor * power <= most) ?? 1);
    part(".scale").style.width = `${(length * size) / perPixel}px`;
    part(".scale").textContent = `${length.toLocaleString("en", { maximumSignificantDigits: 1 })} ${unit}`.trim();
  }

  function nearest(points, candidates, x, y, within) {
    let found = { distance: within };
    for (const at of candidates) {
      const dx = screenX(points[2 * at]) - x;
      if (dx > found.distance || -dx > found.distance) continue;
      const distance = Math.hypot(dx, screenY(points[2 * at + 1]) - y);
      if (distance < found.distance) found = { at, distance };
    }
    return found;
  }

  function describe(x, y, within) {
    const [site, place] = [nearest(sites, view.sites, x, y, within), nearest(places, values.keys(), x, y, within)];
    if (site.at !== undefined && site.distance <= place.distance + 4) {
      const kind = required.has(site.at) ? "Required site" : "Chosen site";
      const cost = data.costs.length ? `, cost ${data.costs[site.at]}` : "";
      return [data.siteNames[site.at], kind + cost, ...(view.remarks[view.sites.indexOf(site.at)] ?? [])];
    }
    if (place.at === undefined) return [];
    const value = data.values ? [`${data.valueTitle}: ${values[place.at].toLocaleString("en", { maximumSignificantDigits: 15 })}`] : [];
    return [data.names[place.at], ...value, isShort(place.at) ? data.short : "Covered"];
  }

  function showTip(x, y, within) {
    const lines = describe(x, y, within);
    tip.hidden = !lines.length;
    tip.replaceChildren(...lines.map((line) => Object.assign(document.createElement("div"), { textContent: line })));
    tip.style.left = `${Math.max(4, Math.min(x + 12, width - tip.offsetWidth - 4))}px`;
    tip.style.top = `${y > tip.offsetHeight + 16 ? y - tip.offsetHeight - 12 : y + 18}px`;
  }

  function pan(dx, dy) {
    camera.x = Math.max(box.left, Math.min(box.right, camera.x - dx / scale()));
    camera.y = Math.max(box.bottom, Math.min(box.top, camera.y + dy / scale()));
    redraw();
  }

  // The point under (x, y) stays there.
  function zoom(factor, x = width / 2, y = height / 2) {
    const before = camera.zoom;
    camera.zoom = Math.max(1, Math.min(MOST_ZOOM, before * factor));
    const growth = camera.zoom / before - 1;
    pan((width / 2 - x) * growth, (height / 2 - y) * growth);
    if (camera.zoom === 1) Object.assign(camera, { x: home.x, y: home.y });
  }

  const pointers = new Map();
  const spot = (event) => {
    const { left, top } = canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  const listen = (type, listener) => canvas.addEventListener(type, listener, { passive: false });
  listen("pointerdown", (event) => {
    if (event.button) return;
    pointers.set(event.pointerId, spot(event));
    canvas.setPointerCapture(event.pointerId);
  });
  listen("pointermove", (event) => {
    const [[x, y], before] = [spot(event), pointers.get(event.pointerId)];
    if (!before) return showTip(x, y, 12);
    const other = [...pointers.values()].find((own) => own !== before);
    pointers.set(event.pointerId, [x, y]);
    if (!other) return pan(x - before[0], y - before[1]);
    const apart = (own) => Math.hypot(own[0] - other[0], own[1] - other[1]) || 1;
    zoom(apart([x, y]) / apart(before), ...other);
  });
  for (const type of ["pointerup", "pointercancel"]) listen(type, (event) => pointers.delete(event.pointerId));
  listen("pointerleave", (event) => (tip.hidden ||= event.pointerType === "mouse"));
  listen("click", (event) => showTip(...spot(event), 20));
  listen("dblclick", (event) => zoom(2, ...spot(event)));
  listen("touchmove", (event) => event.touches.length > 1 && event.cancelable && event.preventDefault());
  listen("wheel", (event) => {
    if (event.deltaY >= 0 && camera.zoom === 1) return; // the page scrolls on
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 33 : event.ctrlKey ? 4 : 1);
    zoom(Math.exp(-Math.max(-300, Math.min(300, pixels)) / 300), ...spot(event));
  });
  const steps = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
  listen("keydown", (event) => {
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(factor || steps[event.key])) return;
    event.preventDefault();
    factor ? zoom(factor) : pan(...steps[event.key]);
  });
  figure.querySelectorAll(".zoom button").forEach((button, at) => {
    button.addEventListener("click", () => zoom([2, 0.5, 0][at]));
  });

  // A name in a table leads to its spot. The tables come after this script.
  addEventListener("DOMContentLoaded", () => {
    const lists = [["#chosen", data.siteNames, sites], ["#worth", data.siteNames, sites], ["#uncovered", data.names, places]];
    for (const [table, names, points] of lists) {
      for (const cell of document.querySelectorAll(`${table} td:first-child`)) {
        cell.classList.add("locates");
        cell.addEventListener("click", () => {
          const name = cell.textContent;
          const at = names.includes(name) ? names.indexOf(name) : names.indexOf(name.replace(/ \(required\)$/, ""));
          const near = reachSize === 3 ? Math.min(width, height) / (8 * reaches[2] * home.scale) : 8;
          Object.assign(camera, { x: points[2 * at], y: points[2 * at + 1], zoom: Math.max(1.5, Math.min(200, near)) });
          show(0);
          figure.scrollIntoView({ block: "nearest" });
          showTip(width / 2, height / 2, 2);
        });
      }
    }
  });

  const curveDots = document.querySelectorAll(".plot button");
  function show(at) {
    view = data.views[at];
    shortBits = bytes(view.short);
    shortCount = byValue.reduce((sum, place) => sum + isShort(place), 0);
    part(".if-short").hidden = !shortCount;
    if (picker) picker.selectedIndex = at;
    curveDots.forEach((dot, own) => dot.classList.toggle("shown", own === at));
    redraw();
  }
  picker?.addEventListener("change", () => show(picker.selectedIndex));
  curveDots.forEach((dot, at) => dot.addEventListener("click", () => show(at)));
  show(data.first);
  resize();
  new ResizeObserver(resize).observe(canvas);
})();
