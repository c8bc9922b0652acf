// Each chart's pickers, panels and downloads.
"use strict";

const MOST_PANELS = 6; // more become a picker
const MOST_AT_ONCE = 40; // for a picker's "All"
const ALL = -1;
const PRINT_WIDTH = 680;
const LETTER = 6.4; // mean width, in pixels

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function download(name, type, content) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10000);
}

// Long labels often begin alike, so the middle goes.
function shortened(text, letters) {
  const head = Math.floor(letters / 2);
  return text.length > letters ? `${text.slice(0, head)}…${text.slice(head + 1 - letters)}` : text;
}

class ChartView {
  constructor(chart) {
    this.chart = { ...chart, layers: chart.layers.map(unpacked) };
    this.figure = document.getElementById(`chart-${chart.name}`);
    this.plot = this.figure.querySelector(".plot");
    const isPicked = (facet) => facet.is_picker || facet.labels.length > MOST_PANELS;
    this.choice = chart.facets.map((facet) => (isPicked(facet) ? facet.start : ALL));
    this.selects = chart.facets.map((facet, n) => isPicked(facet) && element("select", {
      name: facet.title.toLowerCase(),
      onchange: (event) => { this.choice[n] = Number(event.target.value); this.draw(); },
    }));
    const labels = this.selects.map((own, n) => own && element("label", {}, `${chart.facets[n].title} `, own));
    const button = (text, onclick) => element("button", { type: "button", title: `Save as ${text}`, onclick }, text);
    this.figure.querySelector(".controls").append(
      ...labels.filter((own, n) => own && chart.facets[n].labels.length > 1),
      element("span", { className: "downloads" },
        button("CSV", () => download(`${chart.name}.csv`, "text/csv", "\ufeff" + csvOf(this.chart))),
        button("SVG", () => this.saveImage())),
    );
  }

  // The labels of a facet that have data, given what the pickers before it show.
  available(facet) {
    const found = new Set();
    for (const { places } of this.chart.layers.filter((layer) => layer.places[facet])) {
      const earlier = places.slice(0, facet);
      places[facet].forEach((label, row) => {
        if (earlier.every((own, n) => !own || own[row] === this.choice[n])) found.add(label);
      });
    }
    return [...found].sort((a, b) => a - b);
  }

  // Bring the pickers up to date, and give each panel's label of every facet.
  places() {
    let places = [this.choice];
    this.chart.facets.forEach((facet, n) => {
      const labels = this.available(n), isLast = n === this.choice.length - 1;
      if (this.selects[n]) {
        const options = labels.map((label) => new Option(facet.labels[label], label));
        if (isLast && labels.length > 1 && labels.length <= MOST_AT_ONCE) options.push(new Option("All", ALL));
        if (!options.some((option) => Number(option.value) === this.choice[n])) this.choice[n] = labels[0];
        this.selects[n].replaceChildren(...options);
        this.selects[n].value = this.choice[n];
      }
      if (this.choice[n] === ALL) places = labels.map((label) => [...this.choice.slice(0, n), label]);
    });
    return places;
  }

  panels() {
    const titled = this.choice.at(-1) === ALL;
    return this.places().map((place) => {
      const drawn = this.chart.layers.map((layer) => [layer, rowsAt(layer, place)]).filter(([, rows]) => rows.length);
      const layers = drawn.map(([layer]) => layer), [first, rows] = drawn[0];
      const sideways = layers.some((layer) => layer.style.sideways);
      const down = first.kind === "heat" ? "y" : sideways ? "x" : null;
      return {
        title: titled ? this.chart.facets.at(-1).labels[place.at(-1)] : "",
        traces: drawn.flatMap(([layer, own]) => layerTraces(layer, own, place)),
        rowLabels: down ? distinct(column(first, down, rows)) : [],
        layers, first, sideways,
      };
    });
  }

  axes(panel, width) {
    const { look } = this.chart, { first } = panel;
    const base = { fixedrange: true, showgrid: false, zeroline: false, gridcolor: "#eceef1", exponentformat: "e" };
    const x = { ...base, showline: first.kind !== "heat", linecolor: "#c4c9cf", hoverformat: ".4~g" };
    const y = { ...base, showgrid: true, zeroline: true, zerolinecolor: "#888", nticks: 6 };
    if (look.zero) y.rangemode = "tozero";
    if (look.y_range) y.range = look.y_range;
    if (first.labels.x) {
      const longest = Math.max(...first.labels.x.map((label) => label.length));
      const step = Math.ceil((first.labels.x.length * (longest + 2) * LETTER) / width);
      Object.assign(x, { type: "category", tickangle: 0, dtick: panel.sideways ? 1 : step });
    } else {
      Object.assign(x, { nticks: Math.max(3, Math.floor(width / 60)), tickangle: 0 });
      if (first.frequency) Object.assign(x, { type: "date", hoverformat: TIME_FORMATS[first.frequency] });
    }
    if (first.kind === "heat") Object.assign(y, { type: "category", showgrid: false, zeroline: false, dtick: 1 });
    const [across, up] = panel.sideways ? [y, x] : [x, y];
    if (panel.rowLabels.length) {
      const ticktext = panel.rowLabels.map((label) => shortened(label, this.letters));
      Object.assign(up, { autorange: "reversed", tickmode: "array", tickvals: panel.rowLabels, ticktext });
    }
    return [across, up];
  }

  // List each name once, whichever panels it is in, and return the legend's height.
  legend(traces, width) {
    const names = new Set();
    for (const trace of traces) {
      trace.showlegend = Boolean(trace.legendgroup) && !trace.unlisted && !names.has(trace.legendgroup);
      if (trace.showlegend) names.add(trace.legendgroup);
    }
    const widths = [...names].map((name) => name.length * LETTER + 44);
    if (widths.reduce((sum, own) => sum + own, 0) < width) return names.size ? 30 : 0;
    return 12 + 19 * Math.min(12, Math.ceil(names.size / Math.max(1, Math.floor(width / Math.max(...widths)))));
  }

  draw(width = this.plot.clientWidth) {
    if (!width) return undefined; // folded away
    this.width = width;
    this.letters = width < 500 ? 28 : 48;
    const { look } = this.chart, panels = this.panels(), count = panels.length;
    const longest = Math.max(0, ...panels.flatMap((panel) => panel.rowLabels.map((label) => label.length)));
    const side = Math.max(46, 12 + LETTER * Math.min(longest, this.letters));
    const fitting = Math.max(1, Math.floor(width / (side + (count > MOST_PANELS ? 125 : 170))));
    const columns = Math.min(count, fitting, look.columns ?? (count === 4 ? 2 : count > 9 ? 4 : 3));
    const rows = Math.ceil(count / columns), top = panels[0].title ? 30 : 8;
    const lines = Math.max(...panels.map((panel) => panel.rowLabels.length));
    const height = Math.max(17 * lines, count > MOST_PANELS ? 115 : rows > 1 ? 170 : 250);
    const [acrossTitle, upTitle] = panels[0].sideways ? [look.y_title, look.x_title] : [look.x_title, look.y_title];
    const below = acrossTitle ? 44 : 28, step = top + height + below, cell = width / columns;
    const head = [look.stamp, upTitle].some(Boolean) ? 18 : 0, total = head + rows * step;

    const traces = [], annotations = [], layout = {};
    const note = (text, x, y, more) => annotations.push({
      text, x, y, xref: "paper", yref: "paper", xanchor: "left", yanchor: "top", showarrow: false, ...more,
    });
    panels.forEach((panel, n) => {
      const suffix = n ? n + 1 : "", left = (n % columns) * cell, bottom = total - head - (Math.floor(n / columns) + 1) * step + below;
      const [across, up] = this.axes(panel, cell - side - 12);
      layout[`xaxis${suffix}`] = {
        ...across, anchor: `y${suffix}`, domain: [(left + side) / width, (left + cell - 12) / width],
        title: { text: plain(acrossTitle), font: { size: 11 }, standoff: 4 },
      };
      layout[`yaxis${suffix}`] = { ...up, anchor: `x${suffix}`, domain: [bottom / total, (bottom + height) / total] };
      if (look.share_y && n) layout[`${panel.sideways ? "x" : "y"}axis${suffix}`].matches = panel.sideways ? "x" : "y";
      if (look.square && !n) layout.yaxis.scaleanchor = "x";
      const title = `<b>${plain(shortened(panel.title, Math.floor((cell - 14) / 7.2)))}</b>`;
      if (panel.title) note(title, (left + 8) / width, (bottom + height + 26) / total, { font: { size: 12 } });
      traces.push(...panel.traces.map((trace) => ({ ...trace, xaxis: `x${suffix}`, yaxis: `y${suffix}` })));
    });
    if (upTitle) note(plain(upTitle), 0, 1, { font: { color: "#555" } });
    if (look.stamp) note(`<b>${look.stamp}</b>`, 1, 1, { xanchor: "right", font: { color: "#b3261e" } });

    const layers = panels.flatMap((panel) => panel.layers), foot = this.legend(traces, width);
    const isCrowded = panels.some((panel) => panel.traces.filter((trace) => trace.hovertemplate).length > 12);
    const isPlane = layers.some((layer) => layer.kind === "heat" || layer.numbers.text) || look.square;
    const hovermode = isCrowded || isPlane ? "closest" : panels[0].sideways ? "y unified" : "x unified";
    for (const trace of traces.filter((own) => own.hovertemplate && own.type !== "heatmap")) {
      const where = trace.text ? "%{text}: %{x}, " : trace.orientation ? "%{y}: " : "%{x}: ";
      trace.hovertemplate = (hovermode === "closest" ? where : "") + trace.hovertemplate + (trace.name ? "" : "<extra></extra>");
    }
    const isDense = layers.some((layer) => layer.kind === "bars" && !layer.labels.x);
    return Plotly.react(this.plot, traces, {
      ...layout, annotations, hovermode, width, height: total + foot, dragmode: false,
      margin: { l: 0, r: traces.some((trace) => trace.colorbar) ? 70 : 0, t: 0, b: foot, autoexpand: false },
      font: { family: "system-ui, -apple-system, 'Segoe UI', sans-serif", size: 11, color: "#222" },
      barmode: layers.some((layer) => layer.style.stacked === false) ? "group" : "relative",
      bargap: isDense ? 0 : 0.2, hoverlabel: { namelength: -1 }, showlegend: foot > 0,
      legend: { orientation: "h", x: 0.5, xanchor: "center", y: 0, yanchor: "top", traceorder: "normal", maxheight: foot + 2 },
    }, { displayModeBar: false });
  }

  // With what is picked written above it.
  async saveImage() {
    const picked = this.chart.facets.flatMap((facet, n) => (
      this.choice[n] === ALL || facet.labels.length < 2 ? [] : [`${facet.title}: ${facet.labels[this.choice[n]]}`]));
    const { data, layout } = this.plot, room = picked.length ? 26 : 0, height = layout.height + room;
    const title = { text: plain(picked.join("; ")), x: 0, font: { size: 13 } };
    const titled = { ...layout, title, margin: { ...layout.margin, t: room } };
    const svg = await Plotly.toImage({ data, layout: titled }, { format: "svg", width: layout.width, height, imageDataOnly: true });
    download(`${this.chart.name}.svg`, "image/svg+xml", svg);
  }
}

const views = REPORT.charts.map((chart) => new ChartView(chart));
let isPrinting = false;

async function drawAll() {
  for (const view of views) {
    if (!isPrinting && view.width !== view.plot.clientWidth) await view.draw();
  }
  document.body.dataset.drawn = "all";
}

addEventListener("resize", drawAll);
for (const section of document.querySelectorAll("details")) section.addEventListener("toggle", drawAll);
for (const link of document.querySelectorAll("nav a")) {
  link.addEventListener("click", () => { document.querySelector(link.hash).open = true; });
}
addEventListener("beforeprint", () => {
  isPrinting = true;
  const folded = [...document.querySelectorAll("details:not([open])")];
  for (const section of folded) section.open = true;
  for (const view of views) view.draw(PRINT_WIDTH);
  addEventListener("afterprint", () => {
    isPrinting = false;
    for (const section of folded) section.open = false;
    drawAll();
  }, { once: true });
});
drawAll();
