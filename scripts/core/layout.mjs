/** The structs and enums that the host touches, by the file that defines them. */
const SHARED = {
  Frame: 'src/core/job/frame',
  Picture: 'src/core/job/picture',
  Slice: 'src/core/job/slice',
  Reference: 'src/core/job/reference',
  Drawing: 'src/core/job/drawing',
  SourcePlane: 'src/core/job/drawing',
  // The block records, which only src/analysis reads.
  PictureState: 'src/core/job/picture',
  Ctu: 'src/core/records/ctu',
  InterUnit: 'src/core/records/coding-unit',
  CodingUnit: 'src/core/records/coding-unit',
  TransformUnit: 'src/core/records/transform-unit',
  Motion: 'src/core/inter/motion',
  UnitMotion: 'src/core/inter/motion',
  AffineModel: 'src/core/inter/derivation/affine-model',
  UnitLogEntry: 'src/core/entropy/unit-log',
};

const SCALARS = ['u8', 'i8', 'u16', 'i16', 'i32', 'f32'];

/** A scalar's own name; pointers are u32, and a `Table` of something is that with `[]`. */
function kindOf(type) {
  const target = type.getClass();
  if (target?.prototype.name === 'Table') return `${kindOf(target.typeArguments[0])}[]`;
  const name = type.toString();
  if (name === 'bool') return 'u8';
  return SCALARS.includes(name) ? name : 'u32';
}

function describeStruct(program, name, file) {
  const struct = program.resolver.resolveClass(program.elementsByName.get(`${file}/${name}`), null);
  const fields = [...struct.members.values()]
    .map((member) => member.instance)
    .filter((property) => property?.isField)
    .map(({ name, memoryOffset, type }) => `    ${name}: [${memoryOffset}, '${kindOf(type)}'],\n`);
  return `export const ${name} = {\n  bytes: ${struct.nextMemoryOffset},\n  fields: {\n${fields.join('')}  },\n} as const;\n`;
}

function describeConstant(program, path) {
  const element = program.elementsByName.get(path);
  if (!element.members) return `export const ${element.name} = ${i64_low(element.declaration.initializer.value)};\n`;
  const values = [...element.members.values()].map((value) => `${value.name}: ${i64_low(value.constantIntegerValue)}`);
  return `export const ${element.name} = { ${values.join(', ')} } as const;\n`;
}

const CONSTANTS = [
  'src/core/job/drawing/TABLE_STEPS',
  'src/core/job/fault/Fault',
  'src/core/job/frame/PLANE_MARGIN',
  'src/core/job/frame/STORED_MOTION_BYTES',
  'src/core/tasks/pool/Progress',
  'src/core/job/slice/MAX_LIST_LENGTH',
  'src/core/job/picture/CHROMA_QP_TABLE_LENGTH',
  'src/core/records/ctu/CTU_BYTES',
  'src/core/records/coding-unit/TreeType',
  'src/core/records/coding-unit/PredMode',
  'src/core/records/coding-unit/MotionCoding',
];

/* global i64_low -- the compiler puts its 64-bit arithmetic in the global scope */

/** A compiler transform that hands `receive` a TypeScript module with the layout that the compiler chose. */
export const layoutTransform = (receive) =>
  class {
    afterCompile() {
      const structs = Object.entries(SHARED).map(([name, file]) => describeStruct(this.program, name, file));
      const constants = CONSTANTS.map((path) => describeConstant(this.program, path));
      receive(['// Generated from src/core by scripts/build-core.mjs.\n', ...structs, ...constants].join('\n'));
    }
  };
