// The deblocking filter process for one direction.
// Finds the edges to deblock. No edge's filter reads what another of the same direction changes, so each is filtered
// as it is found, in decoding order.

import { ctu, ctuAt, enterCtu, slice } from '../../context';
import { Slice } from '../../job/slice';
import { CodingUnit } from '../../records/coding-unit';
import { TransformUnit } from '../../records/transform-unit';
import { isVirtualBoundary, mayFilterAcross } from '../boundaries';
import { filterChromaTransformEdge } from './chroma-edges';
import { across, along, setDirection, vertical } from './direction';
import { filterLumaTransformEdge, filterSubblockEdges } from './luma-edges';

/** `closedEdge` is the CTU's own edge if that is not filtered; `neighbour` is the slice beyond it. */
function deblockUnit(unit: CodingUnit, closedEdge: i32, neighbour: Slice): void {
  for (let block: TransformUnit | null = unit.firstTransformUnit; block; block = block.next) {
    let edge = across(block.x, block.y);
    if (unit.hasLuma && ((block.x | block.y) & 3) == 0 && edge != closedEdge && !isVirtualBoundary(vertical, edge)) {
      if (!filterLumaTransformEdge(unit, block, edge == across(ctu.x, ctu.y) ? neighbour : slice)) continue;
    }
    if (!block.hasChroma) continue;
    if (unit.ispSplit) edge = across(unit.x, unit.y);
    if (edge != closedEdge && !isVirtualBoundary(vertical, edge)) {
      filterChromaTransformEdge(unit, block, edge, unit.ispSplit ? along(unit.x, unit.y) : along(block.x, block.y));
    }
  }
  if (unit.hasSubblocks) filterSubblockEdges(unit);
}

/** Deblocks the vertical or the horizontal edges of a CTU, with its own left or top edge. */
export function deblockCtu(column: i32, row: i32, verticalEdges: bool): void {
  enterCtu(ctuAt(column, row));
  if (slice.sh_deblocking_filter_disabled_flag) return;
  setDirection(verticalEdges);
  const edge = across(ctu.x, ctu.y);
  const neighbour = edge == 0 ? ctu : vertical ? ctuAt(column - 1, row) : ctuAt(column, row - 1);
  const isOpen = edge != 0 && mayFilterAcross(ctu, neighbour) && mayFilterAcross(neighbour, ctu);
  let unit = ctu.firstUnit;
  while (unit) {
    deblockUnit(unit, isOpen ? -1 : edge, neighbour.slice);
    unit = unit.next;
  }
}
