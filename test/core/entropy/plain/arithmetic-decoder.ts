export interface Context {
  pStateIdx0: number;
  pStateIdx1: number;
  shift0: number;
  shift1: number;
}

/** The arithmetic decoding process, a bit at a time. */
export class PlainDecoder {
  private bitPosition = 0;
  private ivlCurrRange = 510;
  private ivlOffset = 0;

  constructor(private readonly bytes: Uint8Array) {
    for (let i = 0; i < 9; i++) this.readBit();
  }

  decision(context: Context) {
    const pState = context.pStateIdx1 + 16 * context.pStateIdx0;
    const valMps = pState >> 14;
    const qRangeIdx = this.ivlCurrRange >> 5;
    const ivlLpsRange = ((qRangeIdx * ((valMps ? 32767 - pState : pState) >> 9)) >> 1) + 4;
    let binVal = valMps;
    this.ivlCurrRange -= ivlLpsRange;
    if (this.ivlOffset >= this.ivlCurrRange) {
      binVal = 1 - valMps;
      this.ivlOffset -= this.ivlCurrRange;
      this.ivlCurrRange = ivlLpsRange;
    }
    context.pStateIdx0 += ((1023 * binVal) >> context.shift0) - (context.pStateIdx0 >> context.shift0);
    context.pStateIdx1 += ((16383 * binVal) >> context.shift1) - (context.pStateIdx1 >> context.shift1);
    for (; this.ivlCurrRange < 256; this.ivlCurrRange <<= 1) this.readBit();
    return binVal;
  }

  bypass() {
    this.readBit();
    if (this.ivlOffset < this.ivlCurrRange) return 0;
    this.ivlOffset -= this.ivlCurrRange;
    return 1;
  }

  bypassBits(count: number) {
    let value = 0;
    for (let i = 0; i < count; i++) value = 2 * value + this.bypass();
    return value;
  }

  bypassOnes(limit: number) {
    let ones = 0;
    while (ones < limit && this.bypass()) ones++;
    return ones;
  }

  truncatedBinary(cMax: number) {
    const k = Math.floor(Math.log2(cMax + 1));
    const u = 2 ** (k + 1) - (cMax + 1);
    const value = this.bypassBits(k);
    return value < u ? value : 2 * value + this.bypass() - u;
  }

  remainder(cRiceParam: number, Log2TransformRange: number) {
    const prefix = this.bypassOnes(6);
    if (prefix < 6) return (prefix << cRiceParam) + this.bypassBits(cRiceParam);
    const preExtLen = this.bypassOnes(26 - Log2TransformRange);
    const suffix = this.bypassBits(
      preExtLen === 26 - Log2TransformRange ? Log2TransformRange : preExtLen + cRiceParam + 1,
    );
    return (6 << cRiceParam) + (((1 << preExtLen) - 1) << (cRiceParam + 1)) + suffix;
  }

  private readBit() {
    const bit = (this.bytes[this.bitPosition >> 3] >> (7 - (this.bitPosition++ & 7))) & 1;
    this.ivlOffset = (this.ivlOffset << 1) | bit;
  }
}
