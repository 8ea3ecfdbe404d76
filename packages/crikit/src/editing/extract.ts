import {
  type ByteSink,
  type Container,
  copySource,
  CrikitError,
  type JsonObject,
  type TaskOptions,
  type Writer,
} from '@crikit/core';
import { writeTo } from '@crikit/core/internal';
import { formOf } from '../encoding/original.js';
import type { ContainerOptions } from '../format.js';
import type { KeyedOptions } from '../keys/keyring.js';
import { noteEffectiveKeys } from '../keys/subkeys.js';
import { checkFacadeOptions } from '../option-rules.js';
import { FileNamer, KEPT_NAME, MANIFEST_NAME, splitExtension } from '../tree/file-names.js';
import { findNode } from '../tree/find-node.js';
import { openTree, type TreeInput, type TreeNode } from '../tree/node.js';
import { pathBelow } from '../tree/walk.js';
import { writeManifest } from './manifest.js';

/** The options of {@link planExtraction}. */
export interface ExtractOptions extends KeyedOptions {
  /** The entries to take, as {@link findNode} understands them. By default all, and a `crikit.json` with them. */
  entries?: readonly (string | number)[];
  /** Takes the bytes of entries that opening has to read anyway, by their `id`, so that they need not be read again. @internal */
  onBytes?: ContainerOptions['onBytes'];
}

/** What extracting a container comes to. Nothing is written until a file's writer is run. */
export interface Extraction {
  /** The files, under names that are unique and cannot leave the folder, with `/` after any folders. `crikit.json` is last, and has no size yet. */
  readonly files: readonly {
    readonly name: string;
    readonly size: number | null;
    readonly write: Writer;
    /** @internal */ readonly id?: string;
  }[];
  /** For each entry that is left out because the container cannot give all of it, the reason. */
  readonly damage: readonly CrikitError[];
}

/** More than this would make the manifest hard to open in an editor. */
const MAX_INLINE_BYTES = 4 << 20;

/**
 * Each entry's file, and how its sound is encoded, so that it can be imitated after that file has been overwritten.
 *
 * @param isKept Whether the bytes of a damaged entry are kept, so that it needs no file.
 */
async function describeFiles(root: TreeNode, isKept: boolean): Promise<Map<number | undefined, JsonObject>> {
  const files = new Map<number | undefined, JsonObject>();
  for (const child of await root.entryNodes()) {
    if (child.damage && isKept) continue;
    const sound = await formOf(child).catch((error: unknown) => {
      if (error instanceof CrikitError && error.code !== 'io') return undefined;
      throw error;
    });
    files.set(child.entry?.index, { file: pathBelow(root, child), sound });
  }
  return files;
}

/** The files from which a container is packed again, if it can be. */
async function packingFiles(root: TreeNode, container: Container, options: TaskOptions): Promise<Extraction['files']> {
  const skeleton = (await root.format())?.hasFixedEntries
    ? await (await import('./skeleton.js')).skeletonOf(root)
    : undefined;
  const layout = skeleton?.layout ?? container.layout?.bind(container);
  if (!layout) return [];
  const bytes = skeleton?.kept ?? container.kept?.();
  const apart = bytes && bytes.size > MAX_INLINE_BYTES ? bytes : undefined;
  const write: Writer = async (sink) => {
    const extras = { name: root.name, kept: apart ? KEPT_NAME : await bytes?.read(0, bytes.size) };
    await writeTo(
      sink,
      writeManifest(container.format, await layout(options), await describeFiles(root, bytes !== undefined), extras),
    );
  };
  return [
    ...(apart ? [{ name: KEPT_NAME, size: apart.size, write: (sink: ByteSink) => copySource(apart, sink) }] : []),
    { name: MANIFEST_NAME, size: null, write },
  ];
}

/** Lists the files that a container extracts to: its entries byte for byte, and a `crikit.json` that rebuilds it. */
export async function planExtraction(input: TreeInput, options: ExtractOptions = {}): Promise<Extraction> {
  checkFacadeOptions(options);
  const root = openTree(input, options);
  const container = options.entries ? null : await root.container(options);
  const chosen = new Set(container ? await root.entryNodes() : []);
  for (const selector of options.entries ?? []) chosen.add(await findNode(root, selector, options));
  noteEffectiveKeys([...chosen], options);

  const files: Extraction['files'][number][] = [];
  const damage: CrikitError[] = [];
  const namer = new FileNamer();
  function add(node: TreeNode, name: string): void {
    const { source } = node;
    if (node.damage) damage.push(node.damage);
    else files.push({ name, id: node.entry?.id, size: source.size, write: (sink) => copySource(source, sink) });
  }
  for (const node of chosen) {
    if (node.isFolder && !node.owner) throw new CrikitError('argument', `${node.path} is a folder`);
    // Entries of different containers may have one name.
    const name = container ? pathBelow(root, node) : namer.take(...splitExtension(node.name));
    if (!node.isFolder) add(node, name);
    else
      for (const inner of (await node.owner?.entryNodes()) ?? [])
        if (inner.trail.includes(node)) add(inner, `${name}/${pathBelow(node, inner)}`);
  }
  return { files: container ? [...files, ...(await packingFiles(root, container, options))] : files, damage };
}
