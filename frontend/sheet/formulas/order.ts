// IronCalc computes by recursion, so a result that refers to the last row of a long table overflows the stack.

export type Graph = Map<string, { to: string; isCorner: boolean }[]>;

const DEEPEST = 25;

/** Cells to compute first, in order, so that no recursion goes deep; and a cell of each circle of references. */
export function steppingStones(graph: Graph): { stones: string[]; circular: Set<string> } {
  const stones: string[] = [];
  const circular = new Set<string>();
  const depths = new Map<string, number>();
  const onPath = new Map<string, number>();
  for (const start of graph.keys()) {
    // `corners` counts the ranges on the path: a circle through one may be harmless, as with INDEX.
    const path = depths.has(start) ? [] : [{ cell: start, next: 0, corners: 0 }];
    for (let step = path.at(-1); step; step = path.at(-1)) {
      onPath.set(step.cell, step.corners);
      const links = graph.get(step.cell) ?? [];
      const link = links[step.next++];
      if (link) {
        const corners = step.corners + Number(link.isCorner);
        if (onPath.get(link.to) === corners) circular.add(step.cell);
        if (!onPath.has(link.to) && !depths.has(link.to) && graph.has(link.to))
          path.push({ cell: link.to, next: 0, corners });
        continue;
      }
      const depth = 1 + Math.max(0, ...links.map(({ to }) => depths.get(to) ?? 0));
      if (depth >= DEEPEST) stones.push(step.cell);
      depths.set(step.cell, depth % DEEPEST);
      onPath.delete(step.cell);
      path.pop();
    }
  }
  return { stones, circular };
}
