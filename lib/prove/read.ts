/** Where a then found a value. */
export interface Path {
  /** The same in every run of the scenario. */
  readonly key: string;
  /** As the user would write it: `reply.status`. */
  readonly label: string;
  /** The property or method that gave it. */
  readonly name: string;
  /** It is held by a layer or a set-up, and was not made by a step or a call. */
  readonly isOfLayer?: boolean;
  /** It is a parameter, the table or the doc string, or a part of one. */
  readonly isInput?: boolean;
  readonly isResult?: boolean;
}

/** A value that a then got, and what it did with it. */
export interface Read extends Path {
  value: unknown;
  /** The call threw, or the promise was rejected. */
  threw?: boolean;
  /** It was called, awaited, or asked for something that it has. */
  isUsed?: boolean;
  /** Its keys were listed. */
  isListed?: boolean;
  /** It was handed over as it is, so there is no telling how it was used. */
  isLeftAlone?: boolean;
  /** The keys that it was asked whether it has. */
  readonly asked: Set<string>;
}

/** What to give a then in place of the value at `key`. */
export interface Lie {
  readonly key: string;
  /** Values such as ids differ from run to run, so it starts from the true one. `earlier` gives other reads' values. */
  readonly replace?: (value: never, earlier: (key: string) => unknown) => unknown;
  /** Makes a call throw, or keeps it from throwing. */
  readonly throws?: boolean;
  /** What follows the value's label, where "was" and the false value would not do. */
  readonly words?: string;
}

export type Falsehood = Omit<Lie, 'key'>;
