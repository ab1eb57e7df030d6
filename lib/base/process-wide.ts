/**
 * One value for the whole process: `initial`, unless another copy of corejet has given one under this name. Each bundle
 * has its own copy of a module, and tsx may load corejet twice, as a module and as CommonJS.
 */
export function processWide<Value extends object>(name: string, initial: Value): Value {
  const key = Symbol.for(`corejet.${name}`);
  const value: Value = Reflect.get(globalThis, key) ?? initial;
  Object.defineProperty(globalThis, key, { value, configurable: true });
  return value;
}
