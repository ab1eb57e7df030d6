interface Surroundings {
  readonly variables: NodeJS.ProcessEnv;
  readonly directory: string;
}

const present = (): Surroundings => ({ variables: { ...process.env }, directory: process.cwd() });

/** Makes those changes to the process that lead from one to the other. */
function move(from: Surroundings, to: Surroundings): void {
  for (const name of Object.keys({ ...from.variables, ...to.variables })) {
    const value = to.variables[name];
    if (value === from.variables[name]) continue;
    if (value === undefined) delete process.env[name];
    else process.env[name] = value;
  }
  if (from.directory !== to.directory) process.chdir(to.directory);
}

/** In a cold run, modules load before any layer has set a variable or changed the working directory. */
export class Environment {
  #bare?: Surroundings;

  async withoutLayers<Value>(load: () => Promise<Value>): Promise<Value> {
    const withLayers = present();
    const bare = this.#bare ?? withLayers;
    move(withLayers, bare);
    const loaded = await load();
    this.#bare = present();
    move(bare, withLayers);
    return loaded;
  }
}
