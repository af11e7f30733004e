import type { Scale } from "../../charts/scale.ts";
import { frequencyTicks, hasLabel, linearTicks } from "../../charts/ticks.ts";
import { colour, hairlineWidth } from "./canvas.ts";

/** The minimum distance between labels, in CSS pixels. */
const LABEL_SPACING = { x: 44, y: 36 };

/** Draws the grid lines, and the labels of both axes. */
export function drawGrid(context: CanvasRenderingContext2D, scale: Scale, xUnit = "Hz"): void {
  const { left, top, bottom, width, height, pixelRatio } = scale;
  const lineWidth = hairlineWidth(scale);
  const snap = (position: number) => Math.round(position - lineWidth / 2);
  const x = scale.xTicks(LABEL_SPACING.x, xUnit === "Hz" ? frequencyTicks : linearTicks);
  const y = scale.yTicks(LABEL_SPACING.y);
  for (const major of [false, true]) {
    context.fillStyle = colour(major ? "grid-major" : "grid");
    for (const tick of x) if (major === hasLabel(tick)) context.fillRect(snap(tick.position), top, lineWidth, height);
    for (const tick of y) if (major === hasLabel(tick)) context.fillRect(left, snap(tick.position), width, lineWidth);
  }
  context.fillStyle = colour("muted");
  context.textAlign = "right";
  for (const { position, label } of y.filter(hasLabel)) context.fillText(label, left - 8 * pixelRatio, position);
  context.fillText(xUnit, left - 20 * pixelRatio, bottom + 15 * pixelRatio);
  context.textAlign = "center";
  for (const { position, label } of x.filter(hasLabel)) context.fillText(label, position, bottom + 15 * pixelRatio);
}

/** Labels a second y axis on the right, for traces that lie behind the main trace. */
export function drawRightAxis(context: CanvasRenderingContext2D, scale: Scale): void {
  context.fillStyle = colour("muted", 0.69);
  context.textAlign = "left";
  for (const { position, label } of scale.yTicks(LABEL_SPACING.y).filter(hasLabel))
    context.fillText(label, scale.right + 5 * scale.pixelRatio, position);
}
