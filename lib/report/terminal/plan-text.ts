import { counted, timeInWords } from '../../base/words.ts';
import { chainOf } from '../../layer/chain.ts';
import { type Costs, Estimate, type Layered } from '../../plan/estimate.ts';
import { groupsOf } from '../../plan/planner.ts';

interface PlannedGroup {
  readonly layer: string | null;
  readonly tests: number;
  /** The layers that come up for it. */
  readonly setUp: readonly string[];
}

/** What `corejet plan --json` prints. Times are in milliseconds. */
interface PlanOutline {
  readonly layers: readonly {
    readonly name: string;
    readonly bases: readonly string[];
    readonly cost: number;
    readonly exclusive: boolean;
    readonly isolated: boolean;
  }[];
  readonly workers: readonly { readonly time: number; readonly order: readonly PlannedGroup[] }[];
  readonly expectedTime: number;
}

export function outlineOf<Test extends Layered>(lanes: readonly Test[][], costs: Costs<Test>): PlanOutline {
  const estimate = new Estimate(costs);
  const tops = new Set(lanes.flat().map(({ layer }) => layer));
  const layers = new Set([...tops].flatMap((layer) => (layer ? [...chainOf(layer)] : [])));
  const orderOf = (lane: Test[]) =>
    groupsOf(lane, (test) => test.layer).map(({ layer, placements, tests }, at, groups) => {
      const before = groups[at - 1];
      const kept = before && estimate.canFollow(before.tests[0]!, tests[0]!) ? before.placements : [];
      const setUp = placements.filter((placement) => !kept.includes(placement)).map((it) => it.layer.name);
      return { layer: layer?.name ?? null, tests: tests.length, setUp };
    });
  return {
    layers: Array.from(layers, (layer) => ({
      name: layer.name,
      bases: layer.bases.map(({ name }) => name),
      cost: costs.ofLayer(layer),
      exclusive: Boolean(layer.exclusive),
      isolated: Boolean(layer.isolated),
    })),
    workers: lanes.map((lane) => ({ time: Math.round(estimate.time(lane)), order: orderOf(lane) })),
    expectedTime: Math.round(costs.startUp + estimate.finish(lanes)),
  };
}

export function planAsText({ layers, workers, expectedTime }: PlanOutline): string {
  const graph = layers.map(({ name, bases, cost, exclusive, isolated }) => {
    const notes = [timeInWords(cost), exclusive && 'exclusive', isolated && 'isolated'].filter(Boolean);
    return `  ${name}${bases.length > 0 ? ` on ${bases.join(', ')}` : ''} (${notes.join(', ')})`;
  });
  const groupLine = ({ layer, tests, setUp }: PlannedGroup) =>
    `  ${counted(tests, 'test')} on ${layer ?? 'no layer'}${setUp.length > 0 ? `, after setting up ${setUp.join(', ')}` : ''}`;
  const blocks = [
    ...(graph.length > 0 ? [['Layers', ...graph]] : []),
    ...workers.map(({ time, order }, index) => [`Worker ${index} (${timeInWords(time)})`, ...order.map(groupLine)]),
    [`Expected time: ${timeInWords(expectedTime)}, start-up included. Each run makes the estimate better.`],
  ];
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

export function planAsMermaid({ layers }: PlanOutline): string {
  const ids = new Map(layers.map(({ name }, index) => [name, `L${index}`]));
  const label = (text: string) => text.replace(/[^\p{L}\p{N} _.-]/gu, (character) => `#${character.codePointAt(0)};`);
  const lines = layers.flatMap(({ name, bases, cost }) => [
    `  ${ids.get(name)}["${label(name)}<br>${timeInWords(cost)}"]`,
    ...bases.map((base) => `  ${ids.get(base)} --> ${ids.get(name)}`),
  ]);
  return `${['flowchart BT', ...lines].join('\n')}\n`;
}
