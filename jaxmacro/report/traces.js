// A plan's layers (see plan.py) as Plotly traces, and as CSV.
"use strict";

const TIME_FORMATS = { Y: "%Y", Q: "%YQ%q", M: "%Y-%m", D: "%Y-%m-%d" };
const BANDS = [["outer_lower", "outer_upper", "1a"], ["lower", "upper", "2e"]];

// Plotly reads some HTML in its texts, and users' names must stay text.
const plain = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
const distinct = (values) => [...new Set(values)];

function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed.bytes), (letter) => letter.charCodeAt(0));
  return new { u1: Uint8Array, u2: Uint16Array, f8: Float64Array }[packed.type](bytes.buffer);
}

function unpacked(layer) {
  const numbers = Object.entries(layer.numbers).map(([role, own]) => [role, unpack(own)]);
  const places = layer.places.map((own) => own && unpack(own));
  return { ...layer, places, series: unpack(layer.series), numbers: Object.fromEntries(numbers) };
}

function rowsAt(layer, place) {
  const rows = [];
  for (let row = 0; row < layer.series.length; row++) {
    if (layer.places.every((own, facet) => !own || own[row] === place[facet])) rows.push(row);
  }
  return rows;
}

function column(layer, role, rows) {
  const values = layer.numbers[role], labels = layer.labels[role];
  if (labels) return rows.map((row) => plain(labels[values[row]]));
  if (role === "x" && layer.frequency) return rows.map((row) => isoDay(values[row]));
  return rows.map((row) => (Number.isNaN(values[row]) ? null : values[row]));
}

const isoDay = (time) => new Date(time).toISOString().slice(0, 10);

function bandTraces(layer, rows, colour) {
  return BANDS.filter(([lower]) => layer.numbers[lower]).flatMap(([lower, upper, alpha]) => {
    const runs = [[]];
    for (const row of rows) {
      if (Number.isNaN(layer.numbers[lower][row] + layer.numbers[upper][row])) runs.push([]);
      else runs.at(-1).push(row);
    }
    return runs.filter((run) => run.length).map((run) => {
      const back = [...run].reverse();
      return {
        x: column(layer, "x", [...run, ...back]),
        y: [...column(layer, lower, run), ...column(layer, upper, back)],
        mode: "lines", fill: "toself", fillcolor: colour + alpha, hoverinfo: "skip",
        line: { width: run.length === 1 ? 9 : 0, color: colour + alpha }, unlisted: true,
      };
    });
  });
}

// Each takes the rows of one series.
const TRACES = {
  line(layer, rows, colour) {
    const { thin, dash, dots } = layer.style;
    const trace = {
      x: column(layer, "x", rows), y: column(layer, "y", rows), hovertemplate: "%{y:.4~g}",
      mode: dots || rows.length === 1 ? "lines+markers" : "lines",
      line: { color: colour, width: thin ? 1.1 : 2, dash }, marker: { size: 5 },
    };
    if (layer.numbers.lower) {
      trace.customdata = rows.map((row) => [layer.numbers.lower[row], layer.numbers.upper[row]]);
      trace.hovertemplate += " [%{customdata[0]:.4~g}, %{customdata[1]:.4~g}]";
    }
    return [...bandTraces(layer, rows, colour), trace];
  },
  bars(layer, rows, colour) {
    const [x, y] = [column(layer, "x", rows), column(layer, "y", rows)];
    const trace = { type: "bar", marker: { color: colour, line: { width: 0 } } };
    if (!layer.style.sideways) return [{ ...trace, x, y, hovertemplate: "%{y:.4~g}" }];
    return [{ ...trace, x: y, y: x, orientation: "h", hovertemplate: "%{x:.4~g}" }];
  },
  points(layer, rows, colour) {
    const { ring, small } = layer.style, named = Boolean(layer.numbers.text);
    return [{
      x: column(layer, "x", rows), y: column(layer, "y", rows),
      mode: named ? "markers+text" : "markers", textposition: "top center", textfont: { size: 10 },
      text: named ? column(layer, "text", rows) : "", cliponaxis: false, hovertemplate: "%{y:.4~g}",
      marker: { color: colour, size: ring ? 13 : small ? 4 : 8, symbol: ring ? "circle-open" : "circle" },
    }];
  },
};

// One trace for all cells, and an empty one to put each class in the legend.
function heatTraces(layer, rows) {
  const cells = {
    type: "heatmap", x: column(layer, "x", rows), y: column(layer, "y", rows),
    xgap: 1, ygap: 1, hoverongaps: false, showlegend: false,
  };
  const values = layer.numbers.value && column(layer, "value", rows);
  if (!layer.headings.series) {
    const largest = layer.numbers.value.reduce((most, x) => Math.max(most, Math.abs(x) || 0), 0);
    return [{
      ...cells, z: values, zmin: -largest, zmax: largest, colorbar: { thickness: 10, outlinewidth: 0 },
      colorscale: REPORT.diverging.map((colour, n) => [n / 2, colour]),
      hovertemplate: "%{y}, %{x}: %{z:.4~g}<extra></extra>",
    }];
  }
  const count = layer.names.length, z = rows.map((row) => layer.series[row]);
  const size = (n) => (values && values[n] !== null ? ` (${+values[n].toPrecision(4)})` : "");
  const keys = layer.names.map((name, n) => ({
    x: [null], y: [null], mode: "markers", name: plain(name), legendgroup: name,
    marker: { color: layer.colours[n], symbol: "square", size: 12 },
  }));
  return [{
    ...cells, z, zmin: -0.5, zmax: count - 0.5, showscale: false,
    colorscale: layer.colours.flatMap((colour, n) => [[n / count, colour], [(n + 1) / count, colour]]),
    text: z.map((own, n) => plain(layer.names[own]) + size(n)),
    hovertemplate: "%{y}, %{x}: %{text}<extra></extra>",
  }, ...keys];
}

function layerTraces(layer, rows, place) {
  if (layer.kind === "heat") return heatTraces(layer, rows);
  const shared = layer.style.legend;
  const traces = distinct(rows.map((row) => layer.series[row])).sort((a, b) => a - b).flatMap((number) => {
    const colour = layer.colours[layer.coloured_by === null ? number : place[layer.coloured_by]];
    const own = rows.filter((row) => layer.series[row] === number), name = layer.names[number];
    return TRACES[layer.kind](layer, own, colour).map((trace) => ({
      unlisted: shared !== null, ...trace, name: plain(name), legendgroup: shared ?? name,
    }));
  });
  if (!shared) return traces;
  return [...traces, { ...traces.at(-1), x: [null], y: [null], name: plain(shared), unlisted: false }];
}

function periodText(time, frequency) {
  const day = isoDay(time);
  if (frequency === "Q") return `${day.slice(0, 4)}Q${Math.ceil(day.slice(5, 7) / 3)}`;
  return day.slice(0, { Y: 4, M: 7, D: 10 }[frequency]);
}

// All of a chart's numbers, whatever is picked.
function csvOf(chart) {
  const records = chart.layers.flatMap((layer) => Array.from(layer.series, (series, row) => {
    const record = new Map(chart.look.stamp ? [["data", chart.look.stamp]] : []);
    chart.facets.forEach((facet, n) => {
      record.set(facet.title.toLowerCase(), layer.places[n] ? facet.labels[layer.places[n][row]] : "");
    });
    if (layer.names.some(Boolean)) record.set(layer.headings.series ?? "series", layer.names[series]);
    for (const [role, values] of Object.entries(layer.numbers)) {
      const isTime = role === "x" && layer.frequency, value = values[row];
      const shown = isTime ? periodText(value, layer.frequency) : layer.labels[role]?.[value] ?? value;
      record.set(layer.headings[role], Number.isNaN(shown) ? "" : shown);
    }
    return record;
  }));
  const field = (value = "") => {
    if (typeof value === "number") return value;
    const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value; // or a spreadsheet would run it
    return /[",\n\r]/.test(text) ? `"${text.replace(/"/g, '""')}"` : text;
  };
  const headings = distinct(records.flatMap((record) => [...record.keys()]));
  const lines = [headings, ...records.map((record) => headings.map((name) => record.get(name)))];
  return lines.map((line) => line.map(field).join(",")).join("\n") + "\n";
}
