// Steps through the stored levels and boundary options of each series. It computes no trend.
"use strict";
(() => {
  const [BLUE, VERMILION, GREEN, GREY] = ["#0072B2", "#D55E00", "#009E73", "#8C8C8C"];
  const COLOURS = ["#000000", GREEN, "#CC79A7", "#E69F00"];
  const DASHES = ["dot", "solid", "dash", "dashdot", "longdash"];
  // Plotly reads a subset of HTML in its labels.
  const plain = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
  const signed = (value, digits, plus = "") => {
    const text = Math.abs(value).toFixed(digits);
    return (value < 0 && Number(text) ? "−" : plus) + text;
  };

  function plot(node, traces, { x, y, ...layout }, tools = false) {
    const axis = ({ title, ...rest }) => ({
      title: { text: plain(title), standoff: 6 },
      automargin: true,
      zeroline: false,
      gridcolor: "#eceef0",
      fixedrange: !tools,
      ...rest,
    });
    const look = {
      margin: { l: 45, r: 10, t: 10, b: 40 },
      font: { family: "system-ui, sans-serif", size: 12, color: "#1b1f23" },
      // The controls own what is shown, so the legend only explains.
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
      hovermode: "x unified",
      showlegend: true,
      xaxis: axis(x),
      yaxis: axis(y),
      ...layout,
    };
    return Plotly.react(node, traces, look, { responsive: true, displayModeBar: false });
  }

  function explore(root) {
    const data = JSON.parse(root.querySelector("script").textContent);
    const field = (name) => root.querySelector(`[name="${name}"]`);
    const pane = (name) => root.querySelector(`[data-plot="${name}"]`);
    const unpack = (text) => {
      const bytes = Uint8Array.from(atob(text), (c) => c.charCodeAt(0));
      return Array.from(new Float32Array(bytes.buffer), (value) => value + data.offset);
    };
    const dated = data.cadence === "daily" || data.cadence === "monthly";
    const times = data.times.map((time) => (dated ? (time + "-01").slice(0, 10) : Number(time)));
    const gaps = new Set(data.gaps);
    const broken = (values) => values.flatMap((value, i) => (gaps.has(i) ? [value, null] : [value]));
    const x = times.flatMap((time, i) => (gaps.has(i) ? [time, time] : [time]));
    const series = unpack(data.options[data.boundary].baselines[0]);
    const [mean, lower, upper] = data.band.map(unpack);
    const last = series.length - 1;
    const unit = data.unit ? ` ${data.unit}` : "";
    const amount = (value, plus) => signed(value, data.decimals, plus) + unit;
    let option, level, baseline;
    let zoom = { width: last, range: null, revision: 0 };

    const line = (name, values, color, width, dash) => ({
      x, y: broken(values), name: plain(name), mode: "lines", line: { color, width, dash },
    });

    function drawCurve() {
      const dots = series.length < 300 ? { mode: "lines+markers", marker: { size: 3 } } : {};
      const traces = [{ ...line("Series", series, GREY, 0.7), ...dots }];
      if (field("band").checked) {
        // One closed outline for each stretch between long gaps.
        const edges = [0, ...data.gaps.map((i) => i + 1), series.length];
        const outline = (there, back) => edges.slice(1).flatMap((stop, k) => [
          ...there.slice(edges[k], stop), ...back.slice(edges[k], stop).reverse(), null,
        ]);
        traces.push({
          x: outline(times, times), y: outline(lower, upper), name: `${Math.round(100 * data.coverage)}% band`,
          mode: "none", fill: "toself", fillcolor: "rgba(86, 180, 233, 0.4)", hoverinfo: "skip",
        });
        traces.push(line("Trend", mean, BLUE, 2.2));
      }
      for (const { value } of root.querySelectorAll('[name="trend"]:checked')) {
        const k = [...root.querySelectorAll('[name="trend"]')].findIndex((box) => box.value === value);
        const [color, dash] = [COLOURS[k % COLOURS.length], DASHES[k % DASHES.length]];
        traces.push(line(data.trends[value].label, unpack(data.trends[value].values), color, 1.6, dash));
      }
      traces.push(line(`Level ${level}`, baseline, VERMILION, 1.6));
      const hoverformat = { daily: "%Y-%m-%d", monthly: "%Y-%m", annual: "d" }[data.cadence];
      return plot(pane("curve"), traces, {
        x: {
          title: data.timeLabel, type: dated ? "date" : "linear", hoverformat,
          ...(zoom.range ? { range: [...zoom.range] } : { autorange: data.reversed ? "reversed" : true }),
        },
        y: { title: data.label, hoverformat: `.${data.decimals + 1}f` },
        uirevision: zoom.revision + 1,
      }, true);
    }

    function drawDiagnostics() {
      const [low, high, counts] = option.histograms[level];
      plot(pane("histogram"), [{
        type: "bar", x: counts.map((_, k) => low + ((k + 0.5) * (high - low)) / counts.length), y: counts,
        name: `Series − level ${level}`, marker: { color: VERMILION, opacity: 0.7 },
      }], { x: { title: `Fluctuation${unit && ` (${data.unit})`}` }, y: { title: "Count" }, bargap: 0 });

      const table = option.diagnostics;
      const columns = {
        choosing: [["c", "c", "#000000", "solid"], ["s", "s", GREEN, "dot"]],
        confirming: [
          ["spread", "Spread", "#000000", "solid"],
          ["hellinger_baseline", "H, baseline", BLUE, "dot"],
          ["hellinger_rotation", "H, rotation", GREEN, "dash"],
        ],
      };
      const shapes = [{
        type: "line", x0: level, x1: level, yref: "paper", y0: 0, y1: 1, layer: "below",
        line: { color: "rgba(213, 94, 0, 0.3)", width: 8 },
      }];
      for (const [name, curves] of Object.entries(columns)) {
        plot(pane(name), curves.map(([key, label, color, dash]) => ({
          x: table.level, y: table[key], name: label, mode: "lines+markers", line: { color, dash, width: 1.5 },
        })), {
          x: { title: "Level", dtick: Math.ceil((table.level.length + 1) / 10) },
          y: { title: name === "choosing" ? "Correlation c, symmetry s" : "Spread, Hellinger distance H" },
          shapes,
        });
      }
      const values = Object.values(columns).flat().map(([key, label]) => {
        const value = table[key][level - 1];
        return `${label} = ${value == null ? "undefined" : signed(value, 3)}`;
      });
      field("diagnostics").value = level
        ? `Level ${level}, ${table.knots[level - 1]} knots: ${values.join("; ")}.`
        : "Level 0 is the series itself.";
    }

    function read() {
      const i = Number(field("cursor").value);
      field("cursor").setAttribute("aria-valuetext", data.times[i]);
      field("reading").value = `${data.times[i]}: series ${amount(series[i])}; level ${level} ${amount(baseline[i])}; `
        + `trend ${amount(mean[i])} (${amount(lower[i])} to ${amount(upper[i])})`;
    }

    function chooseLevel() {
      level = Number(field("level").value);
      baseline = unpack(option.baselines[level]);
      const whose = level === option.ruleLevel ? "the rule's choice" : `the rule chooses ${option.ruleLevel}`;
      field("choice").value = `Level ${level} (${whose}): change ${amount(baseline[last] - baseline[0], "+")}`;
      // The placeholders are the last of their kind: a file's name before them may have braces too.
      root.querySelector(".command").textContent = data.command
        .replace(/\{boundary\}(?!.*\{boundary\})/s, field("boundary").value)
        .replace(/\{level\}$/, level);
      field("copied").value = "";
      drawCurve();
      drawDiagnostics();
      read();
    }

    function chooseBoundary() {
      option = data.options[field("boundary").value];
      field("level").max = option.baselines.length - 1;
      field("level").value = option.level;
      chooseLevel();
    }

    // Shows `width` steps around the value being read.
    function zoomTo(width) {
      width = Math.min(last, Math.max(4, Math.round(width)));
      const first = Math.max(0, Math.min(last - width, Number(field("cursor").value) - (width >> 1)));
      zoom = { width, range: width < last ? [times[first], times[first + width]] : null, revision: zoom.revision + 1 };
      drawCurve();
    }

    async function copy() {
      const command = root.querySelector(".command");
      try {
        await navigator.clipboard.writeText(command.textContent);
        field("copied").value = "Copied.";
      } catch {
        getSelection().selectAllChildren(command);
        field("copied").value = "Selected: press Ctrl+C to copy.";
      }
    }

    // What the four charts now show, with a row for each point.
    function save() {
      const rows = [...root.querySelectorAll("[data-plot]")].flatMap((node) => node.data.flatMap(
        ({ name, x, y }) => x.flatMap((at, i) => (y[i] == null ? [] : [`${node.dataset.plot},"${name}",${at},${y[i]}`])),
      ));
      const link = document.createElement("a");
      link.href = URL.createObjectURL(new Blob([["chart,curve,x,y", ...rows, ""].join("\n")], { type: "text/csv" }));
      link.download = `${data.name}-${field("boundary").value}-${level}.csv`;
      link.click();
    }

    field("cursor").max = field("cursor").value = last;
    field("save").addEventListener("click", save);
    field("boundary").addEventListener("change", chooseBoundary);
    field("level").addEventListener("input", chooseLevel);
    root.querySelector("fieldset").addEventListener("change", drawCurve);
    field("cursor").addEventListener("input", () => {
      read();
      if (zoom.range) zoomTo(zoom.width);
    });
    field("zoom-in").addEventListener("click", () => zoomTo(zoom.width / 2));
    field("zoom-out").addEventListener("click", () => zoomTo(zoom.width * 2));
    field("zoom-reset").addEventListener("click", () => zoomTo(last));
    field("copy").addEventListener("click", copy);
    chooseBoundary();
  }

  // An explorer is drawn when it comes near the screen or takes the focus, so the page opens fast.
  const waiting = new Set(document.querySelectorAll(".explorer"));
  const start = (root) => waiting.delete(root) && explore(root);
  const observer = new IntersectionObserver(
    (entries) => entries.forEach((entry) => entry.isIntersecting && start(entry.target)),
    { rootMargin: "400px" },
  );
  for (const root of waiting) {
    root.hidden = false;
    root.addEventListener("focusin", () => start(root));
    observer.observe(root);
  }
})();
