namespace FemCore;

/// <summary>
/// The nodes of a triangle that is, or is half of, an element of any order, with or without inner nodes.
/// </summary>
/// <param name="type">The kind of element.</param>
/// <param name="points">The positions of the element's nodes.</param>
/// <param name="corners">Which of the element's corners the triangle's are.</param>
internal sealed class MshCurvedCell(MshElementType type, Vector2D[] points, int[] corners)
{
    public IEnumerable<Vector2D> Nodes(int order)
    {
        var lattice = ReferenceTriangle.Lattice(order).ToList();
        return lattice.Select(node =>
        {
            int[] weights = [order - node.I - node.J, node.I, node.J];
            if (type.Corners == 3 && type.Nodes == lattice.Count && type.Order == order)
                return points[
                    lattice.IndexOf((weights[Array.IndexOf(corners, 1)], weights[Array.IndexOf(corners, 2)]))
                ];
            return Blend(Array.ConvertAll(weights, weight => (double)weight / order));
        });
    }

    /// <summary>The straight triangle, plus each side's bulge fading towards the opposite vertex.</summary>
    private Vector2D Blend(double[] barycentric)
    {
        var offset = default(Vector2D);
        for (var side = 0; side < 3; side++)
        {
            var a = barycentric[side];
            var b = barycentric[(side + 1) % 3];
            var fraction = (1 + b - a) / 2;
            offset += a * (points[corners[side]] - points[corners[0]]);
            if (a * b > 0)
                offset += a * b / (fraction * (1 - fraction)) * Bulge(corners[side], corners[(side + 1) % 3], fraction);
        }

        return points[corners[0]] + offset;
    }

    /// <summary>How far the curve between two corners lies from their chord.</summary>
    private Vector2D Bulge(int from, int to, double fraction)
    {
        if ((to + 1) % type.Corners == from)
            return Bulge(to, from, 1 - fraction);

        // A quadrilateral's diagonal bends with its sides, so that a thin curved one does not fold.
        if ((from + 1) % type.Corners != to)
            return 2
                * fraction
                * (1 - fraction)
                * Enumerable
                    .Range(0, 4)
                    .Aggregate(default(Vector2D), (sum, side) => sum + Bulge(side, (side + 1) % 4, 0.5));
        var bulge = default(Vector2D);
        for (var node = 1; node < type.Order; node++)
        {
            var lagrange = Enumerable
                .Range(0, type.Order + 1)
                .Where(other => other != node)
                .Aggregate(1.0, (product, other) => product * (fraction * type.Order - other) / (node - other));
            bulge +=
                lagrange
                * (
                    points[type.Corners + from * (type.Order - 1) + node - 1]
                    - points[from]
                    - (double)node / type.Order * (points[to] - points[from])
                );
        }

        return bulge;
    }
}
