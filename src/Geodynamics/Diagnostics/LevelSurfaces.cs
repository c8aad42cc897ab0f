namespace Geodynamics;

/// <summary>Means over the surfaces of equal depth, which are followed through the cells that they cut.</summary>
internal sealed class LevelSurfaces(Layer layer, int degree)
{
    // A level is raised by this share of the layer, so that one along edges belongs to the cells above them.
    private const double Lift = 1e-10;

    // The depth is nearly linear in a cell, so few steps bring a point onto its level.
    private const int Corrections = 3;

    private readonly double[] vertexDepths = [.. layer.Mesh.Vertices.Select(layer.Depth)];
    private readonly Quadrature rule = Quadrature.OnSide(0, degree);

    public double Mean(Func<MeshPoint, double> quantity, double depth)
    {
        var margin = Lift * layer.Thickness;
        var isInside = depth >= -margin && depth <= layer.Thickness + margin;
        Require.That(
            isInside,
            depth,
            Invariant($"not lie outside the layer, from 0 to {layer.Thickness}"),
            nameof(depth)
        );
        var level = Math.Clamp(depth - margin, margin, layer.Thickness - margin);
        var sum = 0.0;
        var area = 0.0;
        foreach (
            var (location, weight) in Enumerable
                .Range(0, layer.Mesh.Cells.Count)
                .SelectMany(cell => PointsIn(cell, level))
        )
        {
            sum += weight * quantity(layer.Mesh.PointAt(location));
            area += weight;
        }
        return double.IsFinite(sum / area)
            ? sum / area
            : throw new ArithmeticException(
                Invariant($"The mean at the depth {depth} is not finite, or no cell lies there.")
            );
    }

    private IEnumerable<(Location Location, double Weight)> PointsIn(int cell, double level)
    {
        var (a, b, c) = layer.Mesh.Cells[cell];
        double[] excess = [vertexDepths[a] - level, vertexDepths[b] - level, vertexDepths[c] - level];
        Vector2D[] ends =
        [
            .. from corner in Enumerable.Range(0, 3)
            let next = (corner + 1) % 3
            where excess[corner] > 0 != excess[next] > 0
            select ReferenceTriangle.OnSide(corner, excess[corner] / (excess[corner] - excess[next])),
        ];
        if (ends.Length == 0)
            yield break;

        var slope = new Vector2D(excess[1] - excess[0], excess[2] - excess[0]);
        foreach (var (point, weight) in rule.Points.Zip(rule.Weights))
        {
            var location = new Location(cell, ends[0] + point.X * (ends[1] - ends[0]));
            var length = (layer.Mesh.Jacobian(location) * (ends[1] - ends[0])).Length;
            for (var step = 0; step < Corrections; step++)
                location = location with
                {
                    Reference =
                        location.Reference
                        + (level - layer.Depth(layer.Mesh.Position(location))) / slope.LengthSquared * slope,
                };
            yield return (location, weight * length * layer.Weight(layer.Mesh.Position(location)));
        }
    }
}
