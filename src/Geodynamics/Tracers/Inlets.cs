namespace Geodynamics;

/// <summary>
/// Where a flow enters and leaves its mesh. A tracer that leaves is put back at an inlet, which keeps their density
/// even.
/// </summary>
internal sealed class Inlets
{
    // A facet that lets through less than this share of its cell's flow is a wall, whose leak is an error of
    // discretisation.
    private const double Leak = 1e-2;

    // Tracers enter in proportion to the flow, which varies along a side too: beside a wall it falls to zero.
    private const int PiecesPerSide = 32;

    private readonly VectorField velocity;
    private readonly double duration;
    private readonly HashSet<int> outlets = [];
    private readonly List<(CellSide Side, int Piece)> inlets = [];
    private readonly List<double> cumulativeInflow = [];

    /// <summary>For a negative duration, time runs backwards, and inlets and outlets change places.</summary>
    public Inlets(VectorField velocity, double duration)
    {
        this.velocity = velocity;
        this.duration = duration;
        var mesh = velocity.Mesh;
        foreach (var facet in Enumerable.Range(0, mesh.Facets.Count).Where(facet => mesh.Facets[facet].IsBoundary))
        {
            var side = mesh.Facets[facet].Here;
            var outflow = Math.Sign(duration) * Outflow(side);
            if (outflow > 0)
                outlets.Add(facet);
            else if (outflow < 0)
                AddInlet(side);
        }
    }

    /// <summary>
    /// Where a tracer that has crossed a facet comes back within the step, or null if the facet is a wall.
    /// </summary>
    public Arrival? Reenter(int facet, Vector2D exit)
    {
        if (inlets.Count == 0 || !outlets.Contains(facet))
            return null;

        // The bits of the exit serve as random numbers that a resumed run repeats.
        var bits =
            (BitConverter.DoubleToUInt64Bits(exit.X) * 0x9E3779B97F4A7C15 ^ BitConverter.DoubleToUInt64Bits(exit.Y))
            * 0xBF58476D1CE4E5B9;
        var found = cumulativeInflow.BinarySearch(Fraction(0) * cumulativeInflow[^1]);
        var (side, piece) = inlets[found < 0 ? ~found : found];
        var entry = side.At((piece + Fraction(1)) / PiecesPerSide);
        return velocity.Mesh.Walk(
            entry.Cell,
            velocity.Mesh.Position(entry) + Fraction(2) * duration * velocity.Value(entry)
        );

        double Fraction(int part) => ((bits >> (48 - 16 * part) & 0xFFFF) + 0.5) / 0x10000;
    }

    private void AddInlet(CellSide side)
    {
        for (var piece = 0; piece < PiecesPerSide; piece++)
        {
            var middle = (piece + 0.5) / PiecesPerSide;
            var inflow = -Math.Sign(duration) * velocity.Value(side.At(middle)).Cross(Tangent(side, middle));
            if (inflow <= 0)
                continue;
            inlets.Add((side, piece));
            cumulativeInflow.Add(cumulativeInflow.LastOrDefault() + inflow);
        }
    }

    /// <summary>The derivative of the position along a side.</summary>
    private Vector2D Tangent(CellSide side, double fraction) =>
        velocity.Mesh.Jacobian(side.At(fraction)) * (side.At(1).Reference - side.At(0).Reference);

    /// <summary>The flow out through a side, or 0 for a wall.</summary>
    private double Outflow(CellSide side)
    {
        var rule = Quadrature.OnSide(0, 2 * velocity.Degree);
        var outflow = 0.0;
        var length = 0.0;
        foreach (var (point, weight) in rule.Points.Zip(rule.Weights))
        {
            var step = weight * Tangent(side, point.X);
            outflow += velocity.Value(side.At(point.X)).Cross(step);
            length += step.Length;
        }

        var speed = velocity.Value(new Location(side.Cell, ReferenceTriangle.Centroid)).Length;
        return Math.Abs(outflow) > Leak * speed * length ? outflow : 0;
    }
}
