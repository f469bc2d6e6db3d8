import { connect } from "./connection.ts";

export const SECONDS = Number(process.env.BENCH_SECONDS ?? 5);

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export const median = (values) => percentile(values, 0.5);

export async function timed(work) {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}

/** The median time of each piece of work. They take turns, so that a busy moment on the machine slows them alike. */
export async function medianTimes(rounds, ...works) {
  const times = works.map(() => []);
  for (let round = -Math.ceil(rounds / 4); round < rounds; round++) {
    for (const [at, work] of works.entries()) {
      const time = await timed(work);
      if (round >= 0) times[at].push(time);
    }
  }
  return times.map(median);
}

/** Calls a second, from clients that each send their next as soon as the last is answered. The first second warms up. */
export async function throughput(server, clients, call) {
  const connections = await Promise.all(Array.from({ length: clients }, () => connect(server)));
  const countFrom = performance.now() + 1000;
  const endAt = countFrom + SECONDS * 1000;
  let calls = 0;
  await Promise.all(
    connections.map(async (connection) => {
      while (performance.now() < endAt) {
        await call(connection);
        if (performance.now() > countFrom) calls++;
      }
    }),
  );
  return calls / ((performance.now() - countFrom) / 1000);
}

export function check(isRight, what) {
  if (!isRight) throw new Error(`The benchmark is void: ${what}.`);
}

function shown(value, unit = "") {
  const number = value.toLocaleString(
    "en",
    value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 2 },
  );
  return /^[a-z]{2}/i.test(unit) ? `${number} ${unit}` : number + unit;
}

/** Prints one row of the table. A target is `under` or `over`, a figure or, with `ofBaseline`, a ratio. */
export function report(work, figure, unit, { baseline, under, over, ofBaseline } = {}) {
  const judged = ofBaseline ? figure / baseline : figure;
  const limit = under ?? over;
  const isMet = !limit || (under ? judged <= under : judged >= over);
  const target = limit ? `${under ? "≤" : "≥"} ${shown(limit, ofBaseline ? "x" : unit)}` : "";
  const beside = baseline === undefined ? "" : `${shown(baseline, unit)} (${(figure / baseline).toFixed(2)}x)`;
  console.log(`| ${work} | ${shown(figure, unit)} | ${beside} | ${target}${isMet ? "" : ", missed"} |`);
}
