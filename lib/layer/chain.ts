import type { LayerNode, Resources } from './definition.ts';

const chains = new WeakMap<LayerNode, ReadonlySet<LayerNode>>();

/** A layer's bases, depth first and left to right, each once, and then the layer itself. */
export function chainOf<Node extends LayerNode>(layer: Node): ReadonlySet<Node> {
  let chain = chains.get(layer);
  if (!chain) {
    chain = new Set([...layer.bases.flatMap((base) => [...chainOf(base)]), layer]);
    chains.set(layer, chain);
  }
  return chain as ReadonlySet<Node>;
}

function related(one: LayerNode, other: LayerNode): boolean {
  const others = chainOf(other);
  for (const layer of chainOf(one)) if (others.has(layer)) return true;
  return false;
}

/** A layer together with the related layers beneath it. It may stay up between two chains that both hold it. */
export interface Placement<Node extends LayerNode = LayerNode> {
  readonly id: number;
  readonly layer: Node;
}

/** Gives each chain as placements. Two chains share a placement object where that layer may stay up between them. */
export class Placements<Node extends LayerNode> {
  readonly #known = new WeakMap<Node, Map<string, Placement<Node>>>();
  readonly #chains = new WeakMap<Node, readonly Placement<Node>[]>();
  #count = 0;

  of(top: Node | undefined): readonly Placement<Node>[] {
    if (!top) return [];
    const cached = this.#chains.get(top);
    if (cached) return cached;
    const chain: Placement<Node>[] = [];
    for (const layer of chainOf(top)) {
      const beneath = chain.filter((earlier) => related(earlier.layer, layer)).map(({ id }) => id);
      chain.push(this.#placement(layer, beneath.sort((a, b) => a - b).join()));
    }
    this.#chains.set(top, chain);
    return chain;
  }

  #placement(layer: Node, beneath: string): Placement<Node> {
    const known = this.#known.get(layer) ?? new Map<string, Placement<Node>>();
    const placement = known.get(beneath) ?? { id: this.#count++, layer };
    this.#known.set(layer, known.set(beneath, placement));
    return placement;
  }
}

/**
 * What `viewer` sees, given what each layer that is up provides, in the order of the running chain.
 * A key belongs to the first layer in the viewer's own chain that has it. The last layer that builds on that owner
 * and has the key too shadows it, even if that layer is outside the viewer's chain.
 */
export function visibleTo(viewer: LayerNode, provided: ReadonlyMap<LayerNode, Resources>): Resources {
  const owners = new Map<string, LayerNode>();
  for (const layer of chainOf(viewer)) {
    for (const key of Object.keys(provided.get(layer) ?? {})) if (!owners.has(key)) owners.set(key, layer);
  }
  const visible = new Map<string, unknown>();
  for (const [layer, resources] of provided) {
    for (const key of Object.keys(resources)) {
      const owner = owners.get(key);
      if (owner && chainOf(layer).has(owner)) visible.set(key, resources[key]);
    }
  }
  return Object.fromEntries(visible);
}
