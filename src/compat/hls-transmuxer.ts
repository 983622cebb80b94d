interface StreamController {
  transmuxer?: { destroy(): void } | null;
}

/**
 * hls.js from 1.6 on keeps its transmuxers from one source to the next, and reads `enableWorker` only as it makes them.
 * Nothing public has it make new ones. Call this while no segment is loading.
 */
export function renewTransmuxers(hls: object): void {
  for (const controller of (hls as { networkControllers?: StreamController[] }).networkControllers ?? []) {
    if (!controller.transmuxer) continue;
    controller.transmuxer.destroy();
    controller.transmuxer = null;
  }
}
