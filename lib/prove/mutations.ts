import { isThenable } from '../base/time-limit.ts';
import { falseAddresses, falseCopies, falseKeys, falseValuesOf, isAddress } from './false-values.ts';
import type { Hints } from './then-code.ts';
import { type FalseValue, isData, isObject, kindOf, type Mutation, type Read } from './values.ts';

const ASKS_FOR_PRESENCE =
  /undefined|void 0|null|\bexists?\b|Defined|typeof|\.an?\(|\.any(?:thing)?\(|\.is(?:String|Number|Array|Boolean)\b|InstanceOf/i;
const ASKS_FOR_NO_ERROR = /doesNot(?:Throw|Reject)|not\.(?:to\.)?(?:be\.)?(?:toThrow|throw|reject)|resolves|fulfilled/;
const ASKS_FOR_DIFFERENCE = /not|!=/i;

const ASKS_FOR_ABSENCE =
  /(?:assert|ok|if) ?\(!(?!!)|\.not\.|doesNotMatch|\.not[A-Z]|,\s*(?:false|-1)\)|\(false\)|Falsy/;

const MISSING: FalseValue = { replace: () => undefined, words: 'was missing' };

/** A locator is there whether or not the page has what it stands for. */
const isLocator = (value: object) => 'waitFor' in value && 'locator' in value;

/** Whether the then's code, text or parameters have this very value. */
function isNamed({ value }: Read, { texts, numbers }: Hints): boolean {
  if (typeof value === 'string') return texts.some((text) => value.includes(text));
  return typeof value === 'number' && numbers.includes(value);
}

function ofObject(read: Read, value: object, hints: Hints): FalseValue[] {
  // To take these away would prove a then that takes them for true.
  if (isThenable(value)) return read.isUsed ? [] : [{ replace: () => Promise.resolve(false), words: 'gave false' }];
  if (typeof value === 'function') {
    if (read.isLeftAlone) return [{ replace: () => () => false, words: 'was another function' }];
    return read.isUsed ? [] : [{ replace: () => () => false, words: 'gave false' }];
  }
  if (isLocator(value)) return [];

  const own = falseValuesOf(read, value, hints);
  const keys = [...read.asked].filter((key) => hints.names.has(key));
  const isOnlyThere = own.length === 0 && !read.isUsed;
  return [
    ...own,
    ...(read.isLeftAlone && isData(value) ? falseCopies(read, value, hints) : []),
    ...falseKeys(value, read.isListed ? [...keys, 'other', ...hints.texts] : keys),
    ...(isOnlyThere ? [MISSING] : []),
  ];
}

/**
 * Whether a then seems to check that one of its texts is absent from something that cannot be watched. Only an empty or
 * shorter text would be sure to fail it, and it is given none.
 */
export function checksUnwatchedAbsence(reads: readonly Read[], code: string): boolean {
  const hasText = reads.some(({ value }) => typeof value === 'string');
  return hasText && reads.every(({ isInput }) => isInput) && ASKS_FOR_ABSENCE.test(code);
}

/** For a check that two values differ. */
function likeEarlier(read: Read, earlier: readonly Read[]): FalseValue[] {
  const isAlike = ({ value }: Read) => kindOf(value) === kindOf(read.value) && value !== read.value;
  const isPlain = (other: Read) => typeof other.value !== 'function' && !isThenable(other.value);
  return earlier
    .filter((other) => isAlike(other) && isPlain(other) && !read.key.startsWith(other.key))
    .filter((other) => !falseAddresses(other, other.value))
    .slice(-2)
    .map(({ key, label }) => ({ replace: (value, at) => at(key) ?? value, words: `was the same as \`${label}\`` }));
}

function falseValuesFor(read: Read, earlier: readonly Read[], hints: Hints): FalseValue[] {
  const { value } = read;
  if (read.threw) return [{ throws: false }];

  // Assertion libraries ask every object for keys that it does not have.
  const isProbe = value === undefined && !read.isResult && (read.name === 'then' || !hints.names.has(read.name));
  if (isProbe) return [];

  const own = isObject(value) ? ofObject(read, value, hints) : falseValuesOf(read, value, hints);
  const throwing = read.isResult && ASKS_FOR_NO_ERROR.test(hints.code) ? [{ throws: true }] : [];
  const isSpecial = typeof value === 'function' || isThenable(value) || (isObject(value) && isLocator(value));
  if (isSpecial || falseAddresses(read, value)) return [...throwing, ...own];

  const mayLack = value !== undefined && !read.isUsed && !own.includes(MISSING) && ASKS_FOR_PRESENCE.test(hints.code);
  return [
    ...throwing,
    ...own.slice(0, 1),
    ...(ASKS_FOR_DIFFERENCE.test(hints.code) ? likeEarlier(read, earlier) : []),
    ...own.slice(1),
    ...(mayLack ? [MISSING] : []),
  ];
}

/** Whether `given` has all the items of `value`, and no text in it is empty or could be a path above the true one. */
function isNoShorter(given: unknown, value: unknown): boolean {
  if (isData(value)) {
    return isObject(given) && Object.entries(value).every(([key, part]) => isNoShorter(Reflect.get(given, key), part));
  }
  if (given === value) return true;
  if (typeof value !== 'string') return given !== undefined;
  if (typeof given !== 'string') return false;

  const namesIn = (path: string) => path.split(/[\\/]/).filter((name) => name.trim() !== '' && name !== '.');
  if (given.startsWith(value)) return true;
  const goesUp = value.startsWith(given) || isAddress(given) || namesIn(given).includes('..');
  return !goesUp && namesIn(given).length >= Math.max(1, namesIn(value).length);
}

/**
 * For a parameter, a cell, a doc string or an example. A step often joins one to a folder or a URL, and an empty or
 * shorter text would then name all that is in that folder.
 */
function falseValuesForInput(read: Read, earlier: readonly Read[], hints: Hints): FalseValue[] {
  const { value } = read;
  const all = falseValuesFor(read, earlier, hints);
  if (typeof value === 'string' && !falseAddresses(read, value)) {
    const isNumberOrJson = /^\s*(?:[[{]|-?[\d.]+$)/.test(value);
    all.splice(isNumberOrJson ? 1 : 0, 0, { replace: (text: string) => `${text}-other` });
    all.push(...hints.neighbours.map((text) => ({ replace: () => text })));
  }

  return all.flatMap((falseValue) => {
    const { replace } = falseValue;
    if (!replace) return [falseValue];
    const safely: typeof replace = (actual, at) => {
      const given = replace(actual, at);
      return isNoShorter(given, actual) ? given : actual;
    };
    const changesIt = safely(value as never, (key) => earlier.find((other) => other.key === key)?.value) !== value;
    return changesIt ? [{ ...falseValue, replace: safely }] : [];
  });
}

/** How many turns the mutations of a value wait for those of likelier ones. */
function delayOf(read: Read, hints: Hints): number {
  if (read.threw || isNamed(read, hints)) return 0;
  if (read.value === undefined && read.isResult) return 3;

  const isLateItem = /\[(?:[3-9]|\d\d+)\]/.test(read.label);
  const isInCode = hints.names.has(read.name) || /^\d+$/.test(read.name);
  return 0.5 + (isLateItem ? 4 : 0) + (isInCode ? 0 : 1.5);
}

/** The mutations to try on a then that has read these values, the likeliest to fail it first. */
export function mutationsFor(reads: readonly Read[], hints: Hints): Mutation[] {
  const ranked = reads.flatMap((read, index) => {
    // Of two that are as likely, the later is nearer to the check.
    const delay = delayOf(read, hints) - index / (10 * reads.length);
    const earlier = reads.slice(Math.max(0, index - 20), index);
    const isInput = read.isInput || hints.examples.includes(read.key);
    const falseValues = (isInput ? falseValuesForInput : falseValuesFor)(read, earlier, hints);
    return falseValues.map((falseValue, turn) => ({ mutation: { ...falseValue, key: read.key }, rank: delay + turn }));
  });
  return ranked.sort((one, other) => one.rank - other.rank).map(({ mutation }) => mutation);
}
