namespace Geodynamics;

/// <summary>
/// The two-grid method of Brakhage (1960) and Atkinson (1973). A steady step treats flow and heat in turn, so a change
/// r of the temperature is followed by J r, J² r and so on, where J is the step's derivative. Those are smooth, and a
/// coarser mesh sums them far more cheaply.
/// </summary>
/// <param name="step">The coarse mesh's step, factorised near the solution.</param>
/// <param name="solution">The steady state on that mesh.</param>
internal sealed class CoarseCorrection(SteadyStep step, Snapshot solution)
{
    // The sum is done once this share of r is left, or this share of the tolerance. The fine mesh's own step limits the
    // gain anyway.
    private const double Reduction = 0.02;
    private const double ShareOfTolerance = 0.1;

    // The size of a finite difference, as a share of the temperature's range.
    private const double Nudge = 1e-6;

    // A direction with less than this share of its image left by the others would only add their noise.
    private const double Independence = 1e-3;
    private const int MostDirections = 40;

    // With this many times as many cells, a mesh's own step costs far more than the coarse ones.
    private const long CellRatioThatPays = 8;

    // Their images are orthonormal. They are kept, so that later sums need few new ones.
    private readonly List<Direction> directions = [];
    private readonly double range = solution.Temperature.Range();
    private Snapshot? origin;

    public LinearisedState Linearise() => new(step.Equations, solution, TimeDerivative.Steady);

    public bool PaysOn(Mesh mesh) => mesh.Cells.Count >= CellRatioThatPays * step.Equations.Layer.Mesh.Cells.Count;

    /// <summary>The result of a step on a finer mesh, with what all later steps would add to it.</summary>
    public Snapshot Apply(Snapshot before, Snapshot after, double tolerance)
    {
        var change = (after.Temperature - before.Temperature).TransferTo(solution.Temperature.Space);
        var negligible = Math.Max(Reduction * change.Size(), ShareOfTolerance * tolerance * range);

        // The generalised conjugate residual method for (I − J) x = r. The image of the sum is what is left of r, with
        // the other sign.
        var sum = new Direction(Field.Zero(change.Space), Field.Zero(solution.Flow.Space), Image: -1 * change);
        for (var next = 0; next < directions.Count || (sum.Image.Size() > negligible && Explore(sum.Image)); next++)
            sum = sum.Without(directions[next]);

        var laterChanges = sum.Temperature - sum.Image - change;
        return after
            .With(FieldName.Temperature, after.Temperature + laterChanges.TransferTo(after.Temperature.Space))
            .With(FieldName.Flow, after.Flow + sum.Flow.TransferTo(after.Flow.Space));
    }

    /// <summary>
    /// Follows a change through one step, by a finite difference. Returns whether that gave a new direction.
    /// </summary>
    private bool Explore(Field change)
    {
        if (directions.Count == MostDirections || range == 0)
            return false;
        origin ??= step.Take(solution, Linearisation.Previous);
        var nudge = Nudge * range / change.Size() * change;
        var moved = step.Take(
            solution.With(FieldName.Temperature, solution.Temperature + nudge),
            Linearisation.Previous
        );
        var direction = new Direction(
            nudge,
            moved.Flow - origin.Flow,
            Image: nudge - (moved.Temperature - origin.Temperature)
        );
        foreach (var earlier in directions)
            direction = direction.Without(earlier);
        var length = direction.Image.Norm();
        if (!(length > Independence * nudge.Norm()))
            return false;
        directions.Add(direction.Times(1 / length));
        return true;
    }

    /// <summary>
    /// A change x of the temperature, the change of the flow that it drives, and its image (I − J) x.
    /// </summary>
    private sealed record Direction(Field Temperature, Field Flow, Field Image)
    {
        public Direction Times(double factor) => new(factor * Temperature, factor * Flow, factor * Image);

        /// <summary>
        /// This less the multiple of another, with an image of unit length, that leaves the images orthogonal.
        /// </summary>
        public Direction Without(Direction unit)
        {
            var overlap = unit.Image.Dot(Image);
            return new Direction(
                Temperature.Plus(-overlap, unit.Temperature),
                Flow.Plus(-overlap, unit.Flow),
                Image.Plus(-overlap, unit.Image)
            );
        }
    }
}
