// An equirectangular map on a canvas, true to shape at the middle latitude of a regional network.
function stationMap(canvas, coast, north, east, { describe, choose }) {
  const context = canvas.getContext("2d");
  const bytes = Uint8Array.from(atob(coast.points), (letter) => letter.charCodeAt(0));
  const points = new DataView(bytes.buffer);
  const land = new Path2D(), shore = new Path2D();
  let at = 0;
  for (const size of coast.sizes) {
    let before;
    for (let k = 0; k < Math.abs(size); k++, at += 4) {
      const x = points.getInt16(at, true) / 100, y = points.getInt16(at + 2, true) / 100;
      // Polygons are cut at two meridians and at the pole, and a cut is no shore.
      const cut = k && ((x === before[0] && x % 180 === 0) || (y === -90 && before[1] === -90));
      land[k ? "lineTo" : "moveTo"](x, y);
      shore[k && !cut ? "lineTo" : "moveTo"](x, y);
      before = [x, y];
    }
  }

  let stations = [], colour, home, view, width, height, radius;
  const turn = (degrees) => degrees - 360 * Math.round(degrees / 360);
  const scale = () => (width / home.span) * view.zoom; // pixels for a degree east
  const toX = (degrees) => width / 2 + turn(degrees - view.x) * scale();
  const toY = (degrees) => height / 2 - (degrees - view.y) * scale() * home.stretch;

  function frame(all) {
    // The widest gap in longitude is left out, so that a Pacific network stays in one piece.
    const xs = Float64Array.from(all, (i) => east[i]).sort(), ys = Float64Array.from(all, (i) => north[i]).sort();
    let gap = xs[0] + 360 - xs.at(-1), west = xs[0];
    for (let k = 1; k < xs.length; k++) if (xs[k] - xs[k - 1] > gap) [gap, west] = [xs[k] - xs[k - 1], xs[k]];
    if (gap < 150 || ys.at(-1) - ys[0] > 100) return { x: 0, y: 0, span: 360, stretch: 1 };
    const y = (ys[0] + ys.at(-1)) / 2, stretch = 1 / Math.cos((Math.min(Math.abs(y), 70) * Math.PI) / 180);
    const span = 1.2 * Math.max(360 - gap, 2 * stretch * (ys.at(-1) - ys[0]), 12);
    return span < 360 ? { x: west + (360 - gap) / 2, y, span, stretch } : { x: 0, y: 0, span: 360, stretch: 1 };
  }

  function draw() {
    if (canvas.clientWidth < 2) return; // hidden
    const ratio = devicePixelRatio;
    width = canvas.clientWidth;
    height = Math.round(width / 2);
    canvas.style.height = `${height + 2}px`;
    [canvas.width, canvas.height] = [width * ratio, height * ratio];
    context.scale(ratio, ratio);
    const across = scale(), down = across * home.stretch, reach = Math.max(0, 90 - height / 2 / down);
    view.x = turn(view.x);
    view.y = Math.max(-reach, Math.min(reach, view.y));

    const placed = (path) => {
      const all = new Path2D();
      for (const shift of [-360, 0, 360]) {
        const middle = width / 2 + (shift - view.x) * across;
        if (middle + 180 * across > 1 && middle - 180 * across < width - 1)
          all.addPath(path, new DOMMatrix([across, 0, 0, -down, middle, toY(0)]));
      }
      return all;
    };
    context.fillStyle = "#e4e4e0";
    context.fill(placed(land), "evenodd");
    [context.strokeStyle, context.lineWidth] = ["#7d8287", 0.5];
    context.stroke(placed(shore));

    const step = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60].find((size) => size * across > 70) ?? 90;
    const label = (degrees, sides) => `${+Math.abs(degrees).toFixed(1)}°${degrees % 180 ? sides[+(degrees < 0)] : ""}`;
    [context.font, context.fillStyle] = ["11px system-ui, sans-serif", "#4a4f55"];
    for (let k = Math.round(-180 / step); k < Math.round(180 / step); k++) {
      const degrees = +(k * step).toFixed(1), x = toX(degrees), y = toY(degrees);
      context.textAlign = "center";
      if (x > 45 && x < width - 20) {
        context.fillRect(x, height - 4, 1, 4);
        context.fillText(label(degrees, "EW"), x, height - 7);
      }
      context.textAlign = "left";
      if (Math.abs(degrees) < 90 && y > 10 && y < height - 20) {
        context.fillRect(0, y, 4, 1);
        context.fillText(label(degrees, "NS"), 6, y + 4);
      }
    }

    const seen = stations.filter((i) => Math.abs(toX(east[i]) - width / 2) < width / 2 + 6 && Math.abs(toY(north[i]) - height / 2) < height / 2 + 6);
    radius = Math.max(1.5, Math.min(6, width / 7 / Math.sqrt(seen.length)));
    [context.strokeStyle, context.lineWidth] = ["#333", radius / 8];
    for (const i of seen) {
      context.fillStyle = colour(i);
      if (seen.length > 10000) { // squares are much quicker, and so small that they pass for dots
        context.fillRect(toX(east[i]) - radius, toY(north[i]) - radius, 2 * radius, 2 * radius);
        continue;
      }
      context.beginPath();
      context.arc(toX(east[i]), toY(north[i]), radius, 0, 2 * Math.PI);
      context.fill();
      context.stroke();
    }
    canvas.dataset.stations = seen.length;
  }

  let waiting = false;
  function redraw() {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      draw();
    });
  }

  function nearest({ offsetX, offsetY }) {
    let found, least = radius + 5;
    for (const i of stations) {
      const distance = Math.hypot(toX(east[i]) - offsetX, toY(north[i]) - offsetY);
      if (distance <= least) [found, least] = [i, distance];
    }
    return found;
  }

  function move(right, down) {
    view.x += right / scale();
    view.y -= down / scale() / home.stretch;
    redraw();
  }

  function press(key) {
    const arrow = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] }[key];
    if (arrow) move(...arrow);
    else if (key === "+" || key === "=") view.zoom = Math.min(view.zoom * 2, home.span);
    else if (key === "-") view.zoom = Math.max(view.zoom / 2, home.span / 360);
    else if (key === "0") view = { ...home, zoom: 1 };
    else return false;
    redraw();
    return true;
  }

  let last, travelled = 0;
  canvas.onpointerdown = (event) => {
    [last, travelled] = [event, 0];
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (!last) return describe(nearest(event));
    const [right, down] = [last.clientX - event.clientX, last.clientY - event.clientY];
    travelled += Math.hypot(right, down);
    last = event;
    move(right, down);
  };
  canvas.onpointerup = canvas.onpointercancel = () => (last = undefined);
  canvas.onclick = (event) => {
    const station = nearest(event);
    if (travelled < 5 && station !== undefined) choose(station);
  };
  canvas.onkeydown = (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && press(event.key)) event.preventDefault();
  };
  addEventListener("resize", redraw);

  return {
    press,
    show(chosen, colourOf) {
      [stations, colour] = [chosen, colourOf];
      home ??= frame(chosen);
      view ??= { ...home, zoom: 1 };
      draw();
    },
  };
}
