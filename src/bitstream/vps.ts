// video_parameter_set_rbsp(), and the derivation of the output layer sets.

import { unlessInvalid } from './attempt.js';
import { BitReader, inRange, repeat } from './bit-reader.js';
import { readDpbParameters, readTiming } from './hrd.js';
import { readProfileTierLevel } from './profile.js';
import type { ProfileTierLevel } from './syntax/shared.js';
import type { Layer, Opi, OutputLayerSet, Vps } from './syntax/vps.js';

const MAX_OUTPUT_LAYER_SETS = 257;
const RESERVED_OLS_MODE = 3;

/** What the first part of a VPS says about the syntax of the rest. */
interface VpsShape {
  maxTid: number;
  readMaxTid(): number;
}

/** Reads a video parameter set. Decoding needs only its layers and their sets; the rest is kept as far as it is sound. */
export function parseVps(rbsp: Uint8Array): Vps {
  const reader = new BitReader(rbsp, 'VPS');
  reader.skip(4);
  const layerCount = reader.u(6) + 1;
  const maxTid = reader.u(3);
  const usesDefaultMaxTid = layerCount > 1 && maxTid ? reader.flag() : 1;
  const allIndependent = layerCount > 1 ? reader.flag() : 1;
  const layers = readLayers(reader, layerCount, allIndependent, maxTid);

  const eachLayerIsASet = layerCount === 1 || (allIndependent && reader.flag());
  const outputLayers = eachLayerIsASet
    ? layers.map((layer) => [layer])
    : readOutputLayers(reader, layers, allIndependent);
  const outputLayerSets = outputLayers.map((outputs) => ({ layers: layersOfSet(layers, outputs, maxTid) }));
  const vps: Vps = { layers, outputLayerSets };

  const shape = { maxTid, readMaxTid: () => (usesDefaultMaxTid ? maxTid : reader.u(3)) };
  unlessInvalid(() => {
    readProfiles(reader, vps, shape);
    if (!eachLayerIsASet) readBuffering(reader, vps, shape);
  });
  return vps;
}

function readProfiles(reader: BitReader, { layers, outputLayerSets }: Vps, { readMaxTid }: VpsShape): void {
  const count = layers.length > 1 ? reader.u(8) + 1 : 1;
  const shapes = repeat(count, (i) => [i ? reader.flag() : 1, readMaxTid()]);
  reader.align();
  let ptl: ProfileTierLevel | undefined;
  const ptls = shapes.map(
    ([hasProfile, tid]) => (ptl = readProfileTierLevel(reader, tid, hasProfile ? undefined : ptl)),
  );
  outputLayerSets.forEach((set, i) => {
    set.profileTierLevel = assign(ptls, i, outputLayerSets.length, () => reader.u(8));
  });
}

function readBuffering(reader: BitReader, vps: Vps, { maxTid, readMaxTid }: VpsShape): void {
  const multilayerSets = vps.outputLayerSets.filter((set) => set.layers.length > 1);
  const count = reader.ue('vps_num_dpb_params_minus1', MAX_OUTPUT_LAYER_SETS - 1) + 1;
  const perSublayer = maxTid && reader.flag();
  const dpbs = repeat(count, () => readDpbParameters(reader, readMaxTid(), perSublayer, vps.layers.length));
  multilayerSets.forEach((set, i) => {
    // The largest picture size and format, which the SPS of each layer gives too.
    reader.ue();
    reader.ue();
    reader.skip(2);
    reader.ue();
    set.dpbParameters = assign(dpbs, i, multilayerSets.length, () => reader.ue());
  });
  if (!reader.flag()) return;
  vps.timing = readTiming(reader, () => {
    const perSublayer = maxTid && reader.flag();
    reader.ue();
    const last = readMaxTid();
    return [perSublayer ? 0 : last, last];
  });
}

function readLayers(reader: BitReader, count: number, allIndependent: number, maxTid: number): Layer[] {
  const layers: Layer[] = [];
  for (let i = 0; i < count; i++) {
    const layer: Layer = { id: inRange('vps_layer_id', reader.u(6), i && layers[i - 1].id + 1, 63), references: [] };
    if (i && !allIndependent && !reader.flag()) {
      const hasSublayerLimits = reader.flag();
      for (const { id } of layers) {
        if (!reader.flag()) continue;
        layer.references.push({ id, vps_max_tid_il_ref_pics_plus1: hasSublayerLimits ? reader.u(3) : maxTid + 1 });
      }
    }
    layers.push(layer);
  }
  return layers;
}

/** The output layers of each set. */
function readOutputLayers(reader: BitReader, layers: Layer[], allIndependent: number): Layer[][] {
  const mode = allIndependent ? 2 : reader.u(2);
  // The first set is the lowest layer alone in every mode, so it stands even where the others cannot be known.
  if (mode === RESERVED_OLS_MODE) return [[layers[0]]];
  if (mode < 2) return layers.map((_, i) => layers.slice(mode ? 0 : i, i + 1));
  return repeat(reader.u(8) + 2, (i) => (i ? layers.filter(() => reader.flag()) : [layers[0]]));
}

/** The output layers with all that they predict from, and how many sub-layers of each are needed for that. */
function layersOfSet(layers: Layer[], outputs: Layer[], maxTid: number): OutputLayerSet['layers'] {
  const needed = new Map(outputs.map(({ id }) => [id, maxTid + 1]));
  const set: OutputLayerSet['layers'] = [];
  for (const { id, references } of [...layers].reverse()) {
    const sublayers = needed.get(id);
    if (sublayers === undefined) continue;
    set.unshift({ id, sublayers });
    for (const reference of references) {
      const used = Math.min(sublayers, reference.vps_max_tid_il_ref_pics_plus1);
      needed.set(reference.id, Math.max(needed.get(reference.id) ?? 0, used));
    }
  }
  return set;
}

/** The choice for one of `count` sets. Its index is sent unless all share one choice or each has its own. */
function assign<T>(choices: T[], set: number, count: number, readIndex: () => number): T | undefined {
  return choices[choices.length === 1 ? 0 : choices.length === count ? set : readIndex()];
}

/** Reads operating point information. */
export function parseOpi(rbsp: Uint8Array): Opi {
  const reader = new BitReader(rbsp, 'OPI');
  const hasSet = reader.flag();
  const hasSublayer = reader.flag();
  const opi = { opi_ols_idx: hasSet ? reader.ue() : undefined, opi_htid_plus1: hasSublayer ? reader.u(3) : undefined };
  // Damage that was taken for an OPI unit would thin out all that follows.
  if (!reader.flag()) reader.trailingBits();
  return opi;
}
