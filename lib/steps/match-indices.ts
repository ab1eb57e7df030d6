// The build gives this to Cucumber's expressions in place of the package regexp-match-indices. That imitates the flag
// `d`, which Node has, with a parser of regular expressions that every test process would have to load.
const withIndices = new WeakMap<RegExp, RegExp>();

export default function execWithIndices(regexp: RegExp, text: string): RegExpExecArray | null {
  if (!withIndices.has(regexp)) withIndices.set(regexp, new RegExp(regexp, `${regexp.flags}d`));
  return withIndices.get(regexp)!.exec(text);
}
