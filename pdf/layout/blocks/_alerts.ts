// The colors, titles and icons of alerts.
import type { Canvas } from "../../graphics/_canvas.ts";
import { resolveColor, type ResolvedPaint } from "../../graphics/_paint.ts";
import { parsePath } from "../../graphics/_paths.ts";
import type { AlertKind } from "../blocks.ts";

export interface Alert {
  readonly title: string;
  readonly paint: ResolvedPaint;
  /** SVG path data, stroked in a 16 by 16 box. */
  readonly icon: string;
}

export const ALERTS: Readonly<Record<AlertKind, Alert>> = {
  note: {
    title: "Note",
    paint: resolveColor("#0a5fc4"),
    icon: "M1 8a7 7 0 0 0 14 0A7 7 0 0 0 1 8M8 7.5v4M8 4.8v.1",
  },
  tip: {
    title: "Tip",
    paint: resolveColor("#1a7f37"),
    icon: "M6 11.5C6 9 3.2 8.6 3.2 5.8a4.8 4.8 0 0 1 9.6 0C12.8 8.6 10 9 10 11.5zM6.5 14.6h3",
  },
  important: {
    title: "Important",
    paint: resolveColor("#7a45d6"),
    icon: "M1 1.5h14v10.5H7.5L4.5 15v-3H1zM8 4.2v2.8M8 9.4v.1",
  },
  warning: {
    title: "Warning",
    paint: resolveColor("#946200"),
    icon: "M8 1l7.3 13.5H.7zM8 6.2v3.2M8 12v.1",
  },
  caution: {
    title: "Caution",
    paint: resolveColor("#c9242f"),
    icon: "M5 1h6l4 4v6l-4 4H5l-4-4V5zM8 4.5v4M8 11.2v.1",
  },
};

export function drawIcon(
  canvas: Canvas,
  alert: Alert,
  x: number,
  top: number,
  side: number,
): void {
  if (canvas.needsMarks) return canvas.drawArtifact(() => drawIcon(canvas, alert, x, top, side));
  const { icon, paint } = alert;
  canvas.withSavedState(() => {
    canvas.transform([side / 16, 0, 0, -side / 16, x, canvas.height - top]);
    canvas.setStroke(paint, 1.5, "[]0 d 1 J 1 j\n");
    for (const [operator, ...points] of parsePath(icon)) {
      for (const value of points) canvas.graphics.number(value);
      canvas.graphics.text(`${operator} `);
    }
    canvas.graphics.text("S\n");
  });
}
