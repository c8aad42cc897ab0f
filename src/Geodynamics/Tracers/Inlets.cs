namespace Geodynamics;

/// <summary>
/// Where a flow enters and leaves its mesh. A tracer that leaves is put back at an inlet, in proportion to the
/// mass that enters there.
/// </summary>
internal sealed class Inlets
{
    // A facet that lets through less than this share of its cell's flow is a wall, whose leak is an error of
    // discretisation.
    private const double Leak = 1e-2;

    // Tracers enter in proportion to the flow, which varies along a side too: beside a wall it falls to zero.
    private const int PiecesPerSide = 32;

    private readonly VectorField velocity;
    private readonly Func<Vector2D, double> density;
    private readonly double duration;
    private readonly int seed;
    private readonly HashSet<int> outlets = [];
    private readonly List<(CellSide Side, int Piece, double Flow, double Density)> inlets = [];
    private readonly List<double> cumulativeInflow = [];
    private readonly Dictionary<Arrival, double> ages = [];

    /// <summary>For a negative duration, time runs backwards, and inlets and outlets change places.</summary>
    public Inlets(AdvectionStep advection, Func<Vector2D, double> density)
    {
        this.density = density;
        velocity = advection.Relative(advection.Mean);
        duration = advection.Duration;
        seed = advection.Number;
        var mesh = velocity.Mesh;
        foreach (var facet in mesh.OuterFacets.Except(advection.SurfaceFacets))
        {
            var side = mesh.Facets[facet].Here;
            Classify(facet, Math.Sign(duration) * Outflow(side), fraction =>
                -Math.Sign(duration) * velocity.Value(side.At(fraction)).Cross(mesh.Geometry.Tangent(side, fraction))
            );
        }

        foreach (var facet in advection.SurfaceFacets.Where(_ => advection.Deposition is not null))
        {
            var side = mesh.Facets[facet].Here;
            Classify(facet, -Gain(0.5), Gain);

            double Gain(double fraction) =>
                advection.Deposition!.Value(side.At(fraction)) * mesh.Geometry.Tangent(side, fraction).Length;
        }
    }

    public bool HasInflow => inlets.Count > 0;

    public bool IsOutlet(int facet) => outlets.Contains(facet);

    /// <summary>The share of the step since a tracer that has been given a place has entered.</summary>
    public double AgeAt(Arrival place) => ages[place];

    /// <summary>Where a tracer that has left comes back within the step.</summary>
    public Arrival Reenter(int tracer, Location exit)
    {
        // These serve as random numbers that a resumed run repeats. The last bits of the exit are left out, since they
        // depend on the units and the processor.
        var bits = 0UL;
        foreach (
            var number in (ReadOnlySpan<int>)[seed, tracer, exit.Cell, Rough(exit.Reference.X), Rough(exit.Reference.Y)]
        )
            bits = (bits ^ bits >> 31 ^ (uint)number) * 0x9E3779B97F4A7C15;
        var found = cumulativeInflow.BinarySearch(Fraction(0) * cumulativeInflow[^1]);
        return Enter(found < 0 ? ~found : found, along: Fraction(1), age: Fraction(2));

        static int Rough(double coordinate) => (int)Math.Round(1000 * Math.PI * coordinate);

        double Fraction(int part) => ((bits >> (48 - 16 * part) & 0xFFFF) + 0.5) / 0x10000;
    }

    /// <summary>The places and the masses of the tracers that the inflow of a step brings, if a cell is to hold so many.</summary>
    public IEnumerable<(Arrival Place, double Mass)> Entrants(double perCell, int tracerCount)
    {
        var random = new Random((int)(tracerCount ^ seed * 0x9E3779B1));
        var due = random.NextDouble();
        for (var inlet = 0; inlet < inlets.Count; inlet++)
        {
            var area = Math.Abs(duration) * inlets[inlet].Flow / PiecesPerSide;
            var cells = Math.Min(
                area / velocity.Mesh.CellAreas[inlets[inlet].Side.Cell],
                (double)velocity.Mesh.Cells.Count / inlets.Count
            );
            for (due += perCell * cells; due >= 1; due--)
                yield return (
                    Enter(inlet, along: random.NextDouble(), age: random.NextDouble()),
                    inlets[inlet].Density * area / (perCell * cells)
                );
        }
    }

    private Arrival Enter(int inlet, double along, double age)
    {
        var (side, piece, _, _) = inlets[inlet];
        var entry = side.At((piece + along) / PiecesPerSide);
        var arrival = velocity.Mesh.Walk(
            entry.Cell,
            velocity.Mesh.Position(entry) + age * duration * velocity.Value(entry)
        );
        ages[arrival] = age;
        return arrival;
    }

    private void Classify(int facet, double outflow, Func<double, double> inflow)
    {
        if (outflow > 0)
            outlets.Add(facet);
        else if (outflow < 0)
            AddInlet(velocity.Mesh.Facets[facet].Here, inflow);
    }

    private void AddInlet(CellSide side, Func<double, double> inflowAt)
    {
        for (var piece = 0; piece < PiecesPerSide; piece++)
        {
            var inflow = inflowAt((piece + 0.5) / PiecesPerSide);
            if (inflow <= 0)
                continue;
            var own = density(velocity.Mesh.Position(side.At((piece + 0.5) / PiecesPerSide)));
            inlets.Add((side, piece, inflow, own));
            cumulativeInflow.Add(cumulativeInflow.LastOrDefault() + own * inflow);
        }
    }

    /// <summary>The flow out through a side, or 0 for a wall.</summary>
    private double Outflow(CellSide side)
    {
        var rule = Quadrature.OnSide(0, 2 * velocity.Degree);
        var outflow = 0.0;
        var length = 0.0;
        foreach (var (point, weight) in rule.Points.Zip(rule.Weights))
        {
            var step = weight * velocity.Mesh.Geometry.Tangent(side, point.X);
            outflow += velocity.Value(side.At(point.X)).Cross(step);
            length += step.Length;
        }

        var speed = velocity.Value(new Location(side.Cell, ReferenceTriangle.Centroid)).Length;
        return Math.Abs(outflow) > Leak * speed * length ? outflow : 0;
    }
}
