// Draws the state that Monitor.java makes. Text goes in through textContent alone, so a file's name stays text.
"use strict";

const POLL_MS = 500;
const LEGEND_PX = 26;
const LEAST_PLOT_PX = 60;
const byId = (id) => document.getElementById(id);
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const known = (value) => value !== null && value !== undefined;
const fixed = (value, digits, unit) => (known(value) ? `${value.toFixed(digits)} ${unit}` : "\u2014");
const count = (value) => value.toLocaleString("en");
const brief = (value) => String(Number(value.toPrecision(4)));
const element = (tag, className, text) => Object.assign(document.createElement(tag), { className, textContent: text ?? "" });

let state = JSON.parse(byId("state").textContent);
const rateUnit = state.rate >= 2e6 ? [1e6, " MHz"] : known(state.rate) ? [1e3, " kHz"] : [1, ""];
const timeLabel = (time) => (known(state.rate) ? `${brief(time)} s` : count(time));

function line(label, name, extra = {}) {
  return { label, stroke: colour(name), width: 2, spanGaps: true, points: { show: false }, ...extra };
}

const dashed = (label, name) => line(label, name, { width: 1.5, dash: [7, 5] });
const dotted = (label, name) => line(label, name, { width: 1.5, dash: [2, 3] });
const dots = (label, name) => line(label, name, { swatch: colour(name), paths: () => null, points: { show: true, size: 4, fill: colour(name) } });
const bars = (label, name, fill) =>
  line(label, name, { width: 0, swatch: colour(name) + fill, fill: colour(name) + fill, fillTo: -200, paths: uPlot.paths.bars({ size: [0.6, 60] }), points: { show: false } });

// A range at least `span` tall, so that a steady value looks steady.
const atLeast = (span) => (chart, low, high) => {
  const pad = Math.max((span - (high - low)) / 2, 0.08 * (high - low));
  return known(low) ? [low - pad, high + pad] : [0, span];
};

function chart(id, series, { x = {}, y = {}, xAxis = {}, yAxis = {} }) {
  const axis = { stroke: colour("dim"), grid: { stroke: colour("line"), width: 1 }, ticks: { show: false } };
  const options = {
    width: 100,
    height: 100,
    cursor: { show: false },
    legend: { markers: { dash: (plot, k) => (plot.series[k].dash ? "dashed" : "solid"), fill: (plot, k) => plot.series[k].swatch } },
    scales: { x: { time: false, ...x }, y },
    axes: [{ ...axis, size: 26, space: 70, ...xAxis }, { ...axis, size: 52, space: 26, ...yAxis }],
    series: [{}, ...series],
  };
  const plot = new uPlot(options, [[], ...series.map(() => [])], byId(id));
  // The legend's height follows the width that the plot is given, so both are watched.
  const legend = byId(id).querySelector(".u-legend");
  const sizes = new ResizeObserver(() => {
    const height = byId(id).clientHeight - Math.max(LEGEND_PX, legend.offsetHeight);
    plot.setSize({ width: byId(id).clientWidth, height: Math.max(LEAST_PLOT_PX, height) });
  });
  [byId(id), legend].forEach((part) => sizes.observe(part));
  return plot;
}

const overTime = (y) => ({ y, x: { range: () => [0, state.elapsed || 1] }, xAxis: { values: (plot, ticks) => ticks.map(timeLabel) } });
const overBand = (y) => ({ y, xAxis: { values: (plot, ticks) => ticks.map((tick) => brief(tick) + rateUnit[1]) } });
// 0, 90, 99, 99.9 and 99.99 lie at equal steps.
const nines = (percentile) => -Math.log10(1 - percentile / 100);

// What the terminals say comes first; only the simulator can look into them otherwise.
const heard = state.reports ? "reported" : state.simulated ? "measured" : null;

const baselines = state.taps > 1 ? [] : [["direct", "dim"], ["zero-forcing", "link2"], ["matched", "other"]];

const charts = {
  sinr: chart("sinr-plot", [
    // Wider, since both links are usually on one target.
    line("1 designed", "link1", { width: 4 }), line("2 designed", "link2"),
    dotted("1 expected", "link1"), dotted("2 expected", "link2"), dashed("target 1", "link1"), dashed("target 2", "link2"),
    ...(heard ? [dots(`1 ${heard}`, "link1"), dots(`2 ${heard}`, "link2")] : []),
  ], overTime({ range: atLeast(4) })),
  power: chart("power-plot", [
    ...baselines.map(([name, shade]) => line(name, shade, { width: 1 })),
    line(`sent (${state.solver})`, "good"), dashed("limit", "bad"),
  ], overTime({ range: atLeast(6) })),
  correlation: chart("correlation-plot", [line("squared cosine of h1 and h2", "other")], overTime({ range: [0, 1] })),
  antennas: chart("antenna-plot", [bars("level", "link1", "aa"), bars("noise", "dim", ""), bars("clipping", "bad", "")], {
    x: { range: [-0.6, state.antennas - 0.4] },
    y: { range: (plot, low, high) => [Math.min(-60, (low ?? 0) - 10), Math.max(0, high ?? 0)] },
    xAxis: { space: 24, incrs: [1, 2, 4, 8, 16], grid: { show: false } },
  }),
  spectrum: chart("spectrum-plot", [line("mean of the antennas", "good", { fill: colour("good") + "22", fillTo: -300 })],
    overBand({ range: atLeast(20) })),
  bandSinr: chart("band-sinr-plot", [line("link 1", "link1", { width: 4 }), line("link 2", "link2")], overBand({ range: atLeast(4) })),
  bandPower: chart("band-power-plot", [line("latest design", "good")], overBand({ range: atLeast(6) })),
  turnaround: chart("turnaround-plot", [line("turnaround", "link1"), dashed("deadline", "bad")], {
    y: { distr: 3 },
    xAxis: { splits: () => [nines(50), 1, 2, 3, 4, 5], values: () => ["50", "90", "99", "99.9", "99.99", ""] },
    yAxis: { grid: { show: false }, filter: (plot, ticks) => ticks.map((tick) => (Math.log10(tick) % 1 === 0 ? tick : null)), size: 72 },
  }),
};

function setTile(id, value, note, bad) {
  byId(id).textContent = value;
  byId(id).className = bad ? "bad" : "";
  byId(`${id}-note`).textContent = note;
}

function drawTiles() {
  const { counters, targets } = state;
  state.links.forEach((link, i) => {
    const kind = ["reported", "expected", "designed"].find((name) => known(link[`${name}_sinr_db`])) ?? "designed";
    const outage = { reported: link.outage, expected: link.expected_outage }[kind];
    const others = ["expected", "designed"].filter((name) => name !== kind && known(link[`${name}_sinr_db`]));
    const first = kind + (known(outage) ? `, outage ${(100 * outage).toFixed(1)}%` : "");
    const second = others.map((name) => `${name} ${link[`${name}_sinr_db`].toFixed(1)}`);
    const note = `${first}\n${[...second, ...(known(targets[i]) ? [`target ${targets[i]}`] : [])].join(", ")}`;
    setTile(`sinr${i + 1}`, fixed(link[`${kind}_sinr_db`], 1, "dB"), note, outage > 0.1);
  });
  document.querySelectorAll(".traffic").forEach((tile) => (tile.style.display = state.simulated ? "" : "none"));
  state.traffic.forEach(({ goodput_bps: goodput, per, rate }, i) => {
    const note = `${known(per) ? `${(100 * per).toFixed(1)}% of packets lost` : "no packets"}\n${rate === "none" ? "no coding" : (rate ?? "")}`;
    setTile(`goodput${i + 1}`, goodput < 1e6 ? fixed(goodput / 1e3, 0, "kbit/s") : fixed(goodput / 1e6, 1, "Mbit/s"), note, per > 0.2);
  });
  setTile("power", fixed(state.power, 1, "dBFS"), known(state.limit) ? `limit ${fixed(state.limit, 1, "dBFS")}` : "no limit");
  // The newest frames have no outcome yet.
  const settled = Object.entries(counters).reduce((sum, [name, value]) => sum + (name.startsWith("frames_") ? value : 0), 0);
  const share = state.framed && settled > 0 ? Math.floor((1000 * counters.frames_relayed) / settled) / 10 : null;
  const frames = state.framed ? `${count(counters.frames_relayed)} of ${count(settled)}` : "the whole recording is relayed";
  setTile("frames", fixed(share, 1, "%"), frames, known(share) && share < 95);
  const p99 = state.turnaround[state.percentiles.indexOf(99)];
  const deadline = known(state.deadline) ? `deadline ${fixed(state.deadline, 0, "\u00b5s")}` : "no deadline";
  setTile("turn", fixed(p99, 0, "\u00b5s"), `worst ${state.worst.toFixed(0)}, ${deadline}`, known(state.deadline) && p99 > state.deadline);
}

function drawCharts() {
  // A lone update holds to the end, and is drawn as a line.
  const held = ([name, values]) => [name, [values[0], name === "time" ? state.elapsed : values[0]]];
  const trend = state.trend.time.length === 1 ? Object.fromEntries(Object.entries(state.trend).map(held)) : state.trend;
  const level = (value) => trend.time.map(() => value);
  const points = heard ? [trend[`${heard}1`], trend[`${heard}2`]] : [];
  charts.sinr.setData([trend.time, trend.sinr1, trend.sinr2, trend.expected1, trend.expected2, ...state.targets.map(level), ...points]);
  charts.power.setData([trend.time, ...baselines.map(([name]) => trend[name]), trend.power, level(state.limit)]);
  charts.correlation.setData([trend.time, trend.correlation]);
  const clipping = state.levels.map((value, m) => (state.clipped[m] > 0 ? value : null));
  charts.antennas.setData([state.levels.map((value, m) => m), state.levels, state.noises, clipping]);
  const span = (state.rate ?? 1) / rateUnit[0];
  charts.spectrum.setData([state.spectrum.map((value, bin) => (bin / state.spectrum.length - 0.5) * span), state.spectrum]);
  const band = state.band.frequencies.map((frequency) => frequency * span);
  charts.bandSinr.setData([band, state.band.sinr1, state.band.sinr2]);
  charts.bandPower.setData([band, state.band.power]);
  const turnaround = state.turnaround.map((us) => Math.max(us, 1));
  charts.turnaround.setData([state.percentiles.map(nines), turnaround, state.percentiles.map(() => state.deadline)]);
}

function drawConstellations() {
  const box = byId("constellations");
  const [width, height] = [box.clientWidth, box.clientHeight];
  const canvas = Object.assign(box.firstElementChild, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  canvas.style.width = `${width}px`;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  if (state.constellations.length === 0) {
    Object.assign(pen, { fillStyle: colour("dim"), font: "13px sans-serif", textAlign: "center" });
    pen.fillText("Known only on the simulated testbed", width / 2, height / 2);
  }
  const half = Math.min(width / 4 - 4, height / 2 - 4);
  state.constellations.forEach((symbols, i) => {
    const [x, y] = [(width * (1 + 2 * i)) / 4, height / 2 + 2];
    pen.fillStyle = colour("line");
    pen.fillRect(x - half, y, 2 * half, 1);
    pen.fillRect(x, y - half, 1, 2 * half);
    pen.fillStyle = colour(`link${i + 1}`) + "bb";
    for (let j = 0; j < symbols.length; j += 2) {
      pen.fillRect(x + (symbols[j] * half) / 1.5 - 1, y - (symbols[j + 1] * half) / 1.5 - 1, 2.5, 2.5);
    }
  });
}

function drawFaults() {
  const lanes = [...new Set(state.faults.map((fault) => fault.cause))].map((cause) => {
    const faults = state.faults.filter((fault) => fault.cause === cause);
    const track = element("div", cause === "calibrating" ? "track planned" : "track");
    for (const fault of faults) {
      const mark = track.appendChild(element("i", ""));
      mark.style.left = `min(${(100 * fault.from) / state.elapsed}%, 100% - 3px)`;
      mark.style.width = `${(100 * (fault.to - fault.from)) / state.elapsed}%`;
      mark.title = `${timeLabel(fault.from)}: ${fault.count} ${fault.description}`;
    }
    const lane = element("div", "lane");
    lane.append(element("span", "", `${cause} (${count(faults.reduce((sum, fault) => sum + fault.count, 0))})`), track);
    return lane;
  });
  const scale = element("div", "lane");
  scale.append(element("span", ""), element("div", "scale"));
  scale.lastChild.append(...[0, 0.5, 1].map((part) => element("span", "", timeLabel(part * state.elapsed))));
  byId("timeline").replaceChildren(...(lanes.length > 0 ? [...lanes, scale] : [element("span", "good", "None")]));
  const advice = state.advice.map((text) => element("li", "", text));
  byId("advice").replaceChildren(...(advice.length > 0 ? advice : [element("li", "good", "Nothing")]));
}

function setStatus(text, className) {
  Object.assign(byId("status"), { textContent: text, className });
}

function draw() {
  document.title = `twrelay: ${state.title}`;
  byId("title").textContent = state.title;
  const rate = known(state.rate) ? `${brief(state.rate / 1e6)} MS/s` : "rate not given";
  byId("facts").textContent = [state.device, `${state.antennas} antennas`, ...(state.taps > 1 ? [`${state.taps} taps`] : []), rate, `${state.kernel} kernel`].join("  \u00b7  ");
  setStatus(`${state.running ? "live" : "finished"} \u00b7 ${timeLabel(state.elapsed)}`, state.running ? "good" : "");
  drawTiles();
  drawCharts();
  drawConstellations();
  drawFaults();
}

// Each request waits for the one before, so a slow browser asks less often.
async function poll() {
  try {
    state = await (await fetch("state.json", { signal: AbortSignal.timeout(5000) })).json();
    draw();
  } catch {
    setStatus("the relay has stopped or cannot be reached", "bad");
  }
  setTimeout(poll, POLL_MS);
}

// Without pilots the relay knows nothing of the band.
document.querySelectorAll(".band").forEach((section) => section.classList.toggle("unknown", !state.pilots));
draw();
new ResizeObserver(drawConstellations).observe(byId("constellations"));
if (document.body.dataset.live === "true") {
  setTimeout(poll, POLL_MS);
}
