/** Each file that was loaded, with the files that import it. */
export type Importers = ReadonlyMap<string, ReadonlySet<string>>;

/**
 * The changed files, and all that import them, however indirectly. The story files among those are the affected ones.
 * Files must be spelled as they are in the graph.
 */
export function affectedBy(changed: Iterable<string>, importers: Importers): Set<string> {
  const affected = new Set(changed);
  // A set's iterator also visits what is added on the way.
  for (const file of affected) {
    for (const importer of importers.get(file) ?? []) affected.add(importer);
  }
  return affected;
}
