import type { Verdict } from '../../catalogue/progress.ts';
import type { ReportData, StoryReport, TestReport } from '../report-data.ts';
import { commonPrefixLength, epicNames, shortIds, titleAfterId } from './names.ts';
import type { Change } from './navigation.ts';

/** The map tells a pass that is unproven from any other. */
export type MapStatus = Verdict | 'unproven';

const mapStatusOf = ({ status, proof }: TestReport): MapStatus =>
  status === 'pass' && proof?.verdict === 'unproven' ? 'unproven' : status;

/** A part of the map: everything, an epic, a story, a scenario, or a range of them where there are too many to draw. */
export interface Region {
  /** Its whole name. */
  readonly label: string;
  /** What its tile shows, after the id if it is a story. */
  readonly title: string;
  readonly points: number;
  readonly completePoints: number;
  /** Its points by status, each scenario having an equal share of its story's. */
  readonly shares: Partial<Record<MapStatus, number>>;
  /** How much of the share of `pass` lies in complete stories. */
  readonly completePasses: number;
  readonly children: readonly Region[];
  readonly story?: StoryReport;
  readonly isRange?: boolean;
  /** What it opens, if it has nothing inside. */
  readonly opens?: Change;
}

const MOST_CHILDREN = 300;
const RANGES = 24;

/** A range is named after its ends, so that a reader can tell which one holds a story. */
function rangeOf(parts: readonly Region[], start: number): Region {
  const [first, last] = [parts[0]!, parts.at(-1)!];
  const range = { ...regionOf(`${start + 1}–${start + parts.length}, from ${first.label}`, parts), isRange: true };
  if (!first.story || !last.story || first === last) return range;

  const [from = '', to = ''] = shortIds([first.story, last.story]);
  const end = to.slice(commonPrefixLength(from, to));
  const title = `${from} to ${/^\d+$/.test(end) ? end : to}`;
  return { ...range, label: `${first.story.id} to ${last.story.id}`, title };
}

function regionOf(label: string, parts: readonly Region[]): Region {
  let children = parts.filter(({ points }) => points > 0);
  if (children.length > MOST_CHILDREN) {
    const all = children;
    const size = Math.ceil(all.length / RANGES);
    children = Array.from({ length: Math.ceil(all.length / size) }, (_, at) =>
      rangeOf(all.slice(at * size, (at + 1) * size), at * size),
    );
  }
  const shares: Region['shares'] = {};
  let [points, completePoints, completePasses] = [0, 0, 0];
  for (const child of children) {
    points += child.points;
    completePoints += child.completePoints;
    completePasses += child.completePasses;
    for (const status in child.shares)
      shares[status as MapStatus] = (shares[status as MapStatus] ?? 0) + child.shares[status as MapStatus]!;
  }
  return { label, title: label, points, completePoints, shares, completePasses, children };
}

function regionOfStory(story: StoryReport): Region {
  const { id, points = 1, complete, problem, entries } = story;
  const required = entries.filter(({ status }) => status !== 'superfluous');
  const lacking = problem !== undefined || required.length === 0;
  const share = points / (required.length + Number(lacking));
  const leaf = (label: string, status: MapStatus, scenario: string): Region => ({
    label,
    title: label,
    points: share,
    completePoints: 0,
    shares: { [status]: share },
    completePasses: complete && status === 'pass' ? share : 0,
    children: [],
    opens: { story: id, scenario },
  });
  const leaves = required.map((entry) => leaf(entry.name, mapStatusOf(entry), entry.name));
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
