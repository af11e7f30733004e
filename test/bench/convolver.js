import { withPage } from "./chromium.js";
import { microseconds, printTable, times } from "./report.js";

export function liveConvolver() {
  return withPage(async (page, engine) => {
    const call = (name, ...args) =>
      page.evaluate(
        async ([key, values]) => (await import("/test/bench/convolver-race.js"))[key](...values),
        [name, args],
      );
    const results = await call("raceConvolverNode", 131072);
    printTable(
      `${engine}: stereo, 131072 taps, blocks of 128.`,
      ["Ours", "A block", "over ConvolverNode"],
      ["the convolver alone", "in its worklet"].map((name, index) => [
        name,
        microseconds(results[index].ms),
        times(results[index].ratio),
      ]),
    );
    const rows = [];
    for (const [name, options] of Object.entries({
      noise: {},
      "a decaying tail": { decaying: true },
      "a new filter every 0.5 s": { changing: true },
    })) {
      rows.push([name, ...(await call("blockTimes", 480000, options)).map((share) => `${(100 * share).toFixed(1)} %`)]);
    }
    printTable(
      `${engine}: stereo, 480000 taps. The share of a block's 2.67 ms.`,
      ["With", "Median", "99.9th percentile"],
      rows,
    );
  });
}
