import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import type { Rectangle } from './screen.js';

/** Where the header of an XWD file has these 32-bit fields. */
const XWD = { headerSize: 0, bytesPerLine: 48, colourCount: 76 };
const COLOUR_ENTRY_BYTES = 12;

/** A screen of Xvfb, which keeps its pixels in a file. */
export class XScreen {
  private constructor(
    private readonly server: ChildProcess,
    private readonly folder: string,
    /** The value for DISPLAY. */
    readonly display: string,
  ) {}

  static async start(folder: string, width: number, height: number): Promise<XScreen> {
    const args = ['-displayfd', '1', '-nolisten', 'tcp', '-nocursor', '-fbdir', folder];
    const server = spawn('Xvfb', [...args, '-screen', '0', `${width}x${height}x24`], {
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    await once(server, 'spawn');
    const [number] = await once(server.stdout, 'data');
    return new XScreen(server, folder, `:${parseInt(number)}`);
  }

  read({ x, y, width, height }: Rectangle): PNG {
    const file = readFileSync(join(this.folder, 'Xvfb_screen0'));
    const stride = file.readUInt32BE(XWD.bytesPerLine);
    const start = file.readUInt32BE(XWD.headerSize) + COLOUR_ENTRY_BYTES * file.readUInt32BE(XWD.colourCount);
    const image = new PNG({ width: Math.round(width), height: Math.round(height) });
    for (let row = 0, to = 0; row < image.height; row++) {
      let from = start + (Math.round(y) + row) * stride + 4 * Math.round(x);
      for (let column = 0; column < image.width; column++, from += 4, to += 4) {
        image.data.set([file[from + 2], file[from + 1], file[from], 255], to);
      }
    }
    return image;
  }

  async stop(): Promise<void> {
    if (this.server.kill()) await once(this.server, 'exit');
  }
}
