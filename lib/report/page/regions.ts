import type { Verdict } from '../../catalogue/progress.ts';
import type { ReportData, StoryReport, TestReport } from '../report-data.ts';
import { epicNames, sharedOpening, shortIds, titleAfterId } from './names.ts';
import type { Change } from './navigation.ts';

/** The map tells a pass that is unproven from any other. */
export type Shade = Verdict | 'unproven';

const shadeOf = ({ status, proof }: TestReport): Shade =>
  status === 'pass' && proof?.verdict === 'unproven' ? 'unproven' : status;

/** A part of the map: everything, an epic, a story, a scenario, or a stretch of too many of one of those. */
export interface Region {
  /** Its whole name. */
  readonly label: string;
  /** What its tile shows, after the id if it is a story. */
  readonly title: string;
  readonly points: number;
  readonly completePoints: number;
  /** Its points by status, each scenario having an equal share of its story's. */
  readonly shares: Partial<Record<Shade, number>>;
  /** How much of the share of `pass` lies in complete stories. */
  readonly completePasses: number;
  readonly children: readonly Region[];
  readonly story?: StoryReport;
  readonly isStretch?: boolean;
  /** What it opens, if it has nothing inside. */
  readonly opens?: Change;
}

const MOST_CHILDREN = 300;
const STRETCHES = 24;

/** A stretch is named after its ends, so that a reader can tell which one holds a story. */
function stretchOf(parts: readonly Region[], start: number): Region {
  const [first, last] = [parts[0]!, parts.at(-1)!];
  const stretch = { ...regionOf(`${start + 1}–${start + parts.length}, from ${first.label}`, parts), isStretch: true };
  if (!first.story || !last.story || first === last) return stretch;

  const [from = '', to = ''] = shortIds([first.story, last.story]);
  const end = to.slice(sharedOpening(from, to));
  const title = `${from} to ${/^\d+$/.test(end) ? end : to}`;
  return { ...stretch, label: `${first.story.id} to ${last.story.id}`, title };
}

function regionOf(label: string, parts: readonly Region[]): Region {
  let children = parts.filter(({ points }) => points > 0);
  if (children.length > MOST_CHILDREN) {
    const all = children;
    const size = Math.ceil(all.length / STRETCHES);
    children = Array.from({ length: Math.ceil(all.length / size) }, (_, at) =>
      stretchOf(all.slice(at * size, (at + 1) * size), at * size),
    );
  }
  const shares: Region['shares'] = {};
  let [points, completePoints, completePasses] = [0, 0, 0];
  for (const child of children) {
    points += child.points;
    completePoints += child.completePoints;
    completePasses += child.completePasses;
    for (const status in child.shares)
      shares[status as Shade] = (shares[status as Shade] ?? 0) + child.shares[status as Shade]!;
  }
  return { label, title: label, points, completePoints, shares, completePasses, children };
}

function regionOfStory(story: StoryReport): Region {
  const { id, points = 1, complete, problem, entries } = story;
  const required = entries.filter(({ status }) => status !== 'superfluous');
  const lacking = problem !== undefined || required.length === 0;
  const share = points / (required.length + Number(lacking));
  const leaf = (label: string, status: Shade, scenario: string): Region => ({
    label,
    title: label,
    points: share,
    completePoints: 0,
    shares: { [status]: share },
    completePasses: complete && status === 'pass' ? share : 0,
    children: [],
    opens: { story: id, scenario },
  });
  const leaves = required.map((entry) => leaf(entry.name, shadeOf(entry), entry.name));
  if (lacking) leaves.push(leaf(problem === undefined ? 'No criteria' : 'Unreadable criteria', 'pending', ''));
  const title = titleAfterId(story);
  return { ...regionOf(`${id} ${title}`.trim(), leaves), title, points, completePoints: complete ? points : 0, story };
}

export function regionsOf(report: ReportData): Region {
  const names = epicNames(report);
  const epics = report.epics.map(({ stories }, at) =>
    regionOf(names[at]!, stories.filter(({ kind }) => kind === 'requirement').map(regionOfStory)),
  );
  return regionOf('All epics', epics);
}
