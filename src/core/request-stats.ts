const BOUNDS_IN_SECONDS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10];
const METHODS = new Set(["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"]);

export type RequestStats = ReturnType<typeof createRequestStats>;

/** Running totals of the requests that this process has answered. */
export function createRequestStats() {
  const counts = new Map<string, { method: string; route: string; status: number; count: number }>();
  const buckets = BOUNDS_IN_SECONDS.map((bound): [bound: number, within: number] => [bound, 0]);
  const total = { seconds: 0, count: 0 };

  return {
    record(sentMethod: string, route: string, status: number, seconds: number): void {
      const method = METHODS.has(sentMethod) ? sentMethod : "OTHER";
      counts.getOrInsertComputed(`${method} ${route} ${status}`, () => ({ method, route, status, count: 0 })).count++;
      for (const bucket of buckets) if (seconds <= bucket[0]) bucket[1]++;
      total.seconds += seconds;
      total.count++;
    },
    counts: () => [...counts.values()],
    histogram: () => ({ buckets, ...total }),
  };
}
