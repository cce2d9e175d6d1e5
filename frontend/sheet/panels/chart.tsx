import {
  Chart,
  type ChartConfiguration,
  Legend,
  LinearScale,
  LineElement,
  LogarithmicScale,
  PointElement,
  ScatterController,
  Tooltip,
} from "chart.js";
import { format } from "numfmt";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Plot, Series } from "../host";
import type { Work } from "../work";

Chart.register(ScatterController, LineElement, PointElement, LinearScale, LogarithmicScale, Legend, Tooltip);
Chart.defaults.font.size = 11;
Chart.defaults.color = "#333";

const DASHES = [[], [7, 3], [2, 2], [7, 3, 2, 3], [12, 4]];

/** A chart of the student's own columns. It is drawn again when `revision` changes. */
export function SheetChart({ plot, work, revision }: { plot: Plot; work: Work; revision: number }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const chart = useRef<Chart<"scatter">>(null);
  const [log, setLog] = useState(plot.log);
  useLayoutEffect(() => {
    const made = new Chart(canvas.current as HTMLCanvasElement, configuration(plot, log));
    chart.current = made;
    return () => made.destroy();
  }, [plot, log]);
  useLayoutEffect(() => {
    for (const [index, series] of plot.series.entries())
      Object.assign(chart.current?.data.datasets[index] ?? {}, { data: points(series, work, log) });
    chart.current?.update("none");
  }, [plot, log, work, revision]);
  return (
    <figure>
      <figcaption>
        <b title={plot.title}>{plot.title}</b>
        <label>
          <input type="checkbox" checked={log} onChange={() => setLog(!log)} /> log
        </label>
      </figcaption>
      <div>
        <canvas ref={canvas} role="img" aria-label={`${plot.title}: ${plot.yTitle} against ${plot.xTitle}`} />
      </div>
    </figure>
  );
}

/** A cell with no number leaves a gap. */
function points({ rows, x, y }: Series, work: Work, log: boolean) {
  return rows.flatMap((row) => {
    const [across, up] = [work.number(row, x), work.number(row, y)];
    return across === null ? [] : [{ x: across, y: up === null || (log && up <= 0) ? Number.NaN : up }];
  });
}

function label(value: number | string): string {
  const size = Math.abs(+value);
  return size && (size < 1e-3 || size >= 1e7)
    ? format("0.##E+0", +value).replace(".E", "E")
    : (+value).toLocaleString("en", { maximumSignificantDigits: 6 });
}

function configuration(plot: Plot, log: boolean): ChartConfiguration<"scatter"> {
  const lines = plot.series.filter((series) => !series.dots);
  const [min, max] = log === plot.log ? plot.yRange : [];
  const datasets = plot.series.map((series) => ({
    label: series.label,
    data: [],
    showLine: !series.dots,
    borderColor: series.colour,
    backgroundColor: series.colour,
    borderWidth: series.dots ? 0 : 2,
    borderDash: DASHES[lines.indexOf(series) % DASHES.length],
    pointRadius: series.dots ? 2 : 0,
    pointStyle: series.dots ? "circle" : "line",
    order: Number(series.dots),
  }));
  const axis = (text: string) => ({ title: { display: true, text, padding: 0 }, grid: { color: "#E3E6EA" } });
  const xLabel = plot.dates ? (value: number | string) => format("d mmm yy", +value) : label;
  return {
    type: "scatter",
    data: { datasets },
    options: {
      animation: false,
      parsing: false,
      maintainAspectRatio: false,
      interaction: { mode: "nearest", intersect: false },
      plugins: { legend: { labels: { usePointStyle: true, pointStyleWidth: 18, boxHeight: 5, padding: 5 } } },
      scales: {
        x: { ...axis(plot.xTitle), ticks: { callback: xLabel, maxRotation: 0 } },
        y: {
          ...axis(plot.yTitle),
          type: log ? "logarithmic" : "linear",
          min: min ?? undefined,
          max: max ?? undefined,
          ticks: { callback: label, maxTicksLimit: 6 },
        },
      },
    },
  };
}
