/** Prints the time of `work` alone, at its best of `rounds`. */
export async function inProcess(rounds, work) {
  let best = Infinity;
  let result;
  for (let round = 0; round < rounds; round++) {
    const start = performance.now();
    result = await work();
    best = Math.min(best, performance.now() - start);
  }
  console.log(`seconds ${best / 1000}`);
  return result;
}

export const repeat = (times, work) => () => Array.from({ length: times }, work).at(-1);
