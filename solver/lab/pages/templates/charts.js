"use strict";
/* global drawing, svg, tickStep */

// The charts of a report: the sizes of its objects, its curves and its persistence diagrams.

/**
 * @typedef {{from: number, to: ?number, open: boolean, counted: number, uncounted: number}} Bin
 * @typedef {{at: number, text: string}} Tick
 * @typedef {{start: number, highest: number, logarithmic: boolean, at_mark: ?number, columns: number[][]}} Curve
 *   Each column is a place along the axis, and the least, the greatest and the last count there.
 * @typedef {{cut: ?number, dots: [number, ?number, number][]}} Diagram
 *   Each dot is the places of a birth and a death, and the number of bars there.
 */

const curveWidth = 780;
const diagramSide = 330;

/**
 * @param {Element} chart
 * @param {Bin[]} bins
 */
function drawHistogram(chart, bins) {
  const tallest = Math.max(...bins.map((bin) => bin.counted + bin.uncounted));
  const width = 100 / Math.max(bins.length, 6);
  bins.forEach(({ from, to, open, counted, uncounted }, place) => {
    const top = `${100 - (100 * (counted + uncounted)) / tallest}%`;
    const whole = { width: "100%", height: "100%" };
    chart.append(svg("svg", { x: `${place * width}%`, y: 20, width: `${width}%`, height: 126, "data-counted": counted },
      svg("svg", { x: "6%", width: "88%", class: "bar" },
        svg("rect", { class: "pale", y: top, ...whole }),
        svg("rect", { y: `${100 - (100 * counted) / tallest}%`, ...whole })),
      svg("line", { x2: "100%", y1: "100%", y2: "100%" }),
      svg("text", { class: "total", x: "50%", y: top, dy: -5 },
        String(counted), uncounted > 0 ? svg("tspan", {}, ` +${uncounted}`) : ""),
      svg("text", { class: "range", x: "50%", y: "100%", dy: 16 }, `${open ? "≥ " : ""}${from}${to ? `–${to}` : ""}`)));
  });
}

/**
 * Within a plot y runs upwards, so a label is turned back.
 * @param {number} x
 * @param {number} y
 * @param {string | number} text
 * @param {Record<string, string | number>} attributes
 * @returns {SVGElement}
 */
function upright(x, y, text, attributes = {}) {
  return svg("text", { transform: `matrix(1 0 0 -1 ${x} ${y})`, ...attributes }, String(text));
}

/**
 * @param {Curve} curve
 * @param {number} height
 * @returns {{place: (count: number) => number, ticks: number[]}}
 */
function countAxis({ highest, logarithmic }, height) {
  const headroom = 1.05;
  const top = Math.max(highest, 1);
  const measure = logarithmic ? Math.log1p : Number;
  const step = Math.max(1, tickStep(headroom * top, Math.floor(height / 40) + 1));
  const ticks = [];
  for (let count = 0; count <= (logarithmic ? top : headroom * top);) {
    ticks.push(count);
    count = logarithmic ? Math.max(10, 10 * count) : count + step;
  }
  return { place: (count) => Math.round((measure(count) / (headroom * measure(top))) * height), ticks };
}

/**
 * @param {SVGElement} chart
 * @param {Curve} curve
 */
function drawCurve(chart, curve) {
  const height = chart.dataset.degree === "0" ? 240 : 110;
  const { place, ticks } = countAxis(curve, height);
  const plot = svg("g", { transform: `matrix(1 0 0 -1 0 ${height})` });
  for (const count of ticks) {
    plot.append(svg("path", { class: "grid", d: `M0 ${place(count)}h${curveWidth}` }),
      upright(-8, place(count), count, { class: "end", dy: 4 }));
  }
  for (const { at, text } of /** @type {Tick[]} */ (drawing.curve_ticks)) {
    plot.append(svg("path", { class: "frame", d: `M${at} 0v-5` }), upright(at, -19, text));
  }
  // A stroke over all the counts of a column, so that no spike is lost.
  const strokes = curve.columns.map(([x, ...counts]) => `H${x}${counts.map((count) => `V${place(count)}`).join("")}`);
  plot.append(svg("path", { class: "frame", d: `M0 ${height}V0H${curveWidth}` }),
    upright(curveWidth / 2, -38, String(chart.dataset.across)),
    svg("path", { class: "line", d: `M0 ${place(curve.start)}${strokes.join("")}H${curveWidth}` }));
  if (curve.at_mark !== null) {
    const { at, text } = drawing.mark;
    plot.append(svg("path", { class: "cut", d: `M${at} 0V${height}` }),
      svg("circle", { cx: at, cy: place(curve.at_mark), r: 4 }),
      upright(at, height, `${curve.at_mark} at ${text}${drawing.percent ? "%" : ""}`,
        { class: at > 0.75 * curveWidth ? "marked end" : "marked", dy: -2 }));
  }
  chart.setAttribute("viewBox", `-66 -28 860 ${height + 72}`);
  chart.append(plot);
}

/**
 * @param {Element} chart
 * @param {Diagram} diagram
 */
function drawDiagram(chart, { cut, dots }) {
  const side = diagramSide;
  const never = drawing.descending ? -16 : side + 16;
  const below = drawing.descending ? -38 : -18;
  const unit = drawing.percent ? "percent" : chart.getAttribute("data-unit");
  const plot = svg("g", { transform: `matrix(1 0 0 -1 0 ${side})` });
  for (const { at, text } of /** @type {Tick[]} */ (drawing.diagram_ticks)) {
    plot.append(svg("path", { class: "grid", d: `M0 ${at}h${side}M${at} 0v${side}` }),
      upright(-8, at, text, { class: "end", dy: 4 }), upright(at, below, text));
  }
  plot.append(svg("path", { class: "frame", d: `M0 0H${side}V${side}H0ZL${side} ${side}M0 ${never}h${side}` }),
    upright(-8, never, "never", { class: "end", dy: 4 }),
    upright(side / 2, below - 20, unit ? `Birth, in ${unit}` : "Birth"),
    svg("text", { transform: `matrix(0 1 1 0 -58 ${side / 2})` }, "Death"));
  [[1, 2], [2, 10], [10, 100], [100, Infinity]].forEach(([least, beyond], shade) => {
    const shaded = dots.filter(([, , bars]) => least <= bars && bars < beyond);
    const d = shaded.map(([birth, death]) => `M${birth} ${death === null ? never : death}h0`).join("");
    if (d) plot.append(svg("path", { class: `dots shade-${shade}`, d }));
  });
  if (cut !== null) {
    const start = drawing.descending ? `${cut} 0` : `0 ${cut}`;
    plot.append(svg("path", { class: "cut", d: `M${start}l${side - cut} ${side - cut}` }));
  }
  chart.append(plot);
}

document.querySelectorAll("#histogram").forEach((chart) => drawHistogram(chart, drawing.bins));
document.querySelectorAll("#curve .chart").forEach((chart, i) => drawCurve(/** @type {SVGElement} */ (chart), drawing.curves[i]));
document.querySelectorAll("#diagram .chart").forEach((chart, i) => drawDiagram(chart, drawing.diagrams[i]));
