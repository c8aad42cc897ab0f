namespace StreamFunction;

/// <summary>
/// Integrates a prescribed velocity along one facet. The velocity may jump anywhere, as at the base of a plate, so a
/// stretch is halved until two rules agree on it. One is Lobatto's, which also sees a jump that lies next to an end.
/// </summary>
internal sealed class OutflowIntegral(Boundary boundary, int facet)
{
    private const int GaussDegree = 15;
    private const double Tolerance = 1e-10;

    // Enough for several jumps in one facet, and an end to the work on data that is rough everywhere.
    private const int MostHalvings = 400;

    // The ends lie just inside, so that a jump at a node belongs to neither stretch, and a singularity there is not
    // met.
    private const double Inset = 1e-11;

    private static readonly double Spread = Math.Sqrt(3.0 / 7) / 2;

    private static readonly (double Point, double Weight)[] Lobatto =
    [
        (Inset, 1 / 20.0),
        (0.5 - Spread, 49 / 180.0),
        (0.5, 16 / 45.0),
        (0.5 + Spread, 49 / 180.0),
        (1 - Inset, 1 / 20.0),
    ];

    private static readonly (double Point, double Weight)[] Gauss = Quadrature.Gauss(GaussDegree);

    private readonly CellSide side = boundary.Mesh.Facets[facet].Here;

    /// <summary>The integrals of ρ u·n and of ρ |u| between two fractions of the facet.</summary>
    public (double Flow, double Speed) Between(double from, double to)
    {
        // The stretch on which the rules differ most comes first.
        var stretches = new PriorityQueue<Stretch, double>();
        var whole = Add(from, to);
        var allowed = Tolerance * (whole.Speed + whole.Doubt);
        for (var halvings = 0; halvings < MostHalvings && stretches.Peek().Doubt > allowed; halvings++)
        {
            var worst = stretches.Dequeue();
            var middle = (worst.From + worst.To) / 2;
            Add(worst.From, middle);
            Add(middle, worst.To);
        }

        var all = stretches.UnorderedItems.Select(item => item.Element).ToList();
        return (all.Sum(stretch => stretch.Flow), all.Sum(stretch => stretch.Speed));

        Stretch Add(double start, double end)
        {
            var (flow, speed) = Apply(Gauss, start, end);
            var stretch = new Stretch(start, end, flow, speed, Doubt: Math.Abs(flow - Apply(Lobatto, start, end).Flow));
            stretches.Enqueue(stretch, -stretch.Doubt);
            return stretch;
        }
    }

    private (double Flow, double Speed) Apply((double Point, double Weight)[] rule, double from, double to)
    {
        var flow = 0.0;
        var speed = 0.0;
        foreach (var (point, weight) in rule)
        {
            var fraction = from + point * (to - from);
            var position = boundary.Mesh.Position(side.At(fraction));
            var velocity = boundary.Kinematics.MassWeight(position) * boundary[facet].VelocityAt(position);
            var step = weight * (to - from) * boundary.Tangent(side, fraction);
            flow += velocity.Cross(step);
            speed += velocity.Length * step.Length;
        }

        return (flow, speed);
    }

    private readonly record struct Stretch(double From, double To, double Flow, double Speed, double Doubt);
}
