// Measurements on strokes, in the page's millimetres.

const boxes = new WeakMap();

export function boxAround(points) {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const [x, y] of points) {
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.top = Math.min(box.top, y);
    box.bottom = Math.max(box.bottom, y);
  }
  return box;
}

export function boxOf(stroke) {
  if (!boxes.has(stroke)) boxes.set(stroke, boxAround(stroke.points));
  return boxes.get(stroke);
}

export function boxOfAll(strokes) {
  const corners = (box) => [
    [box.left, box.top],
    [box.right, box.bottom],
  ];
  return boxAround(strokes.map(boxOf).flatMap(corners));
}

export function distanceToBox([x, y], box) {
  return Math.hypot(
    Math.max(box.left - x, 0, x - box.right),
    Math.max(box.top - y, 0, y - box.bottom),
  );
}

/** The strokes that pass within `reach` of the point, nearest first. */
export function strokesNear(strokes, point, reach) {
  return strokes
    .filter((stroke) => distanceToBox(point, boxOf(stroke)) <= reach)
    .map((stroke) => [distanceToPath(point, stroke.points), stroke])
    .filter(([distance]) => distance <= reach)
    .sort(([a], [b]) => a - b)
    .map(([, stroke]) => stroke);
}

export function liesMostlyIn(stroke, box) {
  const inside = stroke.points.filter((point) => distanceToBox(point, box) === 0);
  return 2 * inside.length > stroke.points.length;
}

function distanceToPath([x, y], points) {
  let nearest = Infinity;
  points.forEach(([x1, y1], at) => {
    const [x0, y0] = points[Math.max(at - 1, 0)];
    const [dx, dy] = [x1 - x0, y1 - y0];
    const along = ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1);
    const share = Math.max(0, Math.min(1, along));
    nearest = Math.min(nearest, Math.hypot(x0 + share * dx - x, y0 + share * dy - y));
  });
  return nearest;
}
