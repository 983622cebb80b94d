import type { DpbParameters, ProfileTierLevel, Timing } from './shared.js';

/** One layer of a VPS. */
export interface Layer {
  /** vps_layer_id. */
  id: number;
  /** The layers that it predicts from directly, in the order that ilrp_idx counts them. */
  references: { id: number; vps_max_tid_il_ref_pics_plus1: number }[];
}

/** An output layer set. */
export interface OutputLayerSet {
  /** Its layers, lowest first, each with NumSubLayersInLayerInOLS. The last is an output layer, if it has any. */
  layers: { id: number; sublayers: number }[];
  /** Absent, like what follows, where that part of the VPS is broken. */
  profileTierLevel?: ProfileTierLevel;
  /** Set when it has several layers. */
  dpbParameters?: DpbParameters[];
}

/** A video parameter set. */
export interface Vps {
  layers: Layer[];
  outputLayerSets: OutputLayerSet[];
  timing?: Timing;
}

/** Operating point information: what to decode when the caller does not say. */
export interface Opi {
  opi_ols_idx?: number;
  opi_htid_plus1?: number;
}
