// Draws the Plot records of Plots/Plot.cs with Plotly, in the colours of the page's theme.
(() => {
  "use strict";
  const charts = new Map();
  const touch = matchMedia("(pointer: coarse)");
  const resizer = new ResizeObserver(entries => entries.forEach(entry => render(entry.target.id)));
  const lines = { Solid: ["solid", "--series-1", 1.5], Dashed: ["5px,4px", "--series-2", 1.5], Dotted: ["1px,3px", "--series-3", 1] };

  // A line of fewer points shows them, since one point alone draws no line.
  const markedPoints = 20;
  const eventRows = 3;

  // A step between two points is a silence when it is this many usual steps, and this share of the chart.
  const silenceSteps = 20;
  const silenceShare = 0.05;

  const colour = name => getComputedStyle(document.documentElement).getPropertyValue(name).trim();

  // Plotly reads tags and entities in its texts.
  const plain = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

  // Plotly would show a number of milliseconds in the browser's time zone, and takes text as it stands.
  const position = (plot, x) => (plot.xTitle === null ? new Date(x).toISOString().slice(0, -1) : x);
  const fromPosition = (plot, x) => (plot.xTitle === null ? Date.parse(`${x.replace(" ", "T")}${x.length > 10 ? "Z" : ""}`) : x);

  // The indexes of each unbroken stretch of a series. A line across a silence would show readings that nobody took.
  function stretchesOf(plot, { x, y, low }) {
    const steps = x.slice(1).map((time, i) => time - x[i]).sort((a, b) => a - b);
    const silence = plot.xTitle === null ? Math.max(silenceSteps * steps[steps.length >> 1], silenceShare * (x.at(-1) - x[0])) : Infinity;
    const stretches = [[]];
    x.forEach((time, i) => {
      const missing = y[i] === null || low?.[i] === null;
      if (missing || time - x[i - 1] > silence) stretches.push([]);
      if (!missing) stretches.at(-1).push(i);
    });
    return stretches.filter(stretch => stretch.length > 0);
  }

  function traceOf(plot, series) {
    const name = plain(series.name);
    if (series.stroke === "Bars") {
      return { type: "bar", name, x: series.x, y: series.y, marker: { color: colour("--series-1") } };
    }

    const stretches = stretchesOf(plot, series);
    const along = (indexes, values) => indexes.map(i => [position(plot, series.x[i]), values[i]]);
    const joined = outline => {
      const points = stretches.flatMap(stretch => [...outline(stretch), [null, null]]);
      return { name, mode: "lines", x: points.map(point => point[0]), y: points.map(point => point[1]) };
    };
    if (series.stroke === "Band") {
      const outline = stretch => [...along(stretch, series.y), ...along(stretch, series.low).reverse()];
      return { ...joined(outline), line: { width: 0 }, fill: "toself", fillcolor: colour("--band"), hoverinfo: "skip" };
    }

    // Predictions lie on top of the measurement, which must show from under them.
    const covered = series.stroke === "Solid" && plot.series.some(other => other.stroke === "Dotted");
    const [dash, ink, width] = lines[series.stroke];
    const mode = series.x.length < markedPoints || stretches.some(stretch => stretch.length === 1) ? "lines+markers" : "lines";
    return { ...joined(stretch => along(stretch, series.y)), mode, marker: { size: series.x.length < markedPoints ? 6 : 2 }, line: { dash, color: colour(ink), width: covered ? 3.5 : width } };
  }

  function marksOf(plot) {
    const line = { color: colour("--critical"), width: 1, dash: "6px,3px" };
    const label = { showarrow: false, font: { color: colour("--critical"), size: 11, shadow: `0 0 3px ${colour("--surface")}` }, borderpad: 1 };
    const [from, to] = plot.xRange ?? [Math.min(...plot.series[0].x), Math.max(...plot.series[0].x)];
    return {
      shapes: [
        ...plot.levels.map(({ at }) => ({ type: "line", line, xref: "paper", x0: 0, x1: 1, y0: at, y1: at })),
        ...plot.events.map(({ at }) => ({ type: "line", line, yref: "paper", y0: 0, y1: 1, x0: position(plot, at), x1: position(plot, at) })),
      ],
      annotations: [
        ...plot.levels.map(mark => ({ ...label, text: plain(mark.label), xref: "paper", x: 0, xanchor: "left", y: mark.at, yanchor: "bottom" })),
        ...plot.events.map((mark, i) => ({
          ...label,
          text: plain(mark.label),
          x: position(plot, mark.at),
          xanchor: mark.at > (from + to) / 2 ? "right" : "left",
          yref: "paper",
          y: 1,
          yanchor: "top",
          yshift: -15 * ((i % eventRows) + (plot.levels.length > 1 ? 1.5 : 0)),
        })),
      ],
    };
  }

  function layoutOf(plot, element) {
    const axis = { gridcolor: colour("--grid"), zerolinecolor: colour("--line"), linecolor: colour("--line") };
    const bars = plot.series[0].stroke === "Bars";
    const range = plot.xRange?.map(x => position(plot, x));
    return {
      ...marksOf(plot),
      width: element.clientWidth,
      height: element.clientHeight,
      margin: { l: 52, r: 12, t: 8, b: 40 },
      paper_bgcolor: "transparent",
      plot_bgcolor: "transparent",
      font: { family: getComputedStyle(element).fontFamily, size: 12, color: colour("--muted") },
      showlegend: plot.series.length > 1,
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal", uirevision: "kept" },
      hovermode: "x unified",
      hoverlabel: { bgcolor: colour("--surface"), bordercolor: colour("--line"), font: { color: colour("--text") }, namelength: -1 },
      bargap: 0.08,

      // On a phone a drag scrolls the page.
      dragmode: touch.matches || bars ? false : "zoom",

      // New data leaves the user's zoom and hidden series as they are.
      uirevision: "kept",
      xaxis: {
        ...axis,
        type: plot.xTitle === null ? "date" : plot.logX ? "log" : "linear",
        title: plot.xTitle === null ? undefined : { text: plain(plot.xTitle), standoff: 6, font: { size: 12 } },
        range,
        uirevision: `${range}`,
        showgrid: !bars,
        zeroline: false,
        tickangle: plot.xTicks ? "auto" : 0,
        automargin: true,
        nticks: Math.floor(element.clientWidth / 80),
        tickvals: plot.xTicks?.map(mark => mark.at),
        ticktext: plot.xTicks?.map(mark => plain(mark.label)),
      },
      yaxis: { ...axis, fixedrange: true, rangemode: bars || plot.logX ? "tozero" : "normal", hoverformat: bars ? "," : ".5~r", ticklabelstandoff: 4 },
    };
  }

  function listenForZoom(element, chart) {
    element.on("plotly_doubleclick", () => chart.owner.invokeMethodAsync("ZoomAsync", null, null));
    element.on("plotly_relayout", change => {
      const ends = [change["xaxis.range[0]"], change["xaxis.range[1]"]];
      if (ends.some(end => end !== undefined)) {
        chart.owner.invokeMethodAsync("ZoomAsync", ...element.layout.xaxis.range.map(end => fromPosition(chart.plot, end)));
      }
    });
  }

  function render(id) {
    const chart = charts.get(id);
    if (!chart?.element.clientWidth) return;
    const { element, plot } = chart;

    // Drawing would cancel a drag that is under way, and the next update follows soon.
    if (element.matches(":active") || document.querySelector(".dragcover")) return;
    const first = !element.on;
    Plotly.react(element, plot.series.map(series => traceOf(plot, series)), layoutOf(plot, element), { displayModeBar: false, showTips: false });
    if (first && chart.owner) listenForZoom(element, chart);
  }

  Object.assign(window.fleetTwin, {
    draw(id, plot, owner) {
      const element = document.getElementById(id);
      if (charts.has(id)) {
        charts.get(id).plot = plot;
        render(id);
      } else if (element) {
        // Observing an element reports its size at once, which draws it.
        charts.set(id, { element, plot, owner });
        resizer.observe(element);
      }
    },
    erase(id) {
      const element = charts.get(id)?.element;
      if (element) {
        charts.delete(id);
        resizer.unobserve(element);

        // Plotly finishes a drawing in later tasks, and fails on an element that was purged meanwhile.
        setTimeout(() => Plotly.purge(element), 1000);
      }
    },
  });
  document.addEventListener("themechange", () => charts.forEach((_, id) => render(id)));
})();
