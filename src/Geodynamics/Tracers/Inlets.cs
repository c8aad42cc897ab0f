namespace Geodynamics;

/// <summary>Where a flow enters and leaves its mesh. A tracer that leaves is put back at an inlet, which keeps their density even.</summary>
internal sealed class Inlets
{
    private readonly VectorField velocity;
    private readonly HashSet<int> outlets = [];
    private readonly List<CellSide> inlets = [];
    private readonly List<double> cumulativeInflow = [];

    public Inlets(VectorField velocity)
    {
        var (mesh, rule) = ((this.velocity = velocity).Mesh, Quadrature.OnSide(0, 2 * velocity.Degree));
        var flows = Enumerable.Range(0, mesh.Facets.Count).Where(facet => mesh.Facets[facet].IsBoundary).Select(facet =>
        {
            var (side, outflow, scale) = (mesh.Facets[facet].Here, 0.0, 0.0);
            foreach (var (point, weight) in rule.Points.Zip(rule.Weights))
            {
                var step = weight * (mesh.Jacobian(side.At(point.X)) * (side.At(1).Reference - side.At(0).Reference));
                outflow += velocity.Value(side.At(point.X)).Cross(step);
                scale += velocity.Value(new Location(side.Cell, ReferenceTriangle.Centroid)).Length * step.Length;
            }

            return (facet, side, outflow, IsOpen: Math.Abs(outflow) > 1e-2 * scale);
        });
        foreach (var (facet, side, outflow, _) in flows.Where(flow => flow.IsOpen))
        {
            if (outflow > 0)
            {
                outlets.Add(facet);
                continue;
            }

            inlets.Add(side);
            cumulativeInflow.Add(cumulativeInflow.LastOrDefault() - outflow);
        }
    }

    /// <summary>Where a tracer that has crossed a facet comes back within the step, or null if the facet is a wall.</summary>
    public Arrival? Reenter(int facet, Vector2D exit, double duration)
    {
        if (inlets.Count == 0 || !outlets.Contains(facet))
            return null;

        // The bits of the exit serve as random numbers that a resumed run repeats.
        var bits = (BitConverter.DoubleToUInt64Bits(exit.X) * 0x9E3779B97F4A7C15 ^ BitConverter.DoubleToUInt64Bits(exit.Y)) * 0xBF58476D1CE4E5B9;
        var found = cumulativeInflow.BinarySearch(Fraction(0) * cumulativeInflow[^1]);
        var entry = inlets[found < 0 ? ~found : found].At(Fraction(1));
        return velocity.Mesh.Walk(entry.Cell, velocity.Mesh.Position(entry) + Fraction(2) * duration * velocity.Value(entry));

        double Fraction(int part) => ((bits >> (48 - 16 * part) & 0xFFFF) + 0.5) / 0x10000;
    }
}
