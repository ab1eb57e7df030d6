// What a then's step says and its closure never reads. The then passes whatever that part says.

import type { BuiltStep } from '../story/definition.ts';
import { shows } from '../story/outline.ts';
import type { Table } from '../story/step.ts';
import type { Test } from '../story/test.ts';
import { codeOf, unusedInputsOf } from './then-code.ts';
import { shown } from './values.ts';
import type { WatchedThen } from './watched-then.ts';
import { pathTo, type Watcher } from './watcher.ts';

/** Whether the then read the value at the end of `names`, or passed on something that holds it. */
type ReadCheck = (root: string, ...names: string[]) => boolean;

function readCheckOf({ reads, passedOn }: Watcher, unusedKeys: ReadonlySet<string>): ReadCheck {
  return (root, ...names) => {
    let read = reads.get(root);
    for (const name of names) {
      if (!read || unusedKeys.has(read.name)) return false;
      if (read.isLeftAlone || passedOn.has(read.key)) return true;
      read = reads.get(pathTo(read, name).key);
    }
    return read !== undefined && !unusedKeys.has(read.name);
  };
}

function unreadOfTable(table: Table, wasRead: ReadCheck): string[] {
  if (!wasRead('tools table') && !wasRead('tools records')) return ['its table'];

  const [header = [], ...rows] = table;
  const isRead = (name: string, column: number) =>
    rows.some(
      (_, row) => wasRead('tools records', `${row}`, name) || wasRead('tools table', `${row + 1}`, `${column}`),
    );
  const unread = rows.length === 0 ? [] : header.filter((name, column) => !isRead(name, column));
  return unread.map((name) => `the column ${shown(name)}`);
}

/** Names each parameter, example value, table column or doc string that a then did not read in its unchanged try. */
export function unreadInputs({ row = {} }: Test, step: BuiltStep, { watcher, parameters }: WatchedThen): string[] {
  // A parameter is a plain argument, so only the code can show that it is not used. The context comes before them.
  const unused = unusedInputsOf(codeOf(step));
  const unread = parameters
    .filter((value, index) => value !== undefined && value !== null && unused.hasArgument(index + 1))
    .map((value) => `the parameter ${shown(value)}`);
  if (watcher.isFull) return unread;

  const wasRead = readCheckOf(watcher, unused.keys);
  const examples = step.origin ? [] : Object.keys(row).filter((key) => shows(step, key) && !wasRead(key));
  unread.push(...examples.map((key) => `the example <${key}>`));
  if (step.table) unread.push(...unreadOfTable(step.table, wasRead));
  if (step.docString !== undefined && !wasRead('tools docString')) unread.push('its doc string');
  return unread;
}
