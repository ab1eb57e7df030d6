import { InputError, quoted } from '../../base/input-error.ts';
import { KINDS } from '../../story/step.ts';
import type { Catalogue, Epic, Failure, Scenario, Step, Story } from '../model.ts';
import { xmlAttribute as attribute, NAME, xmlText } from './text.ts';

const IS_NAME = new RegExp(`^${NAME}$`);

type Kept = Readonly<Record<string, string>> | undefined;

/** A number in the file's own spelling, such as `3.0`, for as long as it has the same value. */
function numeric(name: string, value: number | undefined, kept: Kept): string {
  const spelt = kept?.[name];
  if (value === undefined) return attribute(name, spelt?.trim() === '' ? spelt : undefined);
  return attribute(name, spelt?.trim() && Number(spelt) === value ? spelt : value);
}

/** Adds the attributes that the model has no field for to those already written. */
function withKept(written: string, kept: Kept, handled?: readonly string[]): string {
  if (!kept) return written;
  let rest = '';
  for (const name of Object.keys(kept)) {
    if (!IS_NAME.test(name)) throw new InputError(`${quoted(name)} cannot be the name of an XML attribute.`);
    if (!handled?.includes(name) && !written.includes(` ${name}="`)) rest += attribute(name, kept[name]);
  }
  return written + rest;
}

const json = (name: string, value: object | undefined) => attribute(name, value && JSON.stringify(value));

const DURATION = ['duration'];

function step({ kind, text, duration, table, docString, attributes }: Step, margin: string): string {
  if (!KINDS.includes(kind)) throw new InputError(`A step is a given, when or then, and not ${quoted(String(kind))}.`);
  const written = numeric('duration', duration, attributes) + json('table', table) + attribute('docString', docString);
  return `${margin}<${kind}${withKept(written, attributes, DURATION)}>${xmlText(text)}</${kind}>\n`;
}

function failure({ step, cause, link, stack = '', attributes }: Failure): string {
  const written = attribute('step', step) + attribute('cause', cause) + attribute('link', link);
  return `        <failure${withKept(written, attributes)}>${xmlText(stack)}</failure>\n`;
}

function scenario(it: Scenario): string {
  const written =
    attribute('name', it.name) +
    attribute('testStatus', it.status) +
    attribute('testName', it.testName) +
    numeric('duration', it.duration, it.attributes) +
    attribute('defect', it.defect) +
    attribute('reason', it.reason) +
    attribute('tags', it.tags?.length ? it.tags.join(' ') : undefined) +
    attribute('criterion', it.criterion ? 'true' : undefined) +
    json('outline', it.outline);
  let xml = `      <scenario${withKept(written, it.attributes, DURATION)}>\n`;
  for (const each of it.steps) xml += step(each, '        ');
  if (it.failures) xml += it.failures.map(failure).join('');
  return `${xml}      </scenario>\n`;
}

function story(it: Story): string {
  const kept = it.attributes;
  const shortSpelling = kept?.resolution !== undefined && kept.requirementResolution === undefined;
  const resolution = shortSpelling ? 'resolution' : 'requirementResolution';
  const written =
    attribute('id', it.id) +
    attribute('title', it.title) +
    attribute('statement', it.statement) +
    numeric('points', it.points, kept) +
    attribute('priority', it.priority) +
    attribute('requirementStatus', it.status) +
    attribute(resolution, it.resolution) +
    attribute('link', it.link) +
    attribute('problem', it.problem) +
    attribute('required', it.required ? 'true' : undefined) +
    json('warnings', it.warnings);
  const children = it.steps.map((each) => step(each, '      ')).concat(it.scenarios.map(scenario));
  return `    <story${withKept(written, kept, ['points', resolution])}>\n${children.join('')}    </story>\n`;
}

function epic({ id, title, stories, attributes }: Epic): string {
  const written = attribute('id', id) + attribute('title', title);
  return `  <epic${withKept(written, attributes)}>\n${stories.map(story).join('')}  </epic>\n`;
}

/**
 * Writes a catalogue as well-formed XML 1.0. A character that XML cannot hold becomes U+FFFD.
 *
 * ```ts
 * > console.log(serializeCatalogue({ project: 'R&D', epics: [] }).trim())
 * <?xml version="1.0" encoding="UTF-8"?>
 * <requirementscatalogue project="R&amp;D">
 * </requirementscatalogue>
 * ```
 */
export function serializeCatalogue(catalogue: Catalogue): string {
  const { project, extractTime, testTime, warnings, epics, attributes } = catalogue;
  const written =
    attribute('project', project) +
    attribute('extractTime', extractTime) +
    attribute('testTime', testTime) +
    json('warnings', warnings);
  const root = `<requirementscatalogue${withKept(written, attributes)}>`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n${epics.map(epic).join('')}</requirementscatalogue>\n`;
}
